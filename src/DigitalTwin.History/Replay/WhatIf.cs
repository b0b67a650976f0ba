namespace DigitalTwin.History;

/// <summary>A scenario: edits, and the window that they were made for.</summary>
public sealed record WhatIf(IReadOnlyList<Edit> Edits)
{
    public string? Name { get; init; }

    /// <summary>The window's start. Null leaves it to whoever runs the scenario.</summary>
    public DateTimeOffset? From { get; init; }

    /// <summary>The window's end. Null leaves it to whoever runs the scenario.</summary>
    public DateTimeOffset? To { get; init; }

    /// <summary>
    /// Whether it is a plan for outages to come. Its window is then the time within which they may be moved.
    /// </summary>
    public bool IsPlan { get; init; }

    /// <summary>If given, it replaces the model, before the edits.</summary>
    public TwinModel? Model { get; init; }

    public bool ChangesAnything => Edits.Count > 0 || Model is not null;

    /// <summary>
    /// The model with this scenario's spares, links and rates. It is the same object if there are none.
    /// </summary>
    /// <exception cref="InputException">An edit does not fit the model.</exception>
    public CompiledModel Redesign(CompiledModel actual)
    {
        var model = Model ?? actual.Source;
        foreach (var edit in Edits)
        {
            model = edit.Checked(() => WithEdit(model, edit));
        }

        return ReferenceEquals(model, actual.Source) ? actual : new CompiledModel(model);
    }

    /// <summary>Projects the added failures as planned outages, against doing nothing.</summary>
    /// <param name="start">The state at <paramref name="now"/>.</param>
    /// <exception cref="InputException">An edit changes the past, has no end, or does not fit the model.</exception>
    public PlanOutlook Plan(
        CompiledModel model,
        StartingState start,
        DateTimeOffset now,
        EngineSettings settings,
        RunControl control
    )
    {
        var redesigned = Redesign(model);
        var outages = Edits
            .Where(edit => edit.ChangesOutages)
            .Select(edit => edit.Checked(() => ToPlannedOutage(edit, redesigned, now)));
        var planned = WithHazards(start, redesigned, now) with { Time = now, Planned = [.. outages] };
        if (From is { } from && To is { } to)
        {
            var window = (TimeUntil(from, now), TimeUntil(to, now));
            return OutagePlanner.Assess(redesigned, planned, settings, window, control);
        }

        return OutagePlanner.Assess(redesigned, planned, settings, window: null, control);
    }

    /// <summary>
    /// A state with this scenario's hazards that are not over. Each replaces any window that the state has for it.
    /// </summary>
    /// <param name="now">The time of the state.</param>
    /// <exception cref="InputException">The model lacks one of them.</exception>
    public StartingState WithHazards(StartingState start, CompiledModel model, DateTimeOffset now)
    {
        HazardWindow WindowOf(Edit edit) =>
            new(
                model.RequireHazard(edit.Component).Id,
                TimeUntil(edit.At ?? now, now),
                TimeUntil(edit.Until ?? now, now)
            );

        var hazards = Edits.Where(edit => edit.Kind == EditKind.AddHazard);
        HazardWindow[] added = [.. hazards.Select(edit => edit.Checked(() => WindowOf(edit)))];
        var kept = start.Hazards.Where(window => !Array.Exists(added, other => other.Hazard == window.Hazard));
        return start with { Hazards = [.. kept, .. added.Where(window => window.Until.Hours > 0)] };
    }

    private static TwinModel WithEdit(TwinModel model, Edit edit)
    {
        FailureMode WithNewRates(FailureMode outage) =>
            outage with
            {
                Mttf = edit.Mttf ?? outage.Mttf,
                Mttr = edit.Mttr ?? outage.Mttr,
            };
        return edit.Kind switch
        {
            EditKind.AddSpare => model.WithSpare(edit.Component),
            EditKind.AddLink => model.WithLink(edit.Component, edit.To ?? ""),
            EditKind.SetRates => model.WithOutage(edit.Component, WithNewRates),
            _ => model,
        };
    }

    private static PlannedOutage ToPlannedOutage(Edit edit, CompiledModel model, DateTimeOffset now)
    {
        if (edit is not { Kind: EditKind.AddFailure, At: { } at, Until: { } until })
        {
            throw new InputException(
                "A plan cannot change what has happened, and its outages must end. "
                    + "Use add-failure with 'at' and 'until'."
            );
        }

        var component = model.Components[model.Require(edit.Component)];
        return new PlannedOutage(component.Id, TimeUntil(at, now), TimeUntil(until, now));
    }

    private static Duration TimeUntil(DateTimeOffset time, DateTimeOffset now) => Duration.FromTimeSpan(time - now);
}
