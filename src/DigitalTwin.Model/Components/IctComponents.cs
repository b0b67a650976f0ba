namespace DigitalTwin.Model;

public abstract record IctComponent : Component
{
    public Duration Latency { get; init; }

    /// <summary>How it comes to give wrong data, by fault or attack. Without its own MTTR it is repaired like an outage.</summary>
    public FailureMode Corruption { get; init; } = FailureMode.Never;

    public SlowMode? Slow { get; init; }
}

/// <summary>Spells in which a component works with a higher latency.</summary>
public sealed record SlowMode(FailureMode Spells, Duration Latency);

public sealed record IctNode(ComponentKind NodeKind) : IctComponent
{
    public override ComponentKind Kind => NodeKind;

    /// <summary>For an agent's starting configuration: a host, a host and port, or a web address.</summary>
    public string? Address { get; init; }
}

/// <summary>Works both ways.</summary>
public sealed record IctLink : IctComponent
{
    public override ComponentKind Kind => ComponentKind.Link;

    public required string From { get; init; }

    public required string To { get; init; }
}
