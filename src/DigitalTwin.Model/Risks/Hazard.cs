namespace DigitalTwin.Model;

/// <summary>A storm or other threat. It does nothing until it is put in force for a window of time.</summary>
/// <param name="Id">Unique among the hazards.</param>
/// <param name="Exposed">The components that it acts on.</param>
/// <param name="FailureRateFactor">Multiplies their failure rates while it is in force.</param>
/// <param name="RepairTimeFactor">How many times as slowly their repairs go meanwhile.</param>
public sealed record Hazard(string Id, ComponentSet Exposed, double FailureRateFactor, double RepairTimeFactor)
{
    /// <summary>Where the model file declares it.</summary>
    public SourceLocation Location { get; init; }
}
