namespace DigitalTwin.Reliability;

/// <summary>
/// Puts harm to services and to supply on one scale, <i>risk hours</i>, so that options can be ranked. Immutable.
/// </summary>
/// <remarks>
/// An hour counts 1 for each failed service. A limited one counts by the weights of R^MOP, which by default make it a
/// quarter. An hour also counts 1 if load is lost, and 1 more for each tenth of peak demand that is lost.
/// </remarks>
internal sealed class RiskScale
{
    private const double RiskOfLosingPeakDemand = 10;

    private readonly ResilienceWeights _weights;
    private readonly double _riskPerMwh;

    /// <param name="baseline">Its peak demand within the horizon sets the scale for all options.</param>
    public RiskScale(Scenario baseline, double horizon)
    {
        _weights = baseline.Model.Source.Weights;
        var peakMw = PeakDemandMw(baseline, horizon);
        _riskPerMwh = peakMw > 0 ? RiskOfLosingPeakDemand / peakMw : 0;
        var ofSupply = peakMw > 0 ? 1 + RiskOfLosingPeakDemand : 0;
        OfBadHour = ofSupply + Math.Min(1, baseline.Model.Services.Length);
    }

    /// <summary>The risk of one hour of a service in a state.</summary>
    public double OfState(ServiceState state)
    {
        var performance = state switch
        {
            ServiceState.Normal => _weights.Normal,
            ServiceState.Limited => _weights.Limited,
            _ => -_weights.Failed,
        };
        return OfPerformance(performance);
    }

    /// <summary>
    /// The most that one failure is taken to add to an hour: one service fails, and all load is lost.
    /// </summary>
    public double OfBadHour { get; }

    public double OfEnergy(double mwh) => mwh * _riskPerMwh;

    /// <summary>The mean of what <see cref="RiskPath"/> adds up, from a projection's figures.</summary>
    public double OfProjection(Projection projection)
    {
        var services = projection.Services ?? [];
        var ofServices = projection.HorizonHours * services.Sum(service => OfPerformance(service.RMop.Value));
        if (projection.Adequacy is not { } adequacy)
        {
            return ofServices;
        }

        var hoursOfLoss = projection.StepHours * adequacy.Lolp.Skip(1).Sum(point => point.Value);
        var ofSupply = hoursOfLoss + OfEnergy(adequacy.EensMwh.Value);
        return ofServices + ofSupply;
    }

    private static double PeakDemandMw(Scenario scenario, double horizon)
    {
        if (scenario.Model.Feeders is { } feeders)
        {
            var timetable = FeederPlayback.TimetableOf(scenario);
            return Enumerable.Range(0, feeders.Loads.Length).Sum(timetable.PeakMw);
        }

        return scenario.HasLoads ? new LoadSchedule(scenario, horizon).PeakMw() : 0;
    }

    // Maps the performance of a normal service to 0, and that of a failed one to 1.
    private double OfPerformance(double performance)
    {
        var range = _weights.Normal + _weights.Failed;
        return range > 0 ? (_weights.Normal - performance) / range : 0;
    }
}
