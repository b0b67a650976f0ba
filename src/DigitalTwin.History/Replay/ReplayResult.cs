using System.Text.Json.Serialization;

namespace DigitalTwin.History;

/// <summary>A window of history, as it happened and as edited. This is also the JSON of a replay.</summary>
/// <param name="StepHours">The step at which states were observed for R and R^MOP.</param>
/// <param name="HoursOff">How long the twin did not run.</param>
/// <param name="HoursBlind">How long it ran with no fresh report.</param>
/// <param name="WhatIf">Null without edits.</param>
/// <param name="Notes">What a reader should know before trusting the figures.</param>
public sealed record ReplayResult(
    DateTimeOffset From,
    DateTimeOffset To,
    double StepHours,
    double HoursOff,
    double HoursBlind,
    ReplaySide Actual,
    ReplaySide? WhatIf,
    IReadOnlyList<string> Notes
);

/// <summary>One side of a replay: what happened, or what would have happened.</summary>
/// <param name="Services">Null if the model has none.</param>
/// <param name="Supply">Null if the model has no load.</param>
/// <param name="Outages">The earliest ones. There may be more, as <paramref name="OutageCount"/> tells.</param>
public sealed record ReplaySide(
    IReadOnlyList<ServiceHistory>? Services,
    SupplyHistory? Supply,
    IReadOnlyList<Outage> Outages,
    long OutageCount
)
{
    /// <summary>
    /// What a projection would have said at some instants. Empty until <see cref="Replayer.WithProjections"/> adds
    /// them.
    /// </summary>
    public IReadOnlyList<PastProjection> Projected { get; init; } = [];

    /// <summary>Null if the model has none.</summary>
    public IReadOnlyList<MicrogridHistory>? Microgrids { get; init; }

    /// <summary>The states behind these sums.</summary>
    [JsonIgnore]
    public Film Film { get; init; } = null!;
}

/// <summary>How one service fared in the window.</summary>
/// <param name="HoursUnknown">While the twin was off or blind. These count as none of the three states.</param>
/// <param name="R">Observed, over the steps whose two ends are known. Null if there is no such step.</param>
/// <param name="Note">Why R is 0, where it is.</param>
/// <param name="Timeline">Each change of state. Null if there are too many to list.</param>
public sealed record ServiceHistory(
    string Id,
    double HoursNormal,
    double HoursLimited,
    double HoursFailed,
    double HoursUnknown,
    Estimate? R,
    Estimate? RMop,
    string? Note,
    IReadOnlyList<Spell>? Timeline
)
{
    /// <summary>The factor e in R. It is 0 if the model cannot repair what degrades the service at the end.</summary>
    public int E { get; init; } = 1;

    /// <summary>R before it is multiplied by e.</summary>
    public Estimate? RWithoutE { get; init; }
}

/// <summary>How long one microgrid was in each mode, going by the worst mode of any of its parts.</summary>
/// <param name="HoursUnknown">While the twin was off or blind.</param>
/// <param name="Timeline">Each change of mode. Null if there are too many to list.</param>
public sealed record MicrogridHistory(
    string Id,
    double HoursNormal,
    double HoursJoint,
    double HoursIsland,
    double HoursShutdown,
    double HoursUnknown,
    IReadOnlyList<Spell>? Timeline
);

/// <summary>A stretch of a timeline. It lasts until the next begins.</summary>
/// <param name="State">A service's state, a microgrid's mode, "blind" or "off".</param>
public readonly record struct Spell(DateTimeOffset From, string State);

/// <summary>Lost load as the model implies it, over the time that is known.</summary>
public sealed record SupplyHistory(double HoursLost, double EnergyLostMwh);

/// <summary>What a projection from a past instant says.</summary>
/// <param name="Figures">Null where the twin was off or blind.</param>
public sealed record PastProjection(DateTimeOffset Time, Figures? Figures);
