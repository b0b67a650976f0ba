namespace DigitalTwin.Reliability;

/// <summary>A unit, a supply, or a connection to the market.</summary>
/// <param name="MostMw">By slot.</param>
/// <param name="Cost">By slot: the price of a megawatt-hour.</param>
internal sealed record Source(int Node, double[] MostMw, double[] Cost)
{
    /// <summary>By slot. It is below zero where energy can be sold, and null stands for zero throughout.</summary>
    public double[]? LeastMw { get; init; }

    /// <summary>The most by which its output can change from one slot to the next.</summary>
    public double RampMw { get; init; } = double.PositiveInfinity;

    /// <summary>Its output in the slot before the first. NaN if it may begin at any output.</summary>
    public double BeforeMw { get; init; } = double.NaN;
}

/// <summary>A storage, with the energy that it holds when the first slot begins.</summary>
internal sealed record Store(int Node, Storage Part, double ChargeMwh);

/// <summary>All demand of one level of cost at a node, or one load point that is served whole or not at all.</summary>
/// <param name="Level">The place of its cost in <see cref="FeederNetwork.Costs"/>, or -1 for a firm load.</param>
/// <param name="Cost">The cost of a megawatt-hour that is not served.</param>
/// <param name="Mw">By slot.</param>
/// <param name="FirmLoad">The load point that cannot be shed in part, or -1.</param>
internal sealed record Demand(int Node, int Level, double Cost, double[] Mw, int FirmLoad = -1)
{
    public bool IsFirm => FirmLoad >= 0;
}

/// <summary>
/// What is to be dispatched over some slots of time, with the constraints that every dispatch shares: Barani's
/// eq. 2–12 and 14–17, and Farzin's eq. 4–16.
/// </summary>
/// <param name="Nodes">How many nodes there are. Power is balanced at each.</param>
/// <param name="Hours">By slot: its length.</param>
internal sealed record DispatchProblem(
    int Nodes,
    double[] Hours,
    Source[] Sources,
    Store[] Stores,
    Demand[] Demands,
    (int From, int To, double RatingMw)[] Lines
)
{
    /// <summary>
    /// A price for a megawatt-hour that is too small to decide anything but ties. Multiples of it make a dispatch use
    /// free energy first, store a surplus, and not cycle storage for nothing.
    /// </summary>
    public const double TieBreakCost = 0.01;

    /// <summary>What a megawatt-hour left in storage is worth (λ^ess of eq. 19).</summary>
    public double StoredValue { get; init; } = 5 * TieBreakCost;

    /// <summary>
    /// Where slots were cut into parts: for each entry of <see cref="Hours"/>, the number of its whole slot. A ramp
    /// limits each part against the end of the whole slot before. Null if every entry is a whole slot.
    /// </summary>
    public int[]? WholeSlots { get; init; }

    /// <summary>Whether each store must end with the charge that it began with (eq. 6).</summary>
    public bool EndsAsItBegan { get; init; }

    /// <summary>What a node pays for each megawatt-hour that it takes from others.</summary>
    public double TransferCost { get; init; } = TieBreakCost;

    /// <summary>The problem of a group. Its sources are the group's units in order, and then its supplies.</summary>
    /// <param name="start">The hour at which the first slot begins.</param>
    /// <param name="hours">By slot: its length.</param>
    /// <param name="charges">By store of the group: the megawatt-hours that it holds.</param>
    /// <param name="before">
    /// By unit of the group: its megawatts in the slot before. Null lets each begin anywhere.
    /// </param>
    public static DispatchProblem Of(
        FeederNetwork network,
        Timetable timetable,
        ZoneGroup group,
        double start,
        double[] hours,
        double[] charges,
        double[]? before
    ) => new DispatchProblemBuilder(network, timetable, start, hours).Build(group, charges, before);

    /// <summary>The problem of one node by itself. Its parts keep their order.</summary>
    public DispatchProblem Alone(int node) =>
        this with
        {
            Sources = [.. Sources.Where(source => source.Node == node)],
            Stores = [.. Stores.Where(store => store.Node == node)],
            Demands = [.. Demands.Where(demand => demand.Node == node)],
            Lines = [],
        };
}
