namespace DigitalTwin.History;

/// <summary>
/// Reads the entries of one era as they were recorded. The methods are those of <see cref="IHistory"/>.
/// </summary>
internal interface IEraReader
{
    IEnumerable<JournalEntry> Entries(Era era, DateTimeOffset from, DateTimeOffset to);

    IEnumerable<JournalEntry> Backdated(Era era, DateTimeOffset recordedFrom, DateTimeOffset to);

    IEnumerable<JournalEntry> OfKind(Era era, EntryKind kind, DateTimeOffset from, DateTimeOffset to);

    IEnumerable<JournalEntry> Expectations(Era era, DateTimeOffset from, DateTimeOffset to);
}

/// <summary>A history whose times never go back, even if the twin's clock did.</summary>
internal sealed class EraHistory(IReadOnlyList<Era> eras, IEraReader reader) : IHistory
{
    public (DateTimeOffset From, DateTimeOffset To)? Extent() => eras.Count > 0 ? (eras[0].From, eras[^1].To) : null;

    public IEnumerable<JournalEntry> Entries(DateTimeOffset from, DateTimeOffset to)
    {
        // Each era begins with a checkpoint, so those before the one that holds the window's start are not needed.
        var begun = eras.Count(era => era.From <= from);
        foreach (var era in eras.Skip(Math.Max(0, begun - 1)).TakeWhile(era => era.From <= to))
        {
            foreach (var entry in reader.Entries(era, era.ToRecorded(from), era.ToRecorded(to)))
            {
                yield return era.Place(entry);
            }
        }
    }

    public IEnumerable<JournalEntry> Backdated(DateTimeOffset recordedFrom, DateTimeOffset to)
    {
        foreach (var era in eras)
        {
            // A report's own time may or may not be shifted, so the later of the two limits is asked for.
            var latest = era.Shift < TimeSpan.Zero ? era.ToRecorded(to) : to;
            var placed = reader.Backdated(era, era.ToRecorded(recordedFrom), latest).Select(era.Place);
            foreach (var entry in placed.Where(entry => entry.AsOf <= to))
            {
                yield return entry;
            }
        }
    }

    public IEnumerable<JournalEntry> OfKind(EntryKind kind, DateTimeOffset from, DateTimeOffset to) =>
        eras.SelectMany(era => reader.OfKind(era, kind, era.ToRecorded(from), era.ToRecorded(to)).Select(era.Place));

    public IEnumerable<JournalEntry> Expectations(DateTimeOffset from, DateTimeOffset to) =>
        eras.SelectMany(era => reader.Expectations(era, era.ToRecorded(from), era.ToRecorded(to)).Select(era.Place));
}
