using System.Runtime.InteropServices;

namespace DigitalTwin.Live;

/// <summary>
/// What is known of each component, as a pure function of the model and the journal entries applied so far. The docs
/// call it the fold. Live operation, restart and replay all run it. One thread at a time may use it.
/// </summary>
/// <remarks>
/// It keeps each agent's latest report of each component as <see cref="Evidence"/>. An entry changes some evidence;
/// <see cref="CutOffs"/> then finds the reports that other faults explain; and each component whose evidence has
/// changed is weighed into a new <see cref="ComponentView"/>.
/// </remarks>
public sealed class TwinState
{
    // A report without a latency ranks below every report with one.
    private const double NoLatency = -1;

    private readonly ComponentView[] _views;
    private readonly List<Evidence>?[] _byComponent;
    private readonly Dictionary<string, List<Evidence>> _byAgent = [];
    private readonly HashSet<Evidence> _freshDown = [];
    private readonly HashSet<int> _toWeigh = [];
    private readonly CutOffs _cutOffs;
    private int _freshCount;

    /// <summary>Begins with nothing known, or from a checkpoint.</summary>
    /// <param name="checkpoint">
    /// It may be of another model. Components and states that this one lacks are dropped.
    /// </param>
    public TwinState(CompiledModel model, Checkpoint? checkpoint = null)
    {
        Model = model;
        _views = ComponentView.AllUnmonitored(model);
        _byComponent = new List<Evidence>?[_views.Length];
        _cutOffs = new CutOffs(model);
        if (checkpoint is not null)
        {
            Restore(checkpoint);
        }
    }

    public CompiledModel Model { get; }

    /// <summary>In the model's order.</summary>
    public IReadOnlyList<ComponentView> Components => _views;

    /// <summary>Whether no report at all is fresh.</summary>
    public bool IsBlind => _freshCount == 0;

    /// <summary>
    /// The components that have changed, by index, each with its view before. Whoever acts on the changes clears it.
    /// </summary>
    public Dictionary<int, ComponentView> Changed { get; } = [];

    /// <summary>The agents of which some report is fresh.</summary>
    internal IEnumerable<string> FreshAgents => _byAgent.Keys.Where(agent => FreshFrom(agent).Any());

    /// <summary>All that is needed to make this state again.</summary>
    public Checkpoint ToCheckpoint()
    {
        var monitored = _views.Where(view => view.Status != ComponentStatus.Unmonitored);
        var saved = _byComponent
            .SelectMany(ofComponent => ofComponent ?? [])
            .Select(evidence => new SavedEvidence(
                evidence.Agent,
                evidence.Report,
                evidence.IsFresh,
                evidence.IsExcused
            ));
        return new Checkpoint([.. monitored], [.. saved]);
    }

    /// <summary>Applies an entry of reports or of silence. Late reports, and all other kinds, change nothing.</summary>
    public void Apply(JournalEntry entry)
    {
        if (entry.Agent is not { } agent)
        {
            return;
        }

        if (entry.Kind == EntryKind.Silence)
        {
            Expire(FreshFrom(agent), entry);
        }
        else if (entry is { Kind: EntryKind.Reports, Arrival: not Arrival.Late, Reports: { } reports })
        {
            ApplyReports(agent, reports, entry);
        }
    }

    /// <summary>
    /// A copy for the same or another model, edited on the way. It keeps the changes not yet acted on.
    /// </summary>
    internal TwinState Rewritten(CompiledModel model, Func<Checkpoint, Checkpoint> edit)
    {
        var copy = new TwinState(model, edit(ToCheckpoint()));
        foreach (var before in Changed.Values)
        {
            var index = model.IndexOf(before.Id);
            if (index >= 0)
            {
                copy.Changed[index] = before;
            }
        }

        return copy;
    }

    /// <summary>An agent's latest report of a component, or null if it has made none.</summary>
    internal Evidence? Find(string agent, int component)
    {
        // This runs for every report, and a span needs neither an enumerator nor a test for null.
        foreach (var evidence in CollectionsMarshal.AsSpan(_byComponent[component]))
        {
            if (evidence.Agent == agent)
            {
                return evidence;
            }
        }

        return null;
    }

    /// <summary>The latest reports of one agent, or with null of all, whether or not they are fresh.</summary>
    internal IEnumerable<Evidence> AllFrom(string? agent) =>
        agent is null ? _byAgent.Values.SelectMany(ofAgent => ofAgent) : _byAgent.GetValueOrDefault(agent, []);

    internal IEnumerable<Evidence> FreshFrom(string agent) =>
        _byAgent.GetValueOrDefault(agent, []).Where(evidence => evidence.IsFresh);

    private void Restore(Checkpoint checkpoint)
    {
        foreach (var view in checkpoint.Components)
        {
            var index = Model.IndexOf(view.Id);
            if (index >= 0)
            {
                var hasState = Plausibility.HasState(Model.Components[index], view.State);
                _views[index] = hasState ? view : view with { State = null };
            }
        }

        foreach (var saved in checkpoint.Evidence)
        {
            var evidence = Store(saved.Agent, saved.Report, saved.Fresh);
            if (evidence is not null)
            {
                evidence.IsExcused = saved.Excused;
            }
        }

        // The views come from the checkpoint, and are not weighed again.
        _toWeigh.Clear();
        _cutOffs.Update(_freshDown, this);
    }

    private void ApplyReports(string agent, IReadOnlyList<HealthReport> reports, JournalEntry entry)
    {
        foreach (var report in reports)
        {
            Store(agent, report, isFresh: report.Status != ReportStatus.Unknown);
        }

        UpdateViews(entry.Time, lastSureAt: entry.Time);
        if (entry.Arrival != Arrival.Fresh)
        {
            // Old news is weighed like any other, so that it becomes the last known state, and then expires at once.
            var components = reports.Select(report => Model.IndexOf(report.Component)).Where(index => index >= 0);
            Expire(components.Select(index => Find(agent, index)!), entry);
        }
    }

    /// <summary>Makes a report its agent's evidence of the component. Returns null if the model lacks that.</summary>
    private Evidence? Store(string agent, HealthReport report, bool isFresh)
    {
        var index = Model.IndexOf(report.Component);
        if (index < 0)
        {
            return null;
        }

        var evidence = Find(agent, index) ?? AddEvidence(agent, index, report);
        var hasState = Plausibility.HasState(Model.Components[index], report.State);
        evidence.Report = hasState ? report : report with { State = null };
        SetFresh(evidence, isFresh);
        return evidence;
    }

    private Evidence AddEvidence(string agent, int component, HealthReport report)
    {
        var evidence = new Evidence(agent, component, report);
        _byComponent[component] ??= [];
        _byComponent[component]!.Add(evidence);
        if (!_byAgent.TryGetValue(agent, out var ofAgent))
        {
            ofAgent = [];
            _byAgent[agent] = ofAgent;
        }

        ofAgent.Add(evidence);
        return evidence;
    }

    private void Expire(IEnumerable<Evidence> expired, JournalEntry entry)
    {
        foreach (var evidence in expired)
        {
            SetFresh(evidence, isFresh: false);
        }

        UpdateViews(entry.Time, lastSureAt: entry.AsOf ?? entry.Time);
    }

    private void SetFresh(Evidence evidence, bool isFresh)
    {
        if (evidence.IsFresh != isFresh)
        {
            _freshCount += isFresh ? 1 : -1;
        }

        evidence.IsFresh = isFresh;
        evidence.IsCutOff = false;
        evidence.IsExcused = false;
        if (isFresh && evidence.Report.Status == ReportStatus.Down)
        {
            _freshDown.Add(evidence);
        }
        else
        {
            _freshDown.Remove(evidence);
        }

        _toWeigh.Add(evidence.Component);
    }

    /// <param name="lastSureAt">When the components that fall into doubt were last known for sure.</param>
    private void UpdateViews(DateTimeOffset now, DateTimeOffset lastSureAt)
    {
        ExcuseCutOffReports();
        foreach (var index in _toWeigh)
        {
            var before = _views[index];
            var after = Weigh(index, lastSureAt);
            if (after != before)
            {
                Changed.TryAdd(index, before);
                _views[index] = after.Status == before.Status ? after : WithNewStatus(before, after, now);
            }
        }

        _toWeigh.Clear();
    }

    // A repair goes on while the twin cannot see it, so a fault keeps its beginning through a time of doubt.
    private static ComponentView WithNewStatus(ComponentView before, ComponentView after, DateTimeOffset now)
    {
        var isSameFault = after.Health != Health.Up && after.Health == before.Health;
        return after with { Since = now, FaultySince = isSameFault ? before.FaultySince ?? before.Since : null };
    }

    private void ExcuseCutOffReports()
    {
        _cutOffs.Update(_freshDown, this);
        foreach (var evidence in _freshDown)
        {
            if (evidence.IsCutOff && !evidence.IsExcused)
            {
                evidence.IsExcused = true;
                _toWeigh.Add(evidence.Component);
            }
        }
    }

    // An agent that reaches a component wins over one that is cut off from it. Otherwise the worse fresh report wins.
    private ComponentView Weigh(int index, DateTimeOffset lastSureAt)
    {
        var before = _views[index];
        var allEvidence = _byComponent[index]!;
        if (WorstThatCounts(allEvidence) is not { } worst)
        {
            return InDoubt(before, allEvidence, lastSureAt);
        }

        var health = worst.Report.Status switch
        {
            ReportStatus.Up => Health.Up,
            ReportStatus.Down => Health.Down,
            _ => Health.Corrupt,
        };
        var after = new ComponentView(before.Id, ComponentView.StatusOf(health))
        {
            Health = health,
            Since = before.Since,
            FaultySince = before.FaultySince,
            Agent = worst.Agent,
        };
        return after.WithReadings(worst.Report);
    }

    private static Evidence? WorstThatCounts(List<Evidence> allEvidence)
    {
        Evidence? worst = null;
        foreach (var evidence in allEvidence)
        {
            var counts = evidence.IsFresh && !evidence.IsExcused;
            if (counts && (worst is null || IsWorse(evidence.Report, worst.Report)))
            {
                worst = evidence;
            }
        }

        return worst;
    }

    // Down is worse than corrupt, and that than up. Of equal statuses, the slower is worse.
    private static bool IsWorse(HealthReport report, HealthReport other)
    {
        if (report.Status != other.Status)
        {
            return report.Status > other.Status;
        }

        return (report.LatencyMs ?? NoLatency) > (other.LatencyMs ?? NoLatency);
    }

    /// <summary>
    /// The view of a component of which no report counts. It keeps its last known health and readings.
    /// </summary>
    private static ComponentView InDoubt(ComponentView before, List<Evidence> allEvidence, DateTimeOffset lastSureAt)
    {
        var hasExcusedReport = allEvidence.Exists(evidence => evidence.IsFresh);
        var withdrawal = allEvidence.Find(evidence => evidence.Report.Status == ReportStatus.Unknown);
        return before with
        {
            Status = hasExcusedReport ? ComponentStatus.Unreachable : ComponentStatus.Unknown,
            KnownAt = before.KnownAt ?? lastSureAt,
            Agent = before.Agent ?? allEvidence[0].Agent,
            Detail = withdrawal?.Report.Detail,
        };
    }
}
