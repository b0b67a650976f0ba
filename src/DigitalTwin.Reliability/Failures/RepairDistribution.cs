namespace DigitalTwin.Reliability;

/// <summary>The repair time of one component, where that is not plainly exponential. Immutable.</summary>
/// <remarks>
/// To add a distribution, derive a class from this one, as <see cref="DelayedExponentialRepair"/> does, and return it
/// from <see cref="For"/>. Every sampler of paths then uses it, through <see cref="Lifetimes"/>. The exact methods and
/// the sampling of states know only the Markov chains, so <see cref="PathNeeds"/> must keep them from it. An indirect
/// coupling that breaks during a repair stretches what is left of it, whatever the distribution.
/// </remarks>
internal abstract class RepairDistribution
{
    /// <summary>The distribution of a component's repair time, or null if it is plainly exponential.</summary>
    /// <param name="isolationHours">The time to isolate its fault. Null outside a distribution system.</param>
    public static RepairDistribution? For(RepairShape? shape, double? isolationHours)
    {
        if (shape is not null)
        {
            return new ShapedRepair(shape);
        }

        return isolationHours is { } delayHours ? new DelayedExponentialRepair(delayHours) : null;
    }

    /// <summary>The hour at which a repair ends.</summary>
    /// <param name="spentHours">How long it has been under way. Infinite if that is not known.</param>
    /// <param name="ratePerHour">One over the mean time of a whole repair.</param>
    public abstract double EndOfRepair(double now, double spentHours, double ratePerHour, double uniform);

    /// <summary>The hours of a whole repair that needs no fault to be isolated first.</summary>
    public abstract double HiddenFailureRepairHours(double ratePerHour, double uniform);

    /// <summary>How long a repair that is met in the steady state has been under way.</summary>
    public abstract double HoursSinceFailure(double meanHours, double uniform);
}
