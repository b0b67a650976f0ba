using System.Globalization;
using static System.FormattableString;

namespace DigitalTwin.Live;

/// <summary>Phrases that messages and pages share.</summary>
public static class Words
{
    /// <summary>Explains the unit in which advice and plans are measured.</summary>
    public const string RiskHours =
        "A risk hour is an hour of one failed service, or four of a limited one. "
        + "An hour with lost load counts 1, and 1 more for each tenth of peak demand.";

    /// <summary>"1 path" or "2,000 paths". The noun's plural must be a plain "s".</summary>
    public static string Count(long number, string noun)
    {
        var plural = number == 1 ? "" : "s";
        return Invariant($"{number:N0} {noun}{plural}");
    }

    /// <summary>"a, b and c", or "a, b and 5 more".</summary>
    /// <param name="most">How many parts the list may have, counting "5 more" as one.</param>
    public static string List(IEnumerable<string> items, int most = 4)
    {
        var parts = items.ToList();
        if (parts.Count > most)
        {
            var namedCount = most - 1;
            parts = [.. parts[..namedCount], $"{parts.Count - namedCount} more"];
        }

        if (parts.Count < 2)
        {
            return string.Concat(parts);
        }

        return $"{string.Join(", ", parts[..^1])} and {parts[^1]}";
    }

    /// <summary>How many services are in each state, worst first: "1 failed, 2 limited, 197 normal".</summary>
    public static string CountStates(Snapshot snapshot)
    {
        if (snapshot.Blind)
        {
            return Invariant($"{snapshot.Services.Count:N0} unknown");
        }

        var counts = snapshot.Services.CountBy(service => service.State).OrderByDescending(count => count.Key);
        return string.Join(", ", counts.Select(count => Invariant($"{count.Value:N0} {count.Key.Word()}")));
    }

    /// <summary>A component at the start of a sentence. An id keeps its case.</summary>
    public static string Start(Component component)
    {
        var description = component.Describe();
        return description == component.Id ? description : Capital(description);
    }

    /// <summary>The text with its first letter in upper case.</summary>
    public static string Capital(string text) => text.Length == 0 ? text : char.ToUpperInvariant(text[0]) + text[1..];

    /// <summary>
    /// A length of time, as roughly as people say it: up to 90 seconds, 90 minutes or 72 hours, and then in days.
    /// </summary>
    public static string Span(TimeSpan span) =>
        span switch
        {
            { TotalSeconds: < 90 } => Invariant($"{Math.Max(0, span.TotalSeconds):0} s"),
            { TotalMinutes: < 90 } => Invariant($"{span.TotalMinutes:0} min"),
            { TotalHours: < 72 } => Invariant($"{span.TotalHours:0.#} h"),
            _ => Invariant($"{span.TotalDays:0} d"),
        };

    /// <summary>A time in a zone, and that zone's offset.</summary>
    public static string Time(DateTimeOffset time, TimeZoneInfo zone, string format = "yyyy-MM-dd HH:mm:ss") =>
        $"{Clock(time, zone, format)} {Zone(time, zone)}";

    /// <summary>A time as a clock in the zone shows it, without the offset.</summary>
    public static string Clock(DateTimeOffset time, TimeZoneInfo zone, string format) =>
        TimeZoneInfo.ConvertTime(time, zone).ToString(format, CultureInfo.InvariantCulture);

    /// <summary>A time to the minute in the model's zone, with its date unless that is the snapshot's.</summary>
    internal static string Minute(DateTimeOffset time, Snapshot snapshot)
    {
        var zone = snapshot.Model.Source.TimeZone;
        var isToday = Clock(time, zone, "d") == Clock(snapshot.Time, zone, "d");
        return Clock(time, zone, isToday ? "HH:mm" : "d MMM HH:mm");
    }

    /// <summary>A zone's offset at a time, as "UTC" or "UTC+01:00".</summary>
    public static string Zone(DateTimeOffset time, TimeZoneInfo zone) =>
        zone.GetUtcOffset(time) == TimeSpan.Zero ? "UTC" : $"UTC{Clock(time, zone, "zzz")}";

    /// <summary>A sentence on the buses that state estimation does not observe.</summary>
    public static string Unobservable(UnobservableBuses unobservable)
    {
        var buses = unobservable.Buses;
        var subject = buses.Count == 1 ? $"Bus {buses[0]} is" : $"Buses {List(buses)} are";
        var percent = 100 * unobservable.LoadShare;
        var share = percent is > 0 and < 0.1 ? "under 0.1" : percent.ToString("0.#", CultureInfo.InvariantCulture);
        return $"{subject} unobservable, with {share} % of the load.";
    }

    /// <summary>Why a service is in its state, and what it does not observe.</summary>
    public static string Reason(string reason, UnobservableBuses? unobservable) =>
        unobservable is null ? reason : $"{reason} {Unobservable(unobservable)}";

    /// <summary>The noun for what a projection or an advice has sampled.</summary>
    public static string Unit(SamplingReport report) => report.IsOfStates ? "state" : "path";

    /// <summary>How many samples were drawn, and why no more.</summary>
    /// <param name="unit">The noun for one sample.</param>
    public static string Sampling(SamplingReport report, string unit)
    {
        var reason = report.StoppedBy switch
        {
            StopReason.Precision => "stopped on reaching the precision aimed for",
            StopReason.Samples => "as asked",
            StopReason.Budget => "stopped by the time budget before the precision aimed for",
            _ => "interrupted before the precision aimed for",
        };
        return $"{Count(report.Samples, unit)}, {reason}";
    }
}
