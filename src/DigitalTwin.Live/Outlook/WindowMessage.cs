using System.Globalization;
using System.Text.Json;

namespace DigitalTwin.Live;

/// <summary>What a request or an MQTT message says of a repair time or a hazard. Any part may be absent.</summary>
public sealed record WindowMessage(string? Hazard, DateTimeOffset? From, DateTimeOffset? Until, string? Comment)
{
    private const int LongestComment = 1000;

    private static readonly string[] TimeFormats = ["yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd'T'HH:mmK"];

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
            if (texts.Comment?.Length > LongestComment)
            {
                throw new InputException($"A comment can have up to {LongestComment} characters. Shorten it.");
            }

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

        if (
            !DateTime.TryParseExact(
                text,
                TimeFormats,
                CultureInfo.InvariantCulture,
                DateTimeStyles.AdjustToUniversal,
                out var time
            )
        )
        {
            throw new InputException(
                $"'{HealthCodec.Tidy(text)}' is not a time. Write it as 2027-01-15T21:30:00+01:00."
            );
        }

        return new DateTimeOffset(time, time.Kind == DateTimeKind.Utc ? TimeSpan.Zero : zone.GetUtcOffset(time));
    }

    private sealed record Texts(
        string? Hazard = null,
        string? From = null,
        string? Until = null,
        string? Comment = null
    );
}
