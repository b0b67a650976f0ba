using System.Text;

namespace DigitalTwin.Live.Tests.Simulation;

/// <summary>A journal in memory that can fail as a disk does. Entries go through their stored form.</summary>
internal sealed class FakeDisk : IJournal, IEraReader
{
    private readonly SortedDictionary<long, JournalEntry> _entries = [];
    private readonly Dictionary<string, string> _values = [];
    private string _damage;
    private bool _isRebuilt;

    public bool IsFull { get; set; }

    /// <summary>Whether a commit that fails has been stored all the same, as when only the last flush fails.</summary>
    public bool StoresWhileFailing { get; set; }

    /// <summary>Whether the saved values are lost, and the twin has yet to save them again.</summary>
    public bool LacksValues { get; private set; }

    public long LastId { get; private set; }

    public IEnumerable<JournalEntry> All => _entries.Values;

    public DateTimeOffset? TimeOf(long id) => _entries.GetValueOrDefault(id)?.Time;

    /// <summary>The journal is made anew, with its entries but none of its saved values.</summary>
    public void Rebuild()
    {
        _values.Clear();
        LacksValues = true;
        _isRebuilt = true;
    }

    /// <summary>Loses the newest checkpoint, unless history cannot do without it.</summary>
    public void DamageLastCheckpoint()
    {
        var checkpoint = All.Last(entry => entry.Kind == EntryKind.Checkpoint);
        if (_entries.GetValueOrDefault(checkpoint.Id - 1) is { Id: > 1, StartsAfresh: false })
        {
            _entries.Remove(checkpoint.Id);
            _damage = $"Entry {checkpoint.Id} is damaged.";
        }
    }

    public IEnumerable<JournalEntry> Tail()
    {
        var firstId = All.LastOrDefault(entry => entry.Kind == EntryKind.Checkpoint)?.Id ?? 0;
        return All.Where(entry => entry.Id >= firstId);
    }

    public IReadOnlyList<JournalEntry> Latest(int count, params EntryKind[] kinds) =>
        [.. All.Where(entry => kinds.Contains(entry.Kind)).TakeLast(count)];

    public IReadOnlyDictionary<string, string> Values(string keyPrefix) =>
        _values.Where(value => value.Key.StartsWith(keyPrefix, StringComparison.Ordinal)).ToDictionary();

    public string TakeDamage() => Interlocked.Exchange(ref _damage, null);

    public void Commit(IReadOnlyList<JournalEntry> entries, IReadOnlyDictionary<string, string> values)
    {
        if (_isRebuilt)
        {
            _isRebuilt = false;
            throw new JournalRebuiltException("The journal was written anew.");
        }

        if (!IsFull || StoresWhileFailing)
        {
            Store(entries, values);
            LacksValues = false;
        }

        if (IsFull)
        {
            throw new IOException("The disk is full.");
        }
    }

    /// <summary>The history as a replay reads it.</summary>
    public IHistory History()
    {
        var marks = All.Where(entry => entry.Kind is EntryKind.Started or EntryKind.Stopped).Select(Mark.Of);
        var runs = Run.Between(marks, lastAlive: All.Last().Time);
        return new EraHistory(Era.Arrange(runs), this);
    }

    public IEnumerable<JournalEntry> Entries(Era era, DateTimeOffset from, DateTimeOffset to) =>
        All.Where(entry => era.Holds(entry) && entry.Kind <= EntryKind.Checkpoint && entry.Time <= to);

    public IEnumerable<JournalEntry> Backdated(Era era, DateTimeOffset recordedFrom, DateTimeOffset to) =>
        All.Where(entry => era.Holds(entry) && entry.IsBackdated && entry.Time >= recordedFrom && entry.AsOf <= to);

    public IEnumerable<JournalEntry> Expectations(Era era, DateTimeOffset from, DateTimeOffset to) =>
        OfKind(era, EntryKind.Effects, from, to).Where(entry => entry.Expectation is not null);

    public IEnumerable<JournalEntry> OfKind(Era era, EntryKind kind, DateTimeOffset from, DateTimeOffset to) =>
        All.Where(entry => era.Holds(entry) && entry.Kind == kind && entry.Time >= from && entry.Time <= to);

    private void Store(IReadOnlyList<JournalEntry> entries, IReadOnlyDictionary<string, string> values)
    {
        foreach (var entry in entries.Where(entry => !_entries.ContainsKey(entry.Id)))
        {
            _entries[entry.Id] = JournalEntry.FromJson(Encoding.UTF8.GetBytes(JournalEntry.Store(entry)));
            LastId = Math.Max(LastId, entry.Id);
        }

        foreach (var (key, value) in values)
        {
            if (value is null)
            {
                _values.Remove(key);
            }
            else
            {
                _values[key] = value;
            }
        }
    }
}
