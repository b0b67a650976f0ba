namespace DigitalTwin.Live;

/// <summary>Journal entries in words, for the event list.</summary>
public static class EventWords
{
    // If more services or microgrids than this change alike, they share one line. No line names more.
    private const int MostNamed = 3;

    /// <summary>The lines for a start, a stop, a silence or effects, oldest first.</summary>
    public static IEnumerable<TwinEvent> Describe(JournalEntry entry)
    {
        var time = entry.Time;
        switch (entry.Kind)
        {
            case EntryKind.Started when entry.Cause is { } cause:
                return [new TwinEvent(time, Tone.Doubt, cause)];
            case EntryKind.Stopped when entry.Cause is not null:
                // The start that follows it tells the cause.
                return [];
            case EntryKind.Started:
                var model = $"{entry.Model?.Name} ({entry.Model?.Fingerprint})";
                return [new TwinEvent(time, Tone.Calm, $"The twin started with the model {model}.")];
            case EntryKind.Stopped:
                return [new TwinEvent(time, Tone.Doubt, "The twin stopped.")];
            case EntryKind.Effects when entry is { Expectation: not null, Cause: { } words }:
                return [new TwinEvent(time, Tone.Calm, words)];
            case EntryKind.Silence:
                return [new TwinEvent(time, Tone.Doubt, $"Agent {entry.Agent} is not heard: {entry.Cause}.")];
            default:
                return
                [
                    .. DescribeComponents(entry.Components ?? [], time),
                    .. DescribeServices(entry.Services ?? [], time),
                    .. DescribeMicrogrids(entry.Microgrids ?? [], time),
                ];
        }
    }

    private static IEnumerable<TwinEvent> DescribeComponents(
        IReadOnlyList<ComponentChange> changes,
        DateTimeOffset time
    )
    {
        var withNewStatus = changes.Where(change => change.Status != change.From);
        foreach (var ids in withNewStatus.GroupBy(change => change.Status, change => change.Id))
        {
            var status = ids.Key;
            var verb = ids.Count() == 1 ? "is" : "are";
            var text = $"{Words.List(ids, MostNamed)} {verb} {status.Word()}.";
            yield return new TwinEvent(time, TwinEvent.ToneOf(status), text);
        }
    }

    private static IEnumerable<TwinEvent> DescribeServices(IReadOnlyList<ServiceChange> changes, DateTimeOffset time)
    {
        foreach (var alike in changes.GroupBy(change => change.State))
        {
            var state = alike.Key;
            var tone = TwinEvent.ToneOf(state);
            if (alike.Count() > MostNamed)
            {
                var ids = Words.List(alike.Select(change => change.Id), MostNamed);
                yield return new TwinEvent(time, tone, $"{ids} are {state?.Word() ?? "unknown"}.");
                continue;
            }

            foreach (var change in alike)
            {
                var atWorst = change.WorstCase > state ? $" At worst: {change.WorstCase.Word()}." : "";
                yield return new TwinEvent(time, tone, change.Reason + atWorst);
            }
        }
    }

    private static IEnumerable<TwinEvent> DescribeMicrogrids(
        IReadOnlyList<MicrogridChange> changes,
        DateTimeOffset time
    )
    {
        foreach (var alike in changes.GroupBy(change => change.Mode))
        {
            var mode = alike.Key;
            var tone = TwinEvent.ToneOf(mode);
            if (alike.Count() > MostNamed)
            {
                var ids = Words.List(alike.Select(change => change.Id), MostNamed);
                yield return new TwinEvent(time, tone, $"{ids} are in {mode?.Word() ?? "an unknown"} mode.");
                continue;
            }

            foreach (var change in alike)
            {
                yield return new TwinEvent(time, tone, change.Reason);
            }
        }
    }
}
