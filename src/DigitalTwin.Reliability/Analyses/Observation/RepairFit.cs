using MathNet.Numerics.Statistics;

namespace DigitalTwin.Reliability;

/// <summary>The distribution that best explains some repair times.</summary>
/// <param name="Shape">The best of those that are not exponential.</param>
/// <param name="Repairs">How many whole repairs it rests on.</param>
/// <param name="BeatsExponential">Whether it explains them better than its further parameter would by chance.</param>
public sealed record RepairFit(RepairShape Shape, int Repairs, bool BeatsExponential)
{
    private const int FewestRepairs = 8;

    // The Weibull holds the exponential, so twice the gain in log-likelihood is chi-squared with one degree of freedom
    // if the times are exponential (Wilks 1938). This is half of its 99 % point. The lognormal must gain as much.
    private const double LeastGain = 3.32;

    private const int Halvings = 50;

    /// <summary>Fits a lognormal and a Weibull by maximum likelihood. Null if the repairs are too few.</summary>
    /// <param name="hours">How long each repair took. Any that took no time is left out.</param>
    public static RepairFit? Of(IEnumerable<double> hours)
    {
        double[] times = [.. hours.Where(time => time > 0)];
        if (times.Length < FewestRepairs)
        {
            return null;
        }

        // Every likelihood is that of the times over their mean, which changes all of them alike.
        var mean = times.Average();
        var logs = Array.ConvertAll(times, time => Math.Log(time / mean));
        var sigma = logs.PopulationStandardDeviation();
        if (sigma < RepairShape.Sigmas.Least)
        {
            return new RepairFit(new RepairShape(RepairLaw.Fixed, 0), times.Length, BeatsExponential: true);
        }

        var shape = WeibullShape(logs);
        var ofExponential = -1.0;
        var ofLognormal = -logs.Average() - Math.Log(sigma * Math.Sqrt(2 * Math.PI * Math.E));
        var ofWeibull =
            Math.Log(shape / logs.Average(log => Math.Exp(shape * log))) + ((shape - 1) * logs.Average()) - 1;
        var best =
            ofLognormal >= ofWeibull
                ? new RepairShape(RepairLaw.Lognormal, Math.Min(sigma, RepairShape.Sigmas.Most))
                : new RepairShape(RepairLaw.Weibull, shape);
        var gain = times.Length * (Math.Max(ofLognormal, ofWeibull) - ofExponential);
        return new RepairFit(best, times.Length, BeatsExponential: gain > LeastGain);
    }

    // The likelihood is highest where its slope in the shape is zero. That slope falls as the shape rises.
    private static double WeibullShape(double[] logs)
    {
        var largest = logs.Max();
        var (low, high) = RepairShape.Shapes;
        for (var halving = 0; halving < Halvings; halving++)
        {
            var shape = (low + high) / 2;
            double Weight(double log) => Math.Exp(shape * (log - largest));

            var slope = (1 / shape) + logs.Average() - (logs.Sum(log => log * Weight(log)) / logs.Sum(Weight));
            if (slope > 0)
            {
                low = shape;
            }
            else
            {
                high = shape;
            }
        }

        return low;
    }
}
