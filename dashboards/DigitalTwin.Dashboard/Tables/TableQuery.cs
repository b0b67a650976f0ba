using System.Text.RegularExpressions;

namespace DigitalTwin.Dashboard.Tables;

/// <summary>Which rows of a table a visitor wants, and in which order.</summary>
/// <param name="Filter">Words that must all stand somewhere in a row, in any letter case.</param>
/// <param name="SortedBy">The place of a column. Null keeps the order in which the rows were given.</param>
public sealed partial record TableQuery(string Filter = "", int? SortedBy = null, bool IsDescending = false)
{
    // Enough for any number that an id is likely to hold.
    private const int DigitsCompared = 12;

    /// <summary>The rows that pass the filter, in order. Equal rows keep theirs, and empty cells come last.</summary>
    public TRow[] Apply<TRow>(IEnumerable<TRow> rows, IReadOnlyList<Column<TRow>> columns)
    {
        var words = Filter.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        bool Holds(TRow row, string word) =>
            columns.Any(column => column.Text(row).Contains(word, StringComparison.OrdinalIgnoreCase));

        var matches = rows.Where(row => words.All(word => Holds(row, word)));
        return [.. SortedBy is { } place && place < columns.Count ? Sort(matches, columns[place]) : matches];
    }

    /// <summary>The query after a click on a header: sorted one way, then the other, and then not at all.</summary>
    public TableQuery AfterClickOn<TRow>(int place, Column<TRow> column)
    {
        if (SortedBy != place)
        {
            return this with { SortedBy = place, IsDescending = column.StartsDescending };
        }

        return IsDescending == column.StartsDescending
            ? this with
            {
                IsDescending = !IsDescending,
            }
            : this with
            {
                SortedBy = null,
            };
    }

    // Padding its numbers lets "line-9" come before "line-10".
    private static string? NaturalKey(string text) =>
        text.Length == 0 ? null : Digits().Replace(text, digits => digits.Value.PadLeft(DigitsCompared, '0'));

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    private IEnumerable<TRow> Sort<TRow>(IEnumerable<TRow> rows, Column<TRow> column) =>
        column switch
        {
            { Number: { } number } => SortBy(rows, number, comparer: null),
            { Time: { } time } => SortBy(rows, time, comparer: null),
            { Gravity: { } gravity } => SortBy(rows, gravity, comparer: null),
            _ => SortBy(rows, row => NaturalKey(column.Text(row)), StringComparer.OrdinalIgnoreCase),
        };

    private IEnumerable<TRow> SortBy<TRow, TKey>(
        IEnumerable<TRow> rows,
        Func<TRow, TKey> key,
        IComparer<TKey>? comparer
    )
    {
        var emptyLast = rows.OrderBy(row => key(row) is null);
        return IsDescending ? emptyLast.ThenByDescending(key, comparer) : emptyLast.ThenBy(key, comparer);
    }
}
