namespace DigitalTwin.Reliability.Curtailment;

/// <summary>The least load shed that a grid condition allows (Falahati et al. 2012, eq. 20–26), island by island. One per thread.</summary>
internal sealed class Curtailer(Scenario scenario, LoadSchedule schedule)
{
    private readonly GridNetwork _network = scenario.Model.Network;
    private readonly Dictionary<StateKey, Island[]> _topologies = [];
    private readonly int _mostTopologies = Math.Max(4, 200_000 / (scenario.Model.Network.BusCount + 1));
    private readonly double[] _scheduled = new double[scenario.DemandMw.Length];
    private readonly double[] _demand = new double[scenario.DemandMw.Length];
    private readonly double[] _shed = new double[scenario.DemandMw.Length];

    public Shed? Curtail(GridCondition condition, int pattern)
    {
        schedule.Demand(pattern, _scheduled);
        condition.Relieve(_scheduled, _demand);
        for (var load = 0; load < _demand.Length; load++)
        {
            (_shed[load], _demand[load]) = condition.IsLoadOut(load) ? (_demand[load], 0.0) : (0.0, _demand[load]);
        }

        foreach (var island in IslandsOf(condition))
        {
            island.AddShed(condition.Supply, _demand, _shed);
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

    private Island[] IslandsOf(GridCondition condition)
    {
        var key = default(StateKey);
        var branchOut = condition.BranchOut;
        for (var branch = 0; branch < branchOut.Length; branch++)
        {
            key ^= branchOut[branch] > 0 ? StateKey.Of(branch, 1) : default;
        }

        if (!_topologies.TryGetValue(key, out var islands))
        {
            if (_topologies.Count >= _mostTopologies)
            {
                _topologies.Clear();
            }

            _topologies[key] = islands = scenario.Network == NetworkModel.Copper
                ? [new Island([0], [], [.. _network.Loads.Select((load, i) => new IslandLoad(i, 0, load.Priority))])]
                : Split([.. branchOut.ToArray().Select((isOut, i) => isOut > 0 || _network.Branches[i].Open)]);
        }

        return islands;
    }

    private Island[] Split(bool[] branchOut)
    {
        var sets = _network.Islands(branchOut);
        var buses = Enumerable.Range(0, _network.BusCount).ToLookup(sets.Find);
        var lines = _network.Branches.Where((_, i) => !branchOut[i]).ToLookup(line => sets.Find(line.From));
        var local = new int[_network.BusCount];
        foreach (var (place, bus) in buses.SelectMany(island => island.Index()))
        {
            local[bus] = place;
        }

        return
        [
            .. _network.Loads.Index().GroupBy(load => sets.Find(load.Item.Bus)).Select(loads => new Island(
                [.. buses[loads.Key]],
                [.. lines[loads.Key].Select(line => line with { From = local[line.From], To = local[line.To] })],
                [.. loads.Select(load => new IslandLoad(load.Index, local[load.Item.Bus], load.Item.Priority))])),
        ];
    }
}
