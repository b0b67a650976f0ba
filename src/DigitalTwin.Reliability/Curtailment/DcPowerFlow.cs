namespace DigitalTwin.Reliability.Curtailment;

/// <summary>Solves Bθ = P on every island of a network. The last bus of each to be eliminated is its reference. One per thread.</summary>
internal sealed class DcPowerFlow(EliminationOrder order)
{
    private readonly double[] _edges = new double[order.EdgeCount];
    private readonly double[] _shares = new double[order.Spokes.Length];
    private readonly double[] _reactances = new double[order.Steps.Length];

    /// <summary>By line; zero while it is out.</summary>
    public double[] Susceptances { get; } = new double[order.Lines.Length];

    /// <summary>By bus: the reference of its island.</summary>
    public int[] ReferenceOf { get; } = new int[order.Steps.Length];

    public List<int> References { get; } = [];

    /// <param name="lineOut">Positive for the lines that are out, apart from the normally open ones; empty if none is.</param>
    public void Use(ReadOnlySpan<double> lineOut)
    {
        Array.Clear(_edges);
        var (lines, spokes, meshes, edges) = (order.Lines, order.Spokes, order.Meshes, _edges);
        for (var line = 0; line < lines.Length; line++)
        {
            edges[order.EdgeOfLine[line]] += Susceptances[line] = lines[line].Open
                || (line < lineOut.Length && lineOut[line] > 0) ? 0 : lines[line].Susceptance;
        }

        // The star-mesh transform: it only adds positive numbers, so it needs no pivoting.
        var (first, mesh) = (0, 0);
        foreach (var (bus, degree) in order.Steps)
        {
            var total = 0.0;
            for (var i = first; i < first + degree; i++)
            {
                total += edges[spokes[i].Edge];
            }

            _reactances[bus] = total > 0 ? 1 / total : 0;
            for (var i = first; i < first + degree; i++)
            {
                var share = _shares[i] = edges[spokes[i].Edge] * _reactances[bus];
                for (var j = first; j < i; j++)
                {
                    edges[meshes[mesh++]] += share * edges[spokes[j].Edge];
                }
            }

            first += degree;
        }

        FindIslands();
    }

    /// <summary>Replaces balanced injections by angles, scaled so that susceptance × difference is a flow in the same unit.</summary>
    public void Solve(double[] values)
    {
        var (steps, spokes, shares, spoke) = (order.Steps, order.Spokes, _shares, 0);
        foreach (var (bus, degree) in steps)
        {
            for (var end = spoke + degree; spoke < end; spoke++)
            {
                values[spokes[spoke].Bus] += values[bus] * shares[spoke];
            }
        }

        for (var step = steps.Length - 1; step >= 0; step--)
        {
            var (bus, degree) = steps[step];
            var angle = values[bus] * _reactances[bus];
            for (var end = spoke - degree; spoke > end; spoke--)
            {
                angle += values[spokes[spoke - 1].Bus] * shares[spoke - 1];
            }

            values[bus] = angle;
        }
    }

    private void FindIslands()
    {
        References.Clear();
        for (var (step, spoke) = (order.Steps.Length - 1, _shares.Length); step >= 0; step--)
        {
            var (bus, degree) = order.Steps[step];
            var reference = bus;
            for (var end = spoke - degree; spoke > end; spoke--)
            {
                reference = _shares[spoke - 1] > 0 ? ReferenceOf[order.Spokes[spoke - 1].Bus] : reference;
            }

            if ((ReferenceOf[bus] = reference) == bus)
            {
                References.Add(bus);
            }
        }
    }
}
