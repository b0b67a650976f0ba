namespace DigitalTwin.Reliability;

/// <summary>How trade between the areas of an island bears on one area's load of one level of cost.</summary>
/// <param name="InterruptedMw">The load that the area sheds in order to sell (Barani's IbGC).</param>
/// <param name="SuppliedMw">The load that it serves while a seller sheds critical load (Barani's SbER).</param>
internal readonly record struct Trade(int Area, int Level, double InterruptedMw, double SuppliedMw);

/// <summary>One slot of a group's dispatch. Immutable.</summary>
/// <param name="Hours">Its length.</param>
/// <param name="OutputMw">By unit of the group, and then by supply.</param>
/// <param name="FillingMw">By store of the group: how fast its charge rises.</param>
/// <param name="ShedShares">By load of the group, and then by level. Null for a load that is fully served.</param>
internal sealed record Period(
    double Hours,
    double[] OutputMw,
    double[] FillingMw,
    double[]?[] ShedShares,
    Trade[] Trades
)
{
    /// <summary>Whether it ends within a slot, because demand or weather changes there.</summary>
    public bool EndsWithinSlot { get; init; }

    /// <summary>Reads one slot out of the schedule that solves a group's problem.</summary>
    public static Period Of(
        FeederNetwork network,
        ZoneGroup group,
        DispatchProblem problem,
        Schedule schedule,
        int slot
    )
    {
        var shedShares = FindShedShares(problem, schedule, slot, levels: network.Costs.Length);
        double[]? SharesOf(GroupLoad load) =>
            shedShares.GetValueOrDefault(new ShedTogether(load.Node, FirmLoad: load.IsFirm ? load.Load : -1));

        var tradesBearOnLoad = group.Mode == OperatingMode.Joint && shedShares.Count > 0;
        return new Period(
            Hours: problem.Hours[slot],
            OutputMw: [.. schedule.Output.Select(output => output[slot])],
            FillingMw: [.. problem.Stores.Select((_, store) => schedule.Filling(problem, store, slot))],
            ShedShares: [.. group.Loads.Select(SharesOf)],
            Trades: tradesBearOnLoad ? FindTrades(problem, schedule, slot, group.AreaOfNode, network.CriticalCost) : []
        );
    }

    // The shares by level, for those loads that lose anything.
    private static Dictionary<ShedTogether, double[]> FindShedShares(
        DispatchProblem problem,
        Schedule schedule,
        int slot,
        int levels
    )
    {
        Dictionary<ShedTogether, double[]> shedShares = [];
        if (schedule.Shed.Sum(bySlot => bySlot[slot]) <= Shed.ThresholdMw)
        {
            return shedShares;
        }
        foreach (var (demand, shedMw) in problem.Demands.Zip(schedule.Shed))
        {
            if (shedMw[slot] <= 0)
            {
                continue;
            }

            var loads = new ShedTogether(demand.Node, demand.FirmLoad);
            if (!shedShares.TryGetValue(loads, out var byLevel))
            {
                byLevel = new double[levels];
                shedShares[loads] = byLevel;
            }

            var share = Math.Min(1, shedMw[slot] / demand.Mw[slot]);
            if (demand.IsFirm)
            {
                Array.Fill(byLevel, share);
            }
            else
            {
                byLevel[demand.Level] = share;
            }
        }

        return shedShares;
    }

    // Barani's algorithm 1. A seller's export is set against the load that it sheds, dearest first. If any seller
    // sheds critical load, each buyer's import is set against the load that it serves, cheapest first.
    private static Trade[] FindTrades(
        DispatchProblem problem,
        Schedule schedule,
        int slot,
        int[] areaOfNode,
        double criticalCost
    )
    {
        var importsMw = areaOfNode.Select((_, node) => schedule.Import(problem, node, slot)).ToArray();
        var cheapestFirst = problem
            .Demands.Zip(schedule.Shed, (demand, shedMw) => (Demand: demand, ShedMw: shedMw[slot]))
            .Where(entry => !entry.Demand.IsFirm)
            .OrderBy(entry => entry.Demand.Cost)
            .ToArray();
        var ofSellers = Array.FindAll(cheapestFirst, entry => importsMw[entry.Demand.Node] < 0);
        var sellerShedsCriticalLoad = ofSellers.Any(entry =>
            importsMw[entry.Demand.Node] < -Schedule.RoundingMw && entry.ShedMw > 0 && entry.Demand.Cost >= criticalCost
        );

        List<Trade> trades = [];
        foreach (var (demand, shedMw) in Enumerable.Reverse(ofSellers))
        {
            var interruptedMw = Math.Min(shedMw, -importsMw[demand.Node]);
            importsMw[demand.Node] += interruptedMw;
            trades.Add(new Trade(areaOfNode[demand.Node], demand.Level, interruptedMw, SuppliedMw: 0));
        }

        foreach (var (demand, shedMw) in cheapestFirst)
        {
            if (sellerShedsCriticalLoad && importsMw[demand.Node] > 0)
            {
                var suppliedMw = Math.Min(demand.Mw[slot] - shedMw, importsMw[demand.Node]);
                importsMw[demand.Node] -= suppliedMw;
                trades.Add(new Trade(areaOfNode[demand.Node], demand.Level, InterruptedMw: 0, suppliedMw));
            }
        }

        return [.. trades];
    }

    /// <summary>Loads that lose the same shares: one firm load, or with -1 all the other loads at a node.</summary>
    private readonly record struct ShedTogether(int Node, int FirmLoad);
}
