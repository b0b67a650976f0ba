namespace DigitalTwin.Reliability;

/// <summary>
/// Fault location, isolation and restoration along one history (Barani et al., section 2.4). One per thread.
/// </summary>
/// <remarks>
/// Each call of <see cref="Reconfigure"/> is a <i>round</i>, which works out the position of every switch afresh:
/// <list type="number">
/// <item>Each fault spreads from zone to zone until it meets a switch that has opened.</item>
/// <item>Areas that have lost their control are separated from the rest.</item>
/// <item>Ties close to restore the zones that are cut off.</item>
/// </list>
/// Each step gives orders to the switches that it needs, and <see cref="SwitchOrders"/> decides when they obey.
/// </remarks>
/// <param name="held">The switches that take no orders. Null if all do.</param>
internal sealed class Switching(FeederNetwork network, ProtectionSampler protection, HeldSwitches? held = null)
{
    private readonly Zones _zones = network.Zones;
    private readonly SwitchOrders _orders = new(network, protection);
    private readonly bool _tiesJoinIslands =
        network.MicrogridCount > 0 && network.System.Dispatch.Scheme != OutageScheme.Uncoordinated;

    // By component.
    private readonly double[] _downSince = new double[network.FaultZones.Length];

    // By zone.
    private readonly bool[] _dead = new bool[network.Zones.Count];
    private readonly bool[] _supplied = new bool[network.Zones.Count];
    private readonly bool[] _suppliedWithoutTies = new bool[network.Zones.Count];

    // The components that were down in the last round.
    private readonly List<int> _down = [];
    private readonly Stack<int> _zonesToVisit = [];

    // NaN while no loss of control separates anything.
    private double _separatedSince;

    // These belong to the present round. The key is a fingerprint of all in it but the positions of the switches.
    private double _now;
    private int[] _state = [];
    private ControlState _control = null!;
    private StateKey _key;

    /// <summary>The hour at which a crew next finishes, unless something else happens first.</summary>
    public double NextHours => _orders.NextDoneAt;

    /// <summary>The hour at which the latest disturbance began.</summary>
    public double Onset { get; private set; }

    /// <summary>By switch: how many times an hour a single failure needs it to operate.</summary>
    public static double[] DemandRates(FeederNetwork network)
    {
        // Each failure is taken to be so old that every crew has finished.
        const double LongAgo = double.MaxValue / 2;
        var rates = new double[network.Switches.Length];
        var state = new int[network.FaultZones.Length];
        var switching = new Switching(network, new ProtectionSampler(network, seed: null));
        foreach (var (index, component) in network.Model.Components.Index())
        {
            if (component.Outage.Mttf is null)
            {
                continue;
            }

            state[index] = Mode.Down;
            switching.Begin(state, downFor: _ => LongAgo, now: 0);
            switching.Reconfigure(now: 0, state, ControlState.Of(network, state));
            for (var switchIndex = 0; switchIndex < rates.Length; switchIndex++)
            {
                if (switching._orders.HasOperated(switchIndex))
                {
                    rates[switchIndex] += component.Outage.FailureRate.PerHour;
                }
            }

            state[index] = Mode.Up;
        }

        return rates;
    }

    /// <summary>Starts a new history from a state, and forgets all earlier orders.</summary>
    /// <param name="downFor">For how many hours a component that is down has been so.</param>
    public void Begin(int[] state, Func<int, double> downFor, double now)
    {
        _orders.CancelAll();
        _down.Clear();
        _separatedSince = double.NaN;
        Onset = double.NegativeInfinity;
        for (var component = NextDown(state, 0); component >= 0; component = NextDown(state, component + 1))
        {
            var since = now - downFor(component);
            _down.Add(component);
            _downSince[component] = since;
            if (network.FaultZones[component] >= 0)
            {
                Onset = Math.Max(Onset, since);
            }

            var isIct = component < network.Model.Graph.Count;
            if (isIct)
            {
                _separatedSince = double.MaxNumber(_separatedSince, since);
            }
        }

        // A switch that is held open may cut something off, which ties then restore from this hour on.
        if (held is not null && double.IsNegativeInfinity(Onset))
        {
            Onset = now;
        }
    }

    /// <summary>
    /// Moves the history on to an hour, orders the switching that its state needs, and returns what results. Call it at
    /// each change of state, and at <see cref="NextHours"/>.
    /// </summary>
    public Configuration Reconfigure(double now, int[] state, ControlState control)
    {
        _orders.BeginRound(now, state, control);
        _now = now;
        _state = state;
        _control = control;
        _key = control.Key ^ (held?.Key ?? default);
        Array.Clear(_dead);

        var hasFaults = IsolateFaults();
        SeparateUncontrolledAreas();
        if ((hasFaults || control.Separates || held is not null) && network.Ties.Length > 0)
        {
            RestoreThroughTies();
        }

        var key = _key ^ _orders.Key;
        return network.Configurations.Find(key)
            ?? network.Configurations.Keep(key, new Configuration(network, state, control, _dead, IsClosed));
    }

    private int NextDown(int[] state, int from) => state.AsSpan(0, _downSince.Length).NextOtherThan(Mode.Up, from);

    /// <summary>The position of a switch after the last round.</summary>
    public bool IsClosed(int switchIndex)
    {
        if (held?[switchIndex] is { } position)
        {
            return position == SwitchPosition.Closed;
        }
        var isNormallyOpen = network.Switches[switchIndex].Part.Kind == ComponentKind.Tie;
        return _orders.HasOperated(switchIndex) ? isNormallyOpen : !isNormallyOpen;
    }

    // Returns whether there is any fault.
    private bool IsolateFaults()
    {
        // This round's components are appended to those of the last round, which are removed at the end.
        var downBefore = _down.Count;
        var hasFaults = false;
        var firstDown = NextDown(_state, network.FirstComponent);
        for (var component = firstDown; component >= 0; component = NextDown(_state, component + 1))
        {
            _down.Add(component);
            if (network.FaultZones[component] < 0)
            {
                // A failed switch matters only through its position, which the key of the orders holds.
                if (network.Model.Components[component] is not PowerSwitch)
                {
                    _key ^= StateKey.Of(component, FeederKeyTags.ComponentDown);
                }

                continue;
            }

            var isNewFault = _down.IndexOf(component) >= downBefore;
            if (isNewFault)
            {
                _downSince[component] = _now;
                Onset = _now;
            }

            hasFaults = true;
            SpreadFault(network.FaultZones[component], _downSince[component]);
        }

        _down.RemoveRange(0, downBefore);
        return hasFaults;
    }

    private void SpreadFault(int faultedZone, double since)
    {
        _zonesToVisit.Push(faultedZone);
        while (_zonesToVisit.TryPop(out var zone))
        {
            if (_dead[zone])
            {
                continue;
            }

            _dead[zone] = true;
            _key ^= StateKey.Of(zone, FeederKeyTags.DeadZone);
            foreach (var (switchIndex, beyond) in _zones.BorderSwitches[zone])
            {
                if (!IsClosed(switchIndex))
                {
                    continue;
                }

                _orders.Give(switchIndex, since, isolatesFault: true);
                if (IsClosed(switchIndex))
                {
                    _zonesToVisit.Push(beyond);
                }
            }
        }
    }

    private void SeparateUncontrolledAreas()
    {
        if (!_control.Separates)
        {
            _separatedSince = double.NaN;
            return;
        }

        if (double.IsNaN(_separatedSince))
        {
            _separatedSince = _now;
        }

        Onset = double.MaxNumber(Onset, _separatedSince);
        for (var switchIndex = 0; switchIndex < network.Switches.Length; switchIndex++)
        {
            if (IsClosed(switchIndex) && MustBeOpen(switchIndex))
            {
                _orders.Give(switchIndex, _separatedSince, isolatesFault: false);
            }
        }
    }

    // A loss of control opens the switches around a microgrid that islands, and those beside disconnected supplies.
    private bool MustBeOpen(int switchIndex)
    {
        if (!_control.Separates)
        {
            return false;
        }

        var (a, b) = _zones.Ends[switchIndex];
        var touchesIsland = _control.Islands(_zones.AreaOfZone[a]) || _control.Islands(_zones.AreaOfZone[b]);
        if (touchesIsland && network.JoinsTwoAreas(switchIndex))
        {
            return true;
        }

        return _control.IsUpstreamLost && (HasSupply(a) || HasSupply(b));
    }

    private bool HasSupply(int zone) => Array.Exists(network.Supplies, supply => supply.Zone == zone);

    private void RestoreThroughTies()
    {
        Array.Clear(_supplied);
        foreach (var supply in network.Supplies)
        {
            Energise(supply.Zone);
        }

        _supplied.CopyTo(_suppliedWithoutTies, 0);

        // A tie that restores some zones may bring the supply to a further tie.
        bool hasRestoredMore;
        do
        {
            hasRestoredMore = CloseUsefulTies();
        } while (hasRestoredMore);
    }

    // Returns whether that brought the supply to further zones.
    private bool CloseUsefulTies()
    {
        var hasRestoredMore = false;
        foreach (var tie in network.Ties)
        {
            if (!ShouldClose(tie))
            {
                continue;
            }

            _orders.Give(tie, Onset, isolatesFault: false);
            var (a, b) = _zones.Ends[tie];
            if (_orders.HasOperated(tie) && _supplied[a] != _supplied[b])
            {
                Energise(_supplied[a] ? b : a);
                hasRestoredMore = true;
            }
        }

        return hasRestoredMore;
    }

    private bool ShouldClose(int tie)
    {
        var (a, b) = _zones.Ends[tie];
        if (_orders.HasOperated(tie) || held?[tie] is not null || _dead[a] || _dead[b])
        {
            return false;
        }

        var isNeeded = !_suppliedWithoutTies[a] || !_suppliedWithoutTies[b];
        var canHelp = _supplied[a] || _supplied[b] || _tiesJoinIslands;
        return isNeeded && canHelp && !MustBeOpen(tie);
    }

    private void Energise(int firstZone)
    {
        _zonesToVisit.Push(firstZone);
        while (_zonesToVisit.TryPop(out var zone))
        {
            if (_supplied[zone] || _dead[zone])
            {
                continue;
            }

            _supplied[zone] = true;
            foreach (var (switchIndex, beyond) in _zones.BorderSwitches[zone])
            {
                if (IsClosed(switchIndex))
                {
                    _zonesToVisit.Push(beyond);
                }
            }
        }
    }
}
