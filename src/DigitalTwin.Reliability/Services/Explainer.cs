using DigitalTwin.Reliability.Markov;
using DigitalTwin.Reliability.Structure;

namespace DigitalTwin.Reliability.Services;

/// <summary>Puts a service's state into words.</summary>
internal sealed class Explainer
{
    private const int MostNamed = 4;

    private readonly Scenario _scenario;
    private readonly StructureFunction _structure;
    private readonly ServiceState[] _states;
    private CauseFinder? _finder;

    public Explainer(Scenario scenario)
    {
        _scenario = scenario;
        _structure = new StructureFunction(scenario);
        _states = _structure.Evaluate(scenario.Start).Services;
    }

    public ServiceAssessment Explain(int index)
    {
        var (service, state) = (_scenario.Model.Source.Services[index], _states[index]);
        var causes = state == ServiceState.Normal ? [] : (_finder ??= new CauseFinder(_scenario)).Causes(index);
        var opening = $"{service.Name ?? service.Id} is {Word(state)}";
        var reason = state == ServiceState.Normal ? $"{opening}: {Effect(index)}."
            : causes.Count == 0 ? $"{opening} even with everything up: {Effect(index)}."
            : $"{opening}: {Faults(causes)}, so {Effect(index)}.";
        return new ServiceAssessment(service.Id, state, reason, [.. causes.Select(cause => _scenario.Model.Components[cause].Id)]);
    }

    private static string Word(ServiceState state) => state.ToString().ToLowerInvariant();

    private static string Count(int number, string noun) => $"{number} {noun}{(number == 1 ? "" : "s")}";

    private string Faults(List<int> causes)
    {
        var named = causes.Take(causes.Count > MostNamed ? MostNamed - 1 : MostNamed).Select(Fault).ToList();
        if (named.Count < causes.Count)
        {
            named.Add($"{causes.Count - named.Count} more components are faulty");
        }

        return named.Count == 1 ? named[0] : $"{string.Join(", ", named[..^1])} and {named[^1]}";
    }

    private string Fault(int index)
    {
        var component = _scenario.Model.Components[index];
        var fault = _scenario.Start[index] switch
        {
            Mode.Down => "down",
            Mode.Corrupt => "corrupt",
            var mode => $"slow ({Duration.FromMilliseconds((mode == Mode.Slow ? _scenario.SlowLatencyMs : _scenario.LatencyMs)[index])})",
        };
        return $"{component.Describe()} is {fault}";
    }

    private string Effect(int index)
    {
        var (service, rule, view) = (_scenario.Model.Source.Services[index], _scenario.Model.Services[index], _structure.Views[index]);
        if (view.Judgement.State < _states[index])
        {
            var dependency = _scenario.Model.Source.Services[rule.DependsOn.MaxBy(candidate => _states[candidate])];
            return $"{dependency.Name ?? dependency.Id}, on which it depends, is {Word(_states[index])}";
        }

        if (view.Host < 0)
        {
            return "no host is working";
        }

        var nodes = Count(rule.Nodes.Length, service is QuorumService ? "endpoint" : "sensor");
        var late = view.Late > 0 ? $" ({view.Late} later than {service.MaxLatency})" : "";
        var hearing = $"{_scenario.Model.Components[view.Host].Id} hears {view.Heard} of {nodes}{late}";
        var shortfall = view.Judgement.Shortfall;
        return (service, view.Judgement.State) switch
        {
            (_, ServiceState.Normal) => hearing,
            (QuorumService quorum, ServiceState.Limited) => $"{hearing}, and normal operation needs {quorum.Normal}",
            (QuorumService quorum, _) => $"{hearing}, and it needs at least {quorum.Limited}",
            (_, ServiceState.Limited) => $"{hearing} and relies on {Count(shortfall, "pseudo-measurement")}",
            _ => $"{hearing}, {Count(shortfall, "measurement")} short of observing the grid",
        };
    }
}
