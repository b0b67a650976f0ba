namespace DigitalTwin.Dashboard.Report;

/// <summary>Lays a window of time out between two places in a drawing.</summary>
internal sealed record TimeAxis(IncidentWindow Window, double Left, double Right)
{
    private const int MostTicks = 7;
    private const int SecondsInDay = 24 * 3600;

    // Steps at which the clock shows round times. Beyond them, whole days are taken.
    private static readonly int[] RoundSeconds =
    [
        1,
        5,
        15,
        30,
        60,
        120,
        300,
        600,
        900,
        1800,
        3600,
        7200,
        10_800,
        21_600,
        43_200,
    ];

    private TimeSpan Length => Window.To - Window.From;

    public double X(DateTimeOffset time) => Math.Round(Left + ((Right - Left) * ((time - Window.From) / Length)), 1);

    /// <summary>Round times within the window, each with its label.</summary>
    public IEnumerable<(double X, string Label)> Ticks(TimeZoneInfo zone)
    {
        var leastSeconds = Length.TotalSeconds / MostTicks;
        var wholeDays = (int)Math.Ceiling(leastSeconds / SecondsInDay) * SecondsInDay;
        var step = TimeSpan.FromSeconds(RoundSeconds.FirstOrDefault(seconds => seconds >= leastSeconds, wholeDays));
        var format = step switch
        {
            { TotalMinutes: < 1 } => "HH:mm:ss",
            { TotalHours: < 3 } => "HH:mm",
            { TotalDays: < 1 } => "d MMM HH:mm",
            _ => "d MMM",
        };

        var sinceTick = TimeZoneInfo.ConvertTime(Window.From, zone).Ticks % Math.Min(step.Ticks, TimeSpan.TicksPerDay);
        for (var time = Window.From.AddTicks(-sinceTick); time <= Window.To; time += step)
        {
            if (time >= Window.From)
            {
                yield return (X(time), Words.Clock(time, zone, format));
            }
        }
    }
}
