namespace DigitalTwin.Model;

/// <summary>The ICT network with nodes, then links, numbered as in <see cref="TwinModel.Components"/>. Immutable.</summary>
public sealed class IctGraph
{
    private readonly (int Link, int Node)[][] _neighbours;
    private readonly bool[] _forwards;

    public IctGraph(IctNetwork network)
    {
        var index = network.Nodes.Index().ToDictionary(node => node.Item.Id, node => node.Index);
        var neighbours = network.Nodes.Select(_ => new List<(int, int)>()).ToArray();
        foreach (var (number, link) in network.Links.Index())
        {
            neighbours[index[link.From]].Add((index.Count + number, index[link.To]));
            neighbours[index[link.To]].Add((index.Count + number, index[link.From]));
        }

        _neighbours = [.. neighbours.Select(list => list.ToArray())];
        _forwards = [.. network.Nodes.Select(node => node.Kind.Forwards())];
        Count = network.Nodes.Count + network.Links.Count;
    }

    public int NodeCount => _forwards.Length;

    /// <summary>Nodes and links.</summary>
    public int Count { get; }

    public ReadOnlySpan<(int Link, int Node)> Neighbours(int node) => _neighbours[node];

    public bool Forwards(int node) => _forwards[node];

    /// <summary>What a probe from a node gets to: a blocked component is itself reached, but nothing behind it.</summary>
    public bool[] ReachedFrom(int origin, Func<int, bool> blocked)
    {
        var reached = new bool[Count];
        reached[origin] = true;
        Stack<int> open = new([origin]);
        while (open.TryPop(out var current))
        {
            foreach (var (link, node) in _neighbours[current])
            {
                reached[link] = true;
                if (!reached[node] && !blocked(link))
                {
                    reached[node] = true;
                    if (_forwards[node] && !blocked(node))
                    {
                        open.Push(node);
                    }
                }
            }
        }

        return reached;
    }
}
