namespace DigitalTwin.Model;

/// <summary>How a grid element depends on the ICT side. It is broken while any condition that it gives fails.</summary>
public sealed record Coupling
{
    public required string Element { get; init; }

    /// <summary>A node that must work.</summary>
    public string? Controller { get; init; }

    /// <summary>The data sources that the controller must all reach. Each is a list of spares, of which one is enough.</summary>
    public IReadOnlyList<IReadOnlyList<string>> Sources { get; init; } = [];

    /// <summary>A service that must not be failed.</summary>
    public string? Service { get; init; }

    /// <summary>Null for a direct coupling, which takes the element out while it is broken.</summary>
    public IndirectEffect? Indirect { get; init; }

    public SourceLocation Location { get; init; }
}

/// <summary>What a broken indirect coupling does to its element's rates.</summary>
public sealed record IndirectEffect(double FailureRateFactor, double RepairTimeFactor);
