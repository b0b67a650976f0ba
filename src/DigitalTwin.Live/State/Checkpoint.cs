namespace DigitalTwin.Live;

/// <summary>
/// A <see cref="TwinState"/> as the journal stores it. It names components by id, so that it outlives a change of
/// model.
/// </summary>
/// <param name="Components">All but the unmonitored ones.</param>
public sealed record Checkpoint(IReadOnlyList<ComponentView> Components, IReadOnlyList<SavedEvidence> Evidence)
{
    /// <summary>The same state, with its times as the clock gives them after a step.</summary>
    internal Checkpoint After(ClockStep step)
    {
        var relabelled = Components.Select(view =>
            view with
            {
                Since = step.Relabel(view.Since),
                FaultySince = step.Relabel(view.FaultySince),
                KnownAt = step.Relabel(view.KnownAt),
            }
        );
        return this with { Components = [.. relabelled] };
    }

    /// <summary>
    /// The state without the stale reports of some agents. What no other agent has reported is then unmonitored.
    /// </summary>
    internal Checkpoint Without(IReadOnlyCollection<string> agents)
    {
        SavedEvidence[] kept = [.. Evidence.Where(evidence => !agents.Contains(evidence.Agent))];
        var stillReported = kept.Select(evidence => evidence.Report.Component).ToHashSet();
        return new Checkpoint([.. Components.Where(view => stillReported.Contains(view.Id))], kept);
    }
}

/// <summary>
/// The stored form of an <see cref="Evidence"/>. Whether it is cut off is worked out again on reading.
/// </summary>
public sealed record SavedEvidence(string Agent, HealthReport Report, bool Fresh, bool Excused);
