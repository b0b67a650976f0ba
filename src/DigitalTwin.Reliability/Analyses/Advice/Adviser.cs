namespace DigitalTwin.Reliability;

/// <summary>Says which repairs are worth most in a state, and which further failures are most to be feared.</summary>
/// <remarks>
/// It first screens every option without sampling, as if its state held for the whole horizon. It then ranks the few
/// that look most important by their risk hours, on shared samples.
/// </remarks>
public sealed class Adviser
{
    // How many options of each kind are ranked.
    private const int MostRepairs = 12;
    private const int MostGroups = 4;
    private const int MostFailures = 20;

    private const int MostLoadsNamed = 10;

    // Limits on the screening, whose cost grows with the number of faults or with its square.
    private const int MostFaultsInPairs = 16;
    private const int MostFaultsTriedInGroup = 200;
    private const int MostSinglePointsTried = 5;

    private const int Baseline = OptionComparison.Baseline;

    private readonly CompiledModel _model;
    private readonly StartingState _start;
    private readonly EngineSettings _settings;
    private readonly SeverityEvaluator _severity;
    private readonly ContingencyAnalysis _contingencies;
    private readonly int[] _faults;

    // The components whose failure would do harm at once.
    private readonly HashSet<int> _harmful;

    private Adviser(CompiledModel model, StartingState start, EngineSettings settings, RunControl control)
    {
        _model = model;
        _start = start;
        _settings = settings;
        _contingencies = new ContingencyAnalysis(model, start, settings, control.Interrupt);
        _severity = new SeverityEvaluator(model, start, settings);
        _faults = _contingencies.Faults.Components;
        _harmful = [.. _contingencies.Harmful.Select(harmful => harmful.Failure.Component)];
    }

    private ContingencyList Contingencies => field ??= _contingencies.ToList();

    private IReadOnlyDictionary<string, Power> PresentShed => field ??= new Assessment(_model, _start).Shed();

    /// <summary>The advice for a state, over the horizon of the settings.</summary>
    /// <exception cref="InputException">The settings or the start do not fit the model.</exception>
    /// <exception cref="OperationCanceledException">It was interrupted.</exception>
    public static Advice Advise(
        CompiledModel model,
        StartingState start,
        EngineSettings settings,
        RunControl? control = null
    )
    {
        // Counting the steps rejects a bad horizon before any work is done.
        settings.CountSteps();
        control ??= RunControl.Unlimited;
        return new Adviser(model, start, settings, control).Advise(control);
    }

    private Advice Advise(RunControl control)
    {
        var failures = WorstFailures(control.Interrupt);
        var repairs = BestRepairs();
        var times = TimeToChange.Sample(new Scenario(_model, _start), _severity.Present.Services, _settings, control);

        StartingState[] starts = [_start, .. repairs.Select(StartAfterRepair), .. failures.Select(StartAfterFailure)];
        var variants = Array.ConvertAll(starts, start => new Variant(_model, start));
        var comparison = OptionComparison.Run(variants, _settings, control, repairs: repairs.Length);
        control.Interrupt.ThrowIfCancellationRequested();

        RepairOption[] ranked = [.. RankRepairs(repairs, comparison, firstOption: 1)];
        return new Advice(
            comparison.Risk(Baseline),
            ranked,
            [.. RankFailures(failures, comparison, firstOption: 1 + repairs.Length)],
            FindLostRedundancy(),
            times,
            comparison.Sampling
        )
        {
            Contingencies = Contingencies,
            Work = WorkPlanner.Plan(_contingencies.Singles.Scenario, ranked),
        };
    }

    private string Id(int component) => _model.Components[component].Id;

    private double Likelihood(PossibleFailure failure) => failure.Likelihood(_settings.Horizon.Hours);

    private StartingState StartAfterRepair(Repair repair)
    {
        var start = _start;
        foreach (var fault in repair.Components)
        {
            start = start.With(Id(fault), Faults.Repaired(_model.Components[fault], _severity.PresentCondition(fault)));
        }

        return start;
    }

    private StartingState StartAfterFailure(FailureCandidate candidate) =>
        _start.With(Id(candidate.Failure.Component), candidate.Failure.After);

    private IEnumerable<RepairOption> RankRepairs(Repair[] repairs, OptionComparison comparison, int firstOption)
    {
        var options = Enumerable.Range(firstOption, repairs.Length);
        foreach (var (option, isTied) in comparison.RankByRiskRemoved(options))
        {
            var repair = repairs[option - firstOption];
            var ranked = new RepairOption(
                [.. repair.Components.Select(Id)],
                comparison.Change(option, Baseline),
                _severity.ServicesImprovedIn(repair.Harm),
                RestoresLoad: _severity.Present.ShedsMoreThan(repair.Harm),
                isTied
            );
            yield return ranked.RestoresLoad ? WithRestoredLoad(ranked, StartAfterRepair(repair)) : ranked;
        }
    }

    // A repair may move some shedding to other loads, so the megawatts are the net gain.
    private RepairOption WithRestoredLoad(RepairOption option, StartingState afterRepair)
    {
        var shedAfter = new Assessment(_model, afterRepair).Shed();
        double GainMw(string load) => PresentShed[load].Megawatts - shedAfter.GetValueOrDefault(load).Megawatts;

        var restoredMw = PresentShed.Values.Sum(shed => shed.Megawatts) - shedAfter.Values.Sum(shed => shed.Megawatts);
        if (restoredMw <= Shed.ThresholdMw)
        {
            return option;
        }

        string[] gaining =
        [
            .. PresentShed.Keys.Where(load => GainMw(load) > Shed.ThresholdMw).OrderByDescending(GainMw),
        ];
        var loadPoints = gaining.Select(load => _model.Components[_model.IndexOf(load)]).OfType<LoadPoint>();
        return option with
        {
            RestoredMw = restoredMw,
            Loads = [.. gaining.Take(MostLoadsNamed)],
            Customers = _model.Feeders is null ? null : loadPoints.Sum(load => load.Customers),
        };
    }

    private IEnumerable<NextFailure> RankFailures(
        FailureCandidate[] failures,
        OptionComparison comparison,
        int firstOption
    )
    {
        FailureCandidate CandidateOf(int option) => failures[option - firstOption];

        // One that was tried only because it might use up a spare is left out unless it does.
        bool Matters(int option) =>
            _harmful.Contains(CandidateOf(option).Failure.Component) || comparison.Change(Baseline, option).Value > 0;

        var options = Enumerable.Range(firstOption, failures.Length).Where(Matters);
        foreach (var (option, isTied) in comparison.Rank(options, option => Likelihood(CandidateOf(option).Failure)))
        {
            var (failure, effect, _) = CandidateOf(option);
            var harm = _severity.After(effect);
            var listed = Contingencies.Failures.FirstOrDefault(single => single.Component == Id(failure.Component));
            yield return new NextFailure(
                Id(failure.Component),
                Likelihood(failure),
                comparison.Change(Baseline, option),
                _severity.ServicesWorsenedIn(harm),
                ShedsLoad: harm.ShedsMoreThan(_severity.Present),
                isTied
            )
            {
                ShedMw = effect.AddedMw,
                Loads = listed?.Loads ?? [],
                Customers = listed?.Customers,
            };
        }
    }

    // A failure to which the model gives no rate has no place in a ranking by likelihood. The N-1 list has it.
    private FailureCandidate[] WorstFailures(CancellationToken interrupt)
    {
        var horizon = _settings.Horizon.Hours;
        var spares = new SpareScreening(_contingencies.Singles, _severity, horizon);

        FailureCandidate ToCandidate(HarmfulFailure harmful)
        {
            var harmPerHour = (_severity.After(harmful.Effect).Total - _severity.Present.Total) / horizon;
            return new FailureCandidate(
                harmful.Failure,
                harmful.Effect,
                harmPerHour * spares.HoursDown(harmful.Failure)
            );
        }

        var atOnce = _contingencies.Harmful.Where(harmful => harmful.Failure.RatePerHour > 0).Select(ToCandidate);
        var candidates = atOnce.Concat(spares.Find(_harmful, interrupt));
        return [.. candidates.OrderByDescending(candidate => candidate.RoughRisk).Take(MostFailures)];
    }

    private Repair[] BestRepairs()
    {
        var harmAfterOne = _faults.ToDictionary(fault => fault, fault => _severity.Repairing([fault]));

        // Among repairs that look equal, a node that forwards traffic is the likelier to matter later.
        var singles = _faults
            .OrderBy(fault => harmAfterOne[fault].Total)
            .ThenByDescending(fault => _model.Components[fault].Kind.Forwards())
            .Take(MostRepairs)
            .Select(fault => new Repair([fault], harmAfterOne[fault]));
        var groups = PairsOfFaults()
            .Concat(SmallestHelpfulGroups())
            .Where(group => group.Length > 1)
            .DistinctBy(group => string.Join(',', group))
            .Select(group => new Repair(group, _severity.Repairing(group)))
            .Where(repair => DoesMoreThanAnyPart(repair, harmAfterOne));
        var bestGroups = groups.OrderBy(repair => repair.Harm.Total).ThenBy(repair => repair.Components.Length);
        return [.. singles, .. bestGroups.Take(MostGroups)];
    }

    // Whether a group of repairs betters a service beyond what any one of them does, or restores load where none does.
    private bool DoesMoreThanAnyPart(Repair group, Dictionary<int, Harm> harmAfterOne)
    {
        var parts = Array.ConvertAll(group.Components, fault => harmAfterOne[fault]);
        var services = Enumerable.Range(0, group.Harm.Services.Length);
        bool IsBetterTogether(int service) => parts.All(part => part.Services[service] > group.Harm.Services[service]);
        bool RestoresOnlyTogether(Harm part) =>
            !_severity.Present.ShedsMoreThan(part) && part.ShedsMoreThan(group.Harm);

        return services.Any(IsBetterTogether) || parts.All(RestoresOnlyTogether);
    }

    private IEnumerable<int[]> PairsOfFaults()
    {
        if (_faults.Length > MostFaultsInPairs)
        {
            yield break;
        }

        for (var first = 0; first < _faults.Length; first++)
        {
            for (var second = first + 1; second < _faults.Length; second++)
            {
                yield return [_faults[first], _faults[second]];
            }
        }
    }

    // For each service that repairs can improve, and for supply: all repairs, less those that it does not need.
    private IEnumerable<int[]> SmallestHelpfulGroups()
    {
        var present = _severity.Present;
        var allRepaired = _severity.Repairing(_faults);
        bool Improves(Harm harm, int service) => harm.Services[service] < present.Services[service];

        List<Func<Harm, bool>> goals = [];
        var improvable = Enumerable.Range(0, present.Services.Length).Where(service => Improves(allRepaired, service));
        foreach (var service in improvable.Take(MostGroups))
        {
            goals.Add(harm => Improves(harm, service));
        }

        if (present.ShedsMoreThan(allRepaired))
        {
            goals.Add(present.ShedsMoreThan);
        }

        return goals.Select(RepairsNeededFor);
    }

    private int[] RepairsNeededFor(Func<Harm, bool> goal) =>
        FaultSets.Reduce(_faults, _faults.Take(MostFaultsTriedInGroup), repairs => goal(_severity.Repairing(repairs)));

    private LostRedundancy[] FindLostRedundancy()
    {
        var normalServices = Enumerable
            .Range(0, _model.Services.Length)
            .Where(service => _severity.Present.Services[service] == ServiceState.Normal);
        return [.. normalServices.Select(LostRedundancyOf).OfType<LostRedundancy>()];
    }

    // Null if no failure would degrade the service now that does not also do so with everything else healthy.
    private LostRedundancy? LostRedundancyOf(int service)
    {
        bool IsNormalIn(ServiceState[] states) => states[service] == ServiceState.Normal;
        var singlePoints = Array.FindAll(_contingencies.Harmful, harmful =>
            !IsNormalIn(harmful.Effect.Services) && IsNormalIn(harmful.EffectIfHealthy.Services)
        );
        if (singlePoints.Length == 0)
        {
            return null;
        }

        var tried = singlePoints.Take(MostSinglePointsTried);
        bool IsCause(int fault) => tried.Any(point => IsNormalIn(_severity.Failing(point.Failure, fault).Services));

        var causes = _faults.Take(MostFaultsInPairs).Where(IsCause);
        var likeliestFirst = singlePoints
            .OrderByDescending(point => Likelihood(point.Failure))
            .Select(point => Id(point.Failure.Component));
        return new LostRedundancy(_model.Source.Services[service].Id, [.. likeliestFirst], [.. causes.Select(Id)]);
    }

    /// <param name="Harm">What is left after these components are repaired.</param>
    private sealed record Repair(int[] Components, Harm Harm);
}
