using System.Text.Json;
using DigitalTwin.Model.Input;

namespace DigitalTwin.Live;

/// <summary>What a request or an MQTT message says of a repair time or a hazard. Any part may be absent.</summary>
public sealed record WindowMessage(string? Hazard, DateTimeOffset? From, DateTimeOffset? Until, string? Comment)
{
    // A misspelt 'until' must not call a hazard off.
    private static readonly JsonSerializerOptions Strict = new(JsonSerializerDefaults.Web)
    {
        UnmappedMemberHandling = System.Text.Json.Serialization.JsonUnmappedMemberHandling.Disallow,
    };

    /// <summary>Reads one from JSON.</summary>
    /// <param name="zone">For times that have no offset.</param>
    /// <exception cref="InputException">It has another key, or a time that cannot be read.</exception>
    public static WindowMessage Parse(string json, TimeZoneInfo zone)
    {
        const string Remedy =
            "Send a JSON object whose keys are among hazard, from, until and comment, each with a text.";
        try
        {
            var texts = JsonSerializer.Deserialize<Texts>(json, Strict)
                ?? throw new InputException($"It is empty. {Remedy}");
            AlarmDesk.CheckComment(texts.Comment);
            return new WindowMessage(texts.Hazard, TimeOf(texts.From, zone), TimeOf(texts.Until, zone), texts.Comment);
        }
        catch (JsonException error)
        {
            throw new InputException($"It cannot be read at {HealthCodec.Tidy(error.Path ?? "$")}. {Remedy}", error);
        }
    }

    private static DateTimeOffset? TimeOf(string? text, TimeZoneInfo zone)
    {
        if (text is null)
        {
            return null;
        }

        if (!Timestamps.TryParse(HealthCodec.Tidy(text), zone, out var time, out var problem))
        {
            throw new InputException(problem);
        }

        return time;
    }

    private sealed record Texts(
        string? Hazard = null,
        string? From = null,
        string? Until = null,
        string? Comment = null
    );
}
