namespace DigitalTwin.Reliability.Curtailment;

/// <summary>Solves Bθ = P on one island by sparse elimination, least connected bus first. The last bus is the reference.</summary>
internal sealed class DcPowerFlow
{
    private readonly List<(int Bus, double Total, (int Bus, double Share)[] Neighbours)> _eliminated = [];

    public DcPowerFlow(int buses, Line[] lines)
    {
        var graph = Enumerable.Range(0, buses).Select(_ => (Dictionary<int, double>?)[]).ToArray();
        void Connect(int from, int to, double susceptance) => graph[from]![to] = graph[from]!.GetValueOrDefault(to) + susceptance;
        foreach (var line in lines)
        {
            Connect(line.From, line.To, line.Susceptance);
            Connect(line.To, line.From, line.Susceptance);
        }

        var queue = new PriorityQueue<int, int>(graph.Select((neighbours, bus) => (bus, neighbours!.Count)));
        while (queue.TryDequeue(out var bus, out var degree))
        {
            if (graph[bus] is not { } neighbours || neighbours.Count != degree)
            {
                continue;
            }

            // The star-mesh transform: it only adds positive numbers, so it needs no pivoting.
            var total = neighbours.Values.Sum();
            foreach (var (first, susceptance) in neighbours)
            {
                graph[first]!.Remove(bus);
                foreach (var (second, other) in neighbours.Where(neighbour => neighbour.Key != first))
                {
                    Connect(first, second, susceptance * other / total);
                }

                queue.Enqueue(first, graph[first]!.Count);
            }

            _eliminated.Add((bus, total, [.. neighbours.Select(neighbour => (neighbour.Key, neighbour.Value / total))]));
            graph[bus] = null;
        }
    }

    /// <summary>Replaces balanced injections by angles, scaled so that susceptance × difference is a flow in the same unit.</summary>
    public void Solve(double[] values)
    {
        foreach (var (bus, _, neighbours) in _eliminated)
        {
            foreach (var (neighbour, share) in neighbours)
            {
                values[neighbour] += values[bus] * share;
            }
        }

        for (var i = _eliminated.Count - 1; i >= 0; i--)
        {
            var (bus, total, neighbours) = _eliminated[i];
            var angle = total > 0 ? values[bus] / total : 0;
            foreach (var (neighbour, share) in neighbours)
            {
                angle += values[neighbour] * share;
            }

            values[bus] = angle;
        }
    }
}
