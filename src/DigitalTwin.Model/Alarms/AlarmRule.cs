namespace DigitalTwin.Model;

/// <summary>How urgently an operator must respond to an alarm, from least to most.</summary>
public enum Priority
{
    /// <summary>Worth knowing. By default, a service that has lost its redundancy.</summary>
    Low,

    /// <summary>The risk has risen. By default, a figure beyond its limit or a silent agent.</summary>
    Medium,

    /// <summary>Operation is impaired. By default, a limited service or a twin without fresh reports.</summary>
    High,

    /// <summary>Harm is being done. By default, a failed service or lost load.</summary>
    Critical,
}

/// <summary>The condition that an <see cref="AlarmRule"/> watches.</summary>
public enum AlarmKind
{
    /// <summary>A service has failed.</summary>
    ServiceFailed,

    /// <summary>A service is limited or worse.</summary>
    ServiceLimited,

    /// <summary>The model sheds load in the present state.</summary>
    LoadLost,

    /// <summary>A service's resilience R (Narayan et al. 2023) is too low.</summary>
    R,

    /// <summary>A service's resilience R^MOP is too low. See <see cref="ResilienceWeights"/>.</summary>
    RMop,

    /// <summary>The loss of load probability (LOLP) is too high.</summary>
    Lolp,

    /// <summary>The expected energy not supplied (EENS) is too high.</summary>
    Eens,

    /// <summary>A normal service has single points of failure that it lacks when everything is healthy.</summary>
    RedundancyLost,

    /// <summary>An agent is silent or offline.</summary>
    AgentSilent,

    /// <summary>No report is fresh, so the twin cannot see the field.</summary>
    Blind,

    /// <summary>The twin's journal, broker, InfluxDB or a notification fails, or a power flow is unsolved.</summary>
    TwinTrouble,

    /// <summary>A microgrid, or part of one, is not in the mode that it has with everything up.</summary>
    MicrogridMode,

    /// <summary>A fault has left a new single point of failure for supply.</summary>
    SupplyMargin,

    /// <summary>A component is still faulty after the time at which it was expected back.</summary>
    RepairOverdue,
}

/// <summary>Says when to raise an alarm, and how urgent it is.</summary>
/// <remarks>
/// The limits, from <see cref="Limit"/> to <see cref="DeadBand"/>, apply only to rules that watch a figure: R, R^MOP,
/// LOLP or EENS. They are in megawatt-hours for EENS, and have no unit for the others.
/// </remarks>
/// <param name="Id">Unique among the rules. An entry of a model file with a default rule's id changes it.</param>
/// <param name="When">The condition that raises the alarm.</param>
/// <param name="Priority">The priority of the alarms that it raises.</param>
/// <param name="OnDelay">How long the condition must hold before the alarm is raised.</param>
public sealed record AlarmRule(string Id, AlarmKind When, Priority Priority, Duration OnDelay)
{
    /// <summary>
    /// The rules that a model has unless it changes them. Graver conditions have shorter delays, so that a cause with
    /// several consequences is announced once, by the gravest.
    /// </summary>
    public static IReadOnlyList<AlarmRule> Defaults { get; } =
    [
        new("service-failed", AlarmKind.ServiceFailed, Priority.Critical, Duration.FromSeconds(2)),
        new("load-lost", AlarmKind.LoadLost, Priority.Critical, Duration.FromSeconds(2)),
        new("service-limited", AlarmKind.ServiceLimited, Priority.High, Duration.FromSeconds(2)),
        new("microgrid-mode", AlarmKind.MicrogridMode, Priority.High, Duration.FromSeconds(2)),
        new("blind", AlarmKind.Blind, Priority.High, Duration.FromSeconds(3)),
        new("twin-trouble", AlarmKind.TwinTrouble, Priority.High, Duration.FromSeconds(15)),
        new("r", AlarmKind.R, Priority.Medium, Duration.FromSeconds(5)) { WorseBy = 0.05 },
        new("r-mop", AlarmKind.RMop, Priority.Medium, Duration.FromSeconds(5)) { WorseBy = 0.1 },
        new("lolp", AlarmKind.Lolp, Priority.Medium, Duration.FromSeconds(5)) { WorseBy = 0.05 },
        new("lolp-ratio", AlarmKind.Lolp, Priority.Medium, Duration.FromSeconds(5)) { WorseTimes = 3 },
        new("eens-ratio", AlarmKind.Eens, Priority.Medium, Duration.FromSeconds(5)) { WorseTimes = 3 },
        new("supply-margin", AlarmKind.SupplyMargin, Priority.Medium, Duration.FromSeconds(2)),
        new("agent-silent", AlarmKind.AgentSilent, Priority.Medium, Duration.FromSeconds(5)),
        new("repair-overdue", AlarmKind.RepairOverdue, Priority.Medium, Duration.FromSeconds(5)),
        new("redundancy-lost", AlarmKind.RedundancyLost, Priority.Low, Duration.FromSeconds(8)),
    ];

    /// <summary>How long the condition must be absent before the alarm clears. The default is 10 s.</summary>
    public Duration OffDelay { get; init; } = Duration.FromSeconds(10);

    /// <summary>The id of the one service that the rule watches. Null means every service.</summary>
    public string? Service { get; init; }

    /// <summary>The lowest R or R^MOP, or the highest LOLP or EENS, that raises no alarm. Null for no limit.</summary>
    public double? Limit { get; init; }

    /// <summary>By how much the figure may be worse than with everything healthy. Null for no such limit.</summary>
    public double? WorseBy { get; init; }

    /// <summary>How many times its healthy value LOLP or EENS may be, which is above 1. Null for no limit.</summary>
    public double? WorseTimes { get; init; }

    /// <summary>
    /// Below this value, <see cref="WorseTimes"/> raises no alarm. Null means 0.001 for LOLP, and for EENS a
    /// hundred-thousandth of the energy that the loads' full demand takes over the horizon.
    /// </summary>
    public double? Floor { get; init; }

    /// <summary>
    /// How far back past its limit the figure must come for the alarm to clear. Null means a fifth of the margin.
    /// </summary>
    public double? DeadBand { get; init; }
}
