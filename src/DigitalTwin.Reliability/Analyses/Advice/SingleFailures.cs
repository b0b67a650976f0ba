namespace DigitalTwin.Reliability;

/// <summary>What one more failure would do, if it and the present state held for the whole horizon.</summary>
/// <param name="Services">The state of each service after it.</param>
/// <param name="AddedRisk">The risk hours that it adds by lost load.</param>
/// <param name="AddedMw">The most that it adds to the shed at any demand.</param>
/// <param name="Loads">The loads that then lose more, by their index, most first.</param>
internal sealed record FailureEffect(ServiceState[] Services, double AddedRisk, double AddedMw, int[] Loads)
{
    /// <summary>The most that is shed at any demand without the failure.</summary>
    public double ShedBeforeMw { get; init; }

    /// <summary>Whether it adds to the shed, and hits a load that is fully served without it.</summary>
    public bool HitsServedLoad { get; init; }
}

/// <summary>Tries each single failure from one state. Not safe to share between threads.</summary>
internal sealed class SingleFailures
{
    private readonly Scenario _scenario;
    private readonly EngineSettings _settings;
    private readonly RiskScale _scale;
    private readonly DemandCases _cases;
    private readonly BaseCase _base;

    public SingleFailures(CompiledModel model, StartingState start, EngineSettings settings)
    {
        _scenario = new Scenario(model, start, settings.Network);
        _settings = settings;
        _scale = new RiskScale(_scenario, settings.Horizon.Hours);
        var schedule = new LoadSchedule(_scenario, settings.Horizon.Hours);
        var instants = Instants.ForProjection(_scenario, schedule, settings.Step.Hours, settings.CountSteps());
        _cases = new DemandCases(_scenario, instants);
        _base = BaseCase.Of(_scenario, _cases);
    }

    public Scenario Scenario => _scenario;

    /// <summary>Every failure that can come next.</summary>
    public PossibleFailure[] All => field ??= PossibleFailure.AllOf(_scenario, _settings.Horizon.Hours);

    /// <summary>The state of each service with no further failure.</summary>
    public ServiceState[] Services => _base.Outcome.Services;

    /// <summary>Whether some failure tried so far could not be solved, so that only its least shed is known.</summary>
    public bool HasLowerBounds => _base.KnownLosses.MetUnsolvedStates;

    /// <summary>
    /// The effect of each failure. A list that left some out would look safer than it is, so no budget cuts this short.
    /// </summary>
    /// <exception cref="OperationCanceledException">It was interrupted.</exception>
    public FailureEffect[] EffectsOf(IReadOnlyList<PossibleFailure> failures, CancellationToken interrupt) =>
        EffectsOf([.. failures.Select(failure => new[] { failure })], interrupt);

    /// <summary>The effect of each set of failures that come together.</summary>
    /// <exception cref="OperationCanceledException">It was interrupted.</exception>
    public FailureEffect[] EffectsOf(PossibleFailure[][] sets, CancellationToken interrupt)
    {
        if (_scenario.Model.Feeders is not null)
        {
            return OnFeeders(sets, interrupt);
        }

        var changes = Array.ConvertAll(sets, set => Array.ConvertAll(set, failure => failure.Change));
        var effects = _base.EffectsOf(changes, _settings.Threads, new RunControl { Interrupt = interrupt });
        interrupt.ThrowIfCancellationRequested();
        var shedBeforeMw = _base.Outcome.Losses.Max(losses => SystemOf(losses).Mw);
        return Array.ConvertAll(effects, effect => Summarise(effect!, shedBeforeMw));
    }

    private FailureEffect Summarise(SingleEffect effect, double shedBeforeMw)
    {
        var risk = 0.0;
        SubjectLoss[] worst = [];
        foreach (var (demandCase, added) in effect.Added.Index())
        {
            if (added.Length == 0)
            {
                continue;
            }

            var hours = _cases.InstantsOf[demandCase].Sum(instant => _cases.Instants.Weights[instant]);
            var system = SystemOf(added);
            risk += hours * (system.TimeShare + _scale.OfEnergy(system.Mw));
            if (hours > 0 && system.Mw > SystemOf(worst).Mw)
            {
                worst = added;
            }
        }

        var ofLoads = worst.SkipLast(1).Where(loss => loss.Mw > 0);
        int[] loads = [.. ofLoads.OrderByDescending(loss => loss.Mw).Select(loss => loss.Subject)];
        return new FailureEffect(effect.Services, risk, SystemOf(worst).Mw, loads)
        {
            ShedBeforeMw = shedBeforeMw,
            HitsServedLoad = Array.Exists(worst, loss => loss.TimeShare > 0),
        };
    }

    // The whole system's loss comes last, if it has one.
    private SubjectLoss SystemOf(SubjectLoss[] losses) =>
        losses is [.., var last] && last.Subject == _scenario.SystemSubject ? last : default;

    // Switching and storage make a feeder's loss depend on time, so each failure is played through the horizon.
    private FailureEffect[] OnFeeders(PossibleFailure[][] sets, CancellationToken interrupt)
    {
        var severity = new SeverityEvaluator(_scenario.Model, _scenario.StartingState, _settings);
        var present = severity.Present;
        var effects = new FailureEffect[sets.Length];
        foreach (var (index, failures) in sets.Index())
        {
            interrupt.ThrowIfCancellationRequested();
            var harm = severity.Failing(failures);
            var addedMw = harm.ShedsMoreThan(present) ? (harm.LostMwh - present.LostMwh) / harm.LostHours : 0;
            var addedRisk = harm.Supply - present.Supply;
            effects[index] = new FailureEffect(harm.Services, addedRisk, Math.Max(0, addedMw), Loads: []);
        }

        return effects;
    }
}
