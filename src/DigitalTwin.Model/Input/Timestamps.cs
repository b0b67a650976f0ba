using System.Globalization;
using System.Text.RegularExpressions;

namespace DigitalTwin.Model.Input;

/// <summary>Reads instants as people and spreadsheets write them, and refuses what could mean two different ones.</summary>
internal static partial class Timestamps
{
    private const string Remedy = "Write it as 2026-03-01T10:00:00Z, or with an offset such as +01:00.";

    /// <param name="zone">The zone of a time that gives no offset.</param>
    public static bool TryParse(string text, TimeZoneInfo zone, out DateTimeOffset time, out string problem)
    {
        time = default;
        problem = $"'{text}' is not a date and time. {Remedy}";
        text = Spaces().Replace(text.Trim(), " ");
        if (text.Equals("now", StringComparison.OrdinalIgnoreCase))
        {
            time = TimeProvider.System.GetUtcNow();
            return true;
        }

        if (DayAndMonthFirst().Match(text) is { Success: true } date)
        {
            var (first, second) = (int.Parse(date.Groups[1].Value, CultureInfo.InvariantCulture), int.Parse(date.Groups[3].Value, CultureInfo.InvariantCulture));
            var dayFirst = date.Groups[2].Value == "." || first > 12;
            if (!dayFirst && second <= 12 && first != second)
            {
                problem = $"'{text}' could have the day or the month first. {Remedy}";
                return false;
            }

            text = $"{date.Groups[4].Value}-{(dayFirst ? second : first):00}-{(dayFirst ? first : second):00}{text[date.Length..]}";
        }

        text = ZoneName().Replace(DecimalComma().Replace(text, "$1."), "Z");
        if (!HasYearAndDay().IsMatch(text)
            || !DateTime.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out var read) || read.Year is < 1900 or > 2200)
        {
            return false;
        }

        if (read.Kind != DateTimeKind.Utc && (zone.IsInvalidTime(read) || zone.IsAmbiguousTime(read)))
        {
            problem = $"'{text}' falls in a change of the clocks in {zone.Id}. {Remedy}";
            return false;
        }

        time = new DateTimeOffset(read, read.Kind == DateTimeKind.Utc ? TimeSpan.Zero : zone.GetUtcOffset(read)).ToUniversalTime();
        return true;
    }

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();

    [GeneratedRegex(@"^([0-9]{1,2})([./-])([0-9]{1,2})\2([0-9]{4})")]
    private static partial Regex DayAndMonthFirst();

    [GeneratedRegex("(:[0-9]{2}),(?=[0-9])")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(" ?(UTC|GMT)$", RegexOptions.IgnoreCase)]
    private static partial Regex ZoneName();

    [GeneratedRegex(@"^[0-9]{4}[./-][0-9]{1,2}[./-][0-9]{1,2}|(\b[0-9]{1,2}[ -]\p{L}{3,}|\p{L}{3,} [0-9]{1,2})[ ,-]+[0-9]{4}")]
    private static partial Regex HasYearAndDay();
}
