namespace DigitalTwin.Reliability;

/// <summary>A storage of the grid that serves load which would otherwise be lost.</summary>
/// <param name="Storage">Its id.</param>
/// <param name="OutputMw">What it must give for that.</param>
/// <param name="EnergyMwh">What it holds.</param>
/// <param name="HoursLeft">Until it is empty, at that output.</param>
public sealed record Discharge(string Storage, double OutputMw, double EnergyMwh, double HoursLeft);
