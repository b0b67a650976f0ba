namespace DigitalTwin.Web;

/// <summary>
/// An alarm as a list shows it. The whole alarm has most of its text twice, in its message and in its consequences.
/// </summary>
internal sealed record BriefAlarm(
    string Id,
    string Subject,
    Priority Priority,
    AlarmState State,
    DateTimeOffset RaisedAt,
    string Message,
    string NextAction
)
{
    public static BriefAlarm[] AllOf(Snapshot snapshot) => [.. snapshot.Alarms.Select(Of)];

    private static BriefAlarm Of(Alarm alarm) =>
        new(alarm.Id, alarm.Subject, alarm.Priority, alarm.State, alarm.RaisedAt, alarm.Message, alarm.NextAction);
}
