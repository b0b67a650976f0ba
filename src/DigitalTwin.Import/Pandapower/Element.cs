using System.Text.Json;

namespace DigitalTwin.Import.Pandapower;

/// <summary>One row of one of pandapower's tables, such as a bus, a line or a load.</summary>
/// <param name="Table">The name of its table.</param>
/// <param name="Index">Its index in that table, by which other rows refer to it.</param>
/// <param name="Cells">Its values, by the name of their column.</param>
internal sealed record Element(string Table, string Index, Dictionary<string, JsonElement> Cells)
{
    private readonly HashSet<string> _askedColumns = [];

    /// <summary>The columns whose values have been asked for.</summary>
    public IEnumerable<string> AskedColumns => _askedColumns;

    /// <summary>Its id in the model. <see cref="ElementTables"/> sets this to its name if that is usable.</summary>
    public string Id { get; set; } = $"{Table}{Index}";

    public bool IsInService => !IsFalse("in_service");

    /// <summary>The share of a line's or transformer's nominal rating that may be used, after derating.</summary>
    public double UsableShareOfRating => (Number("df") ?? 1) * (Number("max_loading_percent") ?? 100) / 100;

    /// <summary>
    /// A number that is required. It is NaN if it is absent, which spreads through any arithmetic until
    /// <see cref="GridDraft"/> refuses the element.
    /// </summary>
    public double this[string column] => Number(column) ?? double.NaN;

    /// <summary>A number that is optional, or null if it is absent.</summary>
    public double? Number(string column)
    {
        _askedColumns.Add(column);
        return Cells.GetValueOrDefault(column) is { ValueKind: JsonValueKind.Number } cell ? cell.GetDouble() : null;
    }

    /// <summary>Any value as text, which is empty if it is absent. Both 3 and 3.0 are "3", as an index is.</summary>
    public string Text(string column) =>
        Number(column) is { } number ? Draft.Number(number) : Cells.GetValueOrDefault(column).ToString();

    /// <summary>An absent flag is neither true nor false.</summary>
    public bool IsTrue(string column) => Text(column) == "True";

    /// <summary>An absent flag is neither true nor false.</summary>
    public bool IsFalse(string column) => Text(column) is "False" or "0";
}
