namespace DigitalTwin.Reliability;

/// <summary>What a storage was reported to hold.</summary>
/// <param name="Store">Its index among the network's stores.</param>
internal readonly record struct ReportedCharge(int Store, double Mwh);

/// <summary>
/// Follows a distribution system in a scenario's state, with nothing left to chance. Crews take their mean time, no
/// failure is hidden, and no island knows when its outage will end. One per thread.
/// </summary>
internal sealed class FeederPlayback : ILossObserver
{
    private readonly Scenario _scenario;
    private readonly FeederNetwork _network;
    private readonly Switching _switching;
    private readonly List<Loss> _losses = [];

    // The hour at which the last stretch ended. Null before the first.
    private double? _followedUntil;

    public FeederPlayback(Scenario scenario)
    {
        _scenario = scenario;
        _network = scenario.Model.Feeders!;
        _switching = new Switching(_network, new ProtectionSampler(_network, seed: null), HeldSwitches.In(scenario));
        Timetable = TimetableOf(scenario);
        Dispatcher = new Dispatcher(_network, Timetable);
    }

    public Timetable Timetable { get; }

    public Dispatcher Dispatcher { get; }

    /// <summary>The configurations of the last stretch followed, each with the hour from which it held.</summary>
    public List<(double From, Configuration Now)> History { get; } = [];

    /// <summary>A new timetable that knows the demands which were measured in the scenario.</summary>
    public static Timetable TimetableOf(Scenario scenario)
    {
        var network = scenario.Model.Feeders!;
        var timetable = new Timetable(network, scenario.Time);
        foreach (var (index, load) in network.Loads.Index())
        {
            var known = scenario.Known(load.Index);
            var measuredAt = (known?.Readings.MeasuredAt - scenario.Time)?.TotalHours ?? -(known?.Age.Hours ?? 0);
            timetable.Measure(index, known?.Readings.Power, measuredAt);
        }

        return timetable;
    }

    public static IEnumerable<ReportedCharge> ReportedCharges(Scenario scenario)
    {
        foreach (var (index, store) in scenario.Model.Feeders!.Stores.Index())
        {
            if (scenario.Known(store.Index)?.Readings.Charge is { } share)
            {
                yield return new ReportedCharge(index, share * store.Part.CapacityMwh);
            }
        }
    }

    /// <summary>Takes in the readings of a component, after what the scenario knows of it has been replaced.</summary>
    public void Changed(int component)
    {
        var readings = _scenario.Known(component)!.Readings;
        var now = _followedUntil ?? 0;

        // The load points follow each other among the components, and so do the stores.
        var load = _network.Loads.Length > 0 ? component - _network.Loads[0].Index : -1;
        if (load >= 0 && load < _network.Loads.Length)
        {
            Timetable.Measure(load, readings.Power, now);
            Dispatcher.DemandChanged();
        }
        else if (_scenario.Model.Components[component] is Storage store && readings.Charge is { } share)
        {
            Dispatcher.SetCharge(component - _network.Stores[0].Index, share * store.CapacityMwh, now);
        }
    }

    /// <summary>
    /// Follows a stretch of hours. It goes on from the last stretch if this one begins where that ended, and otherwise
    /// starts afresh.
    /// </summary>
    /// <returns>The losses of load, in a list that the next call reuses.</returns>
    public List<Loss> Follow(double from, double to)
    {
        if (from != _followedUntil)
        {
            StartAfresh(from);
        }

        History.Clear();
        var control = ControlState.Of(_network, _scenario.Shown);
        for (var now = from; now < to; now = _switching.NextHours)
        {
            History.Add((now, _switching.Reconfigure(now, _scenario.Shown, control)));
        }

        _followedUntil = to;
        _losses.Clear();
        Dispatcher.Run(History, from, to, this);
        return _losses;
    }

    public void OnLoss(in Loss loss)
    {
        if (loss.LosesLoad)
        {
            _losses.Add(loss);
        }
    }

    private void StartAfresh(double now)
    {
        _switching.Begin(_scenario.Shown, _scenario.ShownDownFor, now);
        Dispatcher.Begin();
        foreach (var (store, mwh) in ReportedCharges(_scenario))
        {
            Dispatcher.SetCharge(store, mwh, now);
        }
    }
}
