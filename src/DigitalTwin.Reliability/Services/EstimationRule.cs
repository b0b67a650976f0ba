using System.Collections.Concurrent;
using DigitalTwin.Reliability.Curtailment;

namespace DigitalTwin.Reliability.Services;

/// <summary>The state estimation automaton (Narayan et al. 2023, fig. 6).</summary>
internal sealed class EstimationRule : ServiceRule
{
    private const int MostKnown = 100_000;

    private readonly GridNetwork _network;
    private readonly (int Node, int Bus, bool Injection, bool Flows)[] _sensors;
    private readonly int[] _pseudoBuses;
    private readonly int _mostPseudo;
    private readonly ConcurrentDictionary<StateKey, Judgement> _known = [];
    private int _added;

    public EstimationRule(StateEstimationService service, Dictionary<string, int> components, Dictionary<string, int> services, GridNetwork network)
        : base(service, components, services)
    {
        _network = network;
        var places = service.FieldNodes.Index().ToDictionary(node => node.Item, node => node.Index);
        _sensors = [.. service.Sensors.Select(sensor => (places[sensor.Node], network.BusIndex[sensor.Bus], sensor.MeasuresInjection, sensor.MeasuresFlows))];
        _pseudoBuses = [.. service.Pseudo.Buses.Select(bus => network.BusIndex[bus])];
        _mostPseudo = service.Pseudo.Max ?? int.MaxValue;
    }

    public override bool ReadsTopology => true;

    public override Judgement Judge(bool[] heard, int heardCount, bool[] branchOut)
    {
        var key = default(StateKey);
        for (var from = 0; heard.AsSpan(from).IndexOf(false) is var offset and >= 0; from += offset + 1)
        {
            key ^= StateKey.Of(from + offset, 0);
        }

        for (var from = 0; branchOut.AsSpan(from).IndexOf(true) is var offset and >= 0; from += offset + 1)
        {
            key ^= StateKey.Of(from + offset, 1);
        }

        if (!_known.TryGetValue(key, out var judgement))
        {
            if (Interlocked.Increment(ref _added) % MostKnown == 0)
            {
                _known.Clear();
            }

            _known[key] = judgement = JudgeAfresh(heard, branchOut);
        }

        return judgement;
    }

    private Judgement JudgeAfresh(bool[] heard, bool[] branchOut)
    {
        var jacobian = new Observability(_network, branchOut);
        foreach (var (node, bus, injection, flows) in _sensors)
        {
            jacobian.Measure(bus, injection && heard[node], flows && heard[node]);
        }

        var shortfall = jacobian.RankShortfall();
        if (shortfall == 0)
        {
            return new Judgement(ServiceState.Normal, 0);
        }

        // If all pseudo-measurements together give full rank, then so do some 'shortfall' of them.
        foreach (var bus in _pseudoBuses)
        {
            jacobian.Measure(bus, injection: true, flows: false);
        }

        return new Judgement(shortfall <= _mostPseudo && jacobian.RankShortfall() == 0 ? ServiceState.Limited : ServiceState.Failed, shortfall);
    }
}
