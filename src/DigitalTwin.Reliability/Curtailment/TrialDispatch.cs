namespace DigitalTwin.Reliability.Curtailment;

/// <summary>Looks quickly for a dispatch within all ratings. Finding one is a proof; not finding one proves nothing.</summary>
internal sealed class TrialDispatch(int buses, Line[] lines)
{
    private const double ToleranceMw = 2e-8;
    private const int MostCorrections = 8;

    private readonly DcPowerFlow _flow = new(buses, lines);
    private readonly (double[] Factors, int[] Ascending)?[] _sensitivities = new (double[], int[])?[lines.Length];
    private readonly double[] _output = new double[buses];
    private readonly double[] _angles = new double[buses];

    public bool CanServe(double[] load, double[] capacity)
    {
        var (needed, available) = (load.Sum(), capacity.Sum());
        if (needed > available + ToleranceMw)
        {
            return false;
        }

        var usage = available > 0 ? Math.Min(1, needed / available) : 0;
        for (var bus = 0; bus < buses; bus++)
        {
            _output[bus] = capacity[bus] * usage;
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
        for (var bus = 0; bus < buses; bus++)
        {
            _angles[bus] = _output[bus] - load[bus];
        }

        _flow.Solve(_angles);
        var (worst, excess, sign) = (-1, ToleranceMw, 0);
        for (var i = 0; i < lines.Length; i++)
        {
            var flow = lines[i].Susceptance * (_angles[lines[i].From] - _angles[lines[i].To]);
            if (Math.Abs(flow) - lines[i].RatingMw > excess)
            {
                (worst, excess, sign) = (i, Math.Abs(flow) - lines[i].RatingMw, Math.Sign(flow));
            }
        }

        return (worst, sign * excess);
    }

    // Moves output from the buses that load the line most to those that load it least.
    private bool TryRelieve(int line, double signedExcess, double[] capacity)
    {
        var (factors, ascending) = _sensitivities[line] ??= DistributionFactors(lines[line]);
        var direction = Math.Sign(signedExcess);
        var (raise, lower) = direction > 0 ? (0, buses - 1) : (buses - 1, 0);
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
        var factors = new double[buses];
        (factors[line.From], factors[line.To]) = (line.Susceptance, -line.Susceptance);
        _flow.Solve(factors);
        return (factors, [.. Enumerable.Range(0, buses).OrderBy(bus => factors[bus])]);
    }
}
