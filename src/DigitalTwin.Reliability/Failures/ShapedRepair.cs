using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace DigitalTwin.Reliability;

/// <summary>A repair whose time is lognormal, Weibull or fixed, so that it matters how long it has gone on.</summary>
/// <remarks>
/// Times are worked out in units of the mean. With S(t) the chance that a repair takes longer than t, one that has
/// lasted s ends at the t where S(t) = (1 - u) · S(s). One that is met at a random instant has a remaining time whose
/// distribution function is the integral of S from 0 to t (Cox 1962, Renewal Theory, section 5.2).
/// </remarks>
internal sealed class ShapedRepair(RepairShape shape) : RepairDistribution
{
    // A repair that has outlasted all but this share of its like shows that the distribution does not fit it.
    private const double LeastSurvival = 1e-12;

    private const double InstantHours = 1e-9;

    // The search for a remaining time halves the range of its logarithm this often.
    private const int Halvings = 40;
    private const double WidestLogarithm = 40;

    private readonly double _parameter = shape.Parameter;
    private readonly double _weibullScale =
        shape.Law == RepairLaw.Weibull ? 1 / SpecialFunctions.Gamma(1 + (1 / shape.Parameter)) : 0;

    public override double EndOfRepair(double now, double spentHours, double ratePerHour, double uniform)
    {
        if (double.IsInfinity(spentHours))
        {
            return now + (RemainingAtRandom(uniform) / ratePerHour);
        }

        var spent = spentHours * ratePerHour;
        var survival = Survival(spent);
        if (survival < LeastSurvival)
        {
            // Nothing is known of such a repair but the usual mean, and it must not be taken to end at once.
            return now + Lifetimes.ExponentialHours(ratePerHour, uniform);
        }

        // It ends an instant early, so that an observation at the same hour sees it whatever the rounding.
        var remainingHours = (TimeWithSurvival((1 - uniform) * survival) - spent) / ratePerHour;
        return now + Math.Max(InstantHours, remainingHours - InstantHours);
    }

    public override double HiddenFailureRepairHours(double ratePerHour, double uniform) =>
        TimeWithSurvival(1 - uniform) / ratePerHour;

    public override double HoursSinceFailure(double meanHours, double uniform) =>
        RemainingAtRandom(uniform) * meanHours;

    private double Survival(double time) =>
        shape.Law switch
        {
            RepairLaw.Lognormal => Normal.CDF(0, 1, -StandardScore(time)),
            RepairLaw.Weibull => Math.Exp(-Math.Pow(time / _weibullScale, _parameter)),
            _ => time < 1 ? 1 : 0,
        };

    private double TimeWithSurvival(double survival) =>
        shape.Law switch
        {
            RepairLaw.Lognormal => Math.Exp(-_parameter * (Normal.InvCDF(0, 1, survival) + (_parameter / 2))),
            RepairLaw.Weibull => _weibullScale * Math.Pow(-Math.Log(survival), 1 / _parameter),
            _ => 1,
        };

    private double StandardScore(double time) => (Math.Log(time) / _parameter) + (_parameter / 2);

    private double RemainingAtRandom(double uniform)
    {
        if (shape.Law == RepairLaw.Fixed)
        {
            return uniform;
        }

        var low = -WidestLogarithm;
        var high = WidestLogarithm;
        for (var halving = 0; halving < Halvings; halving++)
        {
            var middle = (low + high) / 2;
            if (IntegralOfSurvival(Math.Exp(middle)) < uniform)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return Math.Exp(high);
    }

    // This is the mean of the lesser of the repair time and the given time.
    private double IntegralOfSurvival(double time)
    {
        var survival = Survival(time);
        if (survival == 0)
        {
            return 1;
        }

        var meanOfShorter =
            shape.Law == RepairLaw.Lognormal
                ? Normal.CDF(0, 1, StandardScore(time) - _parameter)
                : SpecialFunctions.GammaLowerRegularized(
                    1 + (1 / _parameter),
                    Math.Pow(time / _weibullScale, _parameter)
                );
        return meanOfShorter + (time * survival);
    }
}
