namespace DigitalTwin.History;

/// <summary>Something that a person or a program did.</summary>
/// <param name="What">Such as "Acknowledged A17 (router-3)".</param>
public sealed record OperatorAction(DateTimeOffset Time, string By, string What, string? Comment);

/// <summary>What the twin wrote for people during a window. Its memory is bounded, however much that is.</summary>
public sealed class IncidentLog
{
    private const int MostAlarms = 100;

    // How long before the window an expected time or a hazard may have been entered.
    private static readonly TimeSpan LookBack = TimeSpan.FromDays(30);

    private static readonly EntryKind[] Kinds =
    [
        EntryKind.Stopped,
        EntryKind.Started,
        EntryKind.Silence,
        EntryKind.Effects,
        EntryKind.Alarm,
    ];

    private readonly Dictionary<string, List<JournalEntry>> _linesByAlarm = [];
    private readonly HashSet<string> _alarmIds = [];
    private readonly SortedSet<string> _silentAgents = new(StringComparer.Ordinal);
    private readonly TimeZoneInfo _zone;

    private IncidentLog(TimeZoneInfo zone) => _zone = zone;

    /// <summary>The changes of components and services, the alarms, and the twin's starts and stops.</summary>
    public Excerpt<TwinEvent> Timeline { get; } = new();

    /// <summary>
    /// Who did what. It has earlier expected times and hazards that still held, and later actions on its own alarm.
    /// </summary>
    public Excerpt<OperatorAction> Actions { get; } = new();

    /// <summary>The first alarms that have a line of the log in the window, each with those lines.</summary>
    public IReadOnlyList<AlarmHistory> Alarms => [.. _linesByAlarm.Values.Select(lines => new AlarmHistory(lines))];

    /// <summary>How many such alarms there are, listed or not.</summary>
    public int AlarmCount => _alarmIds.Count;

    /// <summary>The agents that fell silent.</summary>
    public IReadOnlyCollection<string> SilentAgents => _silentAgents;

    /// <param name="atStart">The state in which the window begins. Null if the twin did not know it.</param>
    internal static IncidentLog Read(
        IHistory history,
        IncidentWindow window,
        StartingState? atStart,
        CompiledModel model,
        CancellationToken stop
    )
    {
        var log = new IncidentLog(model.Source.TimeZone);
        foreach (var entry in StillInForce(history, window.From, atStart, model))
        {
            log.AddExpectation(entry);
        }

        var byKind = Kinds.Select(kind => history.OfKind(kind, window.From, window.To));
        foreach (var entry in byKind.Aggregate(Merge).Until(stop))
        {
            log.Add(entry);
        }

        foreach (var entry in (window.Alarm?.Entries ?? []).Where(entry => entry.Time > window.To))
        {
            log.AddActionOnAlarm(entry);
        }

        return log;
    }

    /// <summary>The entries of the expected times and hazards from before a window that hold at its start.</summary>
    private static IEnumerable<JournalEntry> StillInForce(
        IHistory history,
        DateTimeOffset from,
        StartingState? atStart,
        CompiledModel model
    )
    {
        // An expected time may be for a risk group that nobody reported, and that the twin inferred.
        var faults = SharedCauses.Attribute(model, atStart ?? StartingState.Healthy);
        bool Holds(Expectation expectation)
        {
            var expected = Expectation.ApplyAsOf([expectation], model, faults, from);
            return expectation.Kind == ExpectationKind.Hazard
                ? expectation.Until > from
                : expected.Components.GetValueOrDefault(expectation.Id)?.BackIn is not null;
        }

        return history
            .Expectations(from - LookBack, from)
            .Where(entry => entry.Time < from)
            .GroupBy(entry => (entry.Expectation!.Kind, entry.Expectation.Id))
            .Select(ofSubject => ofSubject.Last())
            .Where(entry => Holds(entry.Expectation!))
            .OrderBy(entry => entry.Time);
    }

    /// <summary>Two series that are each in order, as one. Neither is held in memory.</summary>
    private static IEnumerable<JournalEntry> Merge(IEnumerable<JournalEntry> first, IEnumerable<JournalEntry> second)
    {
        using var others = second.GetEnumerator();
        var hasOther = others.MoveNext();
        foreach (var entry in first)
        {
            while (hasOther && (others.Current.Time, others.Current.Id).CompareTo((entry.Time, entry.Id)) < 0)
            {
                yield return others.Current;
                hasOther = others.MoveNext();
            }

            yield return entry;
        }

        for (; hasOther; hasOther = others.MoveNext())
        {
            yield return others.Current;
        }
    }

    private void Add(JournalEntry entry)
    {
        if (entry.Alarm is not null)
        {
            AddToAlarm(entry);
            AddActionOnAlarm(entry);
            return;
        }

        foreach (var line in EventWords.Describe(entry))
        {
            Timeline.Add(line);
        }

        if (entry is { Kind: EntryKind.Silence, Agent: { } agent })
        {
            _silentAgents.Add(agent);
        }

        if (entry.Expectation is not null)
        {
            AddExpectation(entry);
        }
    }

    private void AddExpectation(JournalEntry entry) =>
        AddAction(entry.Time, entry.Expectation!.Signature, Describe(entry.Expectation));

    private void AddToAlarm(JournalEntry entry)
    {
        if (!AlarmHistory.IsOfAlarm(entry))
        {
            return;
        }

        var record = entry.Alarm!;
        var id = record.Alarm.Id;
        if (_alarmIds.Add(id) && _linesByAlarm.Count < MostAlarms)
        {
            _linesByAlarm[id] = [];
        }

        _linesByAlarm.GetValueOrDefault(id)?.Add(entry);
        if (EventOf(record, entry.Time) is { } line)
        {
            Timeline.Add(line);
        }
    }

    private static TwinEvent? EventOf(AlarmRecord record, DateTimeOffset time)
    {
        var alarm = record.Alarm;
        var priority = alarm.Priority.Word();
        var tone = alarm.Priority == Priority.Critical ? Tone.Danger : Tone.Warning;
        return record.Action switch
        {
            AlarmAction.Raised => new(time, tone, $"Alarm {alarm.Id} is raised, priority {priority}. {alarm.Message}"),
            AlarmAction.Worsened => new(time, tone, $"Alarm {alarm.Id} rises to priority {priority}. {alarm.Message}"),
            AlarmAction.Escalated => new(time, tone, $"Alarm {alarm.Id} is escalated: nobody has acknowledged it."),
            AlarmAction.Cleared => new(time, Tone.Calm, $"Alarm {alarm.Id} ({alarm.Subject}) clears."),
            _ => null,
        };
    }

    private void AddActionOnAlarm(JournalEntry entry)
    {
        if (entry.Alarm is not { Signature: { } signature, Alarm: var alarm } record)
        {
            return;
        }

        var name = $"{alarm.Id} ({alarm.Subject})";
        var what = record.Action switch
        {
            AlarmAction.Acknowledged => $"Acknowledged {name}",
            AlarmAction.Shelved => $"Shelved {name} until {Time(alarm.Hold?.Until)}",
            AlarmAction.OutOfService => $"Took {alarm.Subject} out of service",
            AlarmAction.Returned => $"Let the alarms of {alarm.Subject} sound again",
            AlarmAction.Test => "Sent a test notice",
            _ => $"{record.Action} {name}",
        };
        AddAction(entry.Time, signature, what);
    }

    private void AddAction(DateTimeOffset time, Signature signature, string what) =>
        Actions.Add(new OperatorAction(time, signature.By, what, signature.Comment));

    private string Describe(Expectation expectation) =>
        expectation switch
        {
            { Kind: ExpectationKind.Repair, Until: null } => $"Withdrew the expected time of {expectation.Id}",
            { Kind: ExpectationKind.Repair } => $"Expected {expectation.Id} back on {Time(expectation.Until)}",
            { Until: null } => $"Called off the hazard {expectation.Id}",
            _ => $"Put the hazard {expectation.Id} in force from {Time(expectation.From)} to {Time(expectation.Until)}",
        };

    private string Time(DateTimeOffset? time) =>
        time is { } known ? Words.Clock(known, _zone, "d MMM HH:mm") : "further notice";
}
