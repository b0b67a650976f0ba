namespace DigitalTwin.Reliability;

/// <summary>
/// Follows along one path which ICT nodes have lost their supply, and stops those whose battery is empty. One per
/// thread.
/// </summary>
/// <remarks>
/// A node that stops can take out the control of a grid element, which loses more load, which stops more nodes. So each
/// instant is settled by repeating until nothing more changes. That begins with the stopped nodes running again,
/// because a node whose own stop is all that keeps its supply off would otherwise never return.
/// </remarks>
internal sealed class Batteries
{
    private const int NoLoad = -1;

    private readonly Scenario _scenario;
    private readonly PathState _state;
    private readonly Battery[] _all;
    private readonly ILookup<int, Battery> _byLoad;
    private readonly HashSet<int> _lostLoads = [];

    // Only these can change with time: the ones that are off their supply, or are not full.
    private readonly List<Battery> _active = [];
    private double _now;

    /// <param name="seed">Null leaves nothing to chance.</param>
    public Batteries(Scenario scenario, PathState state, long? seed, double horizon)
    {
        _scenario = scenario;
        _state = state;
        _all = Array.ConvertAll(scenario.BatteryNodes, NewBattery);
        _byLoad = _all.ToLookup(battery => battery.Load);
        if (scenario.Model.Feeders is not null)
        {
            Watch = new FeederSupplyWatch(scenario, state.Shown, seed);
        }
        else if (scenario.HasLoads)
        {
            Watch = new GridSupplyWatch(scenario, state, horizon);
        }
    }

    /// <summary>Null if the model has no load.</summary>
    public ISupplyWatch? Watch { get; }

    /// <summary>
    /// The hour at which a battery next runs out, or the supply may change by itself. Infinite before hour 0.
    /// </summary>
    public double NextHours { get; private set; } = double.PositiveInfinity;

    /// <summary>The nodes that are off their supply, each with the hours that it has left.</summary>
    public IEnumerable<(int Node, double HoursLeft)> OffSupply =>
        _active.Where(IsOffSupply).Select(battery => (battery.Node, battery.HoursLeft));

    /// <summary>Lets every node run, as before a path begins.</summary>
    public void Rewind()
    {
        foreach (var battery in _active)
        {
            SetStopped(battery, false);
            battery.HoursLeft = battery.FullHours;
            battery.IsCutOffLocally = false;
            battery.IsActive = false;
        }

        _active.Clear();
        NextHours = double.PositiveInfinity;
    }

    /// <summary>Settles hour 0 of the path with this number.</summary>
    public void Begin(long sample)
    {
        _now = 0;
        Watch?.Begin(sample);
        FindLostLoads();
        var hoursOff = _active.Count > 0 ? HoursSinceLastPowerFault() : 0;
        _active.ForEach(battery => battery.HoursLeft = Math.Max(0, battery.FullHours - hoursOff));
        foreach (var battery in _all.Where(battery => battery.ReportedHours is not null))
        {
            battery.HoursLeft = battery.ReportedHours!.Value;
            battery.IsCutOffLocally = !_lostLoads.Contains(battery.Load);
            Activate(battery);
        }

        Settle();
    }

    /// <summary>Moves on to an hour at which something has changed, or to <see cref="NextHours"/>.</summary>
    public void Update(double now)
    {
        foreach (var battery in _active)
        {
            battery.Pass(now - _now, IsOffSupply(battery));
        }

        _now = now;
        if (_active.Exists(battery => battery.HasStopped) && Watch?.AllowsRestart != false)
        {
            _active.ForEach(battery => SetStopped(battery, false));
        }

        FindLostLoads();
        _active.ForEach(battery => SetStopped(battery, battery.HasStopped && IsOffSupply(battery)));
        Settle();
    }

    private Battery NewBattery(int node)
    {
        var power = _scenario.Model.Source.Ict.Nodes[node].PoweredBy;
        var known = _scenario.Known(node);
        var load = power is null ? NoLoad : _scenario.Model.IndexOf(power.Load);
        return new Battery(node, load, power?.Battery.Hours ?? 0, power?.Recharge.Hours ?? 0)
        {
            ReportedHours = known?.Readings.BatteryLeft is { } left ? Math.Max(0, left.Hours - known.Age.Hours) : null,
        };
    }

    private bool IsOffSupply(Battery battery) => battery.IsCutOffLocally || _lostLoads.Contains(battery.Load);

    // Nobody reports when a load was lost, so that is dated from the latest fault on the power side.
    private double HoursSinceLastPowerFault()
    {
        var model = _scenario.Model;
        var powerSide = Enumerable.Range(model.Graph.Count, model.Components.Count - model.Graph.Count);
        var faults = powerSide.Where(component =>
            _scenario.Shown[component] != Mode.Up && !model.Risks.IsGroup(component)
        );
        return faults.Select(_scenario.ShownDownFor).DefaultIfEmpty().Min();
    }

    private void FindLostLoads()
    {
        _lostLoads.Clear();
        Watch?.FindLost(_now, _lostLoads);
        foreach (var battery in _lostLoads.SelectMany(load => _byLoad[load]))
        {
            Activate(battery);
        }
    }

    private void Activate(Battery battery)
    {
        if (!battery.IsActive)
        {
            battery.IsActive = true;
            _active.Add(battery);
        }
    }

    private void Settle()
    {
        bool MustStop(Battery battery) =>
            !battery.HasStopped && IsOffSupply(battery) && battery.HoursLeft <= LoadSchedule.Instant;

        do
        {
            _active.FindAll(MustStop).ForEach(battery => SetStopped(battery, true));
            FindLostLoads();
        } while (_active.Exists(MustStop));

        // It runs out half an instant early, so that an observation at the same hour sees it whatever the rounding.
        NextHours = Watch?.NextHours ?? double.PositiveInfinity;
        foreach (var battery in _active.Where(battery => !battery.HasStopped && IsOffSupply(battery)))
        {
            // Centuries into a path, rounding could otherwise keep time from moving on.
            var emptyAt = Math.Max(Math.BitIncrement(_now), _now + battery.HoursLeft - (LoadSchedule.Instant / 2));
            NextHours = Math.Min(NextHours, emptyAt);
        }
    }

    private void SetStopped(Battery battery, bool hasStopped)
    {
        if (battery.HasStopped != hasStopped)
        {
            battery.HasStopped = hasStopped;
            _state.AddHolds(battery.Node, hasStopped ? 1 : -1);
        }
    }

    private sealed record Battery(int Node, int Load, double FullHours, double RechargeHours)
    {
        public double? ReportedHours { get; init; }

        public double HoursLeft { get; set; } = FullHours;

        /// <summary>
        /// It is reported on battery although the model supplies it, so nothing says when that will end.
        /// </summary>
        public bool IsCutOffLocally { get; set; }

        public bool HasStopped { get; set; }

        public bool IsActive { get; set; }

        public void Pass(double hours, bool isOffSupply)
        {
            if (isOffSupply)
            {
                HoursLeft = Math.Max(0, HoursLeft - hours);
            }
            else
            {
                HoursLeft =
                    RechargeHours > 0
                        ? Math.Min(FullHours, HoursLeft + (hours * FullHours / RechargeHours))
                        : FullHours;
            }
        }
    }
}
