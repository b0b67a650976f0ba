namespace DigitalTwin.History;

/// <summary>Picks an era's entries, by their ids, from a history in which eras may overlap in time.</summary>
internal sealed class EraFilter(IHistory recorded) : IEraReader
{
    public IEnumerable<JournalEntry> Entries(Era era, DateTimeOffset from, DateTimeOffset to)
    {
        // The last checkpoint before that time may be another era's.
        var earliest = era.Recorded.From;
        var lookFrom =
            from - earliest > 2 * TwinCore.CheckpointEvery ? from - (2 * TwinCore.CheckpointEvery) : earliest;
        var start = OfKind(era, EntryKind.Checkpoint, lookFrom, from).LastOrDefault()?.Time ?? lookFrom;
        return recorded.Entries(start, to).Where(era.Holds);
    }

    public IEnumerable<JournalEntry> Backdated(Era era, DateTimeOffset recordedFrom, DateTimeOffset to) =>
        recorded.Backdated(recordedFrom, to).Where(era.Holds);

    public IEnumerable<JournalEntry> OfKind(Era era, EntryKind kind, DateTimeOffset from, DateTimeOffset to) =>
        recorded.OfKind(kind, from, to).Where(era.Holds);

    public IEnumerable<JournalEntry> Expectations(Era era, DateTimeOffset from, DateTimeOffset to) =>
        recorded.Expectations(from, to).Where(era.Holds);
}
