namespace DigitalTwin.Reliability;

/// <summary>Finds the loads of a transmission grid that are shed whole.</summary>
/// <param name="storage">Null if the grid has none that can run empty.</param>
internal sealed class GridSupplyWatch(
    Scenario scenario,
    IPathState state,
    ShedMeter meter,
    StorageFleet? storage,
    double horizon
) : ISupplyWatch, IShedObserver
{
    // The first hour at which the stretch that is being swept sheds load.
    private double _firstShedAt;

    public bool AllowsRestart => true;

    private LoadSchedule Schedule => meter.Schedule;

    public void Begin(long sample) { }

    public void FindLost(double now, HashSet<int> lost)
    {
        var pattern = Schedule.Patterns[Schedule.IntervalAt(now)];
        foreach (var (load, mw) in ShedAt(now)?.Loads ?? [])
        {
            if (mw >= Schedule.DemandMw(pattern, load) - Shed.ThresholdMw)
            {
                lost.Add(scenario.Model.Network.FirstLoad + load);
            }
        }
    }

    // While all load is served and storage rests, changes of demand mean nothing until one of them sheds load. A sweep
    // finds that hour without solving every level of demand.
    public double NextChange(double now, double until)
    {
        var next = NextChangeOfDemand(now);
        var isQuiet = storage?.IsResting != false && ShedAt(now) is null;
        if (isQuiet && next < until)
        {
            _firstShedAt = until;
            var end = Math.Min(until, horizon + LoadSchedule.Instant);
            meter.Sweep(state.Shown, state.Outcome, state.GridKey, next, end, this);
            next = _firstShedAt;
        }

        // The last observation must see a change that rounding has put just after it.
        var isAtHorizon = now < horizon && next > horizon && next <= horizon + LoadSchedule.Instant;
        return isAtHorizon ? horizon : next;
    }

    public void OnShed(double from, double to, Shed shed) => _firstShedAt = Math.Min(_firstShedAt, from);

    private Shed? ShedAt(double now) => meter.At(state.Shown, state.Outcome, state.GridKey, now);

    // The end of a step of the profiles, or the arrival of a reserve.
    private double NextChangeOfDemand(double now)
    {
        var end = Schedule.Ends[Schedule.IntervalAt(now)];
        var next = end > now ? end : double.PositiveInfinity;
        foreach (var arrival in state.Outcome.ReserveFrom)
        {
            if (arrival > now + LoadSchedule.Instant)
            {
                next = Math.Min(next, arrival);
            }
        }

        return next;
    }
}
