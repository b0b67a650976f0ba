namespace DigitalTwin.History;

/// <summary>Lets a long read of history be given up.</summary>
internal static class EntryReading
{
    /// <exception cref="OperationCanceledException">It was stopped before the last entry.</exception>
    public static IEnumerable<JournalEntry> Until(this IEnumerable<JournalEntry> entries, CancellationToken stop)
    {
        foreach (var entry in entries)
        {
            stop.ThrowIfCancellationRequested();
            yield return entry;
        }
    }
}
