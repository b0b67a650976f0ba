namespace DigitalTwin.Dashboard.Report;

/// <summary>A service or microgrid that was not always normal.</summary>
/// <param name="Hours">How long it was in each of the states that its table has.</param>
/// <param name="Timeline">Null if it changed too often to draw.</param>
public sealed record StateRow(string Name, IReadOnlyList<double> Hours, IReadOnlyList<Spell>? Timeline);
