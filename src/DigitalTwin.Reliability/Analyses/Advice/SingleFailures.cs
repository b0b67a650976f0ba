namespace DigitalTwin.Reliability;

/// <summary>Tries each single failure from one state. Not safe to share between threads.</summary>
/// <remarks>
/// Where harm depends on time, a failure is played through the horizon. That is so for all of them on feeders. On a
/// grid, backup power matters only once the generators alone shed load or a node is off its supply. So each failure is
/// first solved without storage, from the present state and from that with every node down that will stop anyway. Only
/// those that then shed more where backup power is involved, or that differ between the two, are played.
/// </remarks>
internal sealed class SingleFailures
{
    // A thread plays this many failures at a time.
    private const int PlaysInBatch = 8;

    private readonly Scenario _scenario;
    private readonly EngineSettings _settings;
    private readonly RiskScale _scale;
    private readonly DemandCases _cases;
    private readonly BaseCase _base;

    // The same state once the nodes that are on battery now have stopped. Null if none will.
    private readonly BaseCase? _baseAtLast;

    // Whether there is storage, or a node is on its battery now.
    private readonly bool _isBackupInPlay;

    // The components of the loads that supply a node.
    private readonly HashSet<int> _supplyingLoads;

    public SingleFailures(CompiledModel model, StartingState start, EngineSettings settings)
    {
        _scenario = new Scenario(model, start, settings.Network);
        _settings = settings;
        _scale = new RiskScale(_scenario, settings.Horizon.Hours);
        var schedule = new LoadSchedule(_scenario, settings.Horizon.Hours);
        var instants = Instants.ForProjection(_scenario, schedule, settings.Step.Hours, settings.CountSteps());
        _cases = new DemandCases(_scenario, instants);
        var supplies = model.Source.Ict.Nodes.Select(node => node.PoweredBy).OfType<NodePower>();
        _supplyingLoads = [.. supplies.Select(power => model.IndexOf(power.Load))];

        var backup = PresentBackup.Of(_scenario);
        _isBackupInPlay = _scenario.HasStorage || backup.OffSupply.Length > 0;
        _base = WithoutStorageAnd(backup.Stopped);
        if (backup.OffSupply.Length > 0 && model.Feeders is null)
        {
            _baseAtLast = WithoutStorageAnd(backup.Stopped.Union(NewSeverityEvaluator().StoppedAtLast));
        }
    }

    public Scenario Scenario => _scenario;

    /// <summary>Every failure that can come next.</summary>
    public PossibleFailure[] All => field ??= PossibleFailure.AllOf(_scenario, _settings.Horizon.Hours);

    /// <summary>The state of each service with no further failure.</summary>
    public ServiceState[] Services => _base.Outcome.Services;

    /// <summary>Whether some failure tried so far could not be solved, so that only its least shed is known.</summary>
    public bool HasLowerBounds => _base.KnownLosses.MetUnsolvedStates;

    private SeverityEvaluator Severity => field ??= NewSeverityEvaluator();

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
            return Array.ConvertAll(sets, set => Play(Severity, set, interrupt));
        }

        var changes = Array.ConvertAll(sets, set => Array.ConvertAll(set, failure => failure.Change));
        var effects = EffectsFrom(_base, changes, interrupt);
        if (!_scenario.HasBackup)
        {
            return effects;
        }

        var effectsAtLast = _baseAtLast is null ? effects : EffectsFrom(_baseAtLast, changes, interrupt);
        var all = Enumerable.Range(0, sets.Length);
        int[] toPlay = [.. all.Where(set => DependsOnTime(sets[set], effects[set], effectsAtLast[set]))];
        PlayInParallel(toPlay, sets, effects, interrupt);
        return effects;
    }

    private SeverityEvaluator NewSeverityEvaluator() => new(_scenario.Model, _scenario.StartingState, _settings);

    private BaseCase WithoutStorageAnd(IEnumerable<int> nodes)
    {
        var storage = Enumerable.Range(_scenario.Model.Network.FirstStorage, _scenario.Model.Source.Grid.Storage.Count);
        return BaseCase.Of(
            _scenario,
            _cases,
            [.. nodes.Concat(storage).Select(component => new Change(component, Mode.Down))]
        );
    }

    private FailureEffect[] EffectsFrom(BaseCase baseCase, Change[][] changes, CancellationToken interrupt)
    {
        var effects = baseCase.EffectsOf(changes, _settings.Threads, new RunControl { Interrupt = interrupt });
        interrupt.ThrowIfCancellationRequested();
        var shedBeforeMw = baseCase.Outcome.Losses.Max(losses => SystemOf(losses).Mw);
        return Array.ConvertAll(effects, effect => Summarise(effect!, shedBeforeMw));
    }

    private bool DependsOnTime(PossibleFailure[] failures, FailureEffect atFirst, FailureEffect atLast)
    {
        bool InvolvesBackup(FailureEffect effect) =>
            effect.AddedMw > 0 && (_scenario.HasStorage || effect.Loads.Any(_supplyingLoads.Contains));

        if (InvolvesBackup(atFirst) || InvolvesBackup(atLast))
        {
            return true;
        }

        // Storage is out in the base case anyway, so its loss shows no effect there. Nor does that of its control.
        if (_scenario.HasStorage && atLast.ShedBeforeMw > 0 && failures.Any(MayTakeOutStorage))
        {
            return true;
        }

        bool WorsensOnlyAtLast(int service) =>
            atLast.Services[service] > _baseAtLast!.Outcome.Services[service]
            && atLast.Services[service] > atFirst.Services[service];

        var shedsMoreAtLast = atLast.AddedMw > atFirst.AddedMw + Shed.ThresholdMw;
        return _baseAtLast is not null
            && (shedsMoreAtLast || Enumerable.Range(0, Services.Length).Any(WorsensOnlyAtLast));
    }

    private bool MayTakeOutStorage(PossibleFailure failure)
    {
        var model = _scenario.Model;
        bool IsStorage(int component) => model.Components[component] is Storage;

        var isControlled = model.Couplings.Any(coupling => IsStorage(coupling.Element));
        var takenDown = model.Risks.MembersOf(failure.Component).Append(failure.Component);
        return takenDown.Any(component =>
            IsStorage(component) || (isControlled && StructureFunction.Reads(model, component))
        );
    }

    // The runner only shares out the failures among threads, as if each were a sample.
    private void PlayInParallel(
        int[] chosen,
        PossibleFailure[][] sets,
        FailureEffect[] effects,
        CancellationToken interrupt
    )
    {
        Batch<bool> CreateWorker()
        {
            var severity = NewSeverityEvaluator();
            return (first, count) =>
            {
                foreach (var set in chosen.AsSpan((int)first, count))
                {
                    effects[set] = Play(severity, sets[set], interrupt);
                }

                return true;
            };
        }

        if (chosen.Length > 0)
        {
            var work = new EngineSettings { Samples = chosen.Length, Threads = _settings.Threads };
            new BatchRunner<bool>(PlaysInBatch, work, RunControl.Unlimited).Run(CreateWorker, merge: (_, _) => false);
        }
    }

    private FailureEffect Play(SeverityEvaluator severity, PossibleFailure[] failures, CancellationToken interrupt)
    {
        interrupt.ThrowIfCancellationRequested();
        var effect = FailureEffect.Between(severity.Present, severity.Failing(failures), Services, _scenario.Model);

        // Full batteries delay nothing, as the load that feeds them is lost first. Its wait is that for a peak of
        // demand.
        return _isBackupInPlay ? effect : effect with { AfterHours = 0 };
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
        var firstLoad = _scenario.Model.Network.FirstLoad;
        int[] loads = [.. ofLoads.OrderByDescending(loss => loss.Mw).Select(loss => firstLoad + loss.Subject)];
        return new FailureEffect(effect.Services, risk, SystemOf(worst).Mw, loads)
        {
            ShedBeforeMw = shedBeforeMw,
            HitsServedLoad = Array.Exists(worst, loss => loss.TimeShare > 0),
        };
    }

    // The whole system's loss comes last, if it has one.
    private SubjectLoss SystemOf(SubjectLoss[] losses) =>
        losses is [.., var last] && last.Subject == _scenario.SystemSubject ? last : default;
}
