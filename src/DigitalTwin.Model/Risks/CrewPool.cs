namespace DigitalTwin.Model;

/// <summary>Crews that each do one repair at a time. A failure waits until one of them is free.</summary>
/// <param name="Id">Unique among the pools.</param>
/// <param name="Count">How many crews there are, at least one.</param>
/// <param name="Served">The components that they repair. No component is in two pools.</param>
public sealed record CrewPool(string Id, int Count, ComponentSet Served)
{
    /// <summary>Where the model file declares it.</summary>
    public SourceLocation Location { get; init; }
}
