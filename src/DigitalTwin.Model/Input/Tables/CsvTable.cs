using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace DigitalTwin.Model.Input;

/// <summary>Splits the text of a CSV file into rows and cells.</summary>
internal static class CsvTable
{
    /// <summary>Drops the case, spaces and punctuation of a column's name, so that names can be compared.</summary>
    public static string Simplify(string name) =>
        string.Concat(Nfc.Of(name).Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>Every row that is not empty.</summary>
    public static IEnumerable<SheetRow> Rows(string text, char separator)
    {
        // A stray quote within a line, as in 19" rack, is only text.
        var hasOpenQuote = false;
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator.ToString(),
            BadDataFound = bad => hasOpenQuote |= bad.Field.AsSpan().ContainsAny('\n', '\r'),
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
        };
        using var parser = new CsvParser(new StringReader(text), configuration);
        var line = 1;
        while (parser.Read())
        {
            var cells = Array.ConvertAll(parser.Record!, cell => Nfc.Of(cell.Trim()));
            if (!Array.TrueForAll(cells, string.IsNullOrEmpty))
            {
                yield return new SheetRow(line, cells, hasOpenQuote);
            }

            // A quoted cell can span several lines, so the parser must say where the next row begins.
            line = parser.RawRow + 1;
            hasOpenQuote = false;
        }
    }
}
