namespace DigitalTwin.Live;

/// <summary>What an agent told the partner at one time, and this twin has missed.</summary>
/// <param name="Agent">Null if the partner stopped then, and so heard no agent any more.</param>
/// <param name="Reports">Null if the partner lost sight of all that the agent reports.</param>
public sealed record MissedReports(string? Agent, DateTimeOffset Time, IReadOnlyList<HealthReport>? Reports);

/// <summary>Finds the reports in the partner's journal that this twin's lacks. For one thread at a time.</summary>
/// <remarks>
/// Both journals are read in order. A report of the partner's is known here if this twin has recorded the same at about
/// the same time, and each of its own records vouches for only one. A report that is copied although it was known does
/// no harm, because it says what was true when it was made.
/// </remarks>
/// <param name="readOwn">The next entries of this twin's journal after an id. None at its end.</param>
/// <param name="ownCursor">The id after which to begin with those.</param>
public sealed class MissedHistory(Func<long, IReadOnlyList<JournalEntry>> readOwn, long ownCursor)
{
    /// <summary>The <see cref="JournalEntry.Cause"/> of reports that came from the partner. It is stored.</summary>
    public const string CopiedCause = "copied from the partner";

    private static readonly TimeSpan SameTimeWithin = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ReadAhead = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan KeptFor = TimeSpan.FromMinutes(10);

    private readonly Queue<JournalEntry> _own = [];
    private readonly Dictionary<Statement, List<DateTimeOffset>> _unmatched = [];
    private readonly Dictionary<(string Agent, string Component), Statement> _partnersLast = [];
    private readonly List<(DateTimeOffset From, DateTimeOffset To)> _timesOff = [];
    private readonly bool _readsFromStart = ownCursor == 0;
    private long _readUpToId = ownCursor;
    private DateTimeOffset _readUpTo = DateTimeOffset.MinValue;
    private DateTimeOffset? _stoppedAt;
    private DateTimeOffset? _begins;

    /// <summary>The value of <c>ownCursor</c> with which to go on after a restart.</summary>
    public long OwnCursor { get; private set; } = ownCursor;

    /// <summary>Whether an entry is of any use to a partner.</summary>
    public static bool IsShared(JournalEntry entry) =>
        entry.Kind is EntryKind.Silence or EntryKind.Stopped
        || entry is { Kind: EntryKind.Reports, Arrival: not Arrival.Retained, Cause: not CopiedCause };

    /// <summary>What is missing here of the partner's next entries.</summary>
    public IReadOnlyList<MissedReports> Find(IEnumerable<JournalEntry> partnersEntries)
    {
        List<MissedReports> missed = [];
        var hasReadAll = false;
        foreach (var entry in partnersEntries)
        {
            while (!hasReadAll && _readUpTo <= entry.Time + ReadAhead)
            {
                hasReadAll = !ReadMore();
                ForgetBefore(entry.Time - KeptFor);
            }

            if (MissingOf(entry) is { } reports)
            {
                missed.Add(reports);
            }
        }

        return missed;
    }

    /// <summary>When its reports were made. Null for late ones that do not say.</summary>
    private static DateTimeOffset? MadeAt(JournalEntry entry) =>
        entry.Arrival == Arrival.Late ? entry.AsOf : entry.SaidAt ?? entry.AsOf ?? entry.Time;

    private static IEnumerable<HealthReport> LastOfEach(JournalEntry entry) =>
        entry.Reports!.Reverse().DistinctBy(report => report.Component).Reverse();

    private static IEnumerable<Statement> StatementsOf(JournalEntry entry) =>
        entry.Kind == EntryKind.Reports && IsShared(entry) && MadeAt(entry) is not null
            ? LastOfEach(entry).Select(report => Statement.Of(entry.Agent!, report))
            : [];

    private bool ReadMore()
    {
        var entries = readOwn(_readUpToId);
        foreach (var entry in entries)
        {
            _own.Enqueue(entry with { Checkpoint = null });
            _readUpToId = entry.Id;
            _readUpTo = entry.Time;
            _begins ??= _readsFromStart ? entry.Time : DateTimeOffset.MinValue;
            FollowRuns(entry);
            foreach (var statement in StatementsOf(entry))
            {
                _unmatched.TryAdd(statement, []);
                _unmatched[statement].Add(MadeAt(entry)!.Value);
            }
        }

        return entries.Count > 0;
    }

    private void FollowRuns(JournalEntry entry)
    {
        if (entry.Kind == EntryKind.Stopped)
        {
            _stoppedAt = entry.Time;
        }
        else if (entry.Kind == EntryKind.Started && _stoppedAt is { } stoppedAt)
        {
            _timesOff.Add((stoppedAt, entry.Time));
            _stoppedAt = null;
        }
    }

    private void ForgetBefore(DateTimeOffset time)
    {
        _timesOff.RemoveAll(off => off.To < time);
        while (_own.TryPeek(out var oldest) && oldest.Time < time)
        {
            _own.Dequeue();
            foreach (var statement in StatementsOf(oldest))
            {
                Match(statement, MadeAt(oldest)!.Value, within: TimeSpan.Zero);
            }

            // A stop must be read again after a restart, for the time off that it begins.
            OwnCursor = oldest.Kind == EntryKind.Stopped ? oldest.Id - 1 : oldest.Id;
        }
    }

    private MissedReports? MissingOf(JournalEntry entry)
    {
        var time = entry.Kind == EntryKind.Reports ? MadeAt(entry) : entry.Time;
        if (time is null || time < _begins)
        {
            return null;
        }

        var wasOff = _timesOff.Exists(off => off.From <= time && time < off.To);
        if (entry.Kind != EntryKind.Reports)
        {
            // While this twin ran, it knows better whom it heard.
            return wasOff ? new MissedReports(entry.Agent, time.Value, Reports: null) : null;
        }

        List<HealthReport> missing = [];
        foreach (var report in LastOfEach(entry))
        {
            var statement = Statement.Of(entry.Agent!, report);
            var isKnown = Match(statement, time.Value, SameTimeWithin);
            var isRepeat = entry.Arrival != Arrival.Late && Repeats(statement);
            if (!isKnown && (wasOff || !isRepeat))
            {
                missing.Add(report);
            }
        }

        return missing.Count > 0 ? new MissedReports(entry.Agent, time.Value, missing) : null;
    }

    /// <summary>Whether the partner has only recorded other readings, as each twin does at times of its own.</summary>
    private bool Repeats(Statement statement)
    {
        var source = (statement.Agent, statement.Component);
        var repeats = _partnersLast.GetValueOrDefault(source) == statement;
        _partnersLast[source] = statement;
        return repeats;
    }

    /// <summary>
    /// Uses up this twin's nearest record of a statement, and returns whether there was one near enough.
    /// </summary>
    private bool Match(Statement statement, DateTimeOffset time, TimeSpan within)
    {
        if (!_unmatched.TryGetValue(statement, out var times))
        {
            return false;
        }

        var nearest = times.MinBy(own => (own - time).Duration());
        if ((nearest - time).Duration() > within)
        {
            return false;
        }

        times.Remove(nearest);
        if (times.Count == 0)
        {
            _unmatched.Remove(statement);
        }

        return true;
    }

    /// <summary>A report without the readings that change all the time.</summary>
    private readonly record struct Statement(
        string Agent,
        string Component,
        ReportStatus Status,
        string? State,
        int? UnitsDown
    )
    {
        public static Statement Of(string agent, HealthReport report) =>
            new(agent, report.Component, report.Status, report.State, report.UnitsDown);
    }
}
