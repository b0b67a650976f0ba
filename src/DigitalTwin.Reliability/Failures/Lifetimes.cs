using MathNet.Numerics.Distributions;

namespace DigitalTwin.Reliability;

/// <summary>
/// Says how long a component lasts and how long its repair takes. No code outside this folder turns a uniform number
/// into a time. Immutable.
/// </summary>
/// <remarks>
/// Times are drawn by inversion: if u is uniform and F is a distribution function, F⁻¹(u) has that distribution. A
/// Markov chain stays in a state for an exponential time, -ln(1 - u) / rate (Narayan et al. 2023, eq. 1). Only a repair
/// can take another kind of time, and then its component has a <see cref="RepairDistribution"/>. Callers bring the
/// uniform numbers, from 0 up to but excluding 1, and so stay in charge of which stream serves which purpose.
/// </remarks>
internal sealed class Lifetimes
{
    // The normal quantile of zero is infinite.
    private const double LeastUniform = 1e-12;

    // Keeps rounding from ruling out an event that falls just inside the horizon.
    private const double RoundingMargin = 1 + 1e-9;

    private readonly IReadOnlyList<Component> _components;
    private readonly VariableTable _variables;

    // By variable. Null for a level, and for a component whose repair is plainly exponential.
    private readonly RepairDistribution?[] _repairs;

    /// <param name="isolationHours">By component of a distribution system; null for any other model.</param>
    public Lifetimes(IReadOnlyList<Component> components, VariableTable variables, double[]? isolationHours)
    {
        _components = components;
        _variables = variables;
        _repairs = new RepairDistribution?[variables.All.Length];
        for (var component = 0; component < components.Count; component++)
        {
            _repairs[component] = RepairDistribution.For(
                components[component].Outage.Repair,
                isolationHours?[component]
            );
        }
    }

    /// <summary>The hours until an event that comes at a constant rate.</summary>
    public static double ExponentialHours(double ratePerHour, double uniform) => UnitExponential(uniform) / ratePerHour;

    /// <summary>An exponential time with a mean of one.</summary>
    public static double UnitExponential(double uniform) => -Math.Log(1 - uniform);

    /// <summary>Whether an event that comes at a constant rate happens within some hours.</summary>
    public static bool HappensWithin(double hours, double ratePerHour, double uniform) =>
        UnitExponential(uniform) < ratePerHour * hours;

    /// <summary>
    /// A uniform number from this one upwards gives an exponential time beyond the horizon. Most variables do nothing
    /// in a short horizon, and comparing with this spares them a logarithm.
    /// </summary>
    public static double ChanceWithin(double horizon, double ratePerHour) =>
        -double.ExpM1(-ratePerHour * horizon) * RoundingMargin;

    /// <summary>The new end of a stay whose rate has just changed. What is left of it shrinks or grows.</summary>
    public static double EndAfterRateChange(double now, double end, double oldRate, double newRate) =>
        now + ((end - now) * oldRate / newRate);

    /// <summary>The hours that a crew takes to work a switch by hand, which are log-normal.</summary>
    public static double CrewHours(CrewTime time, double uniform)
    {
        var varianceOfLog = double.LogP1(Math.Pow(time.Deviation.Hours / time.Mean.Hours, 2));
        var standardNormal = Normal.InvCDF(0, 1, Math.Max(LeastUniform, uniform));
        return time.Mean.Hours * Math.Exp((Math.Sqrt(varianceOfLog) * standardNormal) - (varianceOfLog / 2));
    }

    /// <summary>The hour at which a variable leaves its state. Infinite if it never does.</summary>
    /// <param name="rateFactor">What indirect couplings multiply the rate of leaving by; 1 without any.</param>
    /// <param name="spentHours">How long it has been in the state. Infinite if that is not known.</param>
    public double EndOfStay(int variable, int state, double now, double uniform, double rateFactor, double spentHours)
    {
        var rate = _variables.All[variable].Chain.ExitRate(state) * rateFactor;
        if (rate <= 0)
        {
            return double.PositiveInfinity;
        }

        if (state == Mode.Down && _repairs[variable] is { } repair)
        {
            return repair.EndOfRepair(now, spentHours, rate, uniform);
        }

        return now + ExponentialHours(rate, uniform);
    }

    /// <summary>The hours that it takes to repair a hidden failure of a component, once it is found.</summary>
    public double HiddenFailureRepairHours(int component, double uniform)
    {
        var rate = _components[component].Outage.RepairRate.PerHour;
        return _repairs[component]?.HiddenFailureRepairHours(rate, uniform) ?? ExponentialHours(rate, uniform);
    }

    /// <summary>How long a component that is found down in the steady state has been down.</summary>
    public double HoursSinceFailure(int component, double uniform)
    {
        // In the steady state, the time since a failure is distributed like the time until its repair.
        var meanHours = _components[component].Outage.Mttr?.Hours ?? Duration.HoursPerYear;
        return _repairs[component]?.HoursSinceFailure(meanHours, uniform) ?? UnitExponential(uniform) * meanHours;
    }
}
