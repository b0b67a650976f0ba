namespace DigitalTwin.Reliability;

/// <summary>Plays sampled paths of one option, and adds up their risk hours. One per thread.</summary>
/// <remarks>
/// The states of services, and whether load is lost, are counted at each step after hour 0. Energy is counted over
/// continuous time.
/// </remarks>
internal sealed class RiskPath : IShedObserver
{
    private readonly RiskScale _scale;
    private readonly double _horizon;
    private readonly double _stepHours;
    private readonly TransitionCounts _counts;
    private readonly PathWalker _walker;

    // Null and empty unless the model has a grid with loads.
    private readonly ShedMeter? _meter;
    private readonly ObservedMeter[] _meters = [];

    // Null unless the model has a distribution system.
    private readonly FeederPath? _feederPath;
    private readonly PathLedger? _ledger;

    private double _risk;

    /// <param name="alike">An option that differs only in its start, and so can share what it remembers.</param>
    public RiskPath(Scenario scenario, RiskScale scale, EngineSettings settings, RiskPath? alike)
    {
        Scenario = scenario;
        _scale = scale;
        _horizon = settings.Horizon.Hours;
        _stepHours = _horizon / settings.CountSteps();
        _counts = new TransitionCounts(scenario.Model.Services.Length, _horizon, _stepHours);
        if (scenario.HasLoads)
        {
            _meter = alike?._meter ?? new ShedMeter(scenario, new LoadSchedule(scenario, _horizon));
            _meters = [new ObservedMeter(_meter, this)];
        }

        _walker = new PathWalker(scenario, settings.Seed, _horizon, alike?._walker.Structure, _meter);
        if (scenario.Model.Feeders is { } network)
        {
            // Planning every option's islands ahead would take far longer than an operator waits.
            _feederPath = new FeederPath(scenario, settings.Seed, _horizon + PathLedger.Overrun, predicts: false);
            _ledger = new PathLedger(network, settings.CountSteps(), settings.Step.Hours);
        }
    }

    public Scenario Scenario { get; }

    /// <summary>The risk hours of the path with this number.</summary>
    public double Play(long sample)
    {
        _risk = 0;
        _walker.Start(sample);
        _walker.Play(_counts, _meters);

        // The last instant belongs to no stretch.
        var shedAtHorizon = _meter?.At(_walker.State, _walker.Outcome, _walker.GridKey, _horizon);
        if (shedAtHorizon is not null)
        {
            _risk += _stepHours;
        }

        for (var service = 0; service < _counts.Services; service++)
        {
            _risk += RiskOfService(_counts.Of(service));
        }

        if (_feederPath is not null && _ledger is not null)
        {
            _ledger.Play(_feederPath, sample);
            _risk += RiskOfCustomers(_ledger);
        }

        return _risk;
    }

    public void OnShed(double from, double to, Shed shed)
    {
        var steps = FirstStepFrom(to) - FirstStepFrom(from);
        _risk += (_stepHours * steps) + _scale.OfEnergy(shed.TotalMw * (to - from));
    }

    private double FirstStepFrom(double hours) =>
        Math.Clamp(Math.Ceiling((hours - LoadSchedule.Instant) / _stepHours), 1, _counts.Steps);

    private double RiskOfService(ReadOnlySpan<int> transitions)
    {
        var limited = MetricTable.Arrivals(transitions, ServiceState.Limited) * _scale.OfState(ServiceState.Limited);
        var failed = MetricTable.Arrivals(transitions, ServiceState.Failed) * _scale.OfState(ServiceState.Failed);
        return _stepHours * (limited + failed);
    }

    private double RiskOfCustomers(PathLedger ledger)
    {
        var system = PathLedger.SystemSubject(Scenario.Model.Feeders!);
        var shortSteps = ledger.Shortages.Count(shortage => shortage.Subject == system && shortage.Step > 0);
        return (_stepHours * shortSteps) + _scale.OfEnergy(ledger.EnergyMwh.GetValueOrDefault(system));
    }
}
