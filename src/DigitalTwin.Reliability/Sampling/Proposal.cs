using DigitalTwin.Reliability.Enumeration;

namespace DigitalTwin.Reliability.Sampling;

/// <summary>
/// A distribution of states that meets rare losses often. It mixes three: force one known cut; raise every departure by its
/// share in the cuts; raise all departures blindly. The last keeps the weights bounded for losses that no known cut explains.
/// Whatever the cuts, dividing by <see cref="Density"/> makes an estimate unbiased. Immutable.
/// </summary>
internal sealed class Proposal
{
    private const double BlindShare = 0.15;

    private readonly double[][] _nominal;
    private readonly Choice[][] _cuts;
    private readonly double[] _cumulative;
    private readonly ILookup<Choice, Choice[]> _cutsByFirst;
    private readonly double _cutsProbability;
    private readonly double[] _shares;
    private readonly Product[] _products;

    /// <param name="nominal">By factor and term: a typical probability over the horizon.</param>
    /// <param name="cuts">Minimal sets of departures that shed load, each in order of factor.</param>
    /// <param name="departures">How many departures the blind part should add to a typical state.</param>
    public Proposal(double[][] nominal, Choice[][] cuts, double departures)
    {
        (_nominal, _cuts) = (nominal, cuts);
        var total = 0.0;
        _cumulative = [.. cuts.Select(cut => total += Probability(cut))];
        _cutsProbability = total;
        _cutsByFirst = cuts.ToLookup(cut => cut[0]);

        var inCuts = Array.ConvertAll(nominal, terms => new double[terms.Length]);
        foreach (var cut in cuts)
        {
            var share = Probability(cut) / total;
            Array.ForEach(cut, choice => inCuts[choice.Factor][choice.Term] += share);
        }

        var blind = Math.Min(0.5, departures / Math.Max(1, nominal.Count(terms => terms.Length > 1)));
        _shares = cuts.Length > 0 ? [(1 - BlindShare) / 2, (1 - BlindShare) / 2, BlindShare] : [0, 0.3, 0.7];
        _products =
        [
            new Product(nominal, nominal),
            new Product(nominal, [.. nominal.Zip(inCuts, Raised)]),
            new Product(nominal, [.. nominal.Select(terms => Raised(terms, Evenly(terms, blind)))]),
        ];
    }

    /// <summary>Fills in a state's departures, in order of factor.</summary>
    public void Draw(ref RandomStream random, List<Choice> departures)
    {
        var part = Vectors.Pick(_shares, random.Next());
        var forced = part == 0 ? PickCut(random.Next()) : [];
        var (next, chances) = (0, _products[part].Chances);
        departures.Clear();
        for (var factor = 0; factor < chances.Length; factor++)
        {
            var uniform = random.Next();
            var term = next < forced.Length && forced[next].Factor == factor ? forced[next++].Term
                : uniform < chances[factor][0] ? 0
                : Vectors.Pick(chances[factor], uniform);
            if (term > 0)
            {
                departures.Add(new Choice(factor, term));
            }
        }
    }

    /// <summary>The probability of drawing a state, over its nominal probability.</summary>
    public double Density(List<Choice> departures)
    {
        var matches = 0;
        foreach (var first in departures)
        {
            matches += _cutsByFirst[first].Count(cut => Array.TrueForAll(cut, departures.Contains));
        }

        return (matches > 0 ? _shares[0] * matches / _cutsProbability : 0)
            + (_shares[1] * _products[1].Ratio(departures)) + (_shares[2] * _products[2].Ratio(departures));
    }

    private static double[] Raised(double[] nominal, double[] extra)
    {
        var added = extra.Sum();
        var kept = Math.Min(0.9, added);
        return [.. nominal.Select((chance, term) => (chance * (1 - kept)) + (added > 0 ? extra[term] * kept / added : 0))];
    }

    // By a root of the probability, so that a unit with many unlikely states does not spend its share on them.
    private static double[] Evenly(double[] nominal, double total)
    {
        double[] roots = [0, .. nominal.Skip(1).Select(chance => Math.Pow(chance, 0.25))];
        var sum = roots.Sum();
        return Array.ConvertAll(roots, root => sum > 0 ? total * root / sum : 0);
    }

    private double Probability(Choice[] cut) => cut.Aggregate(1.0, (product, choice) => product * _nominal[choice.Factor][choice.Term]);

    private Choice[] PickCut(double uniform)
    {
        var found = Array.BinarySearch(_cumulative, uniform * _cutsProbability);
        return _cuts[Math.Min(_cuts.Length - 1, found >= 0 ? found : ~found)];
    }

    private sealed class Product(double[][] nominal, double[][] chances)
    {
        private readonly double _withoutDepartures = Math.Exp(nominal.Zip(chances, (usual, drawn) => Math.Log(drawn[0] / usual[0])).Sum());

        public double[][] Chances => chances;

        public double Ratio(List<Choice> departures)
        {
            var ratio = _withoutDepartures;
            foreach (var (factor, term) in departures)
            {
                ratio *= chances[factor][term] / chances[factor][0] * nominal[factor][0] / nominal[factor][term];
            }

            return ratio;
        }
    }
}
