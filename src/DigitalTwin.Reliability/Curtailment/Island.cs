namespace DigitalTwin.Reliability.Curtailment;

/// <param name="Load">Its index in the grid.</param>
/// <param name="Bus">Its bus's index in the island.</param>
internal readonly record struct IslandLoad(int Load, int Bus, int Priority);

/// <summary>
/// Sheds load in one connected part of a grid: the least total, then by priority, then in proportion to demand as far as the
/// network allows. Nodal prices from earlier solves bound the total from below. Where a trial dispatch meets that bound, the
/// answer is proven and the solver is not called.
/// </summary>
internal sealed class Island(int[] buses, Line[] lines, IslandLoad[] loads)
{
    private const double Tolerance = 1e-9;
    private const int MostCuts = 24;

    private readonly TrialDispatch? _trial = lines.Any(line => double.IsFinite(line.RatingMw))
        ? new TrialDispatch(new EliminationOrder(buses.Length, lines))
        : null;
    private readonly int[][] _lowestPriorityFirst =
        [.. loads.Index().GroupBy(load => load.Item.Priority, load => load.Index).OrderBy(group => group.Key).Select(group => group.ToArray())];
    private readonly List<Cut> _cuts = [];
    private readonly Cut _copperPlate = new(Vectors.Ones(buses.Length), 0);
    private readonly double[] _supply = new double[buses.Length];
    private readonly double[] _served = new double[buses.Length];
    private readonly double[] _demand = new double[loads.Length];
    private readonly double[] _shed = new double[loads.Length];

    public void AddShed(ReadOnlySpan<double> supplyByBus, double[] demandByLoad, double[] shedByLoad)
    {
        for (var bus = 0; bus < buses.Length; bus++)
        {
            _supply[bus] = supplyByBus[buses[bus]];
        }

        for (var load = 0; load < loads.Length; load++)
        {
            _demand[load] = demandByLoad[loads[load].Load];
        }

        if (loads.Length == 0)
        {
            return;
        }

        var (best, bound) = (_copperPlate, Bound(_copperPlate));
        foreach (var cut in _cuts)
        {
            if (Bound(cut) is var higher && higher > bound + Tolerance)
            {
                (best, bound) = (cut, higher);
            }
        }

        if (!TryShed(best, bound))
        {
            Solve(bound);
        }

        for (var load = 0; load < loads.Length; load++)
        {
            shedByLoad[loads[load].Load] += _shed[load];
        }
    }

    private void Solve(double knownBound)
    {
        using var program = new SheddingProgram(_supply, lines, loads, _demand);
        var (total, prices) = program.LeastTotal();
        if (total <= Shed.ThresholdMw / 10)
        {
            Array.Clear(_shed);
            return;
        }

        var cut = new Cut(prices, Bound(new Cut(prices, 0)) - total);
        if (total > knownBound + Shed.ThresholdMw)
        {
            _cuts.RemoveRange(0, _cuts.Count < MostCuts ? 0 : 1);
            _cuts.Add(cut);
        }

        if (!TryShed(cut, total))
        {
            program.Share(total, _lowestPriorityFirst, _shed);
        }
    }

    // The dual objective. Prices that were feasible for one supply and demand are feasible for all.
    private double Bound(Cut cut)
    {
        var bound = -cut.Congestion;
        for (var load = 0; load < loads.Length; load++)
        {
            bound += _demand[load] * Math.Min(cut.Prices[loads[load].Bus], 1);
        }

        for (var bus = 0; bus < _supply.Length; bus++)
        {
            bound -= _supply[bus] * Math.Max(cut.Prices[bus], 0);
        }

        return bound;
    }

    private bool TryShed(Cut cut, double total)
    {
        Array.Clear(_shed);
        var shared = total <= Tolerance || TryShare(cut.Prices, total);
        if (_trial is null || !shared)
        {
            return _trial is null;
        }

        Array.Clear(_served);
        for (var load = 0; load < loads.Length; load++)
        {
            _served[loads[load].Bus] += _demand[load] - _shed[load];
        }

        return _trial.CanServe(_served, _supply) && !_trial.IsShort(_trial.Flow.References[0]);
    }

    // In every optimum a load priced above 1 is shed whole and one priced below 1 is spared. The others share the rest.
    private bool TryShare(double[] prices, double total)
    {
        for (var load = 0; load < loads.Length; load++)
        {
            _shed[load] = prices[loads[load].Bus] > 1 + Tolerance ? _demand[load] : 0;
            total -= _shed[load];
        }

        foreach (var equals in _lowestPriorityFirst)
        {
            var sheddable = 0.0;
            foreach (var load in equals)
            {
                sheddable += Math.Abs(prices[loads[load].Bus] - 1) <= Tolerance ? _demand[load] : 0;
            }

            var fraction = sheddable > 0 ? Math.Clamp(total / sheddable, 0, 1) : 0;
            foreach (var load in equals)
            {
                _shed[load] += Math.Abs(prices[loads[load].Bus] - 1) <= Tolerance ? _demand[load] * fraction : 0;
            }

            total -= sheddable * fraction;
        }

        return Math.Abs(total) <= 10 * Tolerance;
    }

    /// <param name="Prices">The shed that one more megawatt of demand causes, by bus.</param>
    /// <param name="Congestion">The sum of line ratings times their prices.</param>
    private sealed record Cut(double[] Prices, double Congestion);
}
