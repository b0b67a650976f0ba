namespace DigitalTwin.Reliability;

/// <summary>A failure that would do harm, with its effect now and with everything else healthy.</summary>
internal sealed record HarmfulFailure(PossibleFailure Failure, FailureEffect Effect, FailureEffect EffectIfHealthy);

/// <summary>
/// Makes the N-1 list. It tries every single failure from a state. Those that do harm are tried again with the state's
/// faults repaired, which shows whether their harm is new.
/// </summary>
public sealed class ContingencyAnalysis
{
    private const int MostLoadsNamed = 10;

    // Finding causes costs many trials, so it is done for this many failures, among this many faults.
    private const int MostExplained = 20;
    private const int MostSuspects = 40;

    // While congestion sheds load, nearly every outage moves the total a little. A smaller share of it is not listed.
    private const double LeastShareOfPresentShed = 0.01;

    // A failure is new for supply if it sheds more than this many times what it does with everything else healthy.
    private const double NewFactor = 2;

    private readonly CompiledModel _model;
    private readonly StartingState _start;
    private readonly EngineSettings _settings;
    private readonly SingleFailures _present;

    internal ContingencyAnalysis(
        CompiledModel model,
        StartingState start,
        EngineSettings settings,
        CancellationToken interrupt
    )
    {
        _model = model;
        _start = start;
        _settings = settings;
        _present = new SingleFailures(model, start, settings);
        Faults = new Faults(model, start);
        Harmful = FindHarmful(interrupt);
    }

    internal Faults Faults { get; }

    /// <summary>All failures that can come next, harmful or not.</summary>
    internal SingleFailures Singles => _present;

    /// <summary>The failures that would shed load or worsen a service, in the model's order.</summary>
    internal HarmfulFailure[] Harmful { get; }

    private SeverityEvaluator Severity => field ??= new SeverityEvaluator(_model, _start, _settings);

    /// <summary>
    /// The N-1 list of a state. It is a pure function of its arguments, and of the settings it uses the horizon, the
    /// step, the network and the threads.
    /// </summary>
    /// <exception cref="InputException">The settings or the start do not fit the model.</exception>
    /// <exception cref="OperationCanceledException">It was interrupted.</exception>
    public static ContingencyList Run(
        CompiledModel model,
        StartingState start,
        EngineSettings settings,
        CancellationToken interrupt = default
    ) => new ContingencyAnalysis(model, start, settings, interrupt).ToList();

    internal ContingencyList ToList()
    {
        var causesByComponent = Harmful
            .Where(IsNewForSupply)
            .OrderByDescending(harmful => harmful.Effect.AddedMw)
            .Take(MostExplained)
            .ToDictionary(harmful => harmful.Failure.Component, harmful => CausesOf(harmful.Failure));
        var contingencies = Harmful
            .Select(harmful => Describe(harmful, causesByComponent.GetValueOrDefault(harmful.Failure.Component)))
            .OrderByDescending(contingency => contingency.Likelihood > 0)
            .ThenByDescending(contingency => contingency.IsNew)
            .ThenByDescending(contingency => contingency.ShedMw)
            .ThenByDescending(contingency => contingency.Worsens.Sum(move => (int)move.To))
            .ThenByDescending(contingency => contingency.Likelihood);
        return new ContingencyList(_present.All.Length, [.. contingencies])
        {
            Note = _present.HasLowerBounds ? UnsolvedStates.Explanation : null,
        };
    }

    private static bool Sheds(FailureEffect effect)
    {
        var leastListedMw = Math.Max(Shed.ThresholdMw, LeastShareOfPresentShed * effect.ShedBeforeMw);
        return effect.AddedMw > leastListedMw || effect.HitsServedLoad;
    }

    private static bool IsNewForSupply(HarmfulFailure harmful) =>
        Sheds(harmful.Effect)
        && harmful.Effect.AddedMw > (NewFactor * harmful.EffectIfHealthy.AddedMw) + Shed.ThresholdMw;

    private HarmfulFailure[] FindHarmful(CancellationToken interrupt)
    {
        List<PossibleFailure> failures = [];
        List<FailureEffect> effects = [];
        foreach (var (failure, effect) in _present.All.Zip(_present.EffectsOf(_present.All, interrupt)))
        {
            if (Sheds(effect) || WorsenedServices(effect).Any())
            {
                failures.Add(failure);
                effects.Add(effect);
            }
        }

        FailureEffect[] ifHealthy =
            Faults.Components.Length == 0
                ? [.. effects]
                : new SingleFailures(_model, Faults.Healthy, _settings).EffectsOf(failures, interrupt);
        return [.. failures.Select((failure, i) => new HarmfulFailure(failure, effects[i], ifHealthy[i]))];
    }

    private IEnumerable<int> WorsenedServices(FailureEffect effect)
    {
        // Most failures leave the services alone, and share the very array of their states.
        if (ReferenceEquals(effect.Services, _present.Services))
        {
            return [];
        }

        var services = Enumerable.Range(0, effect.Services.Length);
        return services.Where(service => effect.Services[service] > _present.Services[service]);
    }

    private Contingency Describe(HarmfulFailure harmful, string[]? causes)
    {
        var (failure, effect, ifHealthy) = harmful;
        ServiceMove MoveOf(int service) => new(_model.Source.Services[service].Id, effect.Services[service]);

        int[] worsened = [.. WorsenedServices(effect)];
        var isNewForService = worsened.Any(service => effect.Services[service] > ifHealthy.Services[service]);
        var loads = Sheds(effect) ? Array.ConvertAll(effect.Loads, load => _model.Components[load]) : [];
        return new Contingency(
            _model.Components[failure.Component].Id,
            failure.Likelihood(_settings.Horizon.Hours),
            ShedMw: Sheds(effect) ? effect.AddedMw : 0,
            Loads: [.. loads.Take(MostLoadsNamed).Select(load => load.Id)],
            Worsens: [.. worsened.Select(MoveOf)]
        )
        {
            HealthyShedMw = ifHealthy.AddedMw,
            IsNewForSupply = IsNewForSupply(harmful),
            IsNew = IsNewForSupply(harmful) || isNewForService,
            Causes = causes,
            Customers = _model.Feeders is null ? null : loads.OfType<LoadPoint>().Sum(load => (long)load.Customers),
            AfterHours = effect.AfterHours > 0 ? effect.AfterHours : null,
        };
    }

    private string[] CausesOf(PossibleFailure failure)
    {
        var causes = Faults.Components.Length > 1 ? FaultsThatDoubleHarm(failure) : Faults.Components;
        return Array.ConvertAll(causes, fault => _model.Components[fault].Id);
    }

    // The faults whose repair alone would halve the failure's harm. If there is none, a minimal set whose repair does.
    private int[] FaultsThatDoubleHarm(PossibleFailure failure)
    {
        double AddedMwhAfter(int[] repairs) =>
            Severity.Failing(failure, repairs).LostMwh - Severity.Repairing(repairs).LostMwh;

        var addedMwh = AddedMwhAfter(repairs: []);
        bool HalveHarm(int[] repairs) => NewFactor * AddedMwhAfter(repairs) < addedMwh;

        // Faults of the grid come last in the model, and are the likelier causes.
        int[] suspects = [.. Faults.Components.TakeLast(MostSuspects)];
        var sufficient = Array.FindAll(suspects, fault => HalveHarm([fault]));
        return sufficient.Length > 0 ? sufficient : FaultSets.Reduce(Faults.Components, suspects, HalveHarm);
    }
}
