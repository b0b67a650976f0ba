namespace DigitalTwin.Reliability;

/// <summary>Says where in a profile, or in the day, each hour of a scenario falls. One per thread.</summary>
/// <remarks>
/// The place advances by an hour each hour, except where it <i>jumps</i>: when the clocks change, a leap day is left
/// out, or a year begins again. <see cref="Profile.PlaceAt(DateTimeOffset, TimeZoneInfo)"/> has those rules, but is too
/// slow to ask for every slot of every path. So it is asked at the two ends of each window of a few hours, and if they
/// show a jump, bisection finds its millisecond.
/// </remarks>
internal sealed class ProfileClock
{
    private const double HoursPerDay = 24;
    private const double MillisecondsPerHour = 3_600_000;

    // Two jumps within one window would be missed if they cancelled. Those that can cancel are a day or more apart.
    private const double WindowHours = 6;

    // Far less than any jump, and far more than the rounding of a place.
    private const double LeastJumpHours = 1e-6;

    private readonly double _period;

    // Null if the scenario has no time. The profile then begins at hour 0, and never jumps.
    private readonly Func<double, double>? _placeAt;
    private readonly Dictionary<long, Stretch[]> _stretchesByWindow = [];

    private ProfileClock(double period, DateTimeOffset? start, Func<DateTimeOffset, double> placeAt)
    {
        _period = period;
        if (start is { } origin)
        {
            _placeAt = hours => placeAt(origin.AddTicks((long)Math.Round(hours * TimeSpan.TicksPerHour)));
        }
    }

    /// <param name="start">The time of hour 0, if there is one.</param>
    public static ProfileClock Of(Profile profile, DateTimeOffset? start, TimeZoneInfo zone) =>
        new(profile.Period.Hours, start, instant => profile.PlaceAt(instant, zone).Hours);

    /// <summary>The clock whose place is the hours since midnight on the wall clock.</summary>
    public static ProfileClock OfDay(DateTimeOffset? start, TimeZoneInfo zone) =>
        new(HoursPerDay, start, instant => TimeZoneInfo.ConvertTime(instant, zone).TimeOfDay.TotalHours);

    /// <summary>
    /// What must be added to an hour to give its place. The sum may lie whole periods before or beyond the profile.
    /// </summary>
    public double OffsetAt(double hours)
    {
        if (_placeAt is null)
        {
            return 0;
        }

        hours += LoadSchedule.Instant;
        var stretches = StretchesOf(WindowOf(hours));
        var place = stretches.Length - 1;
        while (place > 0 && stretches[place].From > hours)
        {
            place--;
        }

        return stretches[place].Offset;
    }

    /// <summary>
    /// The first hour after one and before a finite limit at which the place jumps, or else the limit.
    /// </summary>
    public double NextJump(double hours, double limit)
    {
        if (_placeAt is null)
        {
            return limit;
        }

        hours += LoadSchedule.Instant;
        for (var window = WindowOf(hours); window * WindowHours < limit; window++)
        {
            foreach (var afterJump in StretchesOf(window).AsSpan(1))
            {
                if (afterJump.From > hours)
                {
                    return Math.Min(afterJump.From, limit);
                }
            }
        }

        return limit;
    }

    private static long WindowOf(double hours) => (long)Math.Floor(hours / WindowHours);

    // The first stretch begins with the window, and each further one with a jump.
    private Stretch[] StretchesOf(long window)
    {
        if (_stretchesByWindow.TryGetValue(window, out var known))
        {
            return known;
        }

        var last = StretchFrom(window * WindowHours);
        var atEnd = StretchFrom((window + 1) * WindowHours);
        List<Stretch> stretches = [last];
        while (!AreInStep(last, atEnd))
        {
            last = FirstOutOfStep(last, atEnd);
            stretches.Add(last);
        }

        _stretchesByWindow[window] = [.. stretches];
        return _stretchesByWindow[window];
    }

    private Stretch FirstOutOfStep(Stretch before, Stretch after)
    {
        var inStepMs = Math.Round(before.From * MillisecondsPerHour);
        var outOfStepMs = Math.Round(after.From * MillisecondsPerHour);
        while (outOfStepMs - inStepMs > 1)
        {
            var middleMs = Math.Floor((inStepMs + outOfStepMs) / 2);
            if (AreInStep(before, StretchFrom(middleMs / MillisecondsPerHour)))
            {
                inStepMs = middleMs;
            }
            else
            {
                outOfStepMs = middleMs;
            }
        }

        return StretchFrom(outOfStepMs / MillisecondsPerHour);
    }

    private Stretch StretchFrom(double hours) => new(hours, Offset: _placeAt!(hours) - hours);

    private bool AreInStep(Stretch first, Stretch second) =>
        Math.Abs(Math.IEEERemainder(first.Offset - second.Offset, _period)) < LeastJumpHours;

    /// <summary>From this hour until the next jump, the place is the hour plus the offset.</summary>
    private readonly record struct Stretch(double From, double Offset);
}
