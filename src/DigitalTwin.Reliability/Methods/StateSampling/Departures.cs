namespace DigitalTwin.Reliability;

/// <summary>
/// One <i>factor</i> of the system in a state other than its starting one: an outage, or a repair. A factor is a
/// variable, or a few that an indirect coupling ties together, and is independent of all other factors.
/// </summary>
/// <param name="Index">Its place in <see cref="Departures.All"/>, which alone decides whether two are equal.</param>
/// <param name="Changes">The variables that differ from the start. Only a factor with several can have several.</param>
/// <param name="Probability">By instant.</param>
/// <param name="LogOdds">By instant: the logarithm of its probability over that of the factor's starting state.</param>
internal sealed record Departure(int Index, int Factor, Change[] Changes, double[] Probability, double[] LogOdds)
{
    /// <summary>The first variable that it changes, which is usually the only one.</summary>
    public int Variable => Changes[0].Variable;

    public bool Equals(Departure? other) => Index == other?.Index;

    public override int GetHashCode() => Index;
}

/// <summary>
/// Every way in which a scenario can leave its starting state. Factors are independent, so a state is a set of
/// departures of different factors, and its probability at any instant is a product in closed form. Immutable.
/// </summary>
internal sealed class Departures
{
    // Stands in for a probability of zero, so that logarithms can be added and taken away again.
    private const double LeastProbability = 1e-300;

    // By instant: the logarithm of the probability that every factor is in its starting state.
    private readonly double[] _logOfNone;

    /// <param name="withServices">False leaves out the ICT where no coupling lets it bear on load.</param>
    /// <exception cref="MethodNotValidException">Indirect couplings tie too many variables together.</exception>
    public Departures(Scenario scenario, Instants instants, bool withServices)
    {
        // Blocks that are alike have the same probabilities, so those are found once for each likeness.
        Dictionary<object, FactorOdds> oddsByLikeness = [];
        List<Departure> all = [];
        List<int> firstOfFactor = [];
        _logOfNone = new double[instants.Count];
        foreach (var (factor, block) in FactorsOf(scenario, withServices).Index())
        {
            if (!oddsByLikeness.TryGetValue(block.Likeness, out var odds))
            {
                odds = OddsOf(block, instants);
                oddsByLikeness[block.Likeness] = odds;
            }

            Vectors.Add(odds.LogOfStart, _logOfNone);
            firstOfFactor.Add(all.Count);
            foreach (var other in odds.OtherStates)
            {
                var changes = ChangesOf(block, other.State);
                all.Add(new Departure(Index: all.Count, factor, changes, other.Probability, other.LogOdds));
            }
        }

        All = [.. all];
        FirstOfFactor = [.. firstOfFactor, all.Count];
    }

    /// <summary>In order of factor.</summary>
    public Departure[] All { get; }

    /// <summary>By factor, and one more: where its departures begin in <see cref="All"/>.</summary>
    public int[] FirstOfFactor { get; }

    public int FactorCount => FirstOfFactor.Length - 1;

    /// <summary>
    /// Whether a scenario can be split into factors. It cannot if indirect couplings tie too many variables together,
    /// or if <see cref="PathNeeds"/> finds a reason. Then only paths can follow it.
    /// </summary>
    public static bool CanFactorise(Scenario scenario)
    {
        if (PathNeeds.OfAdequacy(scenario) is not null)
        {
            return false;
        }

        try
        {
            var coupled = IndirectRates.For(scenario)?.Elements.ToHashSet();
            return coupled is null || Block.Holding(scenario, coupled, new Supports(scenario)).Length > 0;
        }
        catch (MethodNotValidException)
        {
            return false;
        }
    }

    /// <summary>The part of <see cref="All"/>, or of any array by departure, that belongs to one factor.</summary>
    public Range RangeOf(int factor) => FirstOfFactor[factor]..FirstOfFactor[factor + 1];

    /// <summary>Finds the importance weight of a state: its true probability over its chance of being drawn.</summary>
    /// <param name="logDensity">The logarithm of its chance of being drawn.</param>
    /// <param name="weights">Receives the weight at each instant.</param>
    public void Weigh(List<Departure> state, double logDensity, double[] weights)
    {
        _logOfNone.CopyTo(weights, 0);
        foreach (var departure in state)
        {
            Vectors.Add(departure.LogOdds, weights);
        }

        for (var instant = 0; instant < weights.Length; instant++)
        {
            var weight = Math.Exp(weights[instant] - logDensity);
            weights[instant] = weight > Vectors.Negligible ? weight : 0;
        }
    }

    private static IEnumerable<Block> FactorsOf(Scenario scenario, bool withServices)
    {
        var ictCount = scenario.Model.Graph.Count;
        var ictMatters = withServices || scenario.Model.Couplings.Length > 0;
        var variables = scenario.RandomVariables.Where(variable => ictMatters || variable >= ictCount).ToHashSet();
        var blocks = Block.Holding(scenario, variables, new Supports(scenario));

        // The grid comes first, so that a run which is cut short has looked at what matters most.
        bool IsIctOnly(Block block) => block.Variables[^1] < ictCount;
        return blocks.OrderBy(IsIctOnly);
    }

    // A block lists its starting state first.
    private static Change[] ChangesOf(Block block, int state)
    {
        List<Change> changes = new(block.Variables.Length);
        for (var place = 0; place < block.Variables.Length; place++)
        {
            if (block.States[state][place] != block.States[0][place])
            {
                changes.Add(new Change(block.Variables[place], block.States[state][place]));
            }
        }

        return [.. changes];
    }

    private static FactorOdds OddsOf(Block block, Instants instants)
    {
        var byState = block.Probabilities(instants.Hours);
        var logOfStart = Logarithms(byState[0]);
        List<StateOdds> otherStates = [];
        foreach (var (state, probability) in byState.Index().Skip(1))
        {
            if (probability.Max() > Vectors.Negligible)
            {
                var logOdds = Logarithms(probability);
                Vectors.AddScaled(logOfStart, times: -1, logOdds);
                otherStates.Add(new StateOdds(state, probability, logOdds));
            }
        }

        return new FactorOdds(logOfStart, [.. otherStates]);
    }

    private static double[] Logarithms(double[] probabilities) =>
        Array.ConvertAll(probabilities, probability => Math.Log(Math.Max(probability, LeastProbability)));

    /// <summary>How likely a factor's states are.</summary>
    /// <param name="LogOfStart">By instant: the logarithm of the probability of its starting state.</param>
    private sealed record FactorOdds(double[] LogOfStart, StateOdds[] OtherStates);

    /// <summary>One state of a factor, with the arrays that its <see cref="Departure"/> gets.</summary>
    private sealed record StateOdds(int State, double[] Probability, double[] LogOdds);
}
