using System.Text.RegularExpressions;

namespace DigitalTwin.Model.Input;

/// <summary>Finds from all numbers of a column whether 1.250 is one and a quarter, or over a thousand.</summary>
internal static partial class DecimalMarks
{
    /// <summary>The column's decimal mark, which is a point or a comma.</summary>
    /// <exception cref="InputException">Its numbers contradict each other, or could all be read both ways.</exception>
    public static char Infer(IReadOnlyList<Row> rows, int column)
    {
        var cells = rows.Select(row => (Text: WithoutSpaces(row[column] ?? ""), row.At)).ToArray();
        var settled = cells
            .Where(cell => MarkShownBy(cell.Text) is not null)
            .DistinctBy(cell => MarkShownBy(cell.Text))
            .ToArray();
        var open = Array.Find(cells, cell => EitherWay().IsMatch(cell.Text));
        if (open.Text is null || settled.Length == 1)
        {
            // Where no number can be read both ways, it does no harm that some have points and others commas.
            return settled.Length == 1 ? MarkShownBy(settled[0].Text)!.Value : '.';
        }

        var mark = open.Text.Contains(',') ? ',' : '.';
        var separator = rows[0].Table.Separator;
        var suitsSeparator = mark == '.' ? separator != ';' : separator != ',';
        var hasHundreds = cells.Any(cell => Hundreds().IsMatch(cell.Text));
        if (settled.Length == 0 && suitsSeparator && !hasHundreds)
        {
            return mark;
        }

        throw new InputException(
            open.At,
            $"The '{mark}' in '{open.Text}' could part thousands or decimals. "
                + "Say which is the decimal mark, with 'decimal: point' or 'decimal: comma' in the profile."
        );
    }

    /// <summary>A number with a decimal point, and nothing between its thousands. Other text stays as it is.</summary>
    public static string Plain(string cell, char decimalMark)
    {
        var text = WithoutSpaces(cell);
        var mark = MarkShownBy(text) ?? decimalMark;
        var isNumber = PointAsDecimal().IsMatch(text) || CommaAsDecimal().IsMatch(text);
        var thousandsMark = mark == '.' ? "," : ".";
        return isNumber ? text.Replace(thousandsMark, "").Replace(',', '.') : cell;
    }

    private static string WithoutSpaces(string cell) => SpacesInNumber().Replace(cell, "");

    // Null unless the text is a number by only one of the two conventions.
    private static char? MarkShownBy(string text) =>
        (PointAsDecimal().IsMatch(text), CommaAsDecimal().IsMatch(text)) switch
        {
            (true, false) => '.',
            (false, true) => ',',
            _ => null,
        };

    [GeneratedRegex(@"^[-+]?([0-9]*|[1-9][0-9]{0,2}(,[0-9]{3})+)(\.[0-9]*)?([eE][-+]?[0-9]+)?$")]
    private static partial Regex PointAsDecimal();

    [GeneratedRegex(@"^[-+]?([0-9]*|[1-9][0-9]{0,2}(\.[0-9]{3})+)(,[0-9]*)?([eE][-+]?[0-9]+)?$")]
    private static partial Regex CommaAsDecimal();

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex EitherWay();

    [GeneratedRegex("^[1-9][0-9]{2}$")]
    private static partial Regex Hundreds();

    [GeneratedRegex(@"(?<=[0-9])[\s'’](?=[0-9]{3}(?![0-9]))")]
    private static partial Regex SpacesInNumber();
}
