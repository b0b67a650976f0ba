using System.Diagnostics.CodeAnalysis;

namespace DigitalTwin.Reliability;

/// <summary>What the next hours hold, from one starting state.</summary>
public record Projection
{
    /// <summary>How far it looks ahead.</summary>
    public required double HorizonHours { get; init; }

    /// <summary>The time between two points of its curves.</summary>
    public required double StepHours { get; init; }

    /// <summary>The outlook of each service, in the model's order. Null if the model has none.</summary>
    public IReadOnlyList<ServiceProjection>? Services { get; init; }

    /// <summary>The outlook for supply. Null if the model has no loads.</summary>
    public AdequacyProjection? Adequacy { get; init; }

    /// <summary>How much was sampled, and why no more. Null if nothing was.</summary>
    public SamplingReport? Sampling { get; init; }

    /// <summary>
    /// A sentence, if risk groups, hazards, crews or repairs with memory ruled out the exact methods.
    /// </summary>
    public string? WhySampled { get; init; }
}

/// <summary>One service's resilience over the horizon, and the probabilities of its states at each step.</summary>
public sealed record ServiceProjection : ResilienceMetrics
{
    /// <summary>Makes one whose members are given by an initialiser, or read from JSON.</summary>
    public ServiceProjection() { }

    [SetsRequiredMembers]
    internal ServiceProjection(ResilienceMetrics metrics)
        : base(metrics) { }

    /// <summary>Its state with every component as last known.</summary>
    public ServiceState State { get; init; }

    /// <summary>One entry a step, from hour 0.</summary>
    public IReadOnlyList<StateProbabilities> Probabilities { get; init; } = [];

    /// <summary>Why R is zero, where it is.</summary>
    public string? Note { get; init; }
}

/// <summary>How likely a service is to be in each state at one instant.</summary>
/// <param name="Hours">The instant, counted from the start of the projection.</param>
/// <param name="Normal">The probability that it is normal.</param>
/// <param name="Limited">The probability that it is limited.</param>
/// <param name="Failed">The probability that it has failed.</param>
public sealed record StateProbabilities(double Hours, Estimate Normal, Estimate Limited, Estimate Failed);

/// <summary>The loss of load to expect over the horizon.</summary>
public sealed record AdequacyProjection
{
    /// <summary>The method that gave these figures; never <see cref="Method.Auto"/>.</summary>
    public required Method Method { get; init; }

    /// <summary>In words: how the method was applied, and so what its intervals mean.</summary>
    public required string Detail { get; init; }

    /// <summary>Set if some states could not be solved. The intervals then also span all that those may shed.</summary>
    public string? Note { get; init; }

    /// <summary>The loss-of-load probability: that any load is shed at each step's instant, from hour 0.</summary>
    public required IReadOnlyList<LolpPoint> Lolp { get; init; }

    /// <summary>The expected energy not supplied over the whole horizon, in continuous time.</summary>
    public required Estimate EensMwh { get; init; }

    /// <summary>The same figures for each load, in the model's order.</summary>
    public required IReadOnlyList<LoadProjection> Loads { get; init; }

    /// <summary>The same figures for each microgrid. Null if the model has none.</summary>
    public IReadOnlyList<LoadProjection>? Microgrids { get; init; }

    /// <summary>The point with the highest LOLP. Among equals, it is the one with the highest upper end.</summary>
    public LolpPoint Peak() => Lolp.MaxBy(point => (point.Value, point.High));
}

/// <summary>The loss to expect for one load or microgrid.</summary>
/// <param name="Id">Its id in the model.</param>
/// <param name="Lolp">The probability that it sheds at each step's instant, from hour 0.</param>
/// <param name="EensMwh">Its expected energy not supplied over the whole horizon.</param>
public sealed record LoadProjection(string Id, IReadOnlyList<LolpPoint> Lolp, Estimate EensMwh)
{
    /// <inheritdoc cref="AdequacyProjection.Peak"/>
    public LolpPoint Peak() => Lolp.MaxBy(point => (point.Value, point.High));
}

/// <summary>The loss-of-load probability at one instant.</summary>
/// <param name="Hours">The instant, counted from the start of the projection.</param>
/// <param name="Value">The probability.</param>
/// <param name="Low">The lower end of its interval.</param>
/// <param name="High">The upper end of its interval.</param>
public readonly record struct LolpPoint(double Hours, double Value, double Low, double High)
{
    /// <summary>The probability and its interval, without the instant.</summary>
    public Estimate ToEstimate() => new(Value, Low, High);
}
