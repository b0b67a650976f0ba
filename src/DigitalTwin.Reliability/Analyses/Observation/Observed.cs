using MathNet.Numerics.Distributions;

namespace DigitalTwin.Reliability;

/// <summary>Figures from what has happened, rather than from what a model predicts.</summary>
public static class Observed
{
    // From this shape on, the Wilson–Hilferty form of a gamma quantile is as good as the true one, and needs no search.
    private const double LeastShapeToApproximate = 300;

    private const int FewestEventsToOverrule = 2;

    // What the prior adds to the count of events.
    private const double EventsOfAssumedTime = 1;
    private const double EventsOfJeffreysPrior = 0.5;

    /// <summary>R and R^MOP of one history (Narayan et al. 2023, eq. 4, 5 and 8).</summary>
    /// <param name="transitions">The count of each transition, indexed by 3 × from + to.</param>
    /// <returns>
    /// Null if there was no transition. R is also given without the coefficient e, which is how a projection gives it.
    /// </returns>
    public static (double R, double RWithoutE, double RMop)? Resilience(
        IReadOnlyList<long> transitions,
        ResilienceWeights weights
    )
    {
        var total = transitions.Sum();
        if (total == 0)
        {
            return null;
        }

        var table = new MetricTable(weights);
        double[] shares = [.. transitions.Select(count => (double)count / total)];
        var rWithoutE = table.Value(MetricTable.R, shares);

        // The coefficient e is 1 if the history has both absorption and recovery, or neither. Otherwise it is 0.
        var hasAbsorbed = transitions[MetricTable.Transition(ServiceState.Normal, ServiceState.Limited)] > 0;
        var hasRecovered = transitions[MetricTable.Transition(ServiceState.Limited, ServiceState.Normal)] > 0;
        var r = hasAbsorbed == hasRecovered ? rWithoutE : 0;
        return (r, rWithoutE, table.Value(MetricTable.RMop, shares));
    }

    /// <summary>The mean of independent values that lie between two bounds, with its 95 % interval.</summary>
    public static Estimate Mean(IReadOnlyCollection<double> values, double least, double most)
    {
        var tally = default(Tally);
        foreach (var value in values)
        {
            tally.Add(value);
        }

        return tally.Between(least, most, values.Count);
    }

    /// <summary>The mean hours between events, such as failures, with a 95 % credible interval.</summary>
    /// <remarks>
    /// The rate has a gamma prior, and so a gamma posterior whose shape grows by the events and whose rate grows by the
    /// hours. An assumed time counts as one event in that time. Without one, the prior is Jeffreys's.
    /// A long assumed time would outweigh any history, so one that the events <see cref="Overrule"/> is set aside, and
    /// the estimate is the hours over the events, with the exact interval of a Poisson count (Garwood 1936).
    /// </remarks>
    /// <param name="assumed">The mean time that was assumed before any observation, if there was one.</param>
    /// <param name="events">How many events were observed.</param>
    /// <param name="hours">For how long they could have happened.</param>
    /// <returns>Null if there is nothing to go by.</returns>
    public static Estimate? MeanTime(Duration? assumed, long events, double hours)
    {
        if (assumed is null && (events == 0 || hours <= 0))
        {
            return null;
        }

        if (Overrule(assumed, events, hours))
        {
            return FromEventsAlone(events, hours);
        }

        var shape = events + (assumed is null ? EventsOfJeffreysPrior : EventsOfAssumedTime);
        var exposure = hours + (assumed?.Hours ?? 0);
        var shortest = exposure / GammaQuantile(shape, 0.975);
        var longest = exposure / GammaQuantile(shape, 0.025);
        return new Estimate(exposure / shape, shortest, longest);
    }

    /// <summary>
    /// Whether an assumed mean time lies outside the 95 % interval that the events give by themselves. One event
    /// overrules nothing, because among many sound components some fail early by chance.
    /// </summary>
    /// <param name="assumed">The mean time that was assumed, if there was one.</param>
    /// <param name="events">How many events were observed.</param>
    /// <param name="hours">For how long they could have happened.</param>
    public static bool Overrule(Duration? assumed, long events, double hours)
    {
        if (assumed is not { } time || events < FewestEventsToOverrule || hours <= 0)
        {
            return false;
        }

        var observed = FromEventsAlone(events, hours);
        return time.Hours < observed.Low || time.Hours > observed.High;
    }

    private static Estimate FromEventsAlone(long events, double hours) =>
        new(hours / events, hours / GammaQuantile(events + 1, 0.975), hours / GammaQuantile(events, 0.025));

    private static double GammaQuantile(double shape, double share)
    {
        if (shape < LeastShapeToApproximate)
        {
            return Gamma.InvCDF(shape, 1, share);
        }

        var cubeRoot = 1 - (1 / (9 * shape)) + (Normal.InvCDF(0, 1, share) / (3 * Math.Sqrt(shape)));
        return shape * Math.Pow(cubeRoot, 3);
    }
}
