namespace DigitalTwin.Live;

/// <summary>
/// Checks that what was read from the journal has the parts that the twin relies on. Damage can leave valid JSON with a
/// key misspelt, which the reader takes for a part that is missing.
/// </summary>
internal static class StoredParts
{
    public static bool AreWhole(object? value) =>
        value switch
        {
            JournalEntry entry => IsWhole(entry),
            WaitingNotice notice => notice is { Channel: not null, Entry.Alarm: not null } && IsWhole(notice.Entry),
            AgentTrack track => track.Boots.All(boot =>
                boot?.Boot is not null && boot.Ranges.All(range => range is [_, _])
            ),
            StoredAlarms alarms => alarms.Alarms.Values.All(IsWhole)
                && alarms.Holds.Values.All(IsWhole)
                && alarms.Conditions.Values.All(IsWhole),
            PairLog log => IsWhole(log),
            Expectation[] expectations => expectations.All(IsWhole),
            PartnerState state => state
                is { Run: not null, Site: not null, Model: not null, Standing: not null, Holds: not null }
                && state.Standing.All(alarm => alarm?.Key is not null)
                && state.Holds.All(hold => IsWhole(hold) && !string.IsNullOrWhiteSpace(hold.Signature.Comment))
                && (state.Expectations ?? []).All(IsWhole)
                && (state.Log is null || IsWhole(state.Log)),
            HistoryPage page => page is { Journal: not null, Entries: not null }
                && page.Entries.All(entry => entry is not null && IsWhole(entry)),
            _ => true,
        };

    private static bool IsWhole(Expectation? expectation) =>
        expectation is { Id: not null, Signature.By: not null }
        && (expectation.Kind == ExpectationKind.Repair || expectation.From is not null);

    private static bool IsWhole(PairLog log) =>
        log is { Deeds: not null, Notices: not null }
        && log.Deeds.All(deed => deed is { Key: not null, Signature.By: not null })
        && log.Notices.All(notice => notice is { Channel: not null, Key: not null });

    private static bool IsWhole(JournalEntry entry) =>
        entry.Kind switch
        {
            EntryKind.Reports => entry is { Agent: not null, Reports: not null }
                && entry.Reports.All(IsWhole)
                && (entry.Standing ?? []).All(IsWhole),
            EntryKind.Checkpoint => IsWhole(entry.Checkpoint),
            EntryKind.Alarm => IsWhole(entry.Alarm?.Alarm),
            EntryKind.Figures => entry.Figures?.Services is not null,
            _ => true,
        };

    private static bool IsWhole(HealthReport? report) => report?.Component is not null;

    private static bool IsWhole(Checkpoint? checkpoint) =>
        checkpoint is { Components: not null, Evidence: not null }
        && checkpoint.Components.All(view => view?.Id is not null)
        && checkpoint.Evidence.All(evidence => evidence?.Agent is not null && IsWhole(evidence.Report));

    private static bool IsWhole(Alarm? alarm) =>
        alarm is { Id: not null, Key: not null, Subject: not null }
        && alarm.Consequences.All(IsWhole)
        && (alarm.Hold is null || IsWhole(alarm.Hold));

    private static bool IsWhole(Consequence? consequence) => consequence?.Text is not null;

    private static bool IsWhole(Hold? hold) => hold is { Key: not null, Subject: not null, Signature: not null };

    private static bool IsWhole(AlarmCondition? condition) =>
        condition is { Cause: { Key: not null, Subject: not null, Text: not null, Action: not null } }
        && IsWhole(condition.Consequence);
}
