namespace DigitalTwin.History;

/// <summary>All that history tells of one window, for someone who was not there.</summary>
/// <param name="Replay">What became of components, services and supply, on the present model.</param>
/// <param name="Gaps">Where the twin was off or blind. Empty if there is too much history to say where.</param>
/// <param name="Losses">The load that was lost at some instants, in order. Empty if none was lost.</param>
/// <param name="Notes">What a reader should know before trusting the report.</param>
public sealed record IncidentReport(
    CompiledModel Model,
    IncidentWindow Window,
    ReplayResult Replay,
    IncidentLog Log,
    IReadOnlyList<Gap> Gaps,
    IReadOnlyList<LossAtInstant> Losses,
    FigureTrend Trend,
    IReadOnlyList<string> Notes
);

/// <summary>A stretch in which the twin did not know the state.</summary>
public sealed record Gap(Sight Sight, DateTimeOffset From, DateTimeOffset To);

/// <summary>The load that was lost at an instant, as the model implies it.</summary>
/// <param name="ShedMw">By load. Null where the twin was off or blind.</param>
public sealed record LossAtInstant(DateTimeOffset Time, IReadOnlyDictionary<string, double>? ShedMw);
