using System.Text.Json.Serialization;

namespace DigitalTwin.Live;

/// <summary>What the twin can say of a component. The first three come from a fresh report.</summary>
public enum ComponentStatus
{
    Up,
    Down,

    /// <summary>It answers, but with wrong data.</summary>
    Corrupt,

    /// <summary>Reported down only by agents that another fault cuts off from it.</summary>
    Unreachable,

    /// <summary>Its reports are stale, or its agent is offline.</summary>
    Unknown,

    /// <summary>Never reported.</summary>
    Unmonitored,
}

/// <summary>What the twin holds of one component, after weighing every agent's report. Stored in checkpoints.</summary>
public sealed record ComponentView(string Id, ComponentStatus Status)
{
    /// <summary>As last known. It keeps its value while the status is in doubt.</summary>
    [JsonPropertyName("lastKnown")]
    public Health Health { get; init; }

    /// <summary>When it took this status.</summary>
    public DateTimeOffset? Since { get; init; }

    /// <summary>When its fault began, if its status has changed since, as it does while the twin restarts.</summary>
    public DateTimeOffset? FaultySince { get; init; }

    /// <summary>When it was last known for sure; null if that is now, or never.</summary>
    public DateTimeOffset? KnownAt { get; init; }

    /// <summary>The agent whose report counts. The readings below are that report's.</summary>
    public string? Agent { get; init; }

    public double? LatencyMs { get; init; }

    public double? PowerMw { get; init; }

    /// <summary>The name of its state, for a component with several, such as a wind farm.</summary>
    public string? State { get; init; }

    public int? UnitsDown { get; init; }

    /// <summary>From 0 to 1.</summary>
    public double? StateOfCharge { get; init; }

    /// <inheritdoc cref="HealthReport.BatteryMinutes"/>
    public double? BatteryMinutes { get; init; }

    /// <summary>The agent's text for operators.</summary>
    public string? Detail { get; init; }

    /// <summary>Whether it has been reported, but no report counts at present.</summary>
    [JsonIgnore]
    public bool IsInDoubt => Status is ComponentStatus.Unreachable or ComponentStatus.Unknown;

    /// <summary>Whether a fresh report tells its health.</summary>
    [JsonIgnore]
    public bool IsFresh => Status is ComponentStatus.Up or ComponentStatus.Down or ComponentStatus.Corrupt;

    /// <summary>The status of a component whose health is known for sure.</summary>
    public static ComponentStatus StatusOf(Health health) =>
        health switch
        {
            Health.Up => ComponentStatus.Up,
            Health.Down => ComponentStatus.Down,
            _ => ComponentStatus.Corrupt,
        };

    /// <summary>The views of a model's components before any report, in the model's order.</summary>
    public static ComponentView[] AllUnmonitored(CompiledModel model) =>
        [.. model.Components.Select(component => new ComponentView(component.Id, ComponentStatus.Unmonitored))];

    /// <summary>The state from which the engine starts. Unmonitored components are left out.</summary>
    /// <param name="worstCase">Whether components in doubt count as down, rather than as last known.</param>
    public static StartingState ToStart(IEnumerable<ComponentView> views, DateTimeOffset now, bool worstCase = false)
    {
        var monitored = views.Where(view => view.Status != ComponentStatus.Unmonitored);
        return new StartingState
        {
            Time = now,
            Components = monitored.ToDictionary(view => view.Id, view => view.ToStart(now, worstCase)),
        };
    }

    /// <summary>This view with a report's readings and detail in place of its own.</summary>
    public ComponentView WithReadings(HealthReport report) =>
        this with
        {
            LatencyMs = report.LatencyMs,
            PowerMw = report.PowerMw,
            State = report.State,
            UnitsDown = report.UnitsDown,
            StateOfCharge = report.StateOfCharge,
            BatteryMinutes = report.BatteryMinutes,
            Detail = report.Detail,
        };

    /// <summary>The condition from which the engine starts this component.</summary>
    /// <param name="worstCase">Whether it counts as down if it is in doubt, rather than as last known.</param>
    public ComponentStart ToStart(DateTimeOffset now, bool worstCase = false) =>
        new()
        {
            Health = worstCase && IsInDoubt ? Health.Down : Health,
            Age = Elapsed(KnownAt, now),
            DownFor = Health == Health.Up ? default : Elapsed(FaultySince ?? Since, now),
            Readings = ToReadings(),
        };

    private static Duration Elapsed(DateTimeOffset? since, DateTimeOffset now) =>
        since is { } then && then < now ? Duration.FromTimeSpan(now - then) : default;

    private Readings ToReadings()
    {
        if (
            this is
            { LatencyMs: null, PowerMw: null, StateOfCharge: null, UnitsDown: null, State: null, BatteryMinutes: null }
        )
        {
            return Readings.None;
        }

        return new Readings
        {
            Latency = LatencyMs is { } milliseconds ? Duration.FromMilliseconds(milliseconds) : null,
            Power = PowerMw is { } megawatts ? new Power(megawatts) : null,
            State = State,
            UnitsDown = UnitsDown,
            Charge = StateOfCharge,
            BatteryLeft = BatteryMinutes is { } minutes ? new Duration(minutes / 60) : null,
            MeasuredAt = KnownAt,
        };
    }
}
