namespace DigitalTwin.Model;

/// <summary>
/// Where an ICT node gets its power. While that is lost whole, it runs on its battery, and then stops.
/// </summary>
/// <param name="Load">The id of the load or load point that feeds it.</param>
/// <param name="Battery">How long a full battery lasts. Zero if it has none.</param>
/// <param name="Recharge">How long an empty battery takes to fill, at an even pace. Zero fills it at once.</param>
public sealed record NodePower(string Load, Duration Battery, Duration Recharge);
