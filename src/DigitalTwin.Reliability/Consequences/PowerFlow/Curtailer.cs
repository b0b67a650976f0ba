namespace DigitalTwin.Reliability;

/// <summary>
/// Finds the least load shed that a grid condition allows under a pattern of demand. The answer never depends on what
/// was asked before. One per thread.
/// </summary>
/// <param name="start">A first guess that suits the conditions to come. Null takes that of the healthy grid.</param>
/// <param name="findsTotalOnly">As <see cref="RedispatchProgram.FindsTotalOnly"/>.</param>
internal sealed class Curtailer(
    Scenario scenario,
    LoadSchedule schedule,
    Lazy<InitialDispatch?>? start = null,
    bool findsTotalOnly = false
)
{
    private readonly ShedSolver _solver = new(
        scenario,
        scenario.Model.Network,
        start ?? scenario.Model.HealthyDispatch,
        findsTotalOnly
    );

    // By load: its demand before reserves and outages.
    private readonly double[] _scheduledMw = new double[scenario.LoadCount];

    /// <inheritdoc cref="ShedSolver.PlainSolves"/>
    public long PlainSolves => _solver.PlainSolves;

    /// <summary>The shed under one pattern of the schedule. Null if no load is lost.</summary>
    public Shed? Curtail(GridCondition condition, int pattern)
    {
        // A load that is out asks nothing of the grid, but its whole demand counts as shed.
        schedule.Demand(pattern, _scheduledMw);
        condition.Relieve(_scheduledMw, _solver.DemandMw);
        var loadsOut = condition.LoadsOut();
        foreach (var load in loadsOut)
        {
            _solver.DemandMw[load] = 0;
        }

        _solver.Solve(condition);
        foreach (var load in loadsOut)
        {
            _solver.ShedMw[load] = _scheduledMw[load];
        }

        return Shed.From(_solver.ShedMw);
    }

    /// <summary>What the grid gave a load in the last <see cref="Curtail"/>.</summary>
    public double ServedMw(int load) => Math.Max(0, _solver.DemandMw[load] - _solver.ShedMw[load]);

    /// <summary>False only where the network provably sheds exactly what a copper plate does, in every state.</summary>
    public static bool NetworkCanMatter(Scenario scenario, LoadSchedule schedule)
    {
        if (scenario.Network == NetworkModel.Copper)
        {
            return false;
        }

        return CanCongest(scenario.Model.Network, schedule) || CanSplit(scenario);
    }

    private static bool CanCongest(GridNetwork network, LoadSchedule schedule)
    {
        // No flow exceeds the total demand, unless a capacitor or a phase shifter drives one round a loop.
        var closed = network.Branches.Where(line => !line.Open);
        var hasLoopFlows = closed.Any(line => line.Susceptance < 0 || line.Shift != 0);
        var mostFlowMw = hasLoopFlows ? double.MaxValue : schedule.PeakMw();
        return network.FreeFlows.Length > 0 || closed.Any(line => line.RatingMw < mostFlowMw);
    }

    // Whether the generators and loads would lie in several islands if every branch that can be out were out.
    private static bool CanSplit(Scenario scenario)
    {
        var network = scenario.Model.Network;
        var coupled = scenario.Model.Couplings.Select(coupling => coupling.Element).ToHashSet();
        bool MayBeOut(int component) =>
            scenario.IsRandom(component)
            || scenario.Start[component] != Mode.Up
            || coupled.Contains(component)
            || scenario.Model.Risks.GroupsOf(component).Any();

        var mayBeOut = network.Branches.Select((line, branch) => line.Open || MayBeOut(network.FirstBranch + branch));
        var islands = network.Islands([.. mayBeOut], acrossDcLines: false);
        var busesInUse = network.SupplyBuses.Concat(network.Loads.Select(load => load.Bus));
        return busesInUse.DistinctBy(islands.Find).Count() > 1;
    }
}
