namespace DigitalTwin.Dashboard.Drawing;

/// <summary>
/// The fastest path from some spare hosts to every ICT node, by the model's latencies. A node is reached from the first
/// of the hosts that can reach it. Immutable.
/// </summary>
internal sealed class IctPaths
{
    private const int None = -1;

    // Of two paths that are equally fast, the one with fewer links wins.
    private const double MsForEachLink = 1e-3;

    private readonly bool[] _reached;

    // By node: the last link of its path, and the node at that link's other end.
    private readonly (int Link, int Node)[] _uplinks;

    /// <param name="works">By the index of a node or link.</param>
    public IctPaths(CompiledModel model, IEnumerable<int> hosts, Func<int, bool> works)
    {
        _reached = new bool[model.Graph.NodeCount];
        _uplinks = [.. _reached.Select(_ => (None, None))];
        foreach (var host in hosts.Where(works))
        {
            Search(model, host, works);
        }
    }

    public bool Reaches(int node) => _reached[node];

    /// <summary>The nodes and links in turn, from a node back to its host. Empty if it is not reached.</summary>
    public IEnumerable<int> PathFrom(int node)
    {
        for (var current = node; current != None && _reached[current]; current = _uplinks[current].Node)
        {
            yield return current;
            if (_uplinks[current].Link != None)
            {
                yield return _uplinks[current].Link;
            }
        }
    }

    // Dijkstra's algorithm, on the nodes that no earlier host has reached.
    private void Search(CompiledModel model, int host, Func<int, bool> works)
    {
        double LatencyMs(int component) => ((IctComponent)model.Components[component]).Latency.Milliseconds;

        var pending = new PriorityQueue<(int Node, int Link, int From), double>();
        pending.Enqueue((host, None, None), 0);
        while (pending.TryDequeue(out var step, out var elapsedMs))
        {
            var isHost = step.Node == host;
            if (_reached[step.Node] && !isHost)
            {
                continue;
            }

            if (!_reached[step.Node])
            {
                _reached[step.Node] = true;
                _uplinks[step.Node] = (step.Link, step.From);
            }

            if (!isHost && !model.Graph.Forwards(step.Node))
            {
                continue;
            }

            foreach (var (link, node) in model.Graph.Neighbours(step.Node))
            {
                if (!_reached[node] && works(link) && works(node))
                {
                    var totalMs = elapsedMs + LatencyMs(link) + LatencyMs(node) + MsForEachLink;
                    pending.Enqueue((node, link, step.Node), totalMs);
                }
            }
        }
    }
}
