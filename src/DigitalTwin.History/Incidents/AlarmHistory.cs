namespace DigitalTwin.History;

/// <summary>The life of one alarm, as far as some lines of the alarm log tell it.</summary>
/// <param name="entries">The lines of that alarm, oldest first. There must be one.</param>
public sealed class AlarmHistory(IReadOnlyList<JournalEntry> entries)
{
    /// <summary>Its lines of the log, oldest first.</summary>
    public IReadOnlyList<JournalEntry> Entries => entries;

    /// <summary>The alarm as its last line has it.</summary>
    public Alarm Last => entries[^1].Alarm!.Alarm;

    /// <summary>The alarm when it was gravest, and of those times the first.</summary>
    public Alarm Gravest => Versions.MaxBy(alarm => alarm.Priority)!;

    /// <summary>When it was first raised. It may have cleared and returned since.</summary>
    public DateTimeOffset RaisedAt => Versions.Min(alarm => alarm.RaisedAt);

    /// <summary>Each condition that it has stood for, as that was first logged. Gravest first.</summary>
    public IEnumerable<Consequence> Consequences =>
        Versions
            .SelectMany(alarm => alarm.Consequences)
            .DistinctBy(consequence => (consequence.Rule, consequence.Subject))
            .OrderByDescending(consequence => consequence.Priority);

    private IEnumerable<Alarm> Versions => entries.Select(entry => entry.Alarm!.Alarm);

    /// <summary>
    /// Whether a line is of a real alarm, and not of a channel's test or of a hold on a subject without an alarm.
    /// </summary>
    internal static bool IsOfAlarm(JournalEntry entry) =>
        entry.Alarm is { Action: not AlarmAction.Test, Alarm.Id.Length: > 0 };
}
