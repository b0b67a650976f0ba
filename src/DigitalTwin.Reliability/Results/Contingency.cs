namespace DigitalTwin.Reliability;

/// <summary>The N-1 list: what each single further failure would do from one state. No figure is sampled.</summary>
/// <param name="Examined">How many failures were tried, of ICT and power components alike.</param>
/// <param name="Failures">
/// Those that would shed load or worsen a service: first the new ones, then the worst. Those without a rate come last.
/// </param>
public sealed record ContingencyList(int Examined, IReadOnlyList<Contingency> Failures)
{
    /// <summary>Set if some failure could not be solved, so that its shed is only a lower bound.</summary>
    public string? Note { get; init; }
}

/// <summary>One further failure that would do harm.</summary>
/// <param name="Component">The id of the component that would fail.</param>
/// <param name="Likelihood">
/// The probability that it fails within the horizon. Zero if the model gives the component no failure rate.
/// </param>
/// <param name="ShedMw">
/// What it would add to the load shed, at the worst demand of the horizon. In a distribution system it is the mean over
/// the time in which load is lost.
/// </param>
/// <param name="Loads">The loads or load points that it would hit hardest, at most ten.</param>
/// <param name="Worsens">The services that it would make worse.</param>
public sealed record Contingency(
    string Component,
    double Likelihood,
    double ShedMw,
    IReadOnlyList<string> Loads,
    IReadOnlyList<ServiceMove> Worsens
)
{
    /// <summary>
    /// The customers of all load points that would lose more. Null unless there is a distribution system.
    /// </summary>
    public long? Customers { get; init; }

    /// <summary>
    /// How many hours batteries or storage keep all its harm off, if it is not repaired. Null if they do not.
    /// </summary>
    public double? AfterHours { get; init; }

    /// <summary>What it would shed with everything else healthy.</summary>
    public double HealthyShedMw { get; init; }

    /// <summary>Whether it would shed load, and more than twice as much as with everything else healthy.</summary>
    public bool IsNewForSupply { get; init; }

    /// <summary>Whether it is new for supply, or leaves a service worse than with everything else healthy.</summary>
    public bool IsNew { get; init; }

    /// <summary>
    /// The present faults that make it new for supply. Null if it is not new for supply, or is not among the 20 largest
    /// that are.
    /// </summary>
    public IReadOnlyList<string>? Causes { get; init; }
}
