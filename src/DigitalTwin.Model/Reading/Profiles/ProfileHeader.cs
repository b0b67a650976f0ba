using System.Text.RegularExpressions;
using DigitalTwin.Model.Input;

namespace DigitalTwin.Model.Reading;

/// <summary>Finds the header of a profile's table, which may have any headings or none at all.</summary>
/// <param name="wanted">The heading that the model names, if it names one.</param>
internal sealed partial class ProfileHeader(string? wanted)
{
    /// <summary>
    /// In order of preference. A comma comes late, because it may also be a decimal mark. The last is no separator,
    /// and reads the file as one column.
    /// </summary>
    public const string Separators = ";\t|,\u001F";

    /// <summary>The headings under which factors are looked for if the model names no column.</summary>
    public static readonly string[] UsualNames = ["value", "values", "factor"];

    private static readonly string[] NamesOfTimes = ["year", "time", "date", "hour", "period"];

    /// <summary>The row above the first values, or a blank one if there is none. Null for a wrong separator.</summary>
    public SheetRow? Find(SheetRow[] top, char? separator)
    {
        var rows = Array.FindAll(top, row => !row.Cells[0].StartsWith('#'));
        var named = Enumerable
            .Range(0, Math.Max(0, rows.Length - 1))
            .FirstOrDefault(i => NamesWanted(rows[i]) && HoldsValues(rows[i + 1]), -1);
        var first = named >= 0 ? named + 1 : Array.FindIndex(rows, row => HoldsValues(row) && !NamesTimes(row));
        if (first < 0)
        {
            return null;
        }

        var width = rows[first].Cells.Length;
        var blank = new SheetRow(rows[first].Number - 1, [.. Enumerable.Repeat("", width)]);
        var header = first > 0 ? rows[first - 1] : blank;
        var mustSplit = separator is not null && separator != Separators[^1];
        return mustSplit && (width == 1 || header.Cells.Length == 1) ? null : header;
    }

    private static bool HoldsValues(SheetRow row) => row.Cells.Any(cell => NumberOrTime().IsMatch(cell));

    // Headings may be numbers, as those of regions are.
    private static bool NamesTimes(SheetRow row) =>
        row.Cells.Any(cell => NamesOfTimes.Contains(CsvTable.Simplify(cell)));

    private bool NamesWanted(SheetRow row)
    {
        string[] names = wanted is null ? UsualNames : [CsvTable.Simplify(wanted)];
        return row.Cells.Any(cell => names.Contains(CsvTable.Simplify(cell)));
    }

    [GeneratedRegex(@"^[-+]?[.,]?[0-9][-+0-9.,:/ '%eETZ\u00A0\u202F]*$")]
    private static partial Regex NumberOrTime();
}
