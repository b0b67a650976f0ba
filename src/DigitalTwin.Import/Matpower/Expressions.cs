using System.Globalization;

namespace DigitalTwin.Import.Matpower;

/// <summary>Evaluates the MATLAB arithmetic that case files use. Anything else is refused with its line.</summary>
/// <remarks>
/// <para>
/// This is a recursive descent parser that computes as it reads. There is one method for each level of precedence, and
/// each reads its operands with the next: sum, product, sign, power, operand.
/// </para>
/// <para>
/// Between the brackets of a matrix, spaces separate the numbers. So <c>[1 -2]</c> and <c>[a (1)]</c> have two each,
/// whereas elsewhere they would be a difference and a subscript. <c>inMatrix</c> says which rule holds.
/// </para>
/// </remarks>
internal sealed class Expressions(Tokens tokens, Dictionary<string, Matrix> variables)
{
    // These two keep a hostile file from exhausting the stack, the memory or the user's patience.
    private const int DeepestNesting = 32;
    private const int MostNumbers = 20_000_000;

    private static readonly Dictionary<string, double> Constants = new()
    {
        ["Inf"] = double.PositiveInfinity,
        ["inf"] = double.PositiveInfinity,
        ["NaN"] = double.NaN,
        ["nan"] = double.NaN,
        ["pi"] = Math.PI,
        ["true"] = 1,
        ["false"] = 0,
    };

    private static readonly Dictionary<string, Func<double, double>> Functions = new()
    {
        ["sqrt"] = Math.Sqrt,
        ["abs"] = Math.Abs,
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["tan"] = Math.Tan,
        ["acos"] = Math.Acos,
        ["asin"] = Math.Asin,
        ["atan"] = Math.Atan,
    };

    private int _depth;
    private long _numbersHandled;

    /// <summary>Reads a whole expression, and gives its value.</summary>
    public Matrix Read() => ReadSum(inMatrix: false);

    /// <summary>Reads the two subscripts of a matrix and their closing bracket. The opening one is taken.</summary>
    public Selection ReadSubscripts(Matrix matrix)
    {
        var rows = ReadSubscript(matrix.Height);
        tokens.Expect(",");
        var columns = ReadSubscript(matrix.Width);
        tokens.Expect(")");
        CountWork((long)rows.Length * columns.Length);
        return new Selection(rows, columns);
    }

    /// <summary>Applies an operation number by number. A scalar is combined with every number of the other.</summary>
    public Matrix Combine(Matrix left, Matrix right, Func<double, double, double> operation)
    {
        if (right.IsScalar && left.Height > 0)
        {
            return left.Map(number => operation(number, right.Scalar));
        }

        if (left.IsScalar && right.Height > 0)
        {
            return right.Map(number => operation(left.Scalar, number));
        }

        if (!left.HasSizeOf(right))
        {
            throw tokens.Unsupported("Arithmetic on matrices of different sizes");
        }

        return left.Zip(right, operation);
    }

    /// <summary>Reads ":" for all, or positions counted from 1, and gives them counted from 0.</summary>
    private int[] ReadSubscript(int length)
    {
        if (tokens.TryTake(":"))
        {
            return [.. Enumerable.Range(0, length)];
        }

        var positions = Read().Rows.SelectMany(row => row).ToArray();
        if (positions.Any(position => position < 1 || position > length || position != Math.Floor(position)))
        {
            throw tokens.Unsupported("A place outside its matrix");
        }

        return Array.ConvertAll(positions, position => (int)position - 1);
    }

    private Matrix ReadSum(bool inMatrix)
    {
        var sum = ReadProduct(inMatrix);
        while (IsSignNext())
        {
            var beginsNextNumber = inMatrix && tokens.Next.FollowsSpace && !tokens.AfterNext.FollowsSpace;
            if (beginsNextNumber)
            {
                break;
            }

            var adds = tokens.Take().Text == "+";
            var term = ReadProduct(inMatrix);
            sum = Combine(sum, term, adds ? (a, b) => a + b : (a, b) => a - b);
        }

        return sum;
    }

    private Matrix ReadProduct(bool inMatrix)
    {
        var product = ReadSigned(ReadPower, inMatrix);
        while (tokens.Next is { Kind: TokenKind.Symbol, Text: "*" or "/" or ".*" or "./" })
        {
            var symbol = tokens.Take().Text;
            var factor = ReadSigned(ReadPower, inMatrix);

            // Without its full stop, the operator works number by number only where a scalar is involved.
            var isElementwise = symbol.StartsWith('.') || factor.IsScalar || (symbol == "*" && product.IsScalar);
            if (!isElementwise)
            {
                throw tokens.Unsupported("Matrix algebra");
            }

            var multiplies = symbol.EndsWith('*');
            product = Combine(product, factor, multiplies ? (a, b) => a * b : (a, b) => a / b);
        }

        return product;
    }

    /// <summary>Reads any number of signs, and applies them to what the given method then reads.</summary>
    private Matrix ReadSigned(Func<bool, Matrix> readUnsigned, bool inMatrix)
    {
        var isNegative = false;
        while (IsSignNext())
        {
            var sign = tokens.Take();
            if (sign.Text == "-")
            {
                isNegative = !isNegative;
            }
        }

        var value = readUnsigned(inMatrix);
        return isNegative ? value.Map(number => -number) : value;
    }

    /// <summary>As in MATLAB, powers group from the left, so 2^3^2 is 64.</summary>
    private Matrix ReadPower(bool inMatrix)
    {
        var power = ReadOperand(inMatrix);
        while (tokens.IsNext("^") || tokens.IsNext(".^"))
        {
            var symbol = tokens.Take().Text;
            var exponent = ReadSigned(ReadOperand, inMatrix);
            var isElementwise = symbol == ".^" || (power.IsScalar && exponent.IsScalar);
            if (!isElementwise)
            {
                throw tokens.Unsupported("Matrix algebra");
            }

            power = Combine(power, exponent, Math.Pow);
        }

        return power;
    }

    private Matrix ReadOperand(bool inMatrix)
    {
        _depth++;
        if (_depth > DeepestNesting)
        {
            throw tokens.Unsupported($"Nesting more than {DeepestNesting} deep");
        }

        var value = tokens.Next switch
        {
            { Kind: TokenKind.Number } => ReadNumber(),
            { Kind: TokenKind.Name } => ReadName(inMatrix),
            { Kind: TokenKind.Text } or { Text: "{" } => ReadTextOrCellArray(),
            { Text: "[" } => new MatrixLiteral(tokens, () => ReadSum(inMatrix: true)).Read(),
            _ => ReadInParentheses(),
        };
        _depth--;
        CountWork((long)value.Height * value.Width);
        return value;
    }

    private Matrix ReadNumber()
    {
        // MATLAB also accepts Fortran's "d" before an exponent.
        var token = tokens.Take();
        var digits = token.Text.Replace('d', 'e').Replace('D', 'e');
        return Matrix.FromScalar(double.Parse(digits, CultureInfo.InvariantCulture), token.Line);
    }

    private Matrix ReadInParentheses()
    {
        tokens.Expect("(");
        var value = Read();
        tokens.Expect(")");
        return value;
    }

    /// <summary>Reads a variable or a constant with any subscripts, or the call of a function.</summary>
    private Matrix ReadName(bool inMatrix)
    {
        if (FindValue(tokens.Next) is not { } value)
        {
            return ReadCall();
        }

        tokens.Take();
        var beginsNextNumber = inMatrix && tokens.Next.FollowsSpace;
        if (beginsNextNumber || !tokens.TryTake("("))
        {
            return value;
        }

        return value.Part(ReadSubscripts(value));
    }

    /// <summary>A variable hides a constant of the same name. Null if the name is neither.</summary>
    private Matrix? FindValue(Token name)
    {
        if (variables.TryGetValue(name.Text, out var variable))
        {
            return variable;
        }

        return Constants.TryGetValue(name.Text, out var constant) ? Matrix.FromScalar(constant, name.Line) : null;
    }

    private Matrix ReadCall()
    {
        if (!Functions.TryGetValue(tokens.Next.Text, out var function))
        {
            throw tokens.Unsupported($"'{tokens.Next.Text}'");
        }

        tokens.Take();
        return ReadInParentheses().Map(function);
    }

    private Matrix ReadTextOrCellArray()
    {
        List<string> texts = [];
        var openBraces = 0;
        do
        {
            if (tokens.IsAtEnd)
            {
                throw Draft.Refusal(tokens.Location, "A '{' is never closed. Add its '}'.");
            }

            if (tokens.IsNext("{"))
            {
                openBraces++;
            }
            else if (tokens.IsNext("}"))
            {
                openBraces--;
            }

            if (tokens.Take() is { Kind: TokenKind.Text } quoted)
            {
                texts.Add(quoted.Text[1..^1].Replace("''", "'"));
            }
        } while (openBraces > 0);
        return Matrix.Empty with { Texts = texts };
    }

    private bool IsSignNext() => tokens.IsNext("+") || tokens.IsNext("-");

    private void CountWork(long numbers)
    {
        _numbersHandled += numbers;
        if (_numbersHandled > MostNumbers)
        {
            throw tokens.Unsupported($"Work on more than {MostNumbers / 1_000_000} million numbers");
        }
    }
}
