namespace DigitalTwin.Reliability;

/// <summary>
/// Follows the <i>backup power</i> along one path: the batteries of ICT nodes, and the storage of the grid. It holds
/// down the nodes that have stopped, and the storage that gives nothing. One per thread.
/// </summary>
/// <remarks>
/// A node that stops can take out the control of a grid element, which loses more load, which stops more nodes. So each
/// instant is settled by repeating until nothing more changes. That begins with the stopped nodes running again,
/// because a node whose own stop is all that keeps its supply off would otherwise never return.
/// </remarks>
internal sealed class BackupPower
{
    private readonly HashSet<int> _lostLoads = [];
    private double _now;
    private bool _hasStoppedNode;

    /// <param name="seed">Null leaves nothing to chance.</param>
    /// <param name="meter">That of whoever else meters this path, so that no state is solved twice.</param>
    public BackupPower(Scenario scenario, IPathState state, long? seed, double horizon, ShedMeter? meter = null)
    {
        Batteries = new Batteries(scenario, state);
        if (scenario.Model.Feeders is not null)
        {
            Watch = new FeederSupplyWatch(scenario, state.Shown, seed);
        }
        else if (scenario.HasLoads)
        {
            meter ??= new ShedMeter(scenario, new LoadSchedule(scenario, horizon));
            Storage = scenario.HasStorage ? new StorageFleet(scenario, state, meter) : null;
            Watch = new GridSupplyWatch(scenario, state, meter, Storage, horizon);
        }
    }

    public Batteries Batteries { get; }

    /// <summary>Null if the grid has none.</summary>
    public StorageFleet? Storage { get; }

    /// <summary>Null if the model has no load.</summary>
    public ISupplyWatch? Watch { get; }

    /// <summary>
    /// The hour at which <see cref="Update"/> is next needed, unless a component changes first. Infinite before hour 0.
    /// </summary>
    public double NextHours { get; private set; } = double.PositiveInfinity;

    /// <summary>Whether this path has been any different from one whose backup power never runs out.</summary>
    public bool HasRunOut => _hasStoppedNode || Storage?.HasRunOut == true;

    /// <summary>Goes back to before a path begins.</summary>
    public void Rewind()
    {
        Batteries.Rewind();
        Storage?.Rewind();
        _hasStoppedNode = false;
        NextHours = double.PositiveInfinity;
    }

    /// <summary>Settles hour 0 of the path with this number. <see cref="Rewind"/> must come first.</summary>
    /// <param name="until">When a component is next expected to change.</param>
    public void Begin(long sample, BackupLevels levels, double until)
    {
        _now = 0;
        Watch?.Begin(sample);
        foreach (var (component, mwh) in levels.StorageMwh)
        {
            Storage?.SetEnergy(component, mwh);
        }

        FindLostLoads();
        foreach (var (node, hours, isReported) in levels.Batteries)
        {
            Batteries.SetHoursLeft(node, hours, isReported);
        }

        Settle(until);
    }

    /// <summary>
    /// Moves on to an hour at which something has changed, and at the latest to <see cref="NextHours"/>.
    /// </summary>
    /// <param name="until">When a component is next expected to change.</param>
    public void Update(double now, double until)
    {
        Batteries.Pass(now - _now);
        Storage?.Pass(now - _now);
        _now = now;

        var triesEveryNode = Watch?.AllowsRestart != false;
        if (!triesEveryNode)
        {
            FindLostLoads();
        }

        Batteries.Restart(evenWithoutSupply: triesEveryNode);
        FindLostLoads();
        Settle(until);
    }

    private void FindLostLoads()
    {
        Storage?.Dispatch(_now);
        _lostLoads.Clear();
        Watch?.FindLost(_now, _lostLoads);
        Batteries.SetLostLoads(_lostLoads);
    }

    private void Settle(double until)
    {
        var hasStoppedMore = Batteries.StopEmpty();
        while (hasStoppedMore)
        {
            _hasStoppedNode = true;
            FindLostLoads();
            hasStoppedMore = Batteries.StopEmpty();
        }

        // It runs out half an instant early, so that an observation at the same hour sees it whatever the rounding.
        var hoursLeft = Math.Min(
            Batteries.HoursToNextStop(),
            Storage?.HoursToNextDispatch(_now) ?? double.PositiveInfinity
        );
        var runsOutAt = _now + hoursLeft - (LoadSchedule.Instant / 2);

        // Centuries into a path, rounding could otherwise keep time from moving on.
        runsOutAt = Math.Max(Math.BitIncrement(_now), runsOutAt);
        NextHours = Math.Min(runsOutAt, Watch?.NextChange(_now, Math.Min(until, runsOutAt)) ?? double.PositiveInfinity);
    }
}
