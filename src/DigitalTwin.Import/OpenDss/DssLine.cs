using System.Globalization;

namespace DigitalTwin.Import.OpenDss;

/// <summary>
/// One word of a command, as <c>name=value</c> or as a value alone. Its quotes or brackets are removed.
/// </summary>
/// <param name="Name">In lower case. Null if only its place says what it is.</param>
internal sealed record DssWord(string? Name, string Value, SourceLocation At)
{
    /// <summary>The values of an array, such as [650.1 RG60.1].</summary>
    public string[] Items => Value.Split([' ', '\t', ',', '|', '"', '\''], StringSplitOptions.RemoveEmptyEntries);

    public bool IsYes => Value.ToLowerInvariant() is ['y' or 't', ..];

    /// <summary>A number, or arithmetic in reverse Polish notation, such as (8 1000 /).</summary>
    /// <exception cref="InputException">It is neither.</exception>
    public double Number()
    {
        Stack<double> stack = [];
        foreach (var item in Items)
        {
            stack.Push(Evaluate(item.ToLowerInvariant(), stack));
        }

        return stack.TryPeek(out var result) && double.IsFinite(result)
            ? result
            : throw Draft.Refusal(At, $"'{Value}' is not a number, as {Name} must be. Correct it.");
    }

    // NaN for what cannot be worked out.
    private static double Evaluate(string item, Stack<double> stack)
    {
        if (double.TryParse(item, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
        {
            return number;
        }

        double Pop() => stack.Count > 0 ? stack.Pop() : double.NaN;
        var last = item == "pi" ? 0 : Pop();
        return item switch
        {
            "+" => Pop() + last,
            "-" => Pop() - last,
            "*" => Pop() * last,
            "/" => Pop() / last,
            "^" => Math.Pow(Pop(), last),
            "sqrt" => Math.Sqrt(last),
            "sqr" => last * last,
            "inv" => 1 / last,
            "pi" => Math.PI,
            _ => double.NaN,
        };
    }
}

/// <summary>Splits a line of an OpenDSS script into its words.</summary>
internal static class DssLine
{
    private const string Openers = "\"'([{";
    private const string Closers = "\"')]}";

    /// <summary>
    /// The words before any comment. A quote or bracket that is not closed runs to the end of the line.
    /// </summary>
    public static List<DssWord> Split(string line, SourceLocation at)
    {
        List<DssWord> words = [];
        string? name = null;
        var rest = line.AsSpan().TrimStart();
        while (rest is not ([] or ['!', ..] or ['/', '/', ..]))
        {
            var opener = Openers.IndexOf(rest[0]);
            var text = opener >= 0 ? Enclosed(rest[1..], Closers[opener]) : Bare(rest);
            var length = opener >= 0 ? text.Length + 2 : Math.Max(1, text.Length);
            rest = rest[Math.Min(length, rest.Length)..].TrimStart();
            if (name is null && rest is ['=', ..])
            {
                name = text.ToString().ToLowerInvariant();
                rest = rest[1..].TrimStart();
            }
            else if (opener >= 0 || !text.IsEmpty)
            {
                words.Add(new DssWord(name, text.ToString().Trim(), at));
                name = null;
            }
        }

        return words;
    }

    private static ReadOnlySpan<char> Enclosed(ReadOnlySpan<char> rest, char closer) =>
        rest.Contains(closer) ? rest[..rest.IndexOf(closer)] : rest;

    private static ReadOnlySpan<char> Bare(ReadOnlySpan<char> rest)
    {
        // The sign that continues a command needs no space after it.
        var end = rest[0] == '~' ? 1 : rest.IndexOfAny(" \t,=!");
        var word = end < 0 ? rest : rest[..end];
        var comment = word.IndexOf("//");
        return comment < 0 ? word : word[..comment];
    }
}
