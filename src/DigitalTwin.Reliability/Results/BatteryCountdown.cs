namespace DigitalTwin.Reliability;

/// <summary>An ICT node that has lost its supply.</summary>
/// <param name="Node">Its id.</param>
/// <param name="HoursLeft">Until it stops, if the supply stays off. Zero if its battery is empty.</param>
/// <param name="Worsens">What its stop does to services, after that of the nodes that stop earlier.</param>
public sealed record BatteryCountdown(string Node, double HoursLeft, IReadOnlyList<ServiceMove> Worsens)
{
    /// <summary>Whether it counts as down already, because its battery is empty and nobody sees it work.</summary>
    public bool HasStopped { get; init; }
}
