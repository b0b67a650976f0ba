namespace DigitalTwin.Reliability;

/// <summary>
/// Follows a history, one change at a time, through the same structure function as <see cref="Assessment"/>. It costs
/// far less than assessing each state afresh. Not safe to share between threads.
/// </summary>
public sealed class Playback
{
    private readonly Scenario _scenario;
    private readonly PlayedState _state;
    private readonly DateTimeOffset _begin;
    private readonly LossSums _losses = new();

    // A grid with loads has a meter, and a distribution system a playback of its own.
    private readonly ShedMeter? _meter;
    private readonly FeederPlayback? _feeders;

    // Null if nothing can run out. It begins when it is first needed, from the state that has been set by then.
    private readonly BackupPower? _backup;
    private bool _hasBackupBegun;

    // The storage of the grid whose charge has been reported since the last settling.
    private readonly Dictionary<int, double> _reportedMwh = [];

    /// <summary>Begins a history that lies between two times, with every component up.</summary>
    public Playback(CompiledModel model, DateTimeOffset from, DateTimeOffset to)
        : this(model, from, to, profileTime: from) { }

    /// <param name="profileTime">
    /// What <paramref name="from"/> is to the profiles. Null begins each at its first value.
    /// </param>
    /// <param name="hasBackup">
    /// Whether to follow batteries even if the model has none, because some are reported.
    /// </param>
    internal Playback(
        CompiledModel model,
        DateTimeOffset from,
        DateTimeOffset to,
        DateTimeOffset? profileTime,
        bool hasBackup = false,
        NetworkModel network = NetworkModel.Dc
    )
    {
        _scenario = new Scenario(model, new StartingState { Time = profileTime }, network);
        _begin = from;
        _state = new PlayedState(_scenario);
        _feeders = model.Feeders is null ? null : new FeederPlayback(_scenario);
        _meter = _scenario.HasLoads ? new ShedMeter(_scenario, new LoadSchedule(_scenario, HoursUntil(to))) : null;
        if (hasBackup || _scenario.HasBackup)
        {
            _backup = new BackupPower(_scenario, _state, seed: null, HoursUntil(to), _meter);
        }
    }

    /// <summary>
    /// The present state of each service, in the model's order. Nodes stop for want of power only through
    /// <see cref="Settle"/> or <see cref="Lost"/>.
    /// </summary>
    public IReadOnlyList<ServiceState> States => _state.Outcome.Services;

    /// <summary>Whether <see cref="Lost"/> has met a state with no dispatch, and counted only its least shed.</summary>
    public bool LossIsLowerBound => _scenario.Unsolved.WereMet;

    /// <summary>
    /// Whether the model has batteries or storage that can run out. If not, <see cref="Settle"/> does nothing.
    /// </summary>
    public bool HasBackup => _backup is not null;

    /// <summary>The load that the grid would lose without its storage, when the history was last settled.</summary>
    public double StorageNeededMw => _backup?.Storage?.NeededMw ?? 0;

    /// <summary>The nodes that have stopped for want of power, by their places among the components.</summary>
    public IEnumerable<int> Stopped =>
        HasBackup ? ActiveBatteries.Where(battery => battery.HasStopped).Select(battery => battery.Node) : [];

    /// <summary>Is told of what a grid sheds in <see cref="Lost"/>.</summary>
    internal IShedObserver? Observer
    {
        get => _losses.Observer;
        set => _losses.Observer = value;
    }

    /// <summary>By the component of a load point: the energy that it lost in the last <see cref="Lost"/>.</summary>
    internal IReadOnlyDictionary<int, double> LostMwhByLoadPoint => _losses.MwhByLoadPoint;

    private IReadOnlyList<Battery> ActiveBatteries => _backup?.Batteries.Active ?? [];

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
            if (coupling.Element == component && coupling.Indirect is { } effect && _state.Outcome.Broken[index])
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
        var isNewCharge = condition.Readings.Charge != _state.Known(component).Readings.Charge;
        var storage = _backup?.Storage is null ? null : _scenario.Model.Components[component] as Storage;
        if (isNewCharge && storage is not null && condition.Readings.Charge is { } share)
        {
            _reportedMwh[component] = share * storage.CapacityMwh;
        }

        _state.Set(component, condition);
        _feeders?.Changed(component);
    }

    /// <summary>
    /// Says whether a node is seen to run. While it is, it does not stop, however empty its battery should be.
    /// </summary>
    /// <param name="node">Its place in <see cref="CompiledModel.Components"/>.</param>
    /// <param name="isSeen">Whether reports say so.</param>
    public void SetSeenRunning(int node, bool isSeen)
    {
        if (isSeen)
        {
            _backup?.Batteries.SeenRunning.Add(node);
        }
        else
        {
            _backup?.Batteries.SeenRunning.Remove(node);
        }
    }

    /// <summary>Whether a node had lost its supply when the history was last settled.</summary>
    /// <param name="node">Its place in <see cref="CompiledModel.Components"/>.</param>
    public bool IsOffSupply(int node) => ActiveBatteries.Any(battery => battery.Node == node && battery.IsOffSupply);

    /// <summary>
    /// Brings batteries and storage up to a time, after the changes of that time have been set. Times must not go back,
    /// nor pass one that this has returned.
    /// </summary>
    /// <param name="now">The time of the changes.</param>
    /// <param name="until">When the next change will be set.</param>
    /// <returns>
    /// When it must be settled again, as a node may stop or start then. At most <paramref name="until"/>.
    /// </returns>
    public DateTimeOffset Settle(DateTimeOffset now, DateTimeOffset until)
    {
        if (_backup is null)
        {
            return until;
        }

        if (!_hasBackupBegun)
        {
            // Later reports tell how a node fared that was on battery at first, so only the model's supply counts here.
            var levels = BackupLevels.Of(new Scenario(_scenario.Model, _state.ToStart(_scenario.Time)));
            Restart(
                levels with
                {
                    Batteries = Array.ConvertAll(levels.Batteries, level => level with { IsReported = false }),
                }
            );
        }

        _backup.Update(HoursUntil(now), HoursUntil(until));
        if (_reportedMwh.Count > 0)
        {
            foreach (var (component, mwh) in _reportedMwh)
            {
                _backup.Storage!.SetEnergy(component, mwh);
            }

            _reportedMwh.Clear();
            _backup.Update(HoursUntil(now), HoursUntil(until));
        }

        if (_backup.NextHours >= HoursUntil(until))
        {
            return until;
        }

        // Rounding up to a whole millisecond gives a battery of 4 h its whole 4 h, and always moves time on.
        var exactMs = new Duration(_backup.NextHours - (LoadSchedule.Instant / 4)).Milliseconds;
        var rounded = _begin.AddMilliseconds(Math.Ceiling(exactMs));
        var next = rounded > now ? rounded : now.AddMilliseconds(1);
        return next < until ? next : until;
    }

    /// <summary>The hours in which load is lost, and the energy lost, in a stretch without changes.</summary>
    public (double Hours, double EnergyMwh) Lost(DateTimeOffset from, DateTimeOffset to)
    {
        _losses.Clear();
        var now = from;
        do
        {
            var next = Settle(now, to);
            _meter?.Sweep(_state.Shown, _state.Outcome, _state.GridKey, HoursUntil(now), HoursUntil(next), _losses);
            if (_feeders is not null)
            {
                _losses.AddFeederLosses(_feeders.Follow(HoursUntil(now), HoursUntil(next)), _scenario.Model.Feeders!);
            }

            now = next;
        } while (now < to);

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

    /// <summary>
    /// Takes batteries and storage back to the beginning, with these levels and the state as it is set now.
    /// </summary>
    internal void Restart(BackupLevels levels)
    {
        _hasBackupBegun = true;
        _reportedMwh.Clear();
        _backup?.Rewind();
        _backup?.Begin(sample: 0, levels, until: 0);
    }

    private double HoursUntil(DateTimeOffset time) => (time - _begin).TotalHours;

    /// <summary>Adds up the losses of one stretch.</summary>
    private sealed class LossSums : IShedObserver
    {
        public IShedObserver? Observer { get; set; }

        public Dictionary<int, double> MwhByLoadPoint { get; } = [];

        public double Hours { get; private set; }

        public double EnergyMwh { get; private set; }

        public void Clear()
        {
            Hours = 0;
            EnergyMwh = 0;
            MwhByLoadPoint.Clear();
        }

        public void OnShed(double from, double to, Shed shed)
        {
            Hours = Hours + to - from;
            EnergyMwh += (to - from) * shed.TotalMw;
            Observer?.OnShed(from, to, shed);
        }

        // The losses of several load points overlap, and an hour must count only once.
        public void AddFeederLosses(List<Loss> losses, FeederNetwork network)
        {
            var countedUntil = double.NegativeInfinity;
            foreach (var loss in losses.OrderBy(loss => loss.From))
            {
                Hours += Math.Max(0, loss.To - Math.Max(countedUntil, loss.From));
                var lostMwh = loss.DemandMwh * loss.Share(network);
                var loadPoint = network.Loads[loss.Load].Index;
                EnergyMwh += lostMwh;
                MwhByLoadPoint[loadPoint] = MwhByLoadPoint.GetValueOrDefault(loadPoint) + lostMwh;
                countedUntil = Math.Max(countedUntil, loss.To);
            }
        }
    }
}
