namespace DigitalTwin.Model;

/// <summary>The families of distribution that a repair time can have.</summary>
public enum RepairLaw
{
    /// <summary>A repair is equally likely to end in any hour, however long it has taken.</summary>
    Exponential,

    /// <summary>The logarithm of the time is normal. Most repairs are short, and a few are very long.</summary>
    Lognormal,

    /// <summary>With a shape above 1 a repair nears its end as it goes on, and below 1 it recedes.</summary>
    Weibull,

    /// <summary>Every repair takes the mean time.</summary>
    Fixed,
}

/// <summary>How repair times spread about their mean, which is <see cref="FailureMode.Mttr"/>.</summary>
/// <param name="Law">The family of distribution.</param>
/// <param name="Parameter">
/// The standard deviation of the logarithm for a lognormal, the shape for a Weibull, and otherwise zero.
/// </param>
public sealed record RepairShape(RepairLaw Law, double Parameter)
{
    /// <summary>
    /// The range of a lognormal's parameter. Beyond it the mean rests on repairs that no sample meets.
    /// </summary>
    public static (double Least, double Most) Sigmas { get; } = (0.01, 3);

    /// <summary>The range of a Weibull's parameter, for the same reason.</summary>
    public static (double Least, double Most) Shapes { get; } = (0.2, 100);

    /// <summary>Names it as in "lognormal, sigma 0.8".</summary>
    public override string ToString() =>
        Law switch
        {
            RepairLaw.Lognormal => FormattableString.Invariant($"lognormal, sigma {Parameter:0.##}"),
            RepairLaw.Weibull => FormattableString.Invariant($"Weibull, shape {Parameter:0.##}"),
            RepairLaw.Fixed => "fixed",
            _ => "exponential",
        };
}
