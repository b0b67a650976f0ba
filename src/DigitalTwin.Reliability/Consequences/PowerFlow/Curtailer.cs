namespace DigitalTwin.Reliability;

/// <summary>
/// Finds the least load shed that a grid condition allows (Falahati et al. 2012, eq. 20–26). The answer never depends
/// on what was asked before. One per thread.
/// </summary>
/// <remarks>
/// Most states are settled by one power flow of a <see cref="TrialDispatch"/>, and nearly all others by the small
/// <see cref="RedispatchProgram"/>. The plain <see cref="SheddingProgram"/> takes what is left. A state that even this
/// cannot solve gets a bound in place of its shed, as <see cref="UnsolvedStates"/> describes.
/// </remarks>
/// <param name="start">A first guess that suits the conditions to come. Null takes that of the healthy grid.</param>
internal sealed class Curtailer(Scenario scenario, LoadSchedule schedule, Lazy<InitialDispatch?>? start = null)
{
    private readonly GridNetwork _network = scenario.Model.Network;

    // By load: its demand as scheduled, what remains to be served after reserves and outages, and what is shed.
    private readonly double[] _scheduledMw = new double[scenario.LoadCount];
    private readonly double[] _demandMw = new double[scenario.LoadCount];
    private readonly double[] _shedMw = new double[scenario.LoadCount];

    /// <summary>How many states have needed the plain program.</summary>
    public long PlainSolves { get; private set; }

    private TrialDispatch Trial => field ??= new TrialDispatch(_network);

    private RedispatchProgram Redispatch => field ??= new RedispatchProgram(Trial);

    /// <summary>The shed under one pattern of the schedule. Null if no load is lost.</summary>
    public Shed? Curtail(GridCondition condition, int pattern)
    {
        // A load that is out asks nothing of the grid, but its whole demand counts as shed.
        schedule.Demand(pattern, _scheduledMw);
        condition.Relieve(_scheduledMw, _demandMw);
        var loadsOut = condition.LoadsOut();
        foreach (var load in loadsOut)
        {
            _demandMw[load] = 0;
        }

        if (scenario.Network == NetworkModel.Copper)
        {
            Array.Clear(_shedMw);
            var shortfallMw = Vectors.Sum(_demandMw) - condition.Supply[0];
            PriorityShedding.Share(_network, shortfallMw, islandOf: [], island: 0, _demandMw, _shedMw);
        }
        else if (!TryRedispatch(condition))
        {
            SolvePlainly(condition);
        }

        foreach (var load in loadsOut)
        {
            _shedMw[load] = _scheduledMw[load];
        }

        return Shed.From(_shedMw);
    }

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

    private bool TryRedispatch(GridCondition condition)
    {
        _demandMw.CopyTo(Trial.DemandMw, 0);
        var guess = (start ?? scenario.Model.HealthyDispatch).Value;
        if (TrySolveFrom(guess?.Basis, guess, condition))
        {
            return true;
        }

        // A known basis only saves time, so if it leads to no answer, the program gets another try without it.
        if (guess?.Basis is null)
        {
            return false;
        }

        return TrySolveFrom(basis: null, guess, condition);
    }

    private bool TrySolveFrom(Basis? basis, InitialDispatch? guess, GridCondition condition)
    {
        Trial.Guess(condition, guess);
        if (!Trial.Flow.IsSound)
        {
            return false;
        }

        if (!Redispatch.TryCorrect(basis))
        {
            return false;
        }

        Trial.ShedMw.CopyTo(_shedMw, 0);
        return true;
    }

    private void SolvePlainly(GridCondition condition)
    {
        PlainSolves++;
        if (SheddingProgram.TrySolve(_network, condition, _demandMw, _shedMw))
        {
            return;
        }

        scenario.Unsolved.Note();
        var isOut = condition.OutOrOpenByBranch();
        if (scenario.Unsolved.TakesUpperBound)
        {
            // With every branch out, each bus is an island.
            Array.Fill(isOut, true);
        }

        ShedWithoutRatings(_network.Islands(isOut, acrossDcLines: true), condition);
    }

    // Sheds what each island lacks, as if each were a copper plate.
    private void ShedWithoutRatings(DisjointSets islands, GridCondition condition)
    {
        int[] islandOf = [.. Enumerable.Range(0, _network.BusCount).Select(islands.Find)];
        var shortfallsMw = new double[_network.BusCount];
        for (var bus = 0; bus < islandOf.Length; bus++)
        {
            var busDemandMw = _network.LoadsAt[bus].Sum(load => _demandMw[load]);
            shortfallsMw[islandOf[bus]] += busDemandMw - condition.Supply[bus];
        }

        Array.Clear(_shedMw);
        foreach (var (island, shortfallMw) in shortfallsMw.Index().Where(island => island.Item > 0))
        {
            PriorityShedding.Share(_network, shortfallMw, islandOf, island, _demandMw, _shedMw);
        }
    }
}
