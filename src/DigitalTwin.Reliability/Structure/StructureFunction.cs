using DigitalTwin.Reliability.Markov;
using DigitalTwin.Reliability.Services;

namespace DigitalTwin.Reliability.Structure;

/// <summary>
/// Maps a state of the components to service states and to the grid elements that lose control: the state mapping of
/// Falahati et al. 2012. The live twin and every engine ask this one function. One per thread.
/// </summary>
internal sealed class StructureFunction(Scenario scenario)
{
    // A sum of latencies that equals the limit on paper must not exceed it by rounding.
    private const double LatencyTolerance = 1 + 1e-12;

    private readonly CompiledModel _model = scenario.Model;
    private readonly PathFinder _paths = new(scenario);
    private readonly bool[] _branchOut = new bool[scenario.Model.Network.Branches.Length];
    private readonly bool[][] _heard = [.. scenario.Model.Services.Select(service => new bool[service.Nodes.Length])];
    private readonly Dictionary<StateKey, CyberOutcome> _known = [];
    private readonly int _mostKnown = 30_000_000 / (300 + scenario.Model.Couplings.Length + scenario.Model.Services.Length);

    /// <summary>By service: how its best host fared in the last state that was not answered from memory.</summary>
    public HostView[] Views { get; } = new HostView[scenario.Model.Services.Length];

    /// <summary>Whether a variable can change the outcome.</summary>
    public static bool Reads(CompiledModel model, int variable) =>
        variable < (model.Order.ReadsTopology ? model.Network.FirstGenerator : model.Graph.Count);

    /// <param name="key">Fingerprints the variables that it <see cref="Reads"/>.</param>
    public CyberOutcome Evaluate(int[] state, StateKey key)
    {
        if (!_known.TryGetValue(key, out var outcome))
        {
            if (_known.Count >= _mostKnown)
            {
                _known.Clear();
            }

            _known[key] = outcome = Evaluate(state);
        }

        return outcome;
    }

    public CyberOutcome Evaluate(int[] state)
    {
        var outcome = new CyberOutcome(_model);
        _paths.Use(state);
        for (var branch = 0; branch < _branchOut.Length; branch++)
        {
            _branchOut[branch] = _model.Network.Branches[branch].Open || state[_model.Network.FirstBranch + branch] != Mode.Up;
        }

        ApplyControllers(state, outcome);

        // A branch that a failed service takes out changes what estimation sees, unless that service itself rests on estimation.
        ApplyServices(_model.Order.BeforeTopology, state, outcome);
        ApplyServices(_model.Order.AfterTopology, state, outcome);
        return outcome;
    }

    private void ApplyControllers(int[] state, CyberOutcome outcome)
    {
        var responses = _model.Source.Grid.DemandResponse;
        for (var i = 0; i < responses.Count; i++)
        {
            outcome.ReserveFrom[i] = scenario.IsLongRun ? double.NegativeInfinity : responses[i].ResponseTime.Hours + responses[i].CommitmentTime.Hours;
        }

        for (var i = 0; i < _model.Couplings.Length; i++)
        {
            var coupling = _model.Couplings[i];
            var latencyMs = coupling.Controller < 0 || Mode.Works(state[coupling.Controller]) ? SlowestSource(coupling) : double.PositiveInfinity;
            if (double.IsInfinity(latencyMs))
            {
                Break(i, outcome);
            }
            else if (coupling.Indirect is null && coupling.Element - _model.Network.FirstResponse is var response and >= 0)
            {
                outcome.ReserveFrom[response] += Duration.FromMilliseconds(latencyMs).Hours;
            }
        }
    }

    private double SlowestSource(CouplingRule coupling)
    {
        var slowest = 0.0;
        foreach (var spares in coupling.Sources)
        {
            var fastest = double.PositiveInfinity;
            foreach (var host in spares)
            {
                fastest = Math.Min(fastest, _paths.From(host)[coupling.Controller]);
            }

            slowest = Math.Max(slowest, fastest);
        }

        return slowest;
    }

    private void ApplyServices(int[] services, int[] state, CyberOutcome outcome)
    {
        foreach (var service in services)
        {
            Views[service] = BestHost(service, state);
            var result = Views[service].Judgement.State;
            foreach (var dependency in _model.Services[service].DependsOn)
            {
                result = outcome.Services[dependency] > result ? outcome.Services[dependency] : result;
            }

            outcome.Services[service] = result;
        }

        for (var i = 0; i < _model.Couplings.Length && services.Length > 0; i++)
        {
            if (_model.Couplings[i].Service is var service and >= 0 && outcome.Services[service] == ServiceState.Failed && !outcome.Broken[i])
            {
                Break(i, outcome);
            }
        }
    }

    private HostView BestHost(int service, int[] state)
    {
        var (rule, heard) = (_model.Services[service], _heard[service]);
        var best = new HostView(-1, 0, 0, new Judgement(ServiceState.Failed, 0));
        foreach (var host in rule.Hosts)
        {
            if (!Mode.Works(state[host]))
            {
                continue;
            }

            var latencies = _paths.From(host);
            var (inTime, late) = (0, 0);
            for (var i = 0; i < heard.Length; i++)
            {
                var latency = latencies[rule.Nodes[i]];
                heard[i] = double.IsFinite(latency) && latency <= rule.MaxLatencyMs * LatencyTolerance;
                inTime += heard[i] ? 1 : 0;
                late += !heard[i] && double.IsFinite(latency) ? 1 : 0;
            }

            var judgement = rule.Judge(heard, inTime, _branchOut);
            if (best.Host < 0 || judgement.State < best.Judgement.State || (judgement.State == best.Judgement.State && inTime > best.Heard))
            {
                best = new HostView(host, inTime, late, judgement);
            }

            if (judgement.State == ServiceState.Normal)
            {
                break;
            }
        }

        return best;
    }

    private void Break(int index, CyberOutcome outcome)
    {
        outcome.Broken[index] = true;
        var coupling = _model.Couplings[index];
        if (coupling.Indirect is not null || outcome.TakenOut.Contains(coupling.Element))
        {
            return;
        }

        outcome.TakenOut.Add(coupling.Element);
        outcome.GridEffect ^= StateKey.Of(coupling.Element, -1);
        if (coupling.Element < _model.Network.FirstGenerator)
        {
            _branchOut[coupling.Element - _model.Network.FirstBranch] = true;
        }
    }
}

/// <param name="Host">-1 if no host works.</param>
/// <param name="Late">Nodes that it reaches, but not within the latency limit.</param>
internal readonly record struct HostView(int Host, int Heard, int Late, Judgement Judgement);
