using System.Globalization;

namespace DigitalTwin.Model;

/// <summary>
/// Lays a <see cref="Profile"/> on the calendar. Every analysis places profiles by these rules alone.
/// </summary>
/// <remarks>
/// People and factories keep to the wall clock, so a profile without stamps does too: it loses the hour that the clocks
/// skip, and has the hour that they repeat twice. One with stamps follows them as far as they go. Beyond them it is
/// repeated on the wall clock: by date if it covers a year, and otherwise by whole weeks or days.
/// </remarks>
internal static class ProfileCalendar
{
    private const int DaysPerWeek = 7;
    private const int DaysOf52Weeks = 364;
    private const int DaysOfCommonYear = 365;
    private const int DaysOfLeapYear = 366;

    // A step such as 10 min is not a whole number of hours, so lengths are compared to within about a second.
    private const double RoundingHours = 0.0003;

    private static readonly DateTime MondayBeginningCommonYear = new(2001, 1, 1);
    private static readonly DateTime BeginningOfLeapYear = new(2004, 1, 1);

    /// <summary>The hours from the profile's first value to an instant.</summary>
    public static double PlaceAt(Profile profile, DateTimeOffset instant, TimeZoneInfo zone)
    {
        if (profile.FirstStamp is not { } first)
        {
            return PlaceOnWallClock(profile, ToLocal(instant, zone));
        }

        var end = first + profile.Period.ToTimeSpan();
        if (instant < first || instant >= end)
        {
            var covered = RepeatInto(ToLocal(first, zone), ToLocal(end, zone), ToLocal(instant, zone));
            instant = ToInstant(covered, zone);
        }

        return Wrap((instant - first).TotalHours, profile.Period.Hours);
    }

    /// <summary>The hours from the profile's first value to a time on the wall clock.</summary>
    public static double PlaceOnWallClock(Profile profile, DateTime local)
    {
        var start = StartFor(profile, local);
        var coversOneYear = profile.IsYearly && Lasts(profile, (start.AddYears(1) - start).TotalDays);
        var covered = coversOneYear ? SameDateInYearFrom(start, local) : local;
        return Wrap((covered - start).TotalHours, profile.Period.Hours);
    }

    /// <summary>One of the instants that fall at a place in the profile.</summary>
    public static DateTimeOffset InstantAt(Profile profile, Duration place, TimeZoneInfo zone) =>
        profile.FirstStamp is { } first
            ? first + place.ToTimeSpan()
            : ToInstant(StartFor(profile, MondayBeginningCommonYear) + place.ToTimeSpan(), zone);

    /// <summary>Whether a profile is so many days long.</summary>
    public static bool Lasts(Profile profile, double days) =>
        Math.Abs(profile.Period.Hours - TimeSpan.FromDays(days).TotalHours) < RoundingHours;

    private static DateTime StartFor(Profile profile, DateTime local)
    {
        if (profile.Start is { } given)
        {
            return given;
        }

        if (!profile.IsYearly || Lasts(profile, DaysOfCommonYear))
        {
            return MondayBeginningCommonYear;
        }

        if (Lasts(profile, DaysOf52Weeks))
        {
            // Weeks are numbered as in ISO 8601. A 53rd takes the values of the first.
            return ISOWeek.GetYearStart(ISOWeek.GetYear(local));
        }

        return Lasts(profile, DaysOfLeapYear) ? BeginningOfLeapYear : new DateTime(local.Year, 1, 1);
    }

    // The time between two others that stands in for one outside them.
    private static DateTime RepeatInto(DateTime start, DateTime end, DateTime local)
    {
        if (end >= start.AddYears(1))
        {
            var nearestYear = local < start ? start : end.AddYears(-1);
            return SameDateInYearFrom(nearestYear, local);
        }

        var span = end - start;
        var wholeDays = span.Days >= DaysPerWeek ? span.Days - (span.Days % DaysPerWeek) : span.Days;
        var cycleTicks = Math.Max(1, wholeDays > 0 ? wholeDays * TimeSpan.TicksPerDay : span.Ticks);
        var ticksIntoCycle = (((local - start).Ticks % cycleTicks) + cycleTicks) % cycleTicks;
        return start.AddTicks(ticksIntoCycle);
    }

    // In a year without 29 February, the 28th stands in for it.
    private static DateTime SameDateInYearFrom(DateTime start, DateTime local)
    {
        var years = start.Year - local.Year;
        var inFirstYear = local.AddYears(years);
        return inFirstYear >= start ? inFirstYear : local.AddYears(years + 1);
    }

    private static DateTime ToLocal(DateTimeOffset instant, TimeZoneInfo zone) =>
        TimeZoneInfo.ConvertTime(instant, zone).DateTime;

    // A time that the clocks skip or repeat is taken as standard time.
    private static DateTimeOffset ToInstant(DateTime local, TimeZoneInfo zone) => new(local, zone.GetUtcOffset(local));

    private static double Wrap(double hours, double period) => hours - (Math.Floor(hours / period) * period);
}
