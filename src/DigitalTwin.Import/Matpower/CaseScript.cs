namespace DigitalTwin.Import.Matpower;

/// <summary>Runs a MATPOWER case file, which is a MATLAB program, and holds the variables that it leaves.</summary>
/// <remarks>
/// It follows only what case files need: assignments to a matrix or a part of one, the names of columns, and an
/// <c>if</c> whose condition is false. Skipping any other statement could change the grid unnoticed, so it is refused.
/// </remarks>
internal sealed class CaseScript
{
    private readonly Dictionary<string, Matrix> _variables = [];
    private readonly Tokens _tokens;
    private readonly Expressions _expressions;

    /// <summary>What stands before the name of each field of the case. Null until the function's line.</summary>
    private string? _fieldPrefix;

    /// <summary>Runs the statements up to the end of the file or a <c>return</c>.</summary>
    /// <exception cref="InputException">Names the first statement that cannot be followed.</exception>
    public CaseScript(string path, string text)
    {
        _tokens = new Tokens(path, text);
        _expressions = new Expressions(_tokens, _variables);
        while (!_tokens.IsAtEnd && !_tokens.IsNext("return"))
        {
            if (!IsStatementEndNext())
            {
                RunStatement();
            }

            TakeStatementEnd();
        }
    }

    /// <summary>The lines of the statements that changed a part of a matrix.</summary>
    public List<int> AdjustmentLines { get; } = [];

    /// <summary>The fields of the case that the file sets, such as "bus".</summary>
    public Dictionary<string, Matrix> Fields
    {
        get
        {
            var prefix = _fieldPrefix ?? "mpc.";
            var fields = _variables.Where(variable => variable.Key.StartsWith(prefix, StringComparison.Ordinal));
            return fields.ToDictionary(variable => variable.Key[prefix.Length..], variable => variable.Value);
        }
    }

    private bool IsStatementEndNext() => _tokens.IsNext(";") || _tokens.IsNext(",") || _tokens.IsNext(Tokens.LineEnd);

    private void TakeStatementEnd()
    {
        if (!IsStatementEndNext() && !_tokens.IsAtEnd)
        {
            throw _tokens.Unsupported();
        }

        _tokens.Take();
    }

    private void RunStatement()
    {
        switch (_tokens.Next.Text)
        {
            case "function":
                ReadFunctionLine();
                break;
            case "define_constants":
                DefineAllConstants();
                break;
            case "[":
                CallIndexFunction();
                break;
            case "if":
                SkipFalseIf();
                break;
            case "end" or "endfunction":
                _tokens.Take();
                break;
            default:
                Assign();
                break;
        }
    }

    /// <summary>
    /// <c>function mpc = case9</c> returns a structure with the matrices as its fields. In the first version of the
    /// format, <c>function [baseMVA, bus, ...] = case9</c> returns them as plain variables.
    /// </summary>
    private void ReadFunctionLine()
    {
        if (_fieldPrefix is not null)
        {
            throw _tokens.Unsupported("A second function");
        }

        var result = _tokens.AfterNext;
        _fieldPrefix = result.Kind == TokenKind.Name ? $"{result.Text}." : "";
        while (_tokens.Next.Kind is not (TokenKind.LineEnd or TokenKind.EndOfFile))
        {
            _tokens.Take();
        }
    }

    private void DefineAllConstants()
    {
        _tokens.Expect("define_constants");
        foreach (var constant in IndexFunctions.All)
        {
            _variables[constant.Name] = Matrix.FromScalar(constant.Value, line: 0);
        }
    }

    /// <summary>Runs <c>[F_BUS, T_BUS, ~, BR_X] = idx_brch</c>, whose names take the results by position.</summary>
    private void CallIndexFunction()
    {
        var names = ReadResultNames();
        _tokens.Expect("=");
        var results = IndexFunctions.ResultsOf(_tokens.Next.Text) ?? throw _tokens.Unsupported();
        _tokens.Take();
        foreach (var (name, result) in names.Zip(results))
        {
            _variables[name] = Matrix.FromScalar(result.Value, line: 0);
        }
    }

    private List<string> ReadResultNames()
    {
        List<string> names = [];
        _tokens.Expect("[");
        while (!_tokens.TryTake("]"))
        {
            if (_tokens.Next.Kind == TokenKind.Name || _tokens.IsNext("~"))
            {
                names.Add(_tokens.Take().Text);
            }
            else
            {
                _tokens.Expect(",");
            }
        }

        return names;
    }

    private void SkipFalseIf()
    {
        _tokens.Expect("if");
        var condition = _expressions.Read();
        if (condition is not { IsScalar: true, Scalar: 0 } || !IsStatementEndNext())
        {
            throw _tokens.Unsupported("An 'if' that is not plainly false");
        }

        // Within parentheses, "end" is the last index of a matrix, and does not close the block.
        var openParentheses = 0;
        while (openParentheses > 0 || _tokens.Next.Text is not ("end" or "endif"))
        {
            // An 'else' would have to be run, and an inner block has an "end" of its own.
            var isControlFlow =
                _tokens.Next.Text is "if" or "else" or "elseif" or "for" or "while" or "switch" or "try";
            if (isControlFlow || _tokens.IsAtEnd)
            {
                throw _tokens.Unsupported();
            }

            var skipped = _tokens.Take();
            if (skipped.Text == "(")
            {
                openParentheses++;
            }
            else if (skipped.Text == ")")
            {
                openParentheses--;
            }
        }

        _tokens.Take();
    }

    private void Assign()
    {
        var target = _tokens.Next;
        var assignsWhole = _tokens.AfterNext.Text == "=";
        var assignsPart = _tokens.AfterNext.Text == "(" && _variables.ContainsKey(target.Text);
        if (target.Kind != TokenKind.Name || !(assignsWhole || assignsPart))
        {
            throw _tokens.Unsupported();
        }

        _tokens.Take();
        if (assignsWhole)
        {
            _tokens.Expect("=");
            _variables[target.Text] = _expressions.Read();
        }
        else
        {
            _variables[target.Text] = ReadAdjustment(_variables[target.Text]);
            AdjustmentLines.Add(target.Line);
        }
    }

    /// <summary>Reads <c>(rows, columns) = value</c>, and gives the matrix with that part changed.</summary>
    private Matrix ReadAdjustment(Matrix matrix)
    {
        _tokens.Expect("(");
        var selection = _expressions.ReadSubscripts(matrix);
        _tokens.Expect("=");

        // Combining the value with the old part spreads a scalar over the whole of it.
        var newPart = _expressions.Combine(matrix.Part(selection), _expressions.Read(), (_, value) => value);
        if (newPart.Height != selection.Rows.Length || newPart.Width != selection.Columns.Length)
        {
            throw _tokens.Unsupported("A value of another size than its place");
        }

        return matrix.WithPart(selection, newPart);
    }
}
