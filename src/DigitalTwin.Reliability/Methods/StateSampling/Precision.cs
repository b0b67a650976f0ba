namespace DigitalTwin.Reliability;

/// <summary>The relative errors at which the sampling of states may stop.</summary>
/// <param name="Lolp">
/// The error of the loss-of-load probability at each instant, as a share of its highest value.
/// </param>
/// <param name="Energy">The error of the expected energy not supplied (EENS), as a share of it.</param>
/// <param name="MostStates">How many states a small model may draw. A large one gets fewer.</param>
internal sealed record Precision(double Lolp, double Energy, int MostStates)
{
    public static Precision OfProjection { get; } = new(Lolp: 0.05, Energy: 0.1, MostStates: 1_000_000);

    /// <summary>For one part of a projection, which leaves room for the error of the other.</summary>
    public static Precision OfPart { get; } = OfProjection with { Lolp = 0.045, Energy = 0.09 };

    public static Precision OfStudy { get; } = new(Lolp: 0.02, Energy: 0.02, MostStates: 2_000_000);

    /// <summary>Enough to tell whether another method has missed much.</summary>
    public static Precision OfCheck { get; } = new(Lolp: 0.2, Energy: 0.2, MostStates: 10_000);
}
