namespace DigitalTwin.Reliability;

/// <summary>Finds the loads of a transmission grid that are shed whole.</summary>
internal sealed class GridSupplyWatch : ISupplyWatch
{
    private readonly PathState _state;
    private readonly LoadSchedule _schedule;
    private readonly ShedMeter _meter;
    private readonly int _firstLoad;

    public GridSupplyWatch(Scenario scenario, PathState state, double horizon)
    {
        _state = state;
        _schedule = new LoadSchedule(scenario, horizon);
        _meter = new ShedMeter(scenario, _schedule);
        _firstLoad = scenario.Model.Network.FirstLoad;
    }

    public double NextHours { get; private set; }

    public bool AllowsRestart => true;

    public void Begin(long sample) => NextHours = 0;

    public void FindLost(double now, HashSet<int> lost)
    {
        var interval = _schedule.IntervalAt(now);
        NextHours = _schedule.Ends[interval] > now ? _schedule.Ends[interval] : double.PositiveInfinity;
        foreach (var arrival in _state.Outcome.ReserveFrom)
        {
            if (arrival > now + LoadSchedule.Instant)
            {
                NextHours = Math.Min(NextHours, arrival);
            }
        }

        var shed = _meter.At(_state.Shown, _state.Outcome, _state.GridKey, now);
        foreach (var (load, mw) in shed?.Loads ?? [])
        {
            if (mw >= _schedule.DemandMw(_schedule.Patterns[interval], load) - Shed.ThresholdMw)
            {
                lost.Add(_firstLoad + load);
            }
        }
    }
}
