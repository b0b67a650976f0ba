namespace DigitalTwin.Reliability;

/// <summary>
/// Follows the switching of a distribution system along one path, and finds the load points that it cuts off.
/// </summary>
internal sealed class FeederSupplyWatch : ISupplyWatch
{
    private readonly Scenario _scenario;
    private readonly FeederNetwork _network;
    private readonly int[] _shown;
    private readonly ProtectionSampler _protection;
    private readonly ulong _ageKey;

    // Kept as a delegate so that a path does not have to allocate one.
    private readonly Func<int, double> _hoursDownAtStart;
    private long _sample;

    /// <param name="shown">The state of the path, which its owner changes.</param>
    /// <param name="seed">Null leaves nothing to chance.</param>
    public FeederSupplyWatch(Scenario scenario, int[] shown, long? seed)
    {
        _scenario = scenario;
        _network = scenario.Model.Feeders!;
        _shown = shown;
        _protection = new ProtectionSampler(_network, seed);
        _ageKey = RandomStream.KeyOf(seed ?? 0, "\nage");
        _hoursDownAtStart = HoursDownAtStart;
        Switching = new Switching(_network, _protection, HeldSwitches.In(scenario));
    }

    public Switching Switching { get; }

    public double NextHours => Switching.NextHours;

    // While a fault lasts, trying a stopped node again would let it work switches that it cannot.
    public bool AllowsRestart =>
        _shown.AsSpan(0, _network.FaultZones.Length).NextOtherThan(Mode.Up, _network.FirstComponent) < 0;

    public void Begin(long sample)
    {
        _sample = sample;
        _protection.Start(sample, HoursIntoYear());
        Switching.Begin(_shown, _hoursDownAtStart, 0);
    }

    public void FindLost(double now, HashSet<int> lost)
    {
        foreach (var load in Reconfigure(now).UnsuppliedLoads)
        {
            lost.Add(_network.Loads[load].Index);
        }
    }

    public double NextChange(double now, double until) => NextHours;

    /// <inheritdoc cref="Switching.Reconfigure"/>
    public Configuration Reconfigure(double now) =>
        Switching.Reconfigure(now, _shown, ControlState.Of(_network, _shown));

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
        return _scenario.Model.Lifetimes.HoursSinceFailure(component, stream.Next());
    }
}
