namespace DigitalTwin.Reliability;

/// <summary>
/// Samples histories of a distribution system. For each it first follows the failures and the switching through the
/// whole horizon, and then dispatches what those cut off. One per thread.
/// </summary>
internal sealed class FeederPath
{
    private readonly Scenario _scenario;
    private readonly FeederNetwork _network;
    private readonly double _horizon;
    private readonly PathWalker _walker;
    private readonly Lifetimes _lifetimes;
    private readonly ProtectionSampler _protection;
    private readonly Switching _switching;
    private readonly Timetable _timetable;
    private readonly Dispatcher _dispatcher;
    private readonly ReportedCharge[] _charges;
    private readonly ulong _ageKey;
    private readonly List<(double From, Configuration Now)> _history = [];

    // Kept as a delegate so that a path does not have to allocate one.
    private readonly Func<int, double> _hoursDownAtStart;
    private long _sample;

    /// <param name="predicts">Whether islands are told when their outage will end, as in the model.</param>
    public FeederPath(Scenario scenario, long seed, double horizon, bool predicts = true)
    {
        _scenario = scenario;
        _network = scenario.Model.Feeders!;
        _horizon = horizon;

        // An island that plans ahead must know of a repair that ends after the horizon.
        var lookAhead = predicts && _network.MicrogridCount > 0 ? Dispatcher.LookAheadHours : 0;
        _walker = new PathWalker(scenario, seed, horizon + lookAhead) { Stratifies = !scenario.IsLongRun };
        _lifetimes = scenario.Model.Lifetimes;
        _protection = new ProtectionSampler(_network, seed);
        _switching = new Switching(_network, _protection, HeldSwitches.In(scenario));
        _timetable = FeederPlayback.TimetableOf(scenario);
        _dispatcher = new Dispatcher(_network, _timetable)
        {
            Predicts = predicts,
            CachesPlans = !scenario.IsLongRun,
            CutAt = scenario.IsLongRun ? double.PositiveInfinity : horizon - PathLedger.Overrun,
        };
        _charges = [.. FeederPlayback.ReportedCharges(scenario)];
        _ageKey = RandomStream.KeyOf(seed, "\nage");
        _hoursDownAtStart = HoursDownAtStart;
    }

    /// <summary>Plays the path with this number, and tells the observer of each loss of load.</summary>
    public void Play(long sample, ILossObserver observer)
    {
        _sample = sample;
        _walker.Start(sample);
        _protection.Start(sample, HoursIntoYear());
        FollowSwitching();

        // Simulated years follow each other along the profiles.
        _timetable.Shift(_scenario.IsLongRun ? sample * _horizon : 0);
        _dispatcher.Begin();
        foreach (var (store, mwh) in _charges)
        {
            _dispatcher.SetCharge(store, mwh, 0);
        }

        _dispatcher.Run(_history, 0, _horizon, observer);
    }

    private double HoursIntoYear()
    {
        if (_scenario.Time is { } time)
        {
            var start = TimeZoneInfo.ConvertTime(time, _scenario.Model.Source.TimeZone).DateTime;
            return (start - new DateTime(start.Year, 1, 1)).TotalHours;
        }

        return _scenario.IsLongRun ? _sample * Duration.HoursPerYear : 0;
    }

    private double HoursDownAtStart(int component)
    {
        if (!_scenario.IsLongRun)
        {
            return _scenario.ShownDownFor(component);
        }

        var stream = new RandomStream(_ageKey + (ulong)component, _sample);
        return _lifetimes.HoursSinceFailure(component, stream.Next());
    }

    // Fills the history with each configuration of the network, and the hour from which it holds.
    private void FollowSwitching()
    {
        AdvanceTo(0);
        _switching.Begin(_walker.State, _hoursDownAtStart, 0);
        _history.Clear();
        var now = 0.0;
        while (double.IsFinite(now))
        {
            var configuration = _switching.Reconfigure(now, _walker.State, ControlState.Of(_network, _walker.State));
            if (_history.Count == 0)
            {
                // A disturbance that is under way at hour 0 is dated from its onset.
                _history.Add((Math.Min(0, _switching.Onset), configuration));
            }
            else if (configuration != _history[^1].Now)
            {
                _history.Add((now, configuration));
            }

            now = Math.Min(_walker.NextEvent, _switching.NextHours);
            AdvanceTo(now);
        }
    }

    private void AdvanceTo(double hours)
    {
        while (double.IsFinite(hours) && _walker.NextEvent <= hours)
        {
            _walker.Advance();
        }
    }
}
