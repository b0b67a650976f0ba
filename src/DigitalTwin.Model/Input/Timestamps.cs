using System.Globalization;
using System.Text.RegularExpressions;

namespace DigitalTwin.Model.Input;

/// <summary>Reads instants as people and spreadsheets write them, and refuses any that could mean two.</summary>
internal static partial class Timestamps
{
    /// <summary>Part of the problem with a date such as 01/02/2026, by which a caller can tell that problem.</summary>
    public const string Ambiguous = "could have the day or the month first";

    private const string Remedy = "Write it as 2026-03-01T10:00:00Z, or with an offset such as +01:00.";
    private const int LastMonth = 12;
    private const int DigitsOfUnixSeconds = 10;
    private const int DigitsOfUnixMilliseconds = 13;

    /// <summary>Reads ISO 8601, Unix time, a date with its year last, or one with the name of its month.</summary>
    /// <param name="text">What the user wrote.</param>
    /// <param name="zone">The zone of a time that gives no offset.</param>
    /// <param name="time">The instant, in UTC.</param>
    /// <param name="problem">On failure, the cause and the remedy.</param>
    /// <param name="order">For a date with its year last. If it is unsettled, the date itself must settle it.</param>
    public static bool TryParse(
        string text,
        TimeZoneInfo zone,
        out DateTimeOffset time,
        out string problem,
        DateOrder order = DateOrder.Unsettled
    )
    {
        // Long logs are usually in this form, so it is tried before any regular expression runs.
        if (TryParseIsoUtc(text, out time))
        {
            problem = "";
            return true;
        }

        if (!TryReadClock(text, order, out var clockTime, out problem))
        {
            return false;
        }

        var givesOffset = clockTime.Kind == DateTimeKind.Utc;
        if (!givesOffset && (zone.IsInvalidTime(clockTime) || zone.IsAmbiguousTime(clockTime)))
        {
            problem = $"'{text}' falls in a change of the clocks in {zone.Id}. {Remedy}";
            return false;
        }

        var offset = givesOffset ? TimeSpan.Zero : zone.GetUtcOffset(clockTime);
        time = new DateTimeOffset(clockTime, offset).ToUniversalTime();
        return true;
    }

    /// <summary>Reads the same forms, for a caller that deals with changes of the clocks itself.</summary>
    /// <param name="clockTime">Of kind UTC if the text has an offset, and otherwise the clock's reading.</param>
    public static bool TryReadClock(string text, DateOrder order, out DateTime clockTime, out string problem)
    {
        clockTime = default;
        problem = $"'{text}' is not a date and time. {Remedy}";
        text = Spaces().Replace(text.Trim(), " ");
        if (TryParseUnixTime(text, out var time))
        {
            clockTime = time.UtcDateTime;
            return true;
        }

        if (YearLast().Match(text) is { Success: true } date)
        {
            order = order == DateOrder.Unsettled ? OrderOf(text) : order;
            var orderMatters = NumberIn(date, "first") != NumberIn(date, "second");
            if (order == DateOrder.Unsettled && orderMatters)
            {
                problem = $"'{text}' {Ambiguous}. {Remedy}";
                return false;
            }

            var timeOfDay = text[date.Length..];
            text = WithYearFirst(date, dayFirst: order == DateOrder.DayFirst) + timeOfDay;
        }

        text = DecimalComma().Replace(text, "$1.");
        text = UtcZoneName().Replace(text, "Z");
        text = CentralEuropeanZoneName().Replace(text, zone => zone.Groups["summer"].Success ? "+02:00" : "+01:00");

        // Meters end a day at 24:00.
        var endsDay = EndOfDay().IsMatch(text);
        var isValid = TryParseCompleteDate(endsDay ? EndOfDay().Replace(text, "00:00") : text, out clockTime);
        clockTime = clockTime.AddDays(endsDay ? 1 : 0);
        return isValid;
    }

    /// <summary>The order of day and month by the first of some dates that can be read in only one way.</summary>
    public static DateOrder OrderOf(IEnumerable<string> texts) =>
        texts.Select(OrderOf).FirstOrDefault(order => order != DateOrder.Unsettled, DateOrder.Unsettled);

    /// <summary>The order of day and month in a date with its year last, as far as the text settles that.</summary>
    public static DateOrder OrderOf(string text)
    {
        var date = YearLast().Match(text);
        if (!date.Success)
        {
            return DateOrder.Unsettled;
        }

        // Where dates are written with full stops, the day always comes first.
        if (date.Groups["separator"].Value == "." || NumberIn(date, "first") > LastMonth)
        {
            return DateOrder.DayFirst;
        }

        return NumberIn(date, "second") > LastMonth ? DateOrder.MonthFirst : DateOrder.Unsettled;
    }

    /// <summary>The instant as it is written into files: ISO 8601 in UTC, to the millisecond.</summary>
    public static string Write(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-ddTHH:mm:ss.FFFZ", CultureInfo.InvariantCulture);

    private static bool TryParseIsoUtc(string text, out DateTimeOffset time)
    {
        time = default;
        var hasIsoShape = text is [_, _, _, _, '-', _, _, '-', _, _, 'T', .., 'Z'];
        return hasIsoShape
            && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.None, out time)
            && IsPlausibleYear(time.Year);
    }

    private static bool TryParseUnixTime(string text, out DateTimeOffset time)
    {
        if (text.Length is not (DigitsOfUnixSeconds or DigitsOfUnixMilliseconds) || !text.All(char.IsAsciiDigit))
        {
            time = default;
            return false;
        }

        var milliseconds = long.Parse(text.PadRight(DigitsOfUnixMilliseconds, '0'), CultureInfo.InvariantCulture);
        time = DateTimeOffset.FromUnixTimeMilliseconds(milliseconds);
        return true;
    }

    /// <summary>Turns a match of 31/01/2026 into 2026-01-31.</summary>
    private static string WithYearFirst(Match date, bool dayFirst)
    {
        var day = NumberIn(date, dayFirst ? "first" : "second");
        var month = NumberIn(date, dayFirst ? "second" : "first");
        return $"{date.Groups["year"].Value}-{month:00}-{day:00}";
    }

    /// <summary>Gives a time of kind UTC if the text has an offset, and otherwise the clock's reading.</summary>
    private static bool TryParseCompleteDate(string text, out DateTime time)
    {
        // DateTime.TryParse would silently make up a missing year or day.
        time = default;
        return HasYearAndDay().IsMatch(text)
            && DateTime.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out time)
            && IsPlausibleYear(time.Year);
    }

    private static bool IsPlausibleYear(int year) => year is >= 1900 and <= 2200;

    private static int NumberIn(Match date, string group) =>
        int.Parse(date.Groups[group].Value, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();

    /// <summary>Matches 31.01.2026, 1/31/2026 and 31-01-2026.</summary>
    [GeneratedRegex(@"^(?<first>[0-9]{1,2})(?<separator>[./-])(?<second>[0-9]{1,2})\k<separator>(?<year>[0-9]{4})")]
    private static partial Regex YearLast();

    /// <summary>Matches the comma in 10:00:00,5.</summary>
    [GeneratedRegex("(:[0-9]{2}),(?=[0-9])")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(" ?(UTC|GMT)$", RegexOptions.IgnoreCase)]
    private static partial Regex UtcZoneName();

    [GeneratedRegex(@" ?\(?CE(?<summer>S)?T\)?$")]
    private static partial Regex CentralEuropeanZoneName();

    [GeneratedRegex("(?<=[ T])24:00(?=(:00)?($|[^:.]))")]
    private static partial Regex EndOfDay();

    /// <summary>Matches 2026-01-31, 31 Jan 2026 and January 31, 2026.</summary>
    [GeneratedRegex(
        @"^[0-9]{4}[./-][0-9]{1,2}[./-][0-9]{1,2}|(\b[0-9]{1,2}[ -]\p{L}{3,}|\p{L}{3,} [0-9]{1,2})[ ,-]+[0-9]{4}"
    )]
    private static partial Regex HasYearAndDay();
}
