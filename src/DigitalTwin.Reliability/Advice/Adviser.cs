using DigitalTwin.Reliability.Markov;

namespace DigitalTwin.Reliability;

/// <summary>Screens every option by the structure function, then ranks those that matter on shared samples.</summary>
public sealed class Adviser
{
    private const int MostRepairs = 12;
    private const int MostGroups = 4;
    private const int MostFaultsInPairs = 16;
    private const int MostFailures = 20;

    private readonly CompiledModel _model;
    private readonly StartingState _start;
    private readonly EngineSettings _settings;
    private readonly Screen _screen;
    private readonly int[] _faults;

    private Adviser(CompiledModel model, StartingState start, EngineSettings settings)
    {
        (_model, _start, _settings, _screen) = (model, start, settings, new Screen(model, start, settings));
        var causes = new Assessment(model, start).Explain().SelectMany(service => service.Causes).ToHashSet();

        // A normally open branch that is reported open is as it should be.
        _faults = [.. start.Components.Where(known => known.Value.Health != Health.Up || known.Value.Readings.UnitsDown > 0 || causes.Contains(known.Key))
            .Select(known => model.IndexOf(known.Key)).Where(fault => model.Components[fault] is not Branch { Open: true }).Order()];
    }

    /// <exception cref="InputException">The settings or the start do not fit the model.</exception>
    /// <exception cref="OperationCanceledException">It was interrupted.</exception>
    public static Advice Advise(CompiledModel model, StartingState start, EngineSettings settings, RunControl? control = null)
    {
        settings.CountSteps();
        return new Adviser(model, start, settings).Advise(control ?? RunControl.Unlimited);
    }

    private Advice Advise(RunControl control)
    {
        var hurting = Enumerable.Range(0, _model.Components.Count).Where(component => _screen[component].Health == Health.Up
            && _model.Components[component] is not (Wind or Load { Outage.Mttf: null } or LoadPoint { Outage.Mttf: null }))
            .TakeWhile(_ => !control.Interrupt.IsCancellationRequested)
            .Select(component => (Component: component, Harm: _screen.Failing(component)))
            .Where(failure => failure.Harm.IsWorseInAnyWayThan(_screen.Present)).ToArray();
        control.Interrupt.ThrowIfCancellationRequested();
        var failures = hurting.OrderByDescending(failure => (Rough(failure.Component, failure.Harm), failure.Harm.Total)).Take(MostFailures).ToArray();
        var repairs = RepairOptions();
        var times = TimeToChange.Of(new Scenario(_model, _start), _screen.Present.Services, _settings, control);
        Variant Changed(IEnumerable<int> components, Func<ComponentStart, ComponentStart> change) =>
            new(_model, components.Aggregate(_start, (state, component) => state.With(Id(component), change(_screen[component]))));
        var trials = Trials.Run(
            [new(_model, _start), .. repairs.Select(repair => Changed(repair.Components, Screen.Repaired)),
                .. failures.Select(failure => Changed([failure.Component], Screen.Failed))],
            _settings,
            control);
        control.Interrupt.ThrowIfCancellationRequested();

        var firstFailure = 1 + repairs.Count;
        return new Advice(
            trials.Risk(0),
            [
                .. trials.Rank(Enumerable.Range(1, repairs.Count), _ => -1).Select(ranked => repairs[ranked.Option - 1] is var (components, harm)
                    ? new RepairOption([.. components.Select(Id)], trials.Change(ranked.Option, 0),
                        _screen.Moves(harm, (now, then) => then < now), _screen.Present.ShedsMoreThan(harm), ranked.TiedWithNext)
                    : null!),
            ],
            [
                .. trials.Rank(Enumerable.Range(firstFailure, failures.Length), option => Likelihood(failures[option - firstFailure].Component))
                    .Select(ranked => (ranked, Failure: failures[ranked.Option - firstFailure])).Select(one => new NextFailure(
                        Id(one.Failure.Component),
                        Likelihood(one.Failure.Component),
                        trials.Change(0, one.ranked.Option),
                        _screen.Moves(one.Failure.Harm, (now, then) => then > now),
                        one.Failure.Harm.ShedsMoreThan(_screen.Present),
                        one.ranked.TiedWithNext)),
            ],
            LostRedundancy(hurting),
            times,
            trials.Sampling);
    }

    private string Id(int component) => _model.Components[component].Id;

    // Going down or becoming corrupt; a slow spell is neither.
    private double Likelihood(int component)
    {
        var rate = 0.0;
        foreach (var (to, perHour) in _model.Variables.All[component].Chain.Exits(Mode.Up))
        {
            rate += Mode.Works(to) ? 0 : perHour;
        }

        return -double.ExpM1(-rate * _settings.Horizon.Hours) + 0.0;
    }

    private double Rough(int component, Harm harm) =>
        Likelihood(component) * (harm.Total - _screen.Present.Total) * Math.Min(
            _settings.Horizon.Hours, _model.Components[component].Outage.Mttr?.Hours ?? double.MaxValue);

    private List<(int[] Components, Harm Harm)> RepairOptions()
    {
        var alone = _faults.ToDictionary(fault => fault, fault => _screen.Repairing([fault]));
        bool NeedsAll(int[] group, Harm together) =>
            together.Services.Where((state, service) => group.All(fault => alone[fault].Services[service] > state)).Any()
            || group.All(fault => !_screen.Present.ShedsMoreThan(alone[fault]) && alone[fault].ShedsMoreThan(together));

        var few = _faults.Length <= MostFaultsInPairs ? _faults : [];
        var pairs = few.SelectMany(first => few.Where(second => second > first), (first, second) => new[] { first, second });
        var groups = pairs.Concat(SmallestGroups()).Where(group => group.Length > 1).DistinctBy(group => string.Join(',', group))
            .Select(group => (Components: group, Harm: _screen.Repairing(group))).Where(group => NeedsAll(group.Components, group.Harm));
        return
        [
            .. _faults.OrderBy(fault => (alone[fault].Total, !_model.Components[fault].Kind.Forwards()))
            .Take(MostRepairs).Select(fault => (new[] { fault }, alone[fault])),
            .. groups.OrderBy(group => (group.Harm.Total, group.Components.Length)).Take(MostGroups),
        ];
    }

    // For each service that is not normal, and for supply: repair everything, then undo each repair that its improvement does not need.
    private IEnumerable<int[]> SmallestGroups()
    {
        var (present, all) = (_screen.Present, _screen.Repairing(_faults));
        var aims = Enumerable.Range(0, present.Services.Length).Where(service => all.Services[service] < present.Services[service]).Take(MostGroups)
            .Select(service => (Func<Harm, bool>)(harm => harm.Services[service] < present.Services[service]))
            .Concat(present.ShedsMoreThan(all) ? [present.ShedsMoreThan] : []);
        return aims.Select(isMet => _faults.Take(200).Aggregate(_faults, (kept, fault) =>
            kept.Except([fault]).ToArray() is var fewer && isMet(_screen.Repairing(fewer)) ? fewer : kept));
    }

    private LostRedundancy[] LostRedundancy((int Component, Harm Harm)[] hurting)
    {
        if (_faults.Length == 0)
        {
            return [];
        }

        var healthy = new Screen(_model,
            _start with { Components = _start.Components.ToDictionary(known => known.Key, known => _faults.Contains(_model.IndexOf(known.Key)) ? Screen.Repaired(known.Value) : known.Value) }, _settings);
        var usually = hurting.ToDictionary(failure => failure.Component, failure => new Lazy<Harm>(() => healthy.Failing(failure.Component)));
        LostRedundancy? Of(int service)
        {
            var points = hurting.Where(failure =>
                failure.Harm.Services[service] != ServiceState.Normal && usually[failure.Component].Value.Services[service] == ServiceState.Normal).ToArray();
            var causes = _faults.Take(MostFaultsInPairs)
                .Where(fault => points.Take(5).Any(point => _screen.Failing(point.Component, fault).Services[service] == ServiceState.Normal));
            return points.Length == 0 ? null : new(_model.Source.Services[service].Id,
                [.. points.OrderByDescending(point => Likelihood(point.Component)).Select(point => Id(point.Component))], [.. causes.Select(Id)]);
        }

        return [.. Enumerable.Range(0, _model.Services.Length)
            .Where(service => _screen.Present.Services[service] == ServiceState.Normal).Select(Of).OfType<LostRedundancy>()];
    }
}
