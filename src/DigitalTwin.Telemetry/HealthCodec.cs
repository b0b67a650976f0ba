using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;

namespace DigitalTwin.Telemetry;

/// <summary>
/// Reads and writes health messages as JSON. Unknown keys are ignored, so that agents may be newer than the twin.
/// </summary>
public static class HealthCodec
{
    /// <summary>The size of the largest payload that is read.</summary>
    public const int MostBytes = MostMegabytes * 1024 * 1024;

    /// <summary>Beyond this many in a message, faults do not say where they are, so that they repeat.</summary>
    internal const int MostProblemsLocated = 100;

    private const int MostMegabytes = 4;
    private const int DeepestNesting = 64;
    private const int LongestText = 256;

    private static readonly JsonDocumentOptions Tolerant = new()
    {
        MaxDepth = DeepestNesting,
        AllowTrailingCommas = true,
    };

    /// <summary>The word for each <see cref="ReportStatus"/>, in the order of its members.</summary>
    private static readonly string[] StatusWords = ["up", "corrupt", "down", "unknown"];

    private static ReadOnlySpan<byte> ByteOrderMark => "\uFEFF"u8;

    /// <summary>
    /// Reads what it can of a payload. A bad optional field is dropped alone. A report without a component or a status
    /// is skipped, and those beside it are kept.
    /// </summary>
    /// <param name="payload">Bytes from the network, which may be anything.</param>
    /// <param name="problems">An empty list, which receives a clause without a full stop for each fault.</param>
    /// <param name="droppedFields">An empty list that receives the faults of optional fields instead.</param>
    /// <returns>Null if nothing in the payload can be used.</returns>
    public static HealthMessage? Read(
        ReadOnlyMemory<byte> payload,
        List<string> problems,
        List<string>? droppedFields = null
    )
    {
        if (payload.Length > MostBytes)
        {
            problems.Add($"it is larger than {MostMegabytes} MB. Split it into several messages");
            return null;
        }

        var text = payload.Span.StartsWith(ByteOrderMark) ? payload[ByteOrderMark.Length..] : payload;
        droppedFields ??= problems;
        try
        {
            return Parse(text, problems, droppedFields);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // The parser checks the encoding of a string only when the string is taken out, so reading may have begun.
            problems.Clear();
            droppedFields.Clear();
            return ParseMended(text, error, problems, droppedFields);
        }
    }

    /// <summary>Writes a message as one line of UTF-8, without the keys that have nothing to say.</summary>
    public static byte[] Write(HealthMessage message)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            WriteMessage(json, message);
        }

        return buffer.WrittenSpan.ToArray();
    }

    /// <summary>Makes text from outside fit for a log or a page: on one line, and not too long.</summary>
    public static string Tidy(string text)
    {
        var isPlainAlready = text.Length <= LongestText && !text.AsSpan().ContainsAnyExceptInRange(' ', '~');
        if (isPlainAlready)
        {
            return text;
        }

        var letters = text.EnumerateRunes().Take(LongestText);
        return string.Concat(letters.Select(letter => Rune.IsControl(letter) ? " " : letter.ToString()));
    }

    private static HealthMessage? Parse(ReadOnlyMemory<byte> text, List<string> problems, List<string> droppedFields)
    {
        using var document = JsonDocument.Parse(text, Tolerant);
        return ReadMessage(document.RootElement, problems, droppedFields);
    }

    /// <param name="fault">Why the text could not be read as it is.</param>
    private static HealthMessage? ParseMended(
        ReadOnlyMemory<byte> text,
        Exception fault,
        List<string> problems,
        List<string> droppedFields
    )
    {
        try
        {
            var message = Parse(JsonRepair.Mend(text.Span), problems, droppedFields);
            if (message is not null && fault is InvalidOperationException)
            {
                droppedFields.Add("some of its letters are not UTF-8, and were replaced");
            }

            return message;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            var place = error is JsonException json
                ? $" (line {json.LineNumber + 1}, byte {json.BytePositionInLine + 1})"
                : "";
            problems.Add($"it is not valid JSON, or is nested more than {DeepestNesting} deep{place}");
            return null;
        }
    }

    private static HealthMessage? ReadMessage(JsonElement root, List<string> problems, List<string> droppedFields)
    {
        if (root.Find("reports") is not { ValueKind: JsonValueKind.Array or JsonValueKind.Object } items)
        {
            problems.Add("""it has no 'reports' list. Send {"reports": [{"component": "sw1", "status": "down"}]}""");
            return null;
        }

        var reports = ReadReports(items, problems, droppedFields);
        if (reports.Count == 0 && problems.Count > 0)
        {
            return null;
        }

        var fields = new OptionalFields(root, component: null, droppedFields);
        return new HealthMessage(reports)
        {
            Boot = root.Find("boot") is { } boot ? Tidy(boot.ToString()) : null,
            Seq = fields.Count("seq"),
            Time = fields.Time("time"),
            Backlog = fields.Flag("backlog"),
            Dropped = fields.Count("dropped") ?? 0,
        };
    }

    private static List<HealthReport> ReadReports(JsonElement items, List<string> problems, List<string> droppedFields)
    {
        // Some writers of JSON, such as PowerShell's, turn a list of one into its only item.
        var isList = items.ValueKind == JsonValueKind.Array;
        IEnumerable<JsonElement> listed = isList ? items.EnumerateArray() : [items];
        List<HealthReport> reports = new(isList ? items.GetArrayLength() : 1);
        var number = 0;
        foreach (var item in listed)
        {
            number++;
            var component = item.Find("component")?.AsText();
            var status = ReadStatus(item);
            if (component is not null && status is not null)
            {
                reports.Add(ReadReport(item, component, status.Value, droppedFields));
                continue;
            }

            var fault = component is null ? "'component' is missing, or is not text" : DescribeBadStatus(item);
            problems.Add(problems.Count < MostProblemsLocated ? $"in report {number}, {fault}" : fault);
        }

        return reports;
    }

    private static HealthReport ReadReport(
        JsonElement item,
        string component,
        ReportStatus status,
        List<string> droppedFields
    )
    {
        var fields = new OptionalFields(item, component, droppedFields);
        var latencyMs = fields.Amount("latencyMs");

        // Most reports have no further keys, and looking for each would take most of the time.
        var keysRead = latencyMs is null ? 2 : 3;
        if (item.GetPropertyCount() == keysRead)
        {
            return new HealthReport(component, status) { LatencyMs = latencyMs };
        }

        return new HealthReport(component, status)
        {
            LatencyMs = latencyMs,
            PowerMw = fields.Amount("powerMw"),
            State = fields.Text("state"),
            UnitsDown = fields.Count("unitsDown") is { } units ? int.CreateSaturating(units) : null,
            StateOfCharge = fields.Share("stateOfCharge"),
            BatteryMinutes = fields.Amount("batteryMinutes"),
            Detail = fields.Text("detail") is { } detail ? Tidy(detail) : null,
        };
    }

    private static ReportStatus? ReadStatus(JsonElement item)
    {
        var word = item.Find("status")?.AsText();
        var index = Array.IndexOf(StatusWords, word?.Trim().ToLowerInvariant());
        return index < 0 ? null : (ReportStatus)index;
    }

    private static string DescribeBadStatus(JsonElement item) =>
        item.Find("status") is { } status
            ? $"'{Tidy(status.ToString())}' is not a status. Use up, down or corrupt"
            : "'status' is missing";

    private static void WriteMessage(Utf8JsonWriter json, HealthMessage message)
    {
        json.WriteStartObject();
        json.WriteIfGiven("boot", message.Boot);
        if (message.Seq is { } seq)
        {
            // This stays a long, because a double would round a large number.
            json.WriteNumber("seq", seq);
        }

        var time = message.Time?.UtcDateTime.ToString("yyyy-MM-ddTHH:mm:ss.fffZ", CultureInfo.InvariantCulture);
        json.WriteIfGiven("time", time);
        json.WriteIfGiven("dropped", message.Dropped > 0 ? message.Dropped : null);
        if (message.Backlog)
        {
            json.WriteBoolean("backlog", value: true);
        }

        json.WriteStartArray("reports");
        foreach (var report in message.Reports)
        {
            WriteReport(json, report);
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void WriteReport(Utf8JsonWriter json, HealthReport report)
    {
        json.WriteStartObject();
        json.WriteIfGiven("component", report.Component);
        json.WriteString("status", StatusWords[(int)report.Status]);
        json.WriteIfGiven("latencyMs", report.LatencyMs);
        json.WriteIfGiven("powerMw", report.PowerMw);
        json.WriteIfGiven("state", report.State);
        json.WriteIfGiven("unitsDown", report.UnitsDown);
        json.WriteIfGiven("stateOfCharge", report.StateOfCharge);
        json.WriteIfGiven("batteryMinutes", report.BatteryMinutes);
        json.WriteIfGiven("detail", report.Detail);
        json.WriteEndObject();
    }
}
