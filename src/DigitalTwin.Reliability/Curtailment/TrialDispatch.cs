namespace DigitalTwin.Reliability.Curtailment;

/// <summary>Looks quickly for a dispatch within all ratings. Finding one is a proof; not finding one proves nothing. One per thread.</summary>
internal sealed class TrialDispatch
{
    private const double ToleranceMw = 2e-8;
    private const int MostCorrections = 8;

    private readonly Line[] _lines;
    private readonly bool _isRated;
    private readonly Dictionary<int, (double[] Factors, int[] Ascending)> _sensitivities = [];
    private readonly double[] _output;
    private readonly double[] _angles;

    // By an island's reference bus.
    private readonly (double Needed, double Available)[] _balances;

    public TrialDispatch(EliminationOrder order)
    {
        (_lines, _isRated, Flow) = (order.Lines, order.Lines.Any(line => double.IsFinite(line.RatingMw)), new DcPowerFlow(order));
        (_output, _angles, _balances) = (new double[order.Steps.Length], new double[order.Steps.Length], new (double, double)[order.Steps.Length]);
        Use([]);
    }

    public DcPowerFlow Flow { get; }

    /// <inheritdoc cref="DcPowerFlow.Use"/>
    public void Use(ReadOnlySpan<double> lineOut)
    {
        Flow.Use(lineOut);
        _sensitivities.Clear();
    }

    /// <summary>Whether an island had less capacity than load in the last trial, and so was left out of it.</summary>
    public bool IsShort(int reference) => _balances[reference].Needed > _balances[reference].Available + ToleranceMw;

    /// <summary>Whether every island that is not short can serve its load. Both are given by bus.</summary>
    public bool CanServe(double[] load, ReadOnlySpan<double> capacity)
    {
        Array.Clear(_balances);
        var references = Flow.ReferenceOf;
        for (var bus = 0; bus < load.Length; bus++)
        {
            ref var balance = ref _balances[references[bus]];
            balance.Needed += load[bus];
            balance.Available += capacity[bus];
        }

        if (!_isRated || (Flow.References is [var only] && IsShort(only)))
        {
            return true;
        }

        for (var bus = 0; bus < load.Length; bus++)
        {
            var (needed, available) = _balances[references[bus]];
            _output[bus] = needed > available + ToleranceMw ? load[bus] : capacity[bus] > 0 ? capacity[bus] * Math.Min(1, needed / available) : 0;
        }

        for (var corrections = 0; ; corrections++)
        {
            var (line, excess) = WorstOverload(load);
            if (line < 0 || corrections == MostCorrections || !TryRelieve(line, excess, capacity))
            {
                return line < 0;
            }
        }
    }

    private (int Line, double SignedExcess) WorstOverload(double[] load)
    {
        for (var bus = 0; bus < load.Length; bus++)
        {
            _angles[bus] = _output[bus] - load[bus];
        }

        Flow.Solve(_angles);
        var (worst, excess, sign) = (-1, ToleranceMw, 0);
        for (var i = 0; i < _lines.Length; i++)
        {
            var flow = Flow.Susceptances[i] * (_angles[_lines[i].From] - _angles[_lines[i].To]);
            if (Math.Abs(flow) - _lines[i].RatingMw > excess)
            {
                (worst, excess, sign) = (i, Math.Abs(flow) - _lines[i].RatingMw, Math.Sign(flow));
            }
        }

        return (worst, sign * excess);
    }

    // Moves output from the buses that load the line most to those that load it least.
    private bool TryRelieve(int line, double signedExcess, ReadOnlySpan<double> capacity)
    {
        var (factors, ascending) = _sensitivities.TryGetValue(line, out var known) ? known : _sensitivities[line] = DistributionFactors(_lines[line]);
        var direction = Math.Sign(signedExcess);
        var (raise, lower) = direction > 0 ? (0, ascending.Length - 1) : (ascending.Length - 1, 0);
        var excess = Math.Abs(signedExcess);
        while (excess > ToleranceMw / 2)
        {
            var (up, down) = (ascending[raise], ascending[lower]);
            var relief = direction * (factors[down] - factors[up]);
            if (relief < 1e-9)
            {
                return false;
            }

            var (room, spare) = (capacity[up] - _output[up], _output[down]);
            var moved = Math.Min(excess / relief, Math.Min(room, spare));
            _output[up] += moved;
            _output[down] -= moved;
            excess -= moved * relief;
            (raise, lower) = room <= spare ? (raise + direction, lower) : (raise, lower - direction);
        }

        return true;
    }

    private (double[] Factors, int[] Ascending) DistributionFactors(Line line)
    {
        var factors = new double[_angles.Length];
        (factors[line.From], factors[line.To]) = (line.Susceptance, -line.Susceptance);
        Flow.Solve(factors);
        return (factors, [.. Enumerable.Range(0, factors.Length)
            .Where(bus => Flow.ReferenceOf[bus] == Flow.ReferenceOf[line.From]).OrderBy(bus => factors[bus])]);
    }
}
