namespace DigitalTwin.Reliability;

/// <summary>What a state would cost if it held for the whole horizon.</summary>
/// <param name="Services">The state of each service at first.</param>
/// <param name="Supply">The risk hours from lost load.</param>
/// <param name="Total">The risk hours from lost load and from services together.</param>
internal sealed record Harm(ServiceState[] Services, double Supply, double Total)
{
    /// <summary>Fewer risk hours than these are the rounding of sums.</summary>
    public const double Rounding = 1e-7;

    /// <summary>For how long load is lost. It is not set by <see cref="SeverityEvaluator.After"/>.</summary>
    public double LostHours { get; init; }

    /// <summary>The energy lost. It is not set by <see cref="SeverityEvaluator.After"/>.</summary>
    public double LostMwh { get; init; }

    /// <summary>
    /// The part of <see cref="Total"/> that comes from services changing later, as batteries run out.
    /// </summary>
    public double LaterRisk { get; init; }

    /// <summary>By the component of a load point: the energy that it loses. Empty on a grid.</summary>
    public IReadOnlyDictionary<int, double> LostMwhByLoadPoint { get; init; } = new Dictionary<int, double>();

    /// <summary>How services and shed go through the horizon. Null unless there is backup power to run out.</summary>
    public Course? Course { get; init; }

    public bool ShedsMoreThan(Harm other) => Supply > other.Supply + Rounding;
}
