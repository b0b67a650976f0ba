using System.Globalization;

namespace DigitalTwin.Import.Psse;

/// <summary>One line of data in a RAW file. A field that is left out or empty takes its default.</summary>
internal sealed record RawRecord(string[] Fields, SourceLocation At)
{
    /// <summary>Whether it is the zero that ends a section.</summary>
    public bool EndsSection => Fields is ["0", ..] && Fields.Skip(1).All(string.IsNullOrEmpty);

    /// <summary>Whether it is the Q that ends the data.</summary>
    public bool EndsFile => Fields is ["Q" or "q"];

    /// <summary>Splits a line at commas and blanks, up to any slash that begins a comment.</summary>
    /// <exception cref="InputException">A quote is not closed.</exception>
    public static RawRecord Parse(string line, SourceLocation at)
    {
        List<string> fields = [];
        var rest = line.AsSpan().Trim();
        while (rest is not ([] or ['/', ..]))
        {
            var isQuoted = rest[0] is '\'' or '"';
            var end = isQuoted ? LengthOfQuoted(rest) : rest.IndexOfAny(", \t/");
            if (isQuoted && end < 0)
            {
                throw Draft.Refusal(at, "A quote in this line is not closed. Close it.");
            }

            var field = end < 0 ? rest : rest[..end];
            fields.Add((isQuoted ? field[1..^1].Trim() : field).ToString());
            rest = rest[field.Length..].TrimStart();
            rest = rest is [',', ..] ? rest[1..].TrimStart() : rest;
        }

        return new RawRecord([.. fields], at);
    }

    // With its quotes, or -1 if it is not closed. Within it, two quotes stand for one.
    private static int LengthOfQuoted(ReadOnlySpan<char> text)
    {
        for (var index = 1; index < text.Length; index++)
        {
            if (text[index] == text[0])
            {
                index++;
                if (index == text.Length || text[index] != text[0])
                {
                    return index;
                }
            }
        }

        return -1;
    }

    /// <summary>A field as text, which is empty if it is left out.</summary>
    public string Text(int field) => field < Fields.Length ? Fields[field] : "";

    /// <param name="name">What the format calls the field, for a message.</param>
    /// <param name="otherwise">Its default. Null if it has none.</param>
    /// <exception cref="InputException">It is not a number, or is required and left out.</exception>
    public double Number(int field, string name, double? otherwise = null)
    {
        var text = Text(field);
        if (text.Length == 0 && otherwise is { } usual)
        {
            return usual;
        }

        // Fortran may write an exponent with D.
        var isNumber = double.TryParse(
            text.Replace('D', 'E'),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out var number
        );
        if (!isNumber || !double.IsFinite(number))
        {
            throw Draft.Refusal(
                At,
                $"{name} (field {field + 1}) is '{text}', and not a number. "
                    + "Correct it, and check that the first line has the right version."
            );
        }

        return number;
    }

    /// <summary>A code or a number of something.</summary>
    /// <inheritdoc cref="Number"/>
    public int Integer(int field, string name, int? otherwise = null) =>
        int.CreateSaturating(Number(field, name, otherwise));
}
