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
    private readonly FeederSupplyWatch _watch;
    private readonly Timetable _timetable;
    private readonly Dispatcher _dispatcher;
    private readonly ReportedCharge[] _charges;

    private readonly List<(double From, Configuration Now)> _history = [];

    /// <param name="predicts">Whether islands are told when their outage will end, as in the model.</param>
    public FeederPath(Scenario scenario, long seed, double horizon, bool predicts = true)
    {
        _scenario = scenario;
        _network = scenario.Model.Feeders!;
        _horizon = horizon;

        // An island that plans ahead must know of a repair that ends after the horizon.
        var lookAhead = predicts && _network.MicrogridCount > 0 ? Dispatcher.LookAheadHours : 0;
        _walker = new PathWalker(scenario, seed, horizon + lookAhead) { Stratifies = !scenario.IsLongRun };
        _watch = _walker.SupplyWatch as FeederSupplyWatch ?? new FeederSupplyWatch(scenario, _walker.State, seed);
        _timetable = FeederPlayback.TimetableOf(scenario);
        _dispatcher = new Dispatcher(_network, _timetable)
        {
            Predicts = predicts,
            CachesPlans = !scenario.IsLongRun,
            CutAt = scenario.IsLongRun ? double.PositiveInfinity : horizon - PathLedger.Overrun,
        };
        _charges = [.. FeederPlayback.ReportedCharges(scenario)];
    }

    /// <summary>Plays the path with this number, and tells the observer of each loss of load.</summary>
    public void Play(long sample, ILossObserver observer)
    {
        _walker.Start(sample);
        AdvanceTo(0);

        // A walker that follows batteries has begun the switching itself.
        if (_watch != _walker.SupplyWatch)
        {
            _watch.Begin(sample);
        }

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

    // Fills the history with each configuration of the network, and the hour from which it holds.
    private void FollowSwitching()
    {
        _history.Clear();
        var now = 0.0;
        while (double.IsFinite(now))
        {
            var configuration = _watch.Reconfigure(now);
            if (_history.Count == 0)
            {
                // A disturbance that is under way at hour 0 is dated from its onset.
                _history.Add((Math.Min(0, _watch.Switching.Onset), configuration));
            }
            else if (configuration != _history[^1].Now)
            {
                _history.Add((now, configuration));
            }

            now = Math.Min(_walker.NextEvent, _watch.NextHours);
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
