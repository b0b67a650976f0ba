namespace DigitalTwin.Reliability;

/// <summary>
/// What to do about a state. Options are ranked by risk hours over the horizon. An hour counts 1 for each failed
/// service, a part of that for each limited one, 1 if load is lost, and 1 more for each tenth of peak demand lost.
/// </summary>
/// <param name="RiskHours">The risk if nothing is done.</param>
/// <param name="Repairs">The repairs worth hastening, best first.</param>
/// <param name="NextFailures">The failures that have a rate, by likelihood times consequence, worst first.</param>
/// <param name="LostRedundancy">The services that are normal, but have less to fall back on than usual.</param>
/// <param name="Times">For each service, how long until it fails or is normal again.</param>
/// <param name="Sampling">How the rankings were sampled. Null if they are exact.</param>
public sealed record Advice(
    Estimate RiskHours,
    IReadOnlyList<RepairOption> Repairs,
    IReadOnlyList<NextFailure> NextFailures,
    IReadOnlyList<LostRedundancy> LostRedundancy,
    IReadOnlyList<ExpectedTimes> Times,
    SamplingReport? Sampling
)
{
    /// <summary>The N-1 list of the same state.</summary>
    public ContingencyList? Contingencies { get; init; }

    /// <summary>In which order to work, for each pool that has more faults than crews. Null if none has.</summary>
    public IReadOnlyList<WorkOrder>? Work { get; init; }
}

/// <summary>The order in which a pool of crews had best take its faults.</summary>
/// <param name="Crew">The pool's id.</param>
/// <param name="Count">How many repairs it can do at once.</param>
/// <param name="Components">The ids of the faults. Those with an expected time are under way, and come first.</param>
public sealed record WorkOrder(string Crew, int Count, IReadOnlyList<string> Components);

/// <summary>Repairing some components now, rather than at their usual pace.</summary>
/// <param name="Components">Their ids. There are several only where none of them gives the improvement alone.</param>
/// <param name="RiskHoursRemoved">By how much it lowers the risk over the horizon.</param>
/// <param name="Improves">What it does for services at once.</param>
/// <param name="RestoresLoad">Whether less load is then shed.</param>
/// <param name="TiedWithNext">Whether the samples cannot tell it from the next in the list.</param>
public sealed record RepairOption(
    IReadOnlyList<string> Components,
    Estimate RiskHoursRemoved,
    IReadOnlyList<ServiceMove> Improves,
    bool RestoresLoad,
    bool TiedWithNext
)
{
    /// <summary>By how much less is shed at once. It is zero if load is only saved later in the horizon.</summary>
    public double RestoredMw { get; init; }

    /// <summary>The loads that gain most at once, at most ten.</summary>
    public IReadOnlyList<string> Loads { get; init; } = [];

    /// <summary>The customers of all the load points that gain at once. Null on a transmission grid.</summary>
    public long? Customers { get; init; }
}

/// <summary>One more failure that would worsen a service, shed load, or use up a spare.</summary>
/// <param name="Component">The id of the component that would fail.</param>
/// <param name="Likelihood">The probability that it fails within the horizon.</param>
/// <param name="RiskHoursAdded">By how much the risk over the horizon would rise if it failed now.</param>
/// <param name="Worsens">What it would do to services at once.</param>
/// <param name="ShedsLoad">Whether it would shed more load, now or at some demand within the horizon.</param>
/// <param name="TiedWithNext">Whether the samples cannot tell it from the next in the list.</param>
public sealed record NextFailure(
    string Component,
    double Likelihood,
    Estimate RiskHoursAdded,
    IReadOnlyList<ServiceMove> Worsens,
    bool ShedsLoad,
    bool TiedWithNext
)
{
    /// <inheritdoc cref="Contingency.ShedMw"/>
    public double ShedMw { get; init; }

    /// <summary>The loads that it would hit hardest, at most ten.</summary>
    public IReadOnlyList<string> Loads { get; init; } = [];

    /// <inheritdoc cref="Contingency.Customers"/>
    public long? Customers { get; init; }
}

/// <summary>A change in the state of a service.</summary>
/// <param name="Service">Its id.</param>
/// <param name="To">The state that it would then have.</param>
public sealed record ServiceMove(string Service, ServiceState To);

/// <summary>A service that is normal, but that single failures would now hurt more than with everything up.</summary>
/// <param name="Service">Its id.</param>
/// <param name="SinglePoints">The components whose failure alone would now degrade it, likeliest first.</param>
/// <param name="Causes">The present faults whose repair would make one of those failures harmless again.</param>
public sealed record LostRedundancy(string Service, IReadOnlyList<string> SinglePoints, IReadOnlyList<string> Causes);

/// <summary>
/// The mean times until a service changes. Each is null if the service is in that state already, or if no sampled path
/// got there.
/// </summary>
/// <param name="Service">Its id.</param>
/// <param name="HoursUntilFailed">The mean hours from now until it first fails.</param>
/// <param name="HoursUntilNormal">The mean hours from now until it is first normal.</param>
/// <param name="SearchedHours">How far each path was followed.</param>
public sealed record ExpectedTimes(
    string Service,
    Estimate? HoursUntilFailed,
    Estimate? HoursUntilNormal,
    double SearchedHours
);

/// <summary>A change of design, for planners.</summary>
/// <param name="Component">The id of the component that it concerns.</param>
/// <param name="IsSpare">
/// True for a spare beside the component. Otherwise the component is made never to fail, which bounds what any better
/// one could give.
/// </param>
/// <param name="RiskHoursRemovedPerYear">By how much it lowers the risk in the long run.</param>
/// <param name="TiedWithNext">Whether the samples cannot tell it from the next in the list.</param>
public sealed record Improvement(string Component, bool IsSpare, Estimate RiskHoursRemovedPerYear, bool TiedWithNext);
