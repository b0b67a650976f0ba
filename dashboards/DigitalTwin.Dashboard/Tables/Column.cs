using System.Text.RegularExpressions;

namespace DigitalTwin.Dashboard.Tables;

/// <summary>One column of a <see cref="DataTable{TRow}"/>.</summary>
/// <param name="Text">What a cell says. The filter looks at this, and by default so do sorting and the export.</param>
public sealed record Column<TRow>(string Header, Func<TRow, string> Text)
{
    /// <summary>Makes it a column of figures, which are sorted and exported by this, unrounded.</summary>
    public Func<TRow, double?>? Number { get; init; }

    /// <summary>Makes it a column of times, which are sorted by this, and exported with their date and zone.</summary>
    public Func<TRow, DateTimeOffset?>? Time { get; init; }

    /// <summary>Sorts a column of words by how grave they are, and not by the alphabet.</summary>
    public Func<TRow, int>? Gravity { get; init; }

    /// <summary>The header in the export, if that must name a unit which the cells on the page hold.</summary>
    public string? ExportHeader { get; init; }

    /// <summary>The address to which a cell links.</summary>
    public Func<TRow, string>? Link { get; init; }

    /// <summary>What a <see cref="Parts.Badge{T}"/> shows in place of the text. Null for a cell without one.</summary>
    public Func<TRow, object?>? Badge { get; init; }

    /// <summary>Follows the text in fainter print, as an interval follows its figure.</summary>
    public Func<TRow, string?>? Note { get; init; }

    /// <summary>Whether a cell calls for attention.</summary>
    public Func<TRow, bool>? IsMarked { get; init; }

    /// <summary>Whether its cells hold sentences, and so may wrap.</summary>
    public bool IsProse { get; init; }

    /// <summary>Whether a narrow screen leaves it out.</summary>
    public bool IsOptional { get; init; }

    /// <summary>Whether a page of rows that all leave it empty goes without it. The export always has it.</summary>
    public bool IsHiddenWhenEmpty { get; init; }

    /// <summary>Whether the first click on its header puts the largest, newest or gravest first.</summary>
    internal bool StartsDescending => Number is not null || Time is not null || Gravity is not null;
}

/// <summary>The columns that several tables have.</summary>
public static partial class Columns
{
    private const int MostDigits = 3;

    /// <summary>A figure with its interval. The export has only the figure.</summary>
    public static Column<TRow> OfEstimate<TRow>(string header, Func<TRow, Estimate?> estimate) =>
        new(header, row => GroupDigits(estimate(row)?.ValueText(MostDigits) ?? "–"))
        {
            Number = row => estimate(row)?.Value,
            Note = row => GroupDigits(estimate(row)?.RangeText(MostDigits) ?? ""),
        };

    /// <summary>A whole number.</summary>
    public static Column<TRow> OfCount<TRow>(string header, Func<TRow, long?> count) =>
        new(header, row => count(row)?.ToString("N0", provider: null) ?? "–") { Number = row => count(row) };

    private static string GroupDigits(string figures) => BetweenThousands().Replace(figures, ",");

    // A place in the whole part of a number that has a multiple of three digits after it.
    [GeneratedRegex(@"(?<=(?<![.\d])\d+)(?=(?:\d{3})+(?!\d))")]
    private static partial Regex BetweenThousands();
}
