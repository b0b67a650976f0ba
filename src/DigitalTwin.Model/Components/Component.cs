namespace DigitalTwin.Model;

/// <summary>Anything that can fail or be reported on, in the ICT network, the grid or a distribution system.</summary>
public abstract record Component
{
    /// <summary>Unique among the components of all kinds. Agents report on the component by it.</summary>
    public required string Id { get; init; }

    /// <summary>What sort of equipment it is.</summary>
    public abstract ComponentKind Kind { get; }

    /// <summary>How it goes down and is repaired. By default it does neither by itself.</summary>
    public FailureMode Outage { get; init; } = FailureMode.Never;

    /// <summary>Where the model file declares it.</summary>
    public SourceLocation Location { get; init; }

    /// <summary>
    /// Names it in a sentence by its kind and id, as in "router node-3". An id that holds the kind, such as
    /// "router-3", stands alone.
    /// </summary>
    public string Describe()
    {
        var kind = Kind.Word();
        var noun = Kind == ComponentKind.RiskGroup ? "risk group" : kind;
        return Id.Contains(kind, StringComparison.OrdinalIgnoreCase) ? Id : $"{noun} {Id}";
    }
}

/// <summary>How a component enters and leaves a faulty state.</summary>
/// <param name="Mttf">The mean time to failure. Null if it never fails by itself.</param>
/// <param name="Mttr">The mean time to repair. Null if it is never repaired.</param>
public sealed record FailureMode(Duration? Mttf, Duration? Mttr)
{
    /// <summary>The mode of a component that neither fails by itself nor is repaired.</summary>
    public static FailureMode Never { get; } = new(Mttf: null, Mttr: null);

    /// <summary>How its repair times spread. Null if they are exponential, as times to failure always are.</summary>
    public RepairShape? Repair { get; init; }

    /// <summary>λ = 1 / MTTF. Zero if it never fails.</summary>
    public Rate FailureRate => RateOf(Mttf);

    /// <summary>μ = 1 / MTTR. Zero if it is never repaired.</summary>
    public Rate RepairRate => RateOf(Mttr);

    private static Rate RateOf(Duration? meanTime) => new(meanTime is { } time ? 1 / time.Hours : 0);
}
