namespace DigitalTwin.History;

/// <summary>
/// A history read from a table of events or of outages, or from a monitor's export, in any order of rows. Every
/// component is up before its first row.
/// </summary>
public sealed class OutageLog : IHistory
{
    // Stands where an agent's name would.
    private const string Author = "the outage log";

    private readonly OutageRow[] _rows;

    /// <summary>Reads the whole file.</summary>
    /// <param name="order">If it is unsettled, the other dates in the file may settle it.</param>
    /// <exception cref="InputException">With the faults in the file.</exception>
    public OutageLog(string path, CompiledModel model, DateOrder order = DateOrder.Unsettled)
    {
        var reader = new OutageLogReader(path, model, order);
        _rows = reader.Read();
        Notes = reader.Notes;
    }

    /// <summary>Sentences on what the file holds that was not used, and on what had to be assumed.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <inheritdoc/>
    public bool IsComplete => true;

    /// <summary>From the first row to the last. Null if there is none.</summary>
    public (DateTimeOffset From, DateTimeOffset To)? Extent() =>
        _rows.Length > 0 ? (_rows[0].Time, _rows[^1].Time) : null;

    /// <summary>One entry for each row. A log has no checkpoints, so they always begin at its first.</summary>
    public IEnumerable<JournalEntry> Entries(DateTimeOffset from, DateTimeOffset to) =>
        _rows.TakeWhile(row => row.Time <= to).Select(ToEntry);

    /// <summary>None, because the rows are already in order of time.</summary>
    public IEnumerable<JournalEntry> Backdated(DateTimeOffset recordedFrom, DateTimeOffset to) => [];

    /// <summary>None, because a log holds only reports.</summary>
    public IEnumerable<JournalEntry> OfKind(EntryKind kind, DateTimeOffset from, DateTimeOffset to) => [];

    private static JournalEntry ToEntry(OutageRow row) =>
        new(EntryKind.Reports, row.Time) { Agent = Author, Reports = [new HealthReport(row.Component, row.Status)] };
}
