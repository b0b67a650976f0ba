namespace DigitalTwin.Reliability;

/// <summary>Follows planned outages along one path. They may overlap. One per thread.</summary>
internal sealed class OutagePlan
{
    private readonly Step[] _steps;
    private readonly PathState _state;

    private int _next;

    public OutagePlan(Scenario scenario, PathState state)
    {
        _state = state;
        _steps =
        [
            .. scenario.Planned.SelectMany(outage => StepsOf(outage, scenario.Model)).OrderBy(step => step.Hours),
        ];
    }

    /// <summary>The hour at which the next outage begins or ends. Infinite after the last.</summary>
    public double NextHours => _next < _steps.Length ? _steps[_next].Hours : double.PositiveInfinity;

    /// <summary>Takes the next component out, or gives it back.</summary>
    public void Advance()
    {
        var step = _steps[_next];
        _next++;
        _state.AddHolds(step.Component, step.AddedHolds);
    }

    /// <summary>Goes back to before the first outage.</summary>
    public void Rewind()
    {
        while (_next > 0)
        {
            _next--;
            _state.AddHolds(_steps[_next].Component, -_steps[_next].AddedHolds);
        }
    }

    private static Step[] StepsOf(PlannedOutage outage, CompiledModel model)
    {
        // A step comes an instant early, so that an observation at the same hour sees it whatever the rounding.
        static double JustBefore(Duration time) => Math.Max(0, time.Hours - LoadSchedule.Instant);

        var component = model.Require(outage.Component);
        return
        [
            new Step(JustBefore(outage.From), component, AddedHolds: 1),
            new Step(JustBefore(outage.Until), component, AddedHolds: -1),
        ];
    }

    private readonly record struct Step(double Hours, int Component, int AddedHolds);
}
