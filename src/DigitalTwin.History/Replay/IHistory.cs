namespace DigitalTwin.History;

/// <summary>
/// A source of past entries: a journal, its copy in InfluxDB, or an outage log. Reading throws
/// <see cref="InputException"/> or <see cref="IOException"/> with the cause.
/// </summary>
public interface IHistory
{
    /// <summary>From its first entry to when the twin was last known to run. Null if it is empty.</summary>
    (DateTimeOffset From, DateTimeOffset To)? Extent();

    /// <summary>
    /// The entries from which a <see cref="TwinState"/> follows, in the order recorded: from the last checkpoint at or
    /// before <paramref name="from"/>, up to <paramref name="to"/>.
    /// </summary>
    IEnumerable<JournalEntry> Entries(DateTimeOffset from, DateTimeOffset to);

    /// <summary>
    /// The reports that were made earlier than they were recorded, in any order: those recorded at or after
    /// <paramref name="recordedFrom"/>, and made at or before <paramref name="to"/>.
    /// </summary>
    IEnumerable<JournalEntry> Backdated(DateTimeOffset recordedFrom, DateTimeOffset to);

    /// <summary>The entries of one kind that is meant for people, such as figures, in order.</summary>
    IEnumerable<JournalEntry> OfKind(EntryKind kind, DateTimeOffset from, DateTimeOffset to);

    /// <summary>The entries of effects that hold an expected repair time or a hazard, in order.</summary>
    IEnumerable<JournalEntry> Expectations(DateTimeOffset from, DateTimeOffset to) =>
        OfKind(EntryKind.Effects, from, to).Where(entry => entry.Expectation is not null);

    /// <summary>
    /// Whether it knows every component at all times. An outage log is taken to; a twin knows only what it heard.
    /// </summary>
    bool IsComplete => false;
}
