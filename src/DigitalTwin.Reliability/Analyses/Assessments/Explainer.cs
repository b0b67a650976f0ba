namespace DigitalTwin.Reliability;

/// <summary>Puts the state of a service, and the reason for it, into words. One per thread.</summary>
internal sealed class Explainer
{
    // A sentence lists at most this many causes. If there are more, the last entry counts the rest.
    private const int MostListed = 4;

    private readonly Scenario _scenario;
    private readonly CompiledModel _model;
    private readonly StructureFunction _structure;
    private readonly ServiceState[] _states;

    public Explainer(Scenario scenario)
    {
        _scenario = scenario;
        _model = scenario.Model;
        _structure = new StructureFunction(scenario);
        _states = _structure.Evaluate(scenario.Shown).Services;
    }

    private CauseFinder CauseFinder => field ??= new CauseFinder(_scenario);

    public ServiceAssessment Explain(int service)
    {
        var state = _states[service];
        var causes = state == ServiceState.Normal ? [] : CauseFinder.Causes(service);
        string[] ids = [.. causes.Select(cause => _model.Components[cause].Id)];
        return new ServiceAssessment(_model.Source.Services[service].Id, state, Reason(service, causes), ids)
        {
            Unobservable = Unobservable(service),
        };
    }

    private static string DescribeState(ServiceState state) =>
        state switch
        {
            ServiceState.Normal => "is normal",
            ServiceState.Limited => "is limited",
            _ => "has failed",
        };

    private static string Plural(int number, string noun) => number == 1 ? $"{number} {noun}" : $"{number} {noun}s";

    private static string JoinWithAnd(List<string> parts) =>
        parts.Count == 1 ? parts[0] : $"{string.Join(", ", parts[..^1])} and {parts[^1]}";

    private string NameOf(int service) => _model.Source.Services[service].Name ?? _model.Source.Services[service].Id;

    private string Reason(int service, List<int> causes)
    {
        var opening = $"{NameOf(service)} {DescribeState(_states[service])}";
        var effect = DescribeEffect(service);
        if (_states[service] == ServiceState.Normal)
        {
            return $"{opening}: {effect}.";
        }

        return causes.Count == 0
            ? $"{opening} even with everything up: {effect}."
            : $"{opening}: {DescribeFaults(causes)}, so {effect}.";
    }

    private string DescribeFaults(List<int> causes)
    {
        var named = causes.Count > MostListed ? MostListed - 1 : causes.Count;
        List<string> clauses = [];
        foreach (var alike in causes.Take(named).GroupBy(DescribeFault))
        {
            var components = alike.Select(cause => _model.Components[cause].Describe()).ToList();
            var verb = components.Count == 1 ? "is" : "are";
            clauses.Add($"{JoinWithAnd(components)} {verb} {alike.Key}");
        }

        if (named < causes.Count)
        {
            clauses.Add($"{causes.Count - named} more components are faulty");
        }

        return JoinWithAnd(clauses);
    }

    private string DescribeFault(int component) =>
        _scenario.Shown[component] switch
        {
            Mode.Down => "down",
            Mode.Corrupt => "corrupt",
            Mode.Slow => $"slow ({Duration.FromMilliseconds(_scenario.SlowLatencyMs[component])})",
            _ => $"slow ({Duration.FromMilliseconds(_scenario.LatencyMs[component])})",
        };

    private string DescribeEffect(int service)
    {
        var rule = _model.Services[service];
        var view = _structure.Views[service];
        var isWorseThanByItself = view.Judgement.State < _states[service];
        if (isWorseThanByItself)
        {
            var dependency = rule.DependsOn.MaxBy(candidate => _states[candidate]);
            return $"{NameOf(dependency)}, on which it depends, {DescribeState(_states[service])}";
        }

        if (view.Host < 0)
        {
            return "no host is working";
        }

        var nodes = Plural(rule.Nodes.Length, rule.NodeNoun);
        var late = view.Late > 0 ? $" ({view.Late} later than {_model.Source.Services[service].MaxLatency})" : "";
        var hearing = $"{_model.Components[view.Host].Id} hears {view.Heard} of {nodes}{late}";
        return view.Judgement.State == ServiceState.Normal ? hearing : hearing + rule.DescribeShortfall(view.Judgement);
    }

    private UnobservableBuses? Unobservable(int service)
    {
        var isEstimator = _model.Services[service] is EstimationRule;
        if (!isEstimator || _structure.Views[service].Judgement.State == ServiceState.Normal)
        {
            return null;
        }

        var buses = _structure.UnobservableBuses(service);
        if (buses.Length == 0)
        {
            return null;
        }

        var demandMw = PresentDemandMw();
        var loadMw = buses.SelectMany(bus => _model.Network.LoadsAt[bus]).Sum(load => demandMw[load]);
        var share = loadMw > 0 ? loadMw / demandMw.Sum() : 0;
        return new UnobservableBuses([.. buses.Select(bus => _model.Source.Grid.Buses[bus])], loadMw, share);
    }

    private double[] PresentDemandMw()
    {
        var schedule = new LoadSchedule(_scenario, 0);
        var demandMw = new double[_scenario.LoadCount];
        schedule.Demand(schedule.Patterns[0], demandMw);
        return demandMw;
    }
}
