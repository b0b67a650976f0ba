namespace DigitalTwin.Reliability.Curtailment;

/// <summary>
/// The pattern of a sparse elimination of a network's buses, least connected first. It holds whichever lines are out, so it is
/// found once. An edge is a pair of buses that a line joins, or that elimination does. Immutable.
/// </summary>
internal sealed class EliminationOrder
{
    public EliminationOrder(int buses, Line[] lines)
    {
        Lines = lines;
        var graph = Enumerable.Range(0, buses).Select(_ => (Dictionary<int, int>?)[]).ToArray();
        int Edge(int from, int to) => graph[from]!.TryGetValue(to, out var edge) ? edge : graph[from]![to] = graph[to]![from] = EdgeCount++;
        EdgeOfLine = [.. lines.Select(line => Edge(line.From, line.To))];

        List<(int, int)> steps = [], spokes = [];
        List<int> meshes = [];
        var queue = new PriorityQueue<int, int>(graph.Select((neighbours, bus) => (bus, neighbours!.Count)));
        while (queue.TryDequeue(out var bus, out var degree))
        {
            if (graph[bus]?.Count != degree)
            {
                continue;
            }

            var star = graph[bus]!.Select(neighbour => (Bus: neighbour.Key, Edge: neighbour.Value)).ToArray();
            for (var i = 0; i < star.Length; i++)
            {
                graph[star[i].Bus]!.Remove(bus);
                for (var j = 0; j < i; j++)
                {
                    meshes.Add(Edge(star[i].Bus, star[j].Bus));
                }
            }

            Array.ForEach(star, spoke => queue.Enqueue(spoke.Bus, graph[spoke.Bus]!.Count));
            steps.Add((bus, star.Length));
            spokes.AddRange(star);
            graph[bus] = null;
        }

        (Steps, Spokes, Meshes) = ([.. steps], [.. spokes], [.. meshes]);
    }

    public Line[] Lines { get; }

    public int EdgeCount { get; private set; }

    public int[] EdgeOfLine { get; }

    /// <summary>Every bus, with how many neighbours it has left when its turn comes.</summary>
    public (int Bus, int Degree)[] Steps { get; }

    /// <summary>Those neighbours, step after step.</summary>
    public (int Bus, int Edge)[] Spokes { get; }

    /// <summary>The edge between each of them and each earlier one of the same step.</summary>
    public int[] Meshes { get; }
}
