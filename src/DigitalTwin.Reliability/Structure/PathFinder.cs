using DigitalTwin.Reliability.Markov;

namespace DigitalTwin.Reliability.Structure;

/// <summary>Finds the least latency from a host to every node over working components. One per thread.</summary>
internal sealed class PathFinder(Scenario scenario)
{
    private readonly IctGraph _graph = scenario.Model.Graph;
    private readonly double[]?[] _latencies = new double[scenario.Model.Graph.NodeCount][];
    private readonly long[] _foundFor = new long[scenario.Model.Graph.NodeCount];
    private readonly int[] _open = new int[scenario.Model.Graph.NodeCount];
    private readonly PriorityQueue<int, double> _nearest = new();

    // Where no rule looks at latency, any path will do, and a plain search is quicker.
    private readonly bool _latencyMatters = scenario.Model.Services.Any(service => double.IsFinite(service.MaxLatencyMs))
        || scenario.Model.Couplings.Any(coupling => coupling.Element >= scenario.Model.Network.FirstResponse);

    private int[] _state = [];
    private long _version;

    public void Use(int[] state) => (_state, _version) = (state, _version + 1);

    /// <summary>Milliseconds to each node, both ends included; infinite where there is no path.</summary>
    public double[] From(int host)
    {
        var latencies = _latencies[host] ??= new double[_graph.NodeCount];
        if (_foundFor[host] != _version)
        {
            _foundFor[host] = _version;
            Array.Fill(latencies, double.PositiveInfinity);
            if (Mode.Works(_state[host]))
            {
                latencies[host] = Latency(host);
                if (_latencyMatters)
                {
                    FindFastest(host, latencies);
                }
                else
                {
                    FindAny(host, latencies);
                }
            }
        }

        return latencies;
    }

    private double Latency(int component) => _state[component] switch
    {
        Mode.Up => scenario.LatencyMs[component],
        Mode.Slow => scenario.SlowLatencyMs[component],
        _ => double.PositiveInfinity,
    };

    private void FindAny(int host, double[] latencies)
    {
        var count = 0;
        _open[count++] = host;
        while (count > 0)
        {
            foreach (var (link, node) in _graph.Neighbours(_open[--count]))
            {
                if (double.IsInfinity(latencies[node]) && Mode.Works(_state[link]) && Mode.Works(_state[node]))
                {
                    latencies[node] = 0;
                    if (_graph.Forwards(node))
                    {
                        _open[count++] = node;
                    }
                }
            }
        }
    }

    private void FindFastest(int host, double[] latencies)
    {
        _nearest.Enqueue(host, latencies[host]);
        while (_nearest.TryDequeue(out var current, out var soFar))
        {
            if (soFar > latencies[current])
            {
                continue;
            }

            foreach (var (link, node) in _graph.Neighbours(current))
            {
                var total = soFar + Latency(link) + Latency(node);
                if (total < latencies[node])
                {
                    latencies[node] = total;
                    if (_graph.Forwards(node))
                    {
                        _nearest.Enqueue(node, total);
                    }
                }
            }
        }
    }
}
