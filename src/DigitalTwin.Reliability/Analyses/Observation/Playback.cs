namespace DigitalTwin.Reliability;

/// <summary>
/// Follows a history, one change at a time, through the same structure function as <see cref="Assessment"/>. It costs
/// far less than assessing each state afresh. Not safe to share between threads.
/// </summary>
public sealed class Playback
{
    private readonly Scenario _scenario;
    private readonly StructureFunction _structure;
    private readonly DateTimeOffset _begin;
    private readonly LossSums _losses = new();

    // A grid with loads has a meter, and a distribution system a playback of its own.
    private readonly ShedMeter? _meter;
    private readonly FeederPlayback? _feeders;

    // The fingerprint of the grid's elements, by which the meter remembers its answers.
    private StateKey _gridKey;

    // Null from a change that may alter it until it is next asked for.
    private CyberOutcome? _outcome;
    private bool _latenciesChanged;

    /// <summary>Begins a history that lies between two times, with every component up.</summary>
    public Playback(CompiledModel model, DateTimeOffset from, DateTimeOffset to)
        : this(model, from, to, profileTime: from) { }

    /// <param name="profileTime">
    /// What <paramref name="from"/> is to the profiles. Null begins each at its first value.
    /// </param>
    internal Playback(CompiledModel model, DateTimeOffset from, DateTimeOffset to, DateTimeOffset? profileTime)
    {
        _scenario = new Scenario(model, new StartingState { Time = profileTime });
        _begin = from;
        _structure = new StructureFunction(_scenario);
        _feeders = model.Feeders is null ? null : new FeederPlayback(_scenario);
        _meter = _scenario.HasLoads ? new ShedMeter(_scenario, new LoadSchedule(_scenario, HoursUntil(to))) : null;
    }

    /// <summary>The present state of each service, in the model's order.</summary>
    public IReadOnlyList<ServiceState> States => Outcome().Services;

    /// <summary>Whether <see cref="Lost"/> has met a state with no dispatch, and counted only its least shed.</summary>
    public bool LossIsLowerBound => _scenario.Unsolved.WereMet;

    /// <summary>
    /// By service: the factor e of its R in the present state, as in <see cref="ResilienceMetrics.E"/>.
    /// </summary>
    public IReadOnlyList<int> FactorsE() => Array.ConvertAll(Recovery.IsPossible(_scenario), can => can ? 1 : 0);

    /// <summary>What the indirect couplings that are broken now, together, do to a component's rates.</summary>
    /// <param name="component">Its place in <see cref="CompiledModel.Components"/>.</param>
    public IndirectEffect IndirectEffectOn(int component)
    {
        var total = new IndirectEffect(FailureRateFactor: 1, RepairTimeFactor: 1);
        foreach (var (index, coupling) in _scenario.Model.Couplings.Index())
        {
            if (coupling.Element == component && coupling.Indirect is { } effect && Outcome().Broken[index])
            {
                total = new IndirectEffect(
                    total.FailureRateFactor * effect.FailureRateFactor,
                    total.RepairTimeFactor * effect.RepairTimeFactor
                );
            }
        }

        return total;
    }

    /// <summary>Replaces all that is known of a component.</summary>
    /// <param name="component">Its place in <see cref="CompiledModel.Components"/>.</param>
    /// <exception cref="InputException">The condition names a state that the component lacks.</exception>
    public void Set(int component, ComponentStart condition)
    {
        if (_scenario.Model.Risks.IsGroup(component))
        {
            ReplaceGroup(component, condition);
            return;
        }

        var oldMode = _scenario.Shown[component];
        if (component < _scenario.Model.Graph.Count)
        {
            ReplaceIct(component, condition);
        }
        else
        {
            ReplaceElement(component, condition);
        }

        _feeders?.Changed(component);
        if (oldMode != _scenario.Shown[component] && StructureFunction.Reads(_scenario.Model, component))
        {
            _outcome = null;
        }
    }

    /// <summary>The hours in which load is lost, and the energy lost, in a stretch without changes.</summary>
    public (double Hours, double EnergyMwh) Lost(DateTimeOffset from, DateTimeOffset to)
    {
        _losses.Clear();
        _meter?.Sweep(_scenario.Shown, Outcome(), _gridKey, HoursUntil(from), HoursUntil(to), _losses);
        if (_feeders is not null)
        {
            _losses.AddFeederLosses(_feeders.Follow(HoursUntil(from), HoursUntil(to)), _scenario.Model.Feeders!);
        }

        return (_losses.Hours, _losses.EnergyMwh);
    }

    /// <summary>
    /// The modes of the microgrids through the stretch last given to <see cref="Lost"/>, each with the time from which
    /// it held. A microgrid's mode is the worst of its parts.
    /// </summary>
    public IEnumerable<(DateTimeOffset From, OperatingMode[] Modes)> MicrogridModes()
    {
        var history = _feeders?.History ?? [];
        return history.Select(step => (_begin + new Duration(step.From).ToTimeSpan(), step.Now.MicrogridModes));
    }

    private double HoursUntil(DateTimeOffset time) => (time - _begin).TotalHours;

    private CyberOutcome Outcome()
    {
        if (_latenciesChanged)
        {
            _structure.LatenciesChanged();
            _latenciesChanged = false;
        }

        _outcome ??= _structure.Evaluate(_scenario.Shown);
        return _outcome;
    }

    private void ReplaceIct(int component, ComponentStart condition)
    {
        var oldMs = _scenario.LatencyMs[component];
        var oldSlowMs = _scenario.SlowLatencyMs[component];
        _scenario.Replace(component, condition);
        if (oldMs != _scenario.LatencyMs[component] || oldSlowMs != _scenario.SlowLatencyMs[component])
        {
            _latenciesChanged = true;
            _outcome = null;
        }
    }

    private void ReplaceGroup(int group, ComponentStart condition)
    {
        var elements = Array.FindAll(_scenario.Model.Risks.MembersOf(group), member =>
            member >= _scenario.Model.Graph.Count
        );
        Array.ForEach(elements, element => _gridKey ^= KeyOf(element));
        _scenario.Replace(group, condition);
        Array.ForEach(elements, element => _gridKey ^= KeyOf(element));
        _outcome = null;
    }

    // The first exclusive or takes the element's old part out of the fingerprint, and the second puts its new part in.
    private void ReplaceElement(int component, ComponentStart condition)
    {
        _gridKey ^= KeyOf(component);
        _scenario.Replace(component, condition);
        _gridKey ^= KeyOf(component);
    }

    private StateKey KeyOf(int component)
    {
        var key = default(StateKey);
        var load = component - _scenario.Model.Network.FirstLoad;
        if (load >= 0 && load < _scenario.LoadCount)
        {
            // A negative index cannot be that of a variable.
            key = StateKey.Of(~component, BitConverter.DoubleToInt64Bits(_scenario.DemandMw[load]));
        }

        var levels = _scenario.Model.Variables.LevelVariablesOf(component);
        foreach (var variable in (ReadOnlySpan<int>)[component, levels.Units, levels.Level, levels.Participation])
        {
            if (variable != LevelVariables.Absent)
            {
                key ^= StateKey.Of(variable, _scenario.Shown[variable]);
            }
        }

        return key;
    }

    /// <summary>Adds up the losses of one stretch.</summary>
    private sealed class LossSums : IShedObserver
    {
        public double Hours { get; private set; }

        public double EnergyMwh { get; private set; }

        public void Clear()
        {
            Hours = 0;
            EnergyMwh = 0;
        }

        public void OnShed(double from, double to, Shed shed)
        {
            Hours = Hours + to - from;
            EnergyMwh += (to - from) * shed.TotalMw;
        }

        // The losses of several load points overlap, and an hour must count only once.
        public void AddFeederLosses(List<Loss> losses, FeederNetwork network)
        {
            var countedUntil = double.NegativeInfinity;
            foreach (var loss in losses.OrderBy(loss => loss.From))
            {
                Hours += Math.Max(0, loss.To - Math.Max(countedUntil, loss.From));
                EnergyMwh += loss.DemandMwh * loss.Share(network);
                countedUntil = Math.Max(countedUntil, loss.To);
            }
        }
    }
}
