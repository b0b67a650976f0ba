using InfluxDB.Client.Api.Domain;
using InfluxDB.Client.Writes;

namespace DigitalTwin.History;

/// <summary>
/// Turns journal entries into points. The same entry always gives the same points, so writing it again changes nothing.
/// </summary>
/// <remarks>
/// The measurement <c>journal</c> holds each entry's JSON, from which <see cref="InfluxHistory"/> replays. The others
/// are for people's charts; docs/history.md lists them.
/// </remarks>
internal sealed class InfluxSchema(string site)
{
    public const int FormatVersion = 1;
    public const long NanosecondsPerMillisecond = 1_000_000;

    /// <summary>Backdated reports are tagged as a kind of their own, so that a query can find them alone.</summary>
    public const string BackdatedKind = "backdated";

    // String fields are limited to 64 kB, so a longer entry is written in parts.
    private const int LongestPart = 60_000;

    // The level of a state or a mode while the twin is blind.
    private const int UnknownLevel = -1;

    /// <summary>
    /// A text as the value of a tag. Line protocol cannot carry a backslash at the end of a tag, or before a separator,
    /// so each becomes a character that looks alike.
    /// </summary>
    public static string TagValue(string text) => text.Replace('\\', '∖');

    /// <summary>The condition by which a query selects the points of a site.</summary>
    public static string SiteCondition(string site) => $"site = {InfluxConnection.Literal(TagValue(site))}";

    /// <summary>The time under which an entry's points are stored.</summary>
    /// <remarks>
    /// Points with equal tags and time overwrite each other. Times are whole milliseconds, so the last digits of the
    /// entry's id fit below them, and keep simultaneous entries apart.
    /// </remarks>
    public static long Nanoseconds(DateTimeOffset time, long entryId)
    {
        var milliseconds = Math.Max(0, time.ToUnixTimeMilliseconds());
        return (milliseconds * NanosecondsPerMillisecond) + (entryId % NanosecondsPerMillisecond);
    }

    /// <summary>
    /// Whether an entry is kept in the measurement <c>journal</c>. A replay works effects out again, unless somebody
    /// has entered them.
    /// </summary>
    public static bool IsStoredWhole(JournalEntry entry) =>
        entry.Kind != EntryKind.Effects || entry.Expectation is not null;

    /// <summary>The point that says that the twin was alive at a time.</summary>
    public PointData Pulse(DateTimeOffset time) => Point("twin", time, entryId: 0).Field("alive", 1);

    /// <summary>All points of an entry.</summary>
    public IEnumerable<PointData> Points(JournalEntry entry) =>
        [
            .. JournalPoints(entry),
            .. EffectPoints(entry),
            .. LateReportPoints(entry),
            .. FigurePoints(entry),
            .. AlarmPoints(entry),
            .. ModelPoints(entry),
        ];

    private IEnumerable<PointData> JournalPoints(JournalEntry entry)
    {
        if (!IsStoredWhole(entry))
        {
            yield break;
        }

        var kind = entry.IsBackdated ? BackdatedKind : entry.Kind.Word();
        foreach (var (part, text) in JournalEntry.Store(entry).Chunk(LongestPart).Index())
        {
            yield return Point("journal", entry)
                .Tag("kind", kind)
                .Tag("part", $"{part:0000}")
                .Field("entry", new string(text))
                .Field("format", FormatVersion);
        }
    }

    private IEnumerable<PointData> EffectPoints(JournalEntry entry)
    {
        foreach (var change in entry.Components ?? [])
        {
            var point = Point("component", entry)
                .Tag("component", TagValue(change.Id))
                .Field("status", change.Status.Word())
                .Field("up", change.Health == Health.Up ? 1 : 0)
                .Field("late", false);
            yield return WithLatency(point, change.LatencyMs);
        }

        foreach (var change in entry.Services ?? [])
        {
            yield return Point("service", entry)
                .Tag("service", TagValue(change.Id))
                .Field("state", change.State?.Word() ?? "unknown")
                .Field("level", (int?)change.State ?? UnknownLevel)
                .Field("worstCase", change.WorstCase.Word())
                .Field("reason", change.Reason);
        }

        foreach (var change in entry.Microgrids ?? [])
        {
            yield return Point("microgrid", entry)
                .Tag("microgrid", TagValue(change.Id))
                .Field("mode", change.Mode?.Word() ?? "unknown")
                .Field("level", (int?)change.Mode ?? UnknownLevel)
                .Field("reason", change.Reason);
        }
    }

    // Late reports have no effects, so they are written themselves, at the time when they were made. All other reports,
    // even delayed ones, reach the measurement through their effects.
    private IEnumerable<PointData> LateReportPoints(JournalEntry entry)
    {
        if (entry is not { Arrival: Arrival.Late, AsOf: { } madeAt })
        {
            yield break;
        }

        foreach (var report in entry.Reports!)
        {
            var point = Point("component", madeAt, entry.Id)
                .Tag("component", TagValue(report.Component))
                .Field("status", report.Status.Word())
                .Field("up", report.Status == ReportStatus.Up ? 1 : 0)
                .Field("late", true);
            yield return WithLatency(point, report.LatencyMs);
        }
    }

    private IEnumerable<PointData> FigurePoints(JournalEntry entry)
    {
        if (entry.Figures is not { } figures)
        {
            yield break;
        }

        foreach (var microgrid in figures.Microgrids ?? [])
        {
            var point = Point("microgrid", entry).Tag("microgrid", TagValue(microgrid.Id));
            point = WithEstimate(point, "lolp", microgrid.Lolp);
            yield return WithEstimate(point, "eensMwh", microgrid.EensMwh);
        }

        foreach (var service in figures.Services)
        {
            var point = Point("resilience", entry).Tag("service", TagValue(service.Id));
            point = WithEstimate(point, "r", service.R);
            point = WithEstimate(point, "rMop", service.RMop);
            yield return point.Field("horizonHours", figures.HorizonHours);
        }

        if (figures is { Lolp: { } lolp, EensMwh: { } eens })
        {
            var point = Point("adequacy", entry);
            point = WithEstimate(point, "lolp", lolp);
            point = WithEstimate(point, "eensMwh", eens);
            yield return point.Field("horizonHours", figures.HorizonHours);
        }
    }

    private IEnumerable<PointData> AlarmPoints(JournalEntry entry)
    {
        if (entry.Alarm is { } record)
        {
            yield return Point("alarm", entry)
                .Tag("subject", TagValue(record.Alarm.Subject))
                .Field("id", record.Alarm.Id)
                .Field("action", record.Action.Word())
                .Field("priority", record.Alarm.Priority.Word())
                .Field("message", HealthCodec.Tidy(record.Alarm.Message))
                .Field("by", record.Signature?.By ?? "");
        }
    }

    private IEnumerable<PointData> ModelPoints(JournalEntry entry)
    {
        if (entry is { Kind: EntryKind.Started, Model: { } model })
        {
            yield return Point("model", entry)
                .Field("name", HealthCodec.Tidy(model.Name))
                .Field("fingerprint", model.Fingerprint);
        }
    }

    private static PointData WithEstimate(PointData point, string name, Estimate estimate) =>
        point.Field(name, estimate.Value).Field($"{name}Low", estimate.Low).Field($"{name}High", estimate.High);

    private static PointData WithLatency(PointData point, double? latencyMs) =>
        latencyMs is { } known ? point.Field("latencyMs", known) : point;

    private PointData Point(string measurement, JournalEntry entry) => Point(measurement, entry.Time, entry.Id);

    private PointData Point(string measurement, DateTimeOffset time, long entryId)
    {
        var nanoseconds = Nanoseconds(time, entryId);
        return PointData.Measurement(measurement).Tag("site", TagValue(site)).Timestamp(nanoseconds, WritePrecision.Ns);
    }
}
