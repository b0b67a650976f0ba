namespace DigitalTwin.Reliability;

/// <summary>
/// How much each departure might matter, judged without trying it. This only aims the sampling, so a poor judgement
/// costs precision but causes no bias. Immutable.
/// </summary>
internal sealed class OutageSizes
{
    // A line that carries nothing may have to take over from another, so every size is raised by this share of the
    // mean.
    private const double ShareOfMeanSize = 0.1;

    // A departure's share of the extra chances follows this root of its probability. That keeps a unit with many
    // unlikely states from spending its share on them.
    private const double RootOfProbability = 0.25;

    // The extra chances of one factor sum to no more than this, so that it is often left alone too.
    private const double MostExtraForFactor = 0.6;

    // A bus with more branches than this is not cut off by two, and has very many pairs.
    private const int MostBranchesAtBus = 12;

    private readonly Departures _departures;

    // By variable.
    private readonly double[] _megawatts;
    private readonly Category[] _categories;

    // By departure: its share of the extra chances of its category.
    private readonly double[] _shares;

    /// <param name="typical">By departure: its probability at a typical instant.</param>
    public OutageSizes(Scenario scenario, Departures departures, double[] typical)
    {
        _departures = departures;
        _megawatts = new double[scenario.Start.Length];
        _categories = new Category[scenario.Start.Length];
        Array.Fill(_categories, Category.Ict, 0, scenario.Model.Graph.Count);
        SizeBranches(scenario);
        SizeGenerators(scenario.Model);
        scenario.DemandMw.CopyTo(_megawatts, scenario.Model.Network.FirstLoad);

        _shares = SharesWithinCategories(typical);
        PairsOfBranches = [.. PairsAtOneBus(scenario.Model.Network, typical)];
    }

    // Each category gets as many extra departures as any other, so a crowd of small parts cannot hide a few large ones.
    private enum Category
    {
        /// <summary>Loads and demand responses. It is the default, and so also holds whatever fits no other.</summary>
        Demand,
        Generation,
        Branch,
        Ict,
    }

    /// <summary>
    /// Outages of two branches at one bus. These include most pairs of branches that together shed load.
    /// </summary>
    public WeightedCut[] PairsOfBranches { get; }

    /// <summary>What a variable gives, takes or carries with everything up. Zero for ICT.</summary>
    public double Megawatts(int variable) => _megawatts[variable];

    /// <summary>By departure: chances that add about so many departures of each category to a state.</summary>
    public double[] ExtraChances(double departures)
    {
        var chances = Array.ConvertAll(_shares, share => departures * share);
        for (var factor = 0; factor < _departures.FactorCount; factor++)
        {
            var ofFactor = chances.AsSpan(_departures.RangeOf(factor));
            var excess = Math.Max(1, Vectors.Sum(ofFactor) / MostExtraForFactor);
            foreach (ref var chance in ofFactor)
            {
                chance /= excess;
            }
        }

        return chances;
    }

    // A line counts what it carries in the healthy grid. A free flow counts its whole range, up to the total demand.
    private void SizeBranches(Scenario scenario)
    {
        var network = scenario.Model.Network;
        Array.Fill(_categories, Category.Branch, network.FirstBranch, network.Branches.Length);
        var flowsMw = scenario.Network == NetworkModel.Dc ? scenario.Model.HealthyDispatch.Value?.FlowsMw : null;
        foreach (var (branch, flowMw) in (flowsMw ?? []).Index())
        {
            _megawatts[network.FirstBranch + branch] = Math.Abs(flowMw);
        }

        foreach (var flow in network.FreeFlows)
        {
            var rangeMw = flow.MostMw - flow.LeastMw;
            _megawatts[network.FirstBranch + flow.Branch] = Math.Min(rangeMw, scenario.DemandMw.Sum());
        }
    }

    // A variable counts the capacity of every generator that it scales, so a wind counts all its farms.
    private void SizeGenerators(CompiledModel model)
    {
        foreach (var (index, generator) in model.Source.Grid.Generators.Index())
        {
            var component = model.Network.FirstGenerator + index;
            foreach (var variable in model.Variables.Scaling[component].Append(component))
            {
                _megawatts[variable] += generator.Capacity.Megawatts * generator.Units;
                _categories[variable] = Category.Generation;
            }
        }

        foreach (var (index, storage) in model.Source.Grid.Storage.Index())
        {
            _megawatts[model.Network.FirstStorage + index] = storage.Power.Megawatts;
            _categories[model.Network.FirstStorage + index] = Category.Generation;
        }
    }

    private double[] SharesWithinCategories(double[] typical)
    {
        var shares = new double[typical.Length];
        foreach (var category in _departures.All.GroupBy(departure => _categories[departure.Variable]))
        {
            var meanMw = category.Average(departure => _megawatts[departure.Variable]);
            var total = 0.0;
            foreach (var departure in category)
            {
                var size = meanMw > 0 ? ShareOfMeanSize + (_megawatts[departure.Variable] / meanMw) : 1;
                shares[departure.Index] = size * Math.Pow(typical[departure.Index], RootOfProbability);
                total += shares[departure.Index];
            }

            foreach (var departure in category)
            {
                shares[departure.Index] /= total;
            }
        }

        return shares;
    }

    private IEnumerable<WeightedCut> PairsAtOneBus(GridNetwork network, double[] typical)
    {
        var outageOfBranch = FindOutagesOfBranches(network);
        foreach (var ends in network.BranchesAt.Where(ends => ends.Length <= MostBranchesAtBus))
        {
            var outages = ends.Select(end => outageOfBranch[end.Branch]).OfType<Departure>().ToArray();
            foreach (var (place, second) in outages.Index())
            {
                foreach (var first in outages.Take(place).Where(first => first.Factor != second.Factor))
                {
                    // A pair matters more if it carries much, and if its bus has few other branches.
                    var carriedMw = _megawatts[first.Variable] + _megawatts[second.Variable];
                    var probability = typical[first.Index] * typical[second.Index];
                    yield return new WeightedCut([first, second], probability * Math.Sqrt(carriedMw) / ends.Length);
                }
            }
        }
    }

    // By branch: the departure in which it alone goes down, or null if there is none.
    private Departure?[] FindOutagesOfBranches(GridNetwork network)
    {
        var outages = new Departure?[network.Branches.Length];
        foreach (var departure in _departures.All)
        {
            if (_categories[departure.Variable] == Category.Branch && departure.Changes is [{ State: Mode.Down }])
            {
                outages[departure.Variable - network.FirstBranch] = departure;
            }
        }

        return outages;
    }
}
