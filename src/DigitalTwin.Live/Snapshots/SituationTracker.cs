namespace DigitalTwin.Live;

/// <summary>
/// Keeps the <see cref="Situation"/> in step with the live state, and records each change of it as an entry of effects.
/// Used on the twin's thread alone.
/// </summary>
internal sealed class SituationTracker(JournaledState journaled, Recorder recorder)
{
    private Snapshot? _current;
    private bool _needsRevision;

    /// <summary>The revision that was last assessed. Null if there is none for the present model.</summary>
    public long? Revision => _current?.Revision;

    private TwinState State => journaled.State;

    /// <summary>Drops the situation, because the model, the state or the time has been replaced.</summary>
    public void Forget() => _current = null;

    /// <summary>Makes the next situation a new revision, although no component has changed.</summary>
    public void Revise() => _needsRevision = true;

    /// <summary>Returns the present situation, which is assessed again only if it may have changed.</summary>
    public Snapshot Update(DateTimeOffset now)
    {
        _needsRevision |= _current is not null && HasRunOutSince(_current, now);
        if (_current is null || _needsRevision || State.Changed.Count > 0 || _current.Blind != State.IsBlind)
        {
            _current = AssessNewRevision(_current, now);
            _needsRevision = false;
        }
        else if (now - _current.Time >= TwinCore.PulseEvery && ChangesWithTime(State.Model.Source))
        {
            _current = AssessSameRevision(_current, now);
        }

        return _current;
    }

    /// <summary>Whether any service would be in another state if the components were as given.</summary>
    public bool WouldChangeAService(IEnumerable<ComponentView> views, DateTimeOffset now)
    {
        var supposed = ServiceStates(views, now);
        if (_current is not null && State.Changed.Count == 0)
        {
            return !supposed.SequenceEqual(_current.Services.Select(service => service.State));
        }

        return !supposed.SequenceEqual(ServiceStates(State.Components, now));
    }

    // Demand follows its profile and crews switch, so the load shed and the modes can change without a report.
    private static bool ChangesWithTime(TwinModel model) => model.Profiles.Count > 0 || model.Distribution is not null;

    // A battery or a storage runs out without any report.
    private static bool HasRunOutSince(Snapshot situation, DateTimeOffset now)
    {
        bool HasCome(DateTimeOffset end) => end > situation.Time && end <= now;

        return (situation.OnBattery ?? []).Any(node => HasCome(node.StopsAt))
            || (situation.Discharging ?? []).Any(storage => HasCome(storage.EmptyAt));
    }

    private IReadOnlyList<ServiceState> ServiceStates(IEnumerable<ComponentView> views, DateTimeOffset now) =>
        new Assessment(State.Model, ComponentView.ToStart(views, now)).States;

    private Snapshot AssessNewRevision(Snapshot? before, DateTimeOffset now)
    {
        var after = Situation.Assess(State.Model, State.Components, State.IsBlind, revision: recorder.LastId, now);
        var effects = new JournalEntry(EntryKind.Effects, journaled.ChangedAt)
        {
            Components = TakeComponentChanges(),
            Services = Situation.ServiceChanges(before, after),
            Microgrids = Situation.MicrogridChanges(before, after),
        };
        journaled.Record(effects);
        return after;
    }

    private Snapshot AssessSameRevision(Snapshot before, DateTimeOffset now)
    {
        var after = Situation.Assess(State.Model, State.Components, State.IsBlind, before.Revision, now);

        // A change of demand can take a node's supply or give it back, and so change a service.
        if (Situation.ServiceChanges(before, after).Length > 0)
        {
            return AssessNewRevision(before, now);
        }

        if (Situation.MicrogridChanges(before, after) is { } changes)
        {
            journaled.Record(new JournalEntry(EntryKind.Effects, now) { Microgrids = changes });
        }

        return after;
    }

    /// <summary>Lists the state's changes in the model's order, and clears them.</summary>
    private List<ComponentChange> TakeComponentChanges()
    {
        var changes = new List<ComponentChange>(State.Changed.Count);
        foreach (var (index, before) in State.Changed.OrderBy(change => change.Key))
        {
            var after = State.Components[index];
            changes.Add(
                new ComponentChange(after.Id, after.Status, after.Health, From: before.Status, after.LatencyMs)
            );
        }

        State.Changed.Clear();
        return changes;
    }
}
