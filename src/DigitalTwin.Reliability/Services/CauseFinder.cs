using DigitalTwin.Reliability.Markov;
using DigitalTwin.Reliability.Structure;

namespace DigitalTwin.Reliability.Services;

/// <summary>Separates the faults that degrade a service from those that merely coincide with it.</summary>
internal sealed class CauseFinder
{
    private readonly Scenario _actual;
    private readonly Scenario _trial;
    private readonly StructureFunction _structure;
    private readonly double[] _modelledMs;
    private readonly int[] _faults;

    public CauseFinder(Scenario actual)
    {
        _actual = actual;
        _trial = new Scenario(actual.Model, StartingState.Healthy);
        _modelledMs = [.. _trial.LatencyMs];
        actual.SlowLatencyMs.CopyTo(_trial.SlowLatencyMs, 0);
        actual.LatencyMs.CopyTo(_trial.LatencyMs, 0);
        _structure = new StructureFunction(_trial);

        // Faults are excused from the front, so the mildest come first.
        _faults = [.. Enumerable.Range(0, actual.Model.Network.FirstGenerator).Where(component => Severity(component) > 0).OrderBy(Severity)];
    }

    /// <summary>
    /// Minimal sets of faults that each degrade the service, and silence as many of its nodes, by themselves. Found in turn until none is left.
    /// </summary>
    public List<int> Causes(int service)
    {
        var healthy = HarmOf([], service).State;
        List<int> causes = [];
        var remaining = _faults.ToList();
        while (HarmOf(remaining, service) is var harm && harm.State > healthy)
        {
            var needed = Minimal([], remaining, service, harm);
            causes.AddRange(needed);
            remaining.RemoveAll(needed.Contains);
        }

        return [.. causes.Order()];
    }

    // Halving finds a few causes among thousands of faults in few trials (Junker 2004, QuickXplain).
    private List<int> Minimal(List<int> assumed, List<int> candidates, int service, (ServiceState, int) harm)
    {
        if (assumed.Count > 0 && HarmOf(assumed, service).CompareTo(harm) >= 0)
        {
            return [];
        }

        if (candidates.Count <= 1)
        {
            return candidates;
        }

        var (milder, graver) = (candidates[..(candidates.Count / 2)], candidates[(candidates.Count / 2)..]);
        var fromMilder = Minimal([.. assumed, .. graver], milder, service, harm);
        return [.. fromMilder, .. Minimal([.. assumed, .. fromMilder], graver, service, harm)];
    }

    private double Severity(int component) => _actual.Start[component] switch
    {
        Mode.Up => component < _modelledMs.Length ? _actual.LatencyMs[component] - _modelledMs[component] : 0,
        Mode.Slow => _actual.SlowLatencyMs[component] - _modelledMs[component],
        _ => double.MaxValue,
    };

    private (ServiceState State, int Unheard) HarmOf(List<int> faults, int service)
    {
        foreach (var fault in _faults)
        {
            Set(fault, Mode.Up, _modelledMs);
        }

        foreach (var fault in faults)
        {
            Set(fault, _actual.Start[fault], _actual.LatencyMs);
        }

        _structure.LatenciesChanged();
        return (_structure.Evaluate(_trial.Start).Services[service], _trial.Model.Services[service].Nodes.Length - _structure.Views[service].Heard);
    }

    private void Set(int component, int mode, double[] latencies)
    {
        _trial.Start[component] = mode;
        if (component < latencies.Length)
        {
            _trial.LatencyMs[component] = latencies[component];
        }
    }
}
