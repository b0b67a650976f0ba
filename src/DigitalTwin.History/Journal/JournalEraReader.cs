namespace DigitalTwin.History;

/// <summary>
/// The queries by which a replay reads the journal. In each, $1 and $2 are the era's first and last id.
/// </summary>
internal sealed class JournalEraReader(JournalFile file) : IEraReader
{
    public IEnumerable<JournalEntry> Entries(Era era, DateTimeOffset from, DateTimeOffset to)
    {
        const string FromLastCheckpoint = """
            SELECT id, body FROM entries
            WHERE id >= coalesce(
                (SELECT id FROM entries INDEXED BY entries_by_kind
                 WHERE kind = 'checkpoint' AND kind <> 'reports' AND time <= $3 AND id BETWEEN $1 AND $2
                   AND json_valid(body)
                 ORDER BY time DESC, id DESC LIMIT 1),
                $1)
              AND id <= $2
              AND kind IN ('reports', 'silence', 'started', 'stopped', 'checkpoint')
            ORDER BY id
            """;
        var entries = file.Read(
            FromLastCheckpoint,
            era.Recorded.FirstId,
            era.Recorded.LastId,
            from.ToUnixTimeMilliseconds()
        );
        return entries.TakeWhile(entry => entry.Time <= to);
    }

    public IEnumerable<JournalEntry> Backdated(Era era, DateTimeOffset recordedFrom, DateTimeOffset to)
    {
        const string Query = """
            SELECT id, body FROM entries INDEXED BY entries_backdated
            WHERE backdated_to <= $4 AND time >= $3 AND id BETWEEN $1 AND $2
            """;
        return file.Read(
            Query,
            era.Recorded.FirstId,
            era.Recorded.LastId,
            recordedFrom.ToUnixTimeMilliseconds(),
            to.ToUnixTimeMilliseconds()
        );
    }

    public IEnumerable<JournalEntry> OfKind(Era era, EntryKind kind, DateTimeOffset from, DateTimeOffset to) =>
        Containing(text: "", era, kind, from, to);

    // Effects are many, so only those that have the key are parsed.
    public IEnumerable<JournalEntry> Expectations(Era era, DateTimeOffset from, DateTimeOffset to) =>
        Containing("\"expectation\":", era, EntryKind.Effects, from, to).Where(entry => entry.Expectation is not null);

    private IEnumerable<JournalEntry> Containing(
        string text,
        Era era,
        EntryKind kind,
        DateTimeOffset from,
        DateTimeOffset to
    )
    {
        const string Query = """
            SELECT id, body FROM entries INDEXED BY entries_by_kind
            WHERE kind = $3 AND kind <> 'reports' AND time BETWEEN $4 AND $5 AND id BETWEEN $1 AND $2
              AND ($6 = '' OR instr(body, $6) > 0)
            ORDER BY time, id
            """;
        return file.Read(
            Query,
            era.Recorded.FirstId,
            era.Recorded.LastId,
            kind.Word(),
            from.ToUnixTimeMilliseconds(),
            to.ToUnixTimeMilliseconds(),
            text
        );
    }
}
