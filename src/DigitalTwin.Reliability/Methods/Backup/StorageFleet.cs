namespace DigitalTwin.Reliability;

/// <summary>Keeps the charge of the grid's storage along one path. One per thread.</summary>
/// <remarks>
/// A storage is held down unless it discharges. So whoever meters the path sees an empty one as out, and finds the
/// least shed with those that are needed. Where none is needed, the state is that of a grid without storage, and is
/// solved only once.
/// </remarks>
internal sealed class StorageFleet
{
    private const int MostRemembered = 20_000;

    // The values with which the two orders enter a key. They lie below those of the meter and of any state.
    private const int FirstTagOfGivers = -10;
    private const int FirstTagOfTakers = int.MinValue / 2;

    private readonly IReadOnlyList<Storage> _storage;
    private readonly int _firstComponent;
    private readonly IPathState _state;
    private readonly ShedMeter _meter;
    private readonly StorageDispatcher _dispatcher;
    private readonly Dictionary<StateKey, StorageDispatch> _remembered = [];

    // By storage. The outputs are as the dispatcher gives them, and are never changed.
    private readonly double[] _energyMwh;
    private readonly bool[] _isHeld;
    private readonly double[] _noOutput;
    private double[] _outputMw;

    private readonly List<int> _canGive = [];
    private readonly List<int> _canTake = [];

    public StorageFleet(Scenario scenario, IPathState state, ShedMeter meter)
    {
        _storage = scenario.Model.Source.Grid.Storage;
        _firstComponent = scenario.Model.Network.FirstStorage;
        _state = state;
        _meter = meter;
        _dispatcher = new StorageDispatcher(scenario, meter.Schedule);
        _energyMwh = new double[_storage.Count];
        _isHeld = new bool[_storage.Count];
        _noOutput = new double[_storage.Count];
        _outputMw = _noOutput;
    }

    public int Count => _storage.Count;

    /// <summary>The load that would be lost without storage, at the last dispatch.</summary>
    public double NeededMw { get; private set; }

    /// <summary>Whether all storage that works is full, and none is needed.</summary>
    public bool IsResting { get; private set; }

    /// <summary>Whether on this path some storage was empty, or held its energy back, while it was needed.</summary>
    public bool HasRunOut { get; private set; }

    public int ComponentOf(int storage) => _firstComponent + storage;

    public double EnergyMwh(int storage) => _energyMwh[storage];

    /// <summary>Positive if it discharges, and negative if it charges.</summary>
    public double OutputMw(int storage) => _outputMw[storage];

    /// <summary>How long it is until it is empty or full, at its present output. It may be infinite.</summary>
    public double HoursLeft(int storage)
    {
        var part = _storage[storage];
        return _outputMw[storage] switch
        {
            > 0 and var outputMw => (_energyMwh[storage] - part.LeastMwh) * part.Efficiency / outputMw,
            < 0 and var outputMw => (part.CapacityMwh - _energyMwh[storage]) / part.Efficiency / -outputMw,
            _ => double.PositiveInfinity,
        };
    }

    /// <summary>Gives each storage its usual charge, as before a path begins.</summary>
    public void Rewind()
    {
        for (var storage = 0; storage < Count; storage++)
        {
            _energyMwh[storage] = _storage[storage].UsualMwh;
        }

        _outputMw = _noOutput;
        HasRunOut = false;
    }

    public void SetEnergy(int component, double mwh)
    {
        var storage = component - _firstComponent;
        _energyMwh[storage] = Math.Clamp(mwh, _storage[storage].LeastMwh, _storage[storage].CapacityMwh);
    }

    /// <summary>Lets each storage keep its output for some hours.</summary>
    public void Pass(double hours)
    {
        for (var storage = 0; storage < Count; storage++)
        {
            var part = _storage[storage];
            var outputMw = _outputMw[storage];
            if (HoursLeft(storage) - hours <= LoadSchedule.Instant)
            {
                _energyMwh[storage] = outputMw > 0 ? part.LeastMwh : part.CapacityMwh;
            }
            else
            {
                _energyMwh[storage] -= hours * (outputMw > 0 ? outputMw / part.Efficiency : outputMw * part.Efficiency);
            }
        }
    }

    /// <summary>Sets the outputs for the present state of the path.</summary>
    public void Dispatch(double now)
    {
        _outputMw = _noOutput;
        HoldIdle();
        NeededMw = _meter.At(_state.Shown, _state.Outcome, _state.GridKey, now)?.TotalMw ?? 0;
        var isNeeded = NeededMw > 0;
        IsResting = !isNeeded && AreAllFull();
        if (IsResting)
        {
            return;
        }

        FindCandidates(isNeeded);
        IsResting = !isNeeded && _canTake.Count == 0;
        if (_canGive.Count + _canTake.Count > 0)
        {
            var dispatch = FindDispatch(now);
            _outputMw = dispatch.OutputMw;
            HasRunOut |= dispatch.HoldsBack;
            HoldIdle();
        }
    }

    /// <summary>How long the outputs hold at most, if neither state nor demand changes. It may be infinite.</summary>
    public double HoursToNextDispatch(double now)
    {
        var hours = double.PositiveInfinity;
        for (var storage = 0; storage < Count; storage++)
        {
            hours = Math.Min(hours, HoursLeft(storage));
        }

        // As in PRAS, the order among several is renewed every hour.
        var hasOrder = double.IsFinite(hours) && (_canGive.Count > 1 || _canTake.Count > 1);
        var nextWholeHour = Math.Floor(now + LoadSchedule.Instant) + 1;
        return hasOrder ? Math.Min(hours, nextWholeHour - now) : hours;
    }

    private static StateKey KeyOfOrder(List<int> order, int firstTag)
    {
        var key = default(StateKey);
        foreach (var (place, storage) in order.Index())
        {
            key ^= StateKey.Of(storage, firstTag - place);
        }

        return key;
    }

    private bool IsFull(int storage) => _energyMwh[storage] >= _storage[storage].CapacityMwh;

    private bool AreAllFull()
    {
        for (var storage = 0; storage < Count; storage++)
        {
            if (!IsFull(storage))
            {
                return false;
            }
        }

        return true;
    }

    private double HoursAtFullPower(int storage)
    {
        var part = _storage[storage];
        return (_energyMwh[storage] - part.LeastMwh) * part.Efficiency / part.Power.Megawatts;
    }

    private void FindCandidates(bool isNeeded)
    {
        _canGive.Clear();
        _canTake.Clear();
        foreach (var storage in Enumerable.Range(0, Count).Where(Works).OrderBy(HoursAtFullPower))
        {
            var isEmpty = HoursAtFullPower(storage) <= LoadSchedule.Instant;
            HasRunOut |= isNeeded && isEmpty;
            if (isNeeded && !isEmpty)
            {
                _canGive.Add(storage);
            }

            if (!IsFull(storage))
            {
                _canTake.Add(storage);
            }
        }
    }

    // Its own hold hides any other reason for which it is down, and so is lifted for a moment.
    private bool Works(int storage)
    {
        var component = ComponentOf(storage);
        SetHeld(storage, false);
        var isUp = _state.Shown[component] == Mode.Up;
        SetHeld(storage, true);
        return isUp && !_state.Outcome.TakenOut.Contains(component);
    }

    private StorageDispatch FindDispatch(double now)
    {
        var orders = KeyOfOrder(_canGive, FirstTagOfGivers) ^ KeyOfOrder(_canTake, FirstTagOfTakers);
        var key = _meter.KeyAt(_state.Outcome, _state.GridKey, now) ^ orders;
        if (_remembered.TryGetValue(key, out var dispatch))
        {
            return dispatch;
        }

        if (_remembered.Count >= MostRemembered)
        {
            _remembered.Clear();
        }

        dispatch = _dispatcher.Dispatch(_state.Shown, _state.Outcome, now, _canGive, _canTake);
        _remembered[key] = dispatch;
        return dispatch;
    }

    private void HoldIdle()
    {
        for (var storage = 0; storage < Count; storage++)
        {
            SetHeld(storage, _outputMw[storage] <= 0);
        }
    }

    private void SetHeld(int storage, bool isHeld)
    {
        if (_isHeld[storage] != isHeld)
        {
            _isHeld[storage] = isHeld;
            _state.AddHolds(ComponentOf(storage), isHeld ? 1 : -1);
        }
    }
}
