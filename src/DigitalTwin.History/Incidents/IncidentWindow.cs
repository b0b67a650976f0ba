using System.Text.RegularExpressions;
using DigitalTwin.Model.Input;

namespace DigitalTwin.History;

/// <summary>The time that an incident report covers. It lies within the history.</summary>
public sealed partial record IncidentWindow(DateTimeOffset From, DateTimeOffset To)
{
    // An alarm's window reaches out on both sides by a quarter of its life, within these bounds, to show what led up to
    // it and how the figures came back.
    private const double MarginShare = 0.25;
    private static readonly TimeSpan ShortestMargin = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan LongestMargin = TimeSpan.FromHours(2);

    /// <summary>The alarm that the report is about. Null for a window that was given by its times.</summary>
    public AlarmHistory? Alarm { get; init; }

    /// <summary>A sentence if the history covers only a part of what was asked for.</summary>
    public string? Note { get; init; }

    /// <summary>The window around an alarm, whether or not that is still listed.</summary>
    /// <exception cref="KeyNotFoundException">The history has no such alarm.</exception>
    public static IncidentWindow OfAlarm(IHistory history, string id, CancellationToken stop)
    {
        var (first, last) = ExtentOf(history);
        var log = history.OfKind(EntryKind.Alarm, first, last).Until(stop).Where(AlarmHistory.IsOfAlarm);
        var entries = log.Where(entry => id.Equals(entry.Alarm!.Alarm.Id, StringComparison.OrdinalIgnoreCase)).ToList();
        if (entries.Count == 0)
        {
            throw new KeyNotFoundException(
                $"The journal has no alarm '{HealthCodec.Tidy(id)}'. Check the id in the alarm log, such as A17. "
                    + "Alarms from before the journal's retention are gone."
            );
        }

        var alarm = new AlarmHistory(entries);
        var end = alarm.Last.ClearedAt ?? last;
        var share = (end - alarm.RaisedAt) * MarginShare;
        var margin = TimeSpan.FromTicks(Math.Clamp(share.Ticks, ShortestMargin.Ticks, LongestMargin.Ticks));
        return new IncidentWindow(Later(alarm.RaisedAt - margin, first), Earlier(end + margin, last)) { Alarm = alarm };
    }

    /// <summary>The part of a window that the history covers.</summary>
    /// <param name="zone">That of a time without an offset.</param>
    /// <exception cref="InputException">A time is unreadable, or no history lies between the two.</exception>
    public static IncidentWindow Between(IHistory history, string fromText, string toText, TimeZoneInfo zone)
    {
        var from = ReadTime("from", fromText, zone);
        var to = ReadTime("to", toText, zone);
        if (to <= from)
        {
            throw new InputException("The window ends before it begins. Check the two times and their zones.");
        }

        var (first, last) = ExtentOf(history);
        var extent = $"The history runs from {Words.Time(first, zone)} to {Words.Time(last, zone)}";
        if (to <= first || from >= last)
        {
            throw new InputException($"{extent}. Choose a window that overlaps it.");
        }

        // A running twin saves that it is alive every few seconds, so a window up to now ends just after its history.
        var isCut = from < first || to - last > ShortestMargin;
        return new IncidentWindow(Later(from, first), Earlier(to, last))
        {
            Note = isCut ? $"{extent}, so the report covers only a part of the window that was asked for." : null,
        };
    }

    private static (DateTimeOffset From, DateTimeOffset To) ExtentOf(IHistory history) =>
        history.Extent() is { } extent && extent.To > extent.From
            ? extent
            : throw new InputException("The history has only just begun. Ask again in a moment.");

    private static DateTimeOffset ReadTime(string name, string text, TimeZoneInfo zone)
    {
        var withPlus = OffsetWithoutPlus().Replace(text, "+");
        return Timestamps.TryParse(withPlus, zone, out var time, out var problem)
            ? time
            : throw new InputException($"'{name}': {problem}");
    }

    private static DateTimeOffset Earlier(DateTimeOffset one, DateTimeOffset other) => one < other ? one : other;

    private static DateTimeOffset Later(DateTimeOffset one, DateTimeOffset other) => one > other ? one : other;

    // In an address, a plus that was not escaped arrives as a space.
    [GeneratedRegex(@"(?<=T[\d:.]+) (?=\d\d:?\d\d$)")]
    private static partial Regex OffsetWithoutPlus();
}
