namespace DigitalTwin.Reliability;

/// <summary>
/// Separates the faults that degrade a service from those that merely coincide with it. One per thread.
/// </summary>
/// <remarks>
/// It looks for a minimal set of faults that, with all else healthy, does the service as much harm as all faults
/// together. More faults never do less harm, so halving finds a few causes among thousands of faults in few trials
/// (Junker 2004, QuickXplain). That set is then taken away and the search repeated, because the faults that remain may
/// degrade the service by themselves too.
/// </remarks>
internal sealed class CauseFinder
{
    private readonly Scenario _actual;
    private readonly double[] _modelledMs;

    // The search prefers to excuse the faults at the front, so the mildest come first.
    private readonly int[] _faults;
    private readonly int _delayCount;

    // Changing many latencies means finding every path afresh, and monitors measure thousands that do no harm. So
    // the trials with all measured delays, with none and with some each keep paths of their own.
    private readonly Lazy<Trial> _withAllDelays;
    private readonly Lazy<Trial> _withoutDelays;
    private readonly Lazy<Trial> _withSomeDelays;

    public CauseFinder(Scenario actual)
    {
        _actual = actual;
        _modelledMs = new Scenario(actual.Model, StartingState.Healthy).LatencyMs;
        _withAllDelays = new(NewTrial);
        _withoutDelays = new(NewTrial);
        _withSomeDelays = new(NewTrial);

        // Only ICT components and branches bear on services, and they come before the generators.
        var suspects = Enumerable.Range(0, actual.Model.Network.FirstGenerator);
        _faults = [.. suspects.Where(component => Severity(component) > 0).OrderBy(Severity)];
        _delayCount = _faults.Count(IsDelay);
    }

    /// <summary>The components whose faults degrade a service, in the model's order.</summary>
    public List<int> Causes(int service)
    {
        var healthyState = HarmOf([], service).State;
        List<int> causes = [];
        var remaining = _faults.ToList();
        var harm = HarmOf(remaining, service);
        while (harm.State > healthyState)
        {
            var withoutDelays = remaining.FindAll(fault => !IsDelay(fault));
            var suspects = HarmOf(withoutDelays, service).IsAtLeast(harm) ? withoutDelays : remaining;
            var needed = MinimalSet(assumed: [], suspects, service, harm);
            causes.AddRange(needed);
            remaining.RemoveAll(needed.Contains);
            harm = HarmOf(remaining, service);
        }

        return [.. causes.SelectMany(_actual.FaultsBehind).Distinct().Order()];
    }

    // A minimal set of the candidates that does the harm together with the assumed faults. All of them together do it.
    private List<int> MinimalSet(List<int> assumed, List<int> candidates, int service, ServiceHarm harm)
    {
        if (assumed.Count > 0 && HarmOf(assumed, service).IsAtLeast(harm))
        {
            return [];
        }

        if (candidates.Count <= 1)
        {
            return candidates;
        }

        var milder = candidates[..(candidates.Count / 2)];
        var graver = candidates[(candidates.Count / 2)..];
        var fromMilder = MinimalSet([.. assumed, .. graver], milder, service, harm);
        var fromGraver = MinimalSet([.. assumed, .. fromMilder], graver, service, harm);
        return [.. fromMilder, .. fromGraver];
    }

    // The milliseconds by which a component is slower than modelled. One that does not work is worse than any delay.
    private double Severity(int component) =>
        _actual.Shown[component] switch
        {
            Mode.Up when component >= _modelledMs.Length => 0,
            Mode.Up => _actual.LatencyMs[component] - _modelledMs[component],
            Mode.Slow => _actual.SlowLatencyMs[component] - _modelledMs[component],
            _ => double.MaxValue,
        };

    // A delay is a component that works, and is only measured to be slower than the model says.
    private bool IsDelay(int fault) => _actual.Shown[fault] == Mode.Up;

    // What these faults do to a service while all else is healthy.
    private ServiceHarm HarmOf(List<int> faults, int service)
    {
        var trial = TrialFor(faults.Count(IsDelay)).Value;
        foreach (var fault in _faults)
        {
            trial.Set(fault, Mode.Up, _modelledMs);
        }

        foreach (var fault in faults)
        {
            trial.Set(fault, _actual.Shown[fault], IsDelay(fault) ? _actual.LatencyMs : _modelledMs);
        }

        trial.Structure.LatenciesChanged();
        var state = trial.Structure.Evaluate(trial.Scenario.Start).Services[service];
        var unheard = _actual.Model.Services[service].Nodes.Length - trial.Structure.Views[service].Heard;
        return new ServiceHarm(state, unheard);
    }

    private Lazy<Trial> TrialFor(int delays)
    {
        if (delays == 0)
        {
            return _withoutDelays;
        }

        return delays == _delayCount ? _withAllDelays : _withSomeDelays;
    }

    private Trial NewTrial()
    {
        var scenario = new Scenario(_actual.Model, StartingState.Healthy);
        _actual.SlowLatencyMs.CopyTo(scenario.SlowLatencyMs, 0);
        _actual.LatencyMs.CopyTo(scenario.LatencyMs, 0);
        return new Trial(scenario, new StructureFunction(scenario));
    }

    /// <param name="Unheard">How many of the service's nodes its host does not hear.</param>
    private readonly record struct ServiceHarm(ServiceState State, int Unheard)
    {
        public bool IsAtLeast(ServiceHarm other) =>
            State == other.State ? Unheard >= other.Unheard : State > other.State;
    }

    /// <summary>A scenario that may be changed, and the structure function that reads it.</summary>
    private sealed record Trial(Scenario Scenario, StructureFunction Structure)
    {
        public void Set(int component, int mode, double[] latenciesMs)
        {
            Scenario.Start[component] = mode;
            if (component < latenciesMs.Length)
            {
                Scenario.LatencyMs[component] = latenciesMs[component];
            }
        }
    }
}
