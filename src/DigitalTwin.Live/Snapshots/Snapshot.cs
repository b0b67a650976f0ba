using System.Text.Json.Serialization;

namespace DigitalTwin.Live;

/// <summary>Everything that viewers see at one moment. Immutable, and built once however many watch.</summary>
public sealed record Snapshot
{
    /// <summary>Rises with each change of a component, also across restarts.</summary>
    public required long Revision { get; init; }

    public required DateTimeOffset Time { get; init; }

    /// <summary>The model's name.</summary>
    public required string Name { get; init; }

    /// <summary>No report is fresh, so the states below are only what was last known, or assumed.</summary>
    public required bool Blind { get; init; }

    /// <summary>In the model's order.</summary>
    public required IReadOnlyList<ComponentView> Components { get; init; }

    /// <summary>In the model's order.</summary>
    public required IReadOnlyList<ServiceView> Services { get; init; }

    /// <summary>Null if the model has none.</summary>
    public IReadOnlyList<MicrogridAssessment>? Microgrids { get; init; }

    /// <summary>Megawatts lost now, by load.</summary>
    public required IReadOnlyDictionary<string, double> ShedMw { get; init; }

    /// <summary>The grid elements that are out because they have lost control.</summary>
    public required IReadOnlyList<string> OutOfControl { get; init; }

    /// <summary>The ICT nodes that are off their supply, the soonest to stop first. Null if none is.</summary>
    public IReadOnlyList<NodeOnBattery>? OnBattery { get; init; }

    /// <summary>
    /// The storage of the grid that keeps load from being lost, the soonest empty first. Null if none does.
    /// </summary>
    public IReadOnlyList<StorageInUse>? Discharging { get; init; }

    /// <summary>The newest projection. It may be for an earlier revision. Null until the first is ready.</summary>
    public TaggedProjection? Projection { get; init; }

    /// <summary>The projection's headline figures with every component up.</summary>
    public Figures? Healthy { get; init; }

    /// <summary>The newest advice. It may be for an earlier revision. Null until the first is ready.</summary>
    public TaggedAdvice? Advice { get; init; }

    /// <summary>The N-1 list. It may be for an earlier revision. Null until the first is ready.</summary>
    public TaggedContingencies? Contingencies { get; init; }

    /// <summary>Those that want attention first, then by priority, then newest first.</summary>
    public IReadOnlyList<Alarm> Alarms { get; init; } = [];

    /// <summary>The subjects that are shelved or out of service.</summary>
    public IReadOnlyList<Hold> Holds { get; init; } = [];

    /// <summary>
    /// The expected times of present faults, overdue ones too, and the hazards that are not over. Null if none.
    /// </summary>
    public IReadOnlyList<Expectation>? Expectations { get; init; }

    /// <summary>How many alarms operators have had to deal with lately.</summary>
    public AlarmLoad? AlarmLoad { get; init; }

    public IReadOnlyList<AgentView> Agents { get; init; } = [];

    /// <summary>The messages and reports that could not be used.</summary>
    public RefusalCounts? Ignored { get; init; }

    /// <summary>What is wrong with the twin itself, by part: "journal", "broker" and so on.</summary>
    public IReadOnlyDictionary<string, string> Troubles { get; init; } = new Dictionary<string, string>();

    /// <summary>Whether the twin's self-test gets through. Null until the first has been sent.</summary>
    public WatchdogState? Watchdog { get; init; }

    /// <summary>Null unless history is mirrored.</summary>
    public MirrorState? Mirror { get; init; }

    /// <summary>Null unless the twin is one of a pair.</summary>
    public PartnerView? Partner { get; init; }

    /// <summary>The recent events, newest first.</summary>
    public IReadOnlyList<TwinEvent> Events { get; init; } = [];

    /// <summary>The model in force. A reload replaces it.</summary>
    [JsonIgnore]
    public CompiledModel Model { get; init; } = null!;

    /// <summary>No dispatch was found, so <see cref="ShedMw"/> is only the least that is lost.</summary>
    [JsonIgnore]
    public bool ShedIsLowerBound { get; init; }

    /// <summary>
    /// The monotonic clock's timestamp when it was built, which tells its age whatever the wall clock does.
    /// </summary>
    [JsonIgnore]
    public long BuiltAt { get; init; }

    /// <summary>The id of the newest entry of the alarm log.</summary>
    [JsonIgnore]
    public long LastAlarmEntry { get; init; }

    /// <summary>Recent headline figures, oldest first.</summary>
    [JsonIgnore]
    public IReadOnlyList<(DateTimeOffset Time, Figures Figures)> Trend { get; init; } = [];

    /// <summary>The state from which the engine starts, with each component as last known.</summary>
    public StartingState ToStart() =>
        Expectation.Apply(Expectations ?? [], Situation.StartOf(Model, Components, Time), Time);
}

/// <summary>How far the copy in InfluxDB is behind the journal.</summary>
/// <param name="BehindSince">When the oldest entry not yet copied was recorded.</param>
/// <param name="Failure">Why the last attempt to copy failed; null if it did not.</param>
public sealed record MirrorState(string Target, long EntriesBehind, DateTimeOffset? BehindSince, string? Failure);

/// <summary>A service's state, with every component as last known.</summary>
/// <param name="WorstCase">With unreachable and unknown components counted as down.</param>
/// <param name="Causes">The ids of the components whose faults bring the state about.</param>
public sealed record ServiceView(
    string Id,
    string Name,
    ServiceState State,
    ServiceState WorstCase,
    string Reason,
    IReadOnlyList<string> Causes
)
{
    /// <inheritdoc cref="ServiceAssessment.Unobservable"/>
    public UnobservableBuses? Unobservable { get; init; }
}

/// <summary>An agent as viewers see it. The counts run on across restarts.</summary>
/// <param name="Listed">Whether the model names it.</param>
/// <param name="At">The component from which it watches, if the model says.</param>
/// <param name="HeartbeatSeconds">0 for a Sparkplug node, which has no heartbeat.</param>
/// <param name="Components">How many components it has fresh reports of.</param>
/// <param name="Gaps">How many messages were skipped in the sequence, even if they came later.</param>
/// <param name="Late">How many messages held reports that newer ones had overtaken.</param>
/// <param name="Dropped">How many changes the agent says that its spool has had to drop.</param>
/// <param name="SkewSeconds">How far its clock is ahead; null while that is within a few seconds.</param>
public sealed record AgentView(
    string Id,
    AgentStatus Status,
    bool Listed,
    string? At,
    double HeartbeatSeconds,
    DateTimeOffset? LastHeard,
    int Components,
    long Messages,
    long Duplicates,
    long Gaps,
    long Late,
    long Dropped,
    double? SkewSeconds
)
{
    /// <summary>Shared by the agents that fell silent together, or were never heard. Null while it is online.</summary>
    [JsonIgnore]
    public string? SilenceGroup { get; init; }
}
