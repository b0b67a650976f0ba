namespace DigitalTwin.Reliability.Curtailment;

/// <summary>The least load shed that a grid condition allows (Falahati et al. 2012, eq. 20–26), island by island. One per thread.</summary>
internal sealed class Curtailer(Scenario scenario, LoadSchedule schedule)
{
    private const int MostBusesKept = 100_000;

    private readonly GridNetwork _network = scenario.Model.Network;
    private readonly Dictionary<StateKey, Island> _islands = [];
    private readonly double[] _busDemand = new double[scenario.Model.Network.BusCount];
    private readonly double[] _scheduled = new double[scenario.DemandMw.Length];
    private readonly double[] _demand = new double[scenario.DemandMw.Length];
    private readonly double[] _shed = new double[scenario.DemandMw.Length];
    private TrialDispatch? _trial;
    private Island? _copperPlate;
    private StateKey _topology;
    private int _busesKept;

    public Shed? Curtail(GridCondition condition, int pattern)
    {
        schedule.Demand(pattern, _scheduled);
        condition.Relieve(_scheduled, _demand);
        for (var load = 0; load < _demand.Length; load++)
        {
            (_shed[load], _demand[load]) = condition.IsLoadOut(load) ? (_demand[load], 0.0) : (0.0, _demand[load]);
        }

        if (scenario.Network == NetworkModel.Copper)
        {
            (_copperPlate ??= new Island([0], [], [.. _network.Loads.Select((load, i) => new IslandLoad(i, 0, load.Priority))]))
                .AddShed(condition.Supply, _demand, _shed);
        }
        else
        {
            AddShedByIsland(condition);
        }

        return Shed.From(_shed);
    }

    /// <summary>False only where the network provably sheds exactly what a copper plate does, in every state.</summary>
    public static bool NetworkCanMatter(Scenario scenario, LoadSchedule schedule)
    {
        if (scenario.Network == NetworkModel.Copper)
        {
            return false;
        }

        var (network, peak) = (scenario.Model.Network, schedule.PeakMw());
        var coupled = scenario.Model.Couplings.Select(coupling => coupling.Element).ToHashSet();
        bool MayBeOut(int component) => scenario.IsRandom(component) || scenario.Start[component] != Markov.Mode.Up || coupled.Contains(component);

        // No DC flow exceeds the total transfer.
        var islands = network.Islands([.. network.Branches.Select((branch, i) => branch.Open || MayBeOut(network.FirstBranch + i))]);
        return network.Branches.Any(branch => !branch.Open && branch.RatingMw < peak)
            || network.Generators.Select(unit => unit.Bus).Concat(network.Loads.Select(load => load.Bus)).Select(islands.Find).Distinct().Count() > 1;
    }

    // One trial on the whole network usually clears every island that has the capacity. Only the others are built and solved.
    private void AddShedByIsland(GridCondition condition)
    {
        var (trial, key) = (_trial ??= new TrialDispatch(_network.Elimination), default(StateKey));
        var branchOut = condition.BranchOut;
        for (var from = 0; branchOut[from..].IndexOfAnyExcept(0) is var offset and >= 0; from += offset + 1)
        {
            key ^= StateKey.Of(from + offset, 1);
        }

        // An island that is the whole network, and has had to be solved before, knows better than a new trial.
        if (_islands.TryGetValue(key, out var whole))
        {
            whole.AddShed(condition.Supply, _demand, _shed);
            return;
        }

        if (key != _topology)
        {
            trial.Use(branchOut);
            _topology = key;
        }

        Array.Clear(_busDemand);
        for (var load = 0; load < _demand.Length; load++)
        {
            _busDemand[_network.Loads[load].Bus] += _demand[load];
        }

        var othersAreServed = trial.CanServe(_busDemand, condition.Supply);
        foreach (var reference in trial.Flow.References)
        {
            if (!othersAreServed || trial.IsShort(reference))
            {
                IslandAt(reference, trial.Flow).AddShed(condition.Supply, _demand, _shed);
            }
        }
    }

    private Island IslandAt(int reference, DcPowerFlow flow)
    {
        var key = flow.References.Count == 1 ? _topology : _topology ^ StateKey.Of(reference, 2);
        return _islands.TryGetValue(key, out var known) ? known : Build(key, reference, flow);
    }

    private Island Build(StateKey key, int reference, DcPowerFlow flow)
    {
        int[] buses = [.. Enumerable.Range(0, _network.BusCount).Where(bus => flow.ReferenceOf[bus] == reference)];
        if ((_busesKept += buses.Length + 10) > MostBusesKept)
        {
            _islands.Clear();
            _busesKept = 0;
        }

        int Local(int bus) => Array.BinarySearch(buses, bus);
        var lines = buses.SelectMany(bus => _network.BranchesAt[bus], (_, end) => end.Branch).Where(line => flow.Susceptances[line] > 0).Distinct().Order();
        return _islands[key] = new Island(
            buses,
            [.. lines.Select(line => _network.Branches[line]).Select(line => line with { From = Local(line.From), To = Local(line.To) })],
            [.. buses.SelectMany(bus => _network.LoadsAt[bus]).Order()
                .Select(load => new IslandLoad(load, Local(_network.Loads[load].Bus), _network.Loads[load].Priority))]);
    }
}
