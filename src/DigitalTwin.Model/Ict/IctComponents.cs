namespace DigitalTwin.Model;

/// <summary>A node or link of the ICT network. Besides going down, it can be slow or give wrong data.</summary>
public abstract record IctComponent : Component
{
    /// <summary>
    /// The delay that it adds, by default zero. A path's latency is the sum over its links and nodes, with both ends.
    /// </summary>
    public Duration Latency { get; init; }

    /// <summary>
    /// How it comes to give wrong data, by fault or attack, and meanwhile counts as not working. By default it never
    /// does. Without an MTTR of its own, this mode takes that of <see cref="Component.Outage"/>.
    /// </summary>
    public FailureMode Corruption { get; init; } = FailureMode.Never;

    /// <summary>Its spells of higher latency. Null if it has none.</summary>
    public SlowMode? Slow { get; init; }
}

/// <summary>Spells in which a component works, but with a higher latency.</summary>
/// <param name="Spells">How they begin and end. Without an MTTR, they take that of the component's outages.</param>
/// <param name="Latency">The component's whole latency during a spell, in place of its usual one.</param>
public sealed record SlowMode(FailureMode Spells, Duration Latency);

/// <summary>A device of the ICT network.</summary>
/// <param name="NodeKind">A router, switch, gateway, server, sensor or controller. The first three forward.</param>
public sealed record IctNode(ComponentKind NodeKind) : IctComponent
{
    /// <inheritdoc/>
    public override ComponentKind Kind => NodeKind;

    /// <summary>
    /// A host, a host and port, or a web address, which goes into generated agent configurations. Null if unknown.
    /// </summary>
    public string? Address { get; init; }

    /// <summary>What it is called and where it is. Null if the model does not say.</summary>
    public Place? Place { get; init; }

    /// <summary>Its supply and battery. Null if it always has power.</summary>
    public NodePower? PoweredBy { get; init; }
}

/// <summary>A connection between two ICT nodes. It works both ways, and others may run parallel to it.</summary>
public sealed record IctLink : IctComponent
{
    /// <inheritdoc/>
    public override ComponentKind Kind => ComponentKind.Link;

    /// <summary>The id of the node at one end.</summary>
    public required string From { get; init; }

    /// <summary>The id of the node at the other end.</summary>
    public required string To { get; init; }
}
