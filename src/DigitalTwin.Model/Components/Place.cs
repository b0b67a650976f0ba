namespace DigitalTwin.Model;

/// <summary>
/// What a bus or an ICT node is called, and where it is. No figure depends on it. Any part may be null.
/// </summary>
public sealed record Place
{
    /// <summary>What operators call it.</summary>
    public string? Name { get; init; }

    /// <summary>The substation or site in which it stands.</summary>
    public string? Substation { get; init; }

    /// <summary>The area or region that it belongs to.</summary>
    public string? Area { get; init; }

    /// <summary>In degrees north.</summary>
    public double? Latitude { get; init; }

    /// <summary>In degrees east.</summary>
    public double? Longitude { get; init; }

    /// <summary>Its place on a drawing or a projected map, from left to right, in any unit.</summary>
    public double? X { get; init; }

    /// <summary>Its place on the same drawing, from bottom to top.</summary>
    public double? Y { get; init; }
}
