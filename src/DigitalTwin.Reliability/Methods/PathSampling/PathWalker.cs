namespace DigitalTwin.Reliability;

/// <summary>Samples histories of the system, called paths, from event to event. One per thread.</summary>
/// <remarks>
/// This is sequential Monte Carlo (Narayan et al. 2023, eq. 1). Each variable draws the hour at which it leaves its
/// state, and a queue hands out the earliest. That variable then draws its next state and its next hour. Every variable
/// has a random stream of its own, so two variants of a model meet the same events wherever they do not differ.
/// </remarks>
internal sealed class PathWalker
{
    private const double Never = double.PositiveInfinity;

    private readonly Scenario _scenario;
    private readonly Lifetimes _lifetimes;
    private readonly RandomSource[] _sources;
    private readonly IndirectRates? _indirect;
    private readonly OutagePlan? _plan;
    private readonly HazardPlan? _hazards;
    private readonly CrewQueues? _crews;
    private readonly BackupPower? _backup;
    private readonly BackupLevels _backupLevels = BackupLevels.Usual;
    private readonly PathState _state;

    // Negative where indirect couplings or crews need time to reach their steady state before hour 0.
    private readonly double _firstHour;

    // By variable: its stream, the hour of its next event, and whether that is a return at an expected time.
    private readonly RandomStream[] _streams;
    private readonly double[] _dueAt;
    private readonly bool[] _isExpected;

    // Variables by the hour of their event. An entry that disagrees with _dueAt has been rescheduled, and is skipped.
    private readonly PriorityQueue<int, double> _events = new();

    /// <param name="structure">That of another walker on this thread, to share the outcomes that it remembers.</param>
    /// <param name="meter">
    /// The one that will measure lost load. Without it, storage is followed only for batteries.
    /// </param>
    public PathWalker(
        Scenario scenario,
        long seed,
        double horizon,
        StructureFunction? structure = null,
        ShedMeter? meter = null
    )
    {
        _scenario = scenario;
        Horizon = horizon;
        Structure = structure ?? new StructureFunction(scenario);
        _state = new PathState(scenario, Structure);
        _lifetimes = scenario.Model.Lifetimes;
        _indirect = IndirectRates.For(scenario);
        _plan = scenario.Planned.Count > 0 ? new OutagePlan(scenario, _state) : null;
        _hazards = HazardPlan.For(scenario);
        _crews = CrewQueues.For(scenario);
        if (scenario.BatteryNodes.Length > 0 || (scenario.HasStorage && meter is not null))
        {
            _backup = new BackupPower(scenario, _state, seed, horizon, meter);
            _backupLevels = BackupLevels.Of(scenario);
        }

        _sources = InOrderOfWork(RandomSource.AllOf(scenario, seed, horizon));

        var settlingHours = Math.Max(_indirect?.SettlingHours ?? 0, _crews?.SettlingHours ?? 0);
        _firstHour = scenario.IsLongRun ? -settlingHours : 0;
        _streams = new RandomStream[State.Length];
        _dueAt = new double[State.Length];
        _isExpected = new bool[State.Length];
    }

    public StructureFunction Structure { get; }

    /// <summary>The hour at which a path ends.</summary>
    public double Horizon { get; }

    /// <summary>Whether the repair times of what is down at the start are spread by <see cref="Strata"/>.</summary>
    public bool Stratifies { get; init; }

    /// <inheritdoc cref="PathState.Shown"/>
    public int[] State => _state.Shown;

    /// <inheritdoc cref="PathState.GridKey"/>
    public StateKey GridKey => _state.GridKey;

    /// <inheritdoc cref="PathState.Outcome"/>
    public CyberOutcome Outcome => _state.Outcome;

    /// <summary>What follows the supply for the batteries. Null if there are none.</summary>
    public ISupplyWatch? SupplyWatch => _backup?.Watch;

    /// <inheritdoc cref="BackupPower.HasRunOut"/>
    public bool HasRunOutOfBackup => _backup?.HasRunOut == true;

    /// <summary>The hour of the next event; infinite if none is left before the horizon.</summary>
    public double NextEvent =>
        NextPlannedEvent <= Horizon ? Math.Min(NextPlannedEvent, NextRandomEvent()) : NextRandomEvent();

    private double NextPlannedEvent => Math.Min(NextEdgeOfWindow, _backup?.NextHours ?? Never);

    private double NextEdgeOfWindow => Math.Min(_plan?.NextHours ?? Never, _hazards?.NextHours ?? Never);

    private double NextChangeOfComponent => Math.Min(NextEdgeOfWindow, NextRandomEvent());

    /// <summary>Roughly how many events a path has, to size batches by. Starting a variable counts as one.</summary>
    public static double EventsPerPath(Scenario scenario, double horizon)
    {
        var alikeVariables = scenario.RandomVariables.CountBy(variable =>
            (Chain: scenario.Chain(variable), Start: scenario.Start[variable])
        );
        var events = 0.0;
        foreach (var ((chain, start), count) in alikeVariables)
        {
            var meanRate = chain.From(start, horizon).Select((chance, state) => chance * chain.ExitRate(state)).Sum();
            events += count * (1 + (horizon * meanRate));
        }

        return events;
    }

    /// <summary>Goes to hour 0 of the path with this number.</summary>
    public void Start(long sample)
    {
        _events.Clear();
        _plan?.Rewind();
        _hazards?.Rewind();
        _crews?.Reset();
        _backup?.Rewind();

        // Indirect couplings and hazards may yet hasten any event.
        var ratesMayChange = _indirect is not null || _hazards is not null;
        foreach (ref readonly var source in _sources.AsSpan())
        {
            var stream = new RandomStream(source.Key, sample);
            var uniform = stream.Next();
            var first = source.FirstState(sample);
            if (first != _state.Own[source.Variable])
            {
                _state.Set(source.Variable, first);
            }

            // A repair need not be exponential.
            if (!source.StaysPut(uniform) || ratesMayChange || first == Mode.Down || source.BackAt is not null)
            {
                _streams[source.Variable] = stream;
                ScheduleFirstEvent(source, sample, uniform);
            }
        }

        _indirect?.Reset();
        ApplyIndirectCouplings(_firstHour);
        while (NextEvent < 0)
        {
            Advance();
        }

        if (_backup is not null)
        {
            _backup.Begin(sample, _backupLevels, NextChangeOfComponent);
            ApplyIndirectCouplings(0);
        }
    }

    /// <summary>Carries out the next event. There must be one: see <see cref="NextEvent"/>.</summary>
    public void Advance()
    {
        var nextRandom = NextRandomEvent();
        var now = Math.Min(NextPlannedEvent, nextRandom);
        if (_plan?.NextHours == now)
        {
            _plan.Advance();
        }
        else if (_hazards?.NextHours == now)
        {
            AdvanceHazards(_hazards, now);
        }
        else if (nextRandom == now)
        {
            Jump(_events.Dequeue(), now);
        }

        if (now >= 0)
        {
            _backup?.Update(now, NextChangeOfComponent);
        }

        ApplyIndirectCouplings(now);
    }

    // Those that are down at the start ask for a crew in the order in which they are started.
    private RandomSource[] InOrderOfWork(RandomSource[] sources)
    {
        if (_crews is null)
        {
            return sources;
        }

        var places = _crews.InOrderOfWork.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        return [.. sources.OrderBy(source => places.GetValueOrDefault(source.Variable))];
    }

    private double NextRandomEvent()
    {
        while (_events.TryPeek(out var variable, out var hours))
        {
            if (_dueAt[variable] == hours)
            {
                return hours;
            }

            _events.Dequeue();
        }

        return double.PositiveInfinity;
    }

    private void Jump(int variable, double now)
    {
        var left = _state.Own[variable];
        var entered = _isExpected[variable]
            ? Mode.Up
            : _scenario.Chain(variable).NextState(left, ref _streams[variable]);
        _isExpected[variable] = false;
        _state.Set(variable, entered);

        var hasCrew = entered != Mode.Down || _crews is null || _crews.Request(variable);
        if (hasCrew)
        {
            BeginStay(variable, now);
        }
        else
        {
            Schedule(variable, double.PositiveInfinity);
        }

        var nextRepair = left == Mode.Down && _crews is not null ? _crews.Release(variable) : CrewQueues.Nobody;
        if (nextRepair != CrewQueues.Nobody)
        {
            BeginStay(nextRepair, now);
        }
    }

    private void BeginStay(int variable, double now)
    {
        var state = _state.Own[variable];
        var uniform = _streams[variable].Next();
        var rateFactor = (_indirect?.Factor(variable, state) ?? 1) * (_hazards?.Factor(variable, state) ?? 1);
        Schedule(variable, _lifetimes.EndOfStay(variable, state, now, uniform, rateFactor, spentHours: 0));
    }

    private void ScheduleFirstEvent(in RandomSource source, long sample, double uniform)
    {
        var variable = source.Variable;
        var state = _state.Own[variable];
        _isExpected[variable] = source.BackAt is not null;
        var hasCrew = state != Mode.Down || _crews is null || _crews.Request(variable, _isExpected[variable]);
        if (source.BackAt is { } backAt)
        {
            // It is back an instant early, so that an observation at the same hour sees it whatever the rounding.
            Schedule(variable, Math.Max(LoadSchedule.Instant, backAt - LoadSchedule.Instant));
            return;
        }

        if (!hasCrew)
        {
            Schedule(variable, double.PositiveInfinity);
            return;
        }

        var isKnownDown = source.IsKnown && state == Mode.Down;
        if (isKnownDown && Stratifies)
        {
            uniform = Strata.Place(source.Key, sample, uniform);
        }

        var spentHours = isKnownDown
            ? Math.Max(0, _scenario.DownFor(variable) - source.KnownAgo)
            : double.PositiveInfinity;
        var knownAt = _firstHour - source.KnownAgo;
        Schedule(variable, _lifetimes.EndOfStay(variable, state, knownAt, uniform, rateFactor: 1, spentHours));
    }

    private void Schedule(int variable, double hours)
    {
        _dueAt[variable] = hours;
        if (hours <= Horizon)
        {
            _events.Enqueue(variable, hours);
        }
    }

    // An expected time is taken as given, whatever happens to the rates.
    private void Reschedule(int variable, double now, double oldFactor, double newFactor)
    {
        if (newFactor != oldFactor && !_isExpected[variable] && _dueAt[variable] >= now)
        {
            Schedule(variable, Lifetimes.EndAfterRateChange(now, _dueAt[variable], oldFactor, newFactor));
        }
    }

    private void AdvanceHazards(HazardPlan hazards, double now)
    {
        var exposed = hazards.NextExposed;
        double FactorOf(int variable) => hazards.Factor(variable, _state.Own[variable]);

        var oldFactors = Array.ConvertAll(exposed, FactorOf);
        hazards.Advance();
        foreach (var (variable, oldFactor) in exposed.Zip(oldFactors))
        {
            Reschedule(variable, now, oldFactor, FactorOf(variable));
        }
    }

    // Reschedules each element whose rate has changed because a coupling broke or was mended.
    private void ApplyIndirectCouplings(double now)
    {
        if (_indirect is null)
        {
            return;
        }

        foreach (var element in _indirect.Elements)
        {
            var oldFactor = _indirect.Factor(element, _state.Own[element]);
            _indirect.Update(element, Outcome);
            Reschedule(element, now, oldFactor, _indirect.Factor(element, _state.Own[element]));
        }
    }
}
