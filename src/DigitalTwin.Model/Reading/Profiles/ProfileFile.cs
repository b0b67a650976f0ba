using System.Text.RegularExpressions;
using DigitalTwin.Model.Input;

namespace DigitalTwin.Model.Reading;

/// <summary>Reads a profile's values from a column of a CSV file or workbook. It is used once.</summary>
/// <param name="file">The value in the model that names the file.</param>
/// <param name="column">The value in the model that names the column, if there is one.</param>
/// <param name="decimalMark">Null to tell it from the numbers.</param>
internal sealed partial class ProfileFile(
    Value file,
    Value? column,
    char? decimalMark,
    DateOrder order,
    TimeZoneInfo zone
)
{
    private static readonly string[] NamesOfSummaries =
    [
        "total",
        "totals",
        "sum",
        "summe",
        "gesamt",
        "average",
        "mean",
        "max",
        "maximum",
        "min",
        "minimum",
        "peak",
    ];
    private static readonly string[] WordsForNoValue = ["na", "ne", "nan", "null", "none"];

    private DiagnosticBag Diagnostics => file.Diagnostics;

    /// <summary>The profile with the file's values. After a fault, which is reported, it has none.</summary>
    /// <param name="step">Null if the model gives none, and leaves it to the stamps.</param>
    public Profile ReadInto(Profile profile, Duration? step)
    {
        var path = TextFile.Beside(file.Location, file.Text);
        Diagnostics.Files.Add(path);
        try
        {
            var table = FindTable(path);
            var rows = table.Rows.Where(row => !IsSummary(row)).ToList();
            return ReadRows(profile, step, rows, ChooseColumn(table, rows));
        }
        catch (InputException refusal)
        {
            foreach (var fault in refusal.Diagnostics)
            {
                Diagnostics.Error(fault.Location.Line == 0 ? file.Location : fault.Location, fault.Message);
            }

            return profile;
        }
    }

    private Table FindTable(string path)
    {
        var tables = TableFile.Read(path, ProfileHeader.Separators, new ProfileHeader(column?.Text).Find).Tables;
        if (tables.Count == 0)
        {
            throw new InputException(file.Location, $"'{path}' has no values. Put one on each line.");
        }

        var candidates = tables.FindAll(table => NamedColumn(table) >= 0);
        var chosen = candidates.Count > 0 ? candidates[0] : tables[0];
        if (tables.Count > 1 && candidates.Count != 1)
        {
            file.Warn($"several sheets have values, and {chosen.At.File} is used. Name a 'column' that only one has.");
        }

        chosen.HashBeginsComment = true;
        return chosen;
    }

    private int NamedColumn(Table table)
    {
        if (column is null)
        {
            return table.Find(ProfileHeader.UsualNames);
        }

        var exact = Array.IndexOf(table.Headings, Nfc.Of(column.Text));
        return exact >= 0 ? exact : table.Find(CsvTable.Simplify(column.Text));
    }

    private bool IsSummary(Row row)
    {
        var label = Array.Find(row.Cells, cell => cell.Length > 0)!;
        var isSummary = NamesOfSummaries.Contains(CsvTable.Simplify(label));
        if (isSummary)
        {
            Diagnostics.Warn(row.At, $"The row '{label}' sums up the others, and is left out. Remove it.");
        }

        return isSummary;
    }

    private int ChooseColumn(Table table, List<Row> rows)
    {
        if (rows.Count == 0)
        {
            throw new InputException(table.At, "No values follow the header. Put one on each line.");
        }

        var named = NamedColumn(table);
        if (named >= 0)
        {
            return named;
        }

        if (column is not null)
        {
            var remedy = Spelling.Suggest(column.Text, table.Headings, "Check its header line.");
            throw new InputException(
                column.Location,
                $"{column.Subject}: '{file.Text}' has no column '{column.Text}'. {remedy}"
            );
        }

        bool CouldBeOneNumber(Row row) => TwoIntegers().IsMatch(string.Join(table.Separator ?? ';', row.Cells));
        if (table.Headings is ["", ""] && rows.TrueForAll(CouldBeOneNumber))
        {
            var first = string.Join(',', rows[0].Cells);
            throw new InputException(rows[0].At, $"'{first}' could be one number or two columns. Add a header line.");
        }

        int[] filled =
        [
            .. Enumerable.Range(0, table.Names.Length).Where(index => rows.Exists(row => row[index] is not null)),
        ];
        var last = filled.LastOrDefault();
        if (table.Names[last] is "hour" or "time" or "date" or "index" or "step")
        {
            throw new InputException(
                table.At,
                $"The last column is '{table.Headings[last]}', which holds no factors. "
                    + "Name the right one with 'column'."
            );
        }

        var isOnlyChoice = filled.Length == 1 || (filled.Length == 2 && ProfileStamps.IsDate(rows[0][filled[0]]));
        if (!isOnlyChoice)
        {
            file.Warn(
                $"'{file.Text}' has {filled.Length} columns, and the last is used. Name the right one with 'column'."
            );
        }

        return last;
    }

    private Profile ReadRows(Profile profile, Duration? step, List<Row> rows, int valueColumn)
    {
        var mark = decimalMark ?? DecimalMarks.Infer(rows, valueColumn);
        var values = rows.ConvertAll(row => ReadValue(row, valueColumn, mark));
        if (new ProfileStamps(rows, valueColumn, order, zone).Read(step) is not { } stamps)
        {
            CheckUnstamped(rows, values, valueColumn, step);
            return profile with { Values = values.ConvertAll(value => value ?? 1) };
        }

        var series = new StampedSeries(stamps, rows, values, Diagnostics);
        profile = series.ToProfile(profile, step, zone);
        var heading = rows[0].Table.Headings[valueColumn];
        if (!EnergyUnit().IsMatch(heading) || series.Spacing == TimeSpan.FromHours(1))
        {
            return profile;
        }

        var spacing = new Duration(series.Spacing.TotalHours);
        file.Warn(
            $"'{heading}' is an energy for each {spacing}, so it is turned into a power. Give a power to avoid that."
        );
        return profile with { Values = [.. profile.Values.Select(value => value / spacing.Hours)] };
    }

    // Null for a cell that says that there is no value.
    private double? ReadValue(Row row, int valueColumn, char mark)
    {
        if (row[valueColumn] is not { } cell || WordsForNoValue.Contains(CsvTable.Simplify(cell)))
        {
            return null;
        }

        var isPerCent = cell.EndsWith('%');
        var text = DecimalMarks.Plain(cell.TrimEnd('%', ' '), mark);
        var number = new Value(text, row.At, row.Table.Describe(valueColumn), Diagnostics).AsNumber(zeroAllowed: true)
            ?? 1;
        return isPerCent ? number / 100 : number;
    }

    // Without stamps only its place says when a value holds, so one row too few or too many shifts all that follow.
    private void CheckUnstamped(List<Row> rows, List<double?> values, int valueColumn, Duration? step)
    {
        if (step is not { } given)
        {
            throw new InputException(
                file.Location,
                $"'{file.Text}' has no dates, so the profile needs a 'step'. Add one."
            );
        }

        var missing = values.IndexOf(null);
        if (missing >= 0)
        {
            throw new InputException(
                rows[missing].At,
                "This row has an empty value. Fill it in, or give the rows dates."
            );
        }

        if (valueColumn > 0)
        {
            RowLabels.Check(rows, given, Diagnostics);
        }
    }

    [GeneratedRegex("^[0-9]+,[0-9]+$")]
    private static partial Regex TwoIntegers();

    [GeneratedRegex(@"[\[(][kMG]Wh[\])]", RegexOptions.IgnoreCase)]
    private static partial Regex EnergyUnit();
}
