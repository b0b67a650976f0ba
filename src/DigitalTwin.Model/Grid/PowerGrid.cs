namespace DigitalTwin.Model;

/// <summary>A transmission grid, with what a DC power flow and an adequacy study need to know of it.</summary>
public sealed record PowerGrid
{
    /// <summary>The power in MVA on which reactances are per unit. The default is 100.</summary>
    public double BaseMva { get; init; } = 100;

    /// <summary>The ids of the buses. A bus is not a component, and never fails.</summary>
    public IReadOnlyList<string> Buses { get; init; } = [];

    /// <summary>The names and coordinates of those buses that have any, by their ids.</summary>
    public IReadOnlyDictionary<string, Place> Places { get; init; } = new Dictionary<string, Place>();

    /// <summary>The lines, transformers, bus ties and DC lines.</summary>
    public IReadOnlyList<Branch> Branches { get; init; } = [];

    /// <summary>The generating units and wind farms.</summary>
    public IReadOnlyList<Generator> Generators { get; init; } = [];

    /// <summary>
    /// The stores of energy. They discharge only to avoid lost load, and recharge from what is spare, so their costs
    /// and controllers mean nothing here.
    /// </summary>
    public IReadOnlyList<Storage> Storage { get; init; } = [];

    /// <summary>The demand. Empty in a model that has its load in a <see cref="DistributionSystem"/>.</summary>
    public IReadOnlyList<Load> Loads { get; init; } = [];

    /// <summary>The weather that generators share.</summary>
    public IReadOnlyList<Wind> Winds { get; init; } = [];

    /// <summary>The programmes by which demand can be lowered instead of shed.</summary>
    public IReadOnlyList<DemandResponse> DemandResponse { get; init; } = [];
}
