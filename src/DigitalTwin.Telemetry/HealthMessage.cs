namespace DigitalTwin.Telemetry;

/// <summary>What an agent has found a component to be. The findings run from best to worst, before the last.</summary>
public enum ReportStatus
{
    /// <summary>It works.</summary>
    Up,

    /// <summary>It answers, but its data are wrong.</summary>
    Corrupt,

    /// <summary>It does not work, or the agent cannot reach it.</summary>
    Down,

    /// <summary>The agent could not find out, and withdraws what it said before.</summary>
    Unknown,
}

/// <summary>What one agent says of one component. A reading that it did not take is null.</summary>
/// <remarks>The journal stores reports under the names of these properties, so they must not change.</remarks>
/// <param name="Component">The component's id in the model.</param>
/// <param name="Status">What the agent has found.</param>
public sealed record HealthReport(string Component, ReportStatus Status)
{
    /// <summary>The measured latency, which takes the place of the component's modelled one.</summary>
    public double? LatencyMs { get; init; }

    /// <summary>A load's demand, or what a multi-state unit can give.</summary>
    public double? PowerMw { get; init; }

    /// <summary>The id of the state that the chain of a wind, a reserve or a multi-state unit is in.</summary>
    public string? State { get; init; }

    /// <summary>How many of a generator's identical units are down.</summary>
    public int? UnitsDown { get; init; }

    /// <summary>The energy in a store, as a share of its capacity from 0 to 1.</summary>
    public double? StateOfCharge { get; init; }

    /// <summary>How much longer an ICT node can run. Null unless it is on its battery.</summary>
    public double? BatteryMinutes { get; init; }

    /// <summary>Why the agent thinks so, in words for people.</summary>
    public string? Detail { get; init; }
}

/// <summary>One MQTT message of an agent. Only its reports are required, so that a script can send one.</summary>
/// <param name="Reports">The changes, or in a full report all that the agent knows.</param>
public sealed record HealthMessage(IReadOnlyList<HealthReport> Reports)
{
    /// <summary>Names one run of the agent. It changes whenever the agent restarts.</summary>
    public string? Boot { get; init; }

    /// <summary>Numbers the messages of one <see cref="Boot"/>, so that the twin can tell repeats and gaps.</summary>
    public long? Seq { get; init; }

    /// <summary>When the reports were true, by the agent's clock.</summary>
    public DateTimeOffset? Time { get; init; }

    /// <summary>Whether newer reports have been sent before it, so that it belongs to history alone.</summary>
    public bool Backlog { get; init; }

    /// <summary>How many changes the agent's spool has had to drop since the agent started.</summary>
    public long Dropped { get; init; }
}
