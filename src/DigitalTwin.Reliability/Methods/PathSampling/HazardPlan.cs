namespace DigitalTwin.Reliability;

/// <summary>Follows the windows of hazards along one path. One per thread.</summary>
internal sealed class HazardPlan
{
    private readonly Step[] _steps;

    // By variable: the windows that act on it.
    private readonly ILookup<int, Window> _windowsOn;
    private int _next;

    private HazardPlan(Scenario scenario)
    {
        List<Step> steps = [];
        foreach (var (hazard, (_, from, until)) in scenario.Hazards)
        {
            var window = new Window(hazard, [.. scenario.Model.IndicesOf(hazard.Exposed).Where(scenario.IsRandom)]);
            if (until.Hours > Math.Max(0, from.Hours))
            {
                steps.Add(new Step(Math.Max(0, from.Hours), window, Begins: true));
                steps.Add(new Step(until.Hours, window, Begins: false));
            }
        }

        _steps = [.. steps.OrderBy(step => step.Hours)];
        var exposures =
            from step in steps
            where step.Begins
            from variable in step.Window.Exposed
            select (Variable: variable, step.Window);
        _windowsOn = exposures.ToLookup(exposure => exposure.Variable, exposure => exposure.Window);
    }

    /// <summary>The hour at which the next window begins or ends. Infinite after the last.</summary>
    public double NextHours => _next < _steps.Length ? _steps[_next].Hours : double.PositiveInfinity;

    /// <summary>The variables whose rates change then.</summary>
    public int[] NextExposed => _steps[_next].Window.Exposed;

    /// <summary>Null if the scenario has no hazard.</summary>
    public static HazardPlan? For(Scenario scenario) => scenario.Hazards.Length > 0 ? new HazardPlan(scenario) : null;

    public bool ActsOn(int variable) => _windowsOn.Contains(variable);

    /// <summary>The present factor on the rate at which a variable leaves a state.</summary>
    /// <remarks>Slow spells both begin and end faster, so the share of time in them stays the same.</remarks>
    public double Factor(int variable, int state)
    {
        var factor = 1.0;
        foreach (var window in _windowsOn[variable])
        {
            if (window.IsInForce)
            {
                factor *= Mode.Works(state) ? window.Hazard.FailureRateFactor : 1 / window.Hazard.RepairTimeFactor;
            }
        }

        return factor;
    }

    /// <summary>A working component's factor on its failure rate, averaged from hour 0 to a horizon.</summary>
    public double MeanFailureFactor(int variable, double horizon)
    {
        if (!ActsOn(variable))
        {
            return 1;
        }

        Rewind();
        var weightedHours = 0.0;
        var now = 0.0;
        while (NextHours < horizon)
        {
            weightedHours += (NextHours - now) * Factor(variable, Mode.Up);
            now = NextHours;
            Advance();
        }

        return (weightedHours + ((horizon - now) * Factor(variable, Mode.Up))) / horizon;
    }

    /// <summary>Begins or ends the next window.</summary>
    public void Advance()
    {
        var step = _steps[_next];
        _next++;
        step.Window.IsInForce = step.Begins;
    }

    /// <summary>Goes back to before the first window.</summary>
    public void Rewind()
    {
        _next = 0;
        foreach (var step in _steps)
        {
            step.Window.IsInForce = false;
        }
    }

    private readonly record struct Step(double Hours, Window Window, bool Begins);

    private sealed record Window(Hazard Hazard, int[] Exposed)
    {
        public bool IsInForce { get; set; }
    }
}
