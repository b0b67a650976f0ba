namespace DigitalTwin.Model;

/// <summary>
/// What several components share, such as a duct, a tower, a room or a firmware version. While it is down, so are its
/// members. They also go on failing by themselves.
/// </summary>
public sealed record RiskGroup : Component
{
    /// <inheritdoc/>
    public override ComponentKind Kind => ComponentKind.RiskGroup;

    /// <summary>The ids of its members, which may be other groups.</summary>
    public required IReadOnlyList<string> Members { get; init; }
}
