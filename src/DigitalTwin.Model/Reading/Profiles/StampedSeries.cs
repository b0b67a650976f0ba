using DigitalTwin.Model.Input;

namespace DigitalTwin.Model.Reading;

/// <summary>
/// Turns rows with stamps into values at even steps of real time. Each row holds until the next begins.
/// </summary>
internal sealed class StampedSeries
{
    // This bounds the memory of a profile whose stamps have no common step.
    private const int MostValues = 5_000_000;

    // A longer wait for the next row is a gap. The margin allows for days of 25 hours and months of 31 days.
    private const double LongestWaitInSteps = 1.25;

    // Loggers stamp a few seconds late, so the stamps of rows this far apart are rounded to the minute.
    private static readonly TimeSpan LeastSpacingToRound = TimeSpan.FromMinutes(4);

    private readonly Stamps _stamps;
    private readonly DiagnosticBag _diagnostics;
    private readonly SourceLocation _header;

    // In order of time, each instant once.
    private readonly List<Point> _points = [];

    /// <param name="values">By row. Null where it has none.</param>
    /// <exception cref="InputException">Two rows give one instant different values, or none gives any.</exception>
    public StampedSeries(Stamps stamps, List<Row> rows, List<double?> values, DiagnosticBag diagnostics)
    {
        _stamps = stamps;
        _diagnostics = diagnostics;
        _header = rows[0].Table.At;
        var all = InOrderOfTime(rows, values);
        Spacing = CommonestSpacing(all);
        AddDistinct(all.Where(point => point.Value is not null));
        if (_points.Count == 0)
        {
            throw new InputException(_header, "No row of this column has a value. Name another with 'column'.");
        }

        var atEdges = all.FindAll(point => point.Time < _points[0].Time || point.Time > _points[^1].Time);
        Warn(atEdges, "has no value, and lies before the first or after the last that has. It is left out");
    }

    /// <summary>The usual time from one row to the next. Zero if there is only one.</summary>
    public TimeSpan Spacing { get; private set; }

    /// <summary>The profile with these values, and a step that fits all their stamps.</summary>
    /// <param name="step">The one that the model gives, if it gives one.</param>
    public Profile ToProfile(Profile profile, Duration? step, TimeZoneInfo modelZone)
    {
        if (Spacing == TimeSpan.Zero)
        {
            Spacing = profile.Step.ToTimeSpan();
        }
        else if (step is { } given && Math.Abs((given.Hours / Spacing.TotalHours) - 1) > LongestWaitInSteps - 1)
        {
            var spacing = new Duration(Spacing.TotalHours);
            _diagnostics.Warn(
                profile.Location,
                $"The rows of '{profile.Id}' are {spacing} apart, and are followed. Correct its 'step', or remove it."
            );
        }

        var afterGaps = _points
            .Skip(1)
            .Where((point, before) => point.Time - _points[before].Time > LongestWaitInSteps * Spacing);
        Warn([.. afterGaps], "follows a gap, through which the value before is held");

        var first = _stamps.AreEnds ? _points[0].Time - Spacing : _points[0].Time;
        if (profile.Start is { } start && start != TimeZoneInfo.ConvertTime(first, modelZone).DateTime)
        {
            _diagnostics.Warn(
                profile.Location,
                $"The rows of '{profile.Id}' have dates, which are followed. Remove its 'start'."
            );
        }

        var lengths = _points.Select((point, index) => (EndOf(index) - point.Time).Ticks).ToArray();
        var stepTicks = lengths.Aggregate(GreatestCommonDivisor);
        if (lengths.Sum() / stepTicks > MostValues)
        {
            throw new InputException(
                _header,
                $"These stamps need more than {MostValues:N0} even steps. Round them, and look for a wrong year."
            );
        }

        var values = _points.Zip(lengths, (point, length) =>
            Enumerable.Repeat(point.Value!.Value, (int)(length / stepTicks))
        );
        return profile with
        {
            Step = new Duration((double)stepTicks / TimeSpan.TicksPerHour),
            Values = [.. values.SelectMany(repeated => repeated)],
            FirstStamp = first,
        };
    }

    private static long GreatestCommonDivisor(long first, long second) =>
        second == 0 ? first : GreatestCommonDivisor(second, first % second);

    private static TimeSpan CommonestSpacing(List<Point> points)
    {
        var waits = points
            .Skip(1)
            .Select((point, before) => point.Time - points[before].Time)
            .Where(wait => wait > TimeSpan.Zero);
        var byWait = waits.CountBy(wait => wait).OrderByDescending(wait => wait.Value).ThenBy(wait => wait.Key);
        return byWait.FirstOrDefault().Key;
    }

    private static DateTimeOffset Round(DateTimeOffset time, long unitTicks) =>
        new((time.UtcTicks + (unitTicks / 2)) / unitTicks * unitTicks, TimeSpan.Zero);

    private DateTimeOffset EndOf(int index) =>
        index + 1 < _points.Count ? _points[index + 1].Time : _points[index].Time + Spacing;

    private List<Point> InOrderOfTime(List<Row> rows, List<double?> values)
    {
        var times = _stamps.Times;
        var indices = Enumerable.Range(0, times.Length);
        var isNewestFirst = times[0] > times[^1];
        HashSet<DateTime> seenOnce = [];
        List<Point> points = [];
        List<Point> inSkippedHour = [];
        foreach (var index in isNewestFirst ? indices.Reverse() : indices)
        {
            var point = new Point(ToInstant(times[index], seenOnce), values[index], rows[index].At);
            var isSkipped = times[index].Kind != DateTimeKind.Utc && _stamps.Zone.IsInvalidTime(times[index]);
            var list = isSkipped ? inSkippedHour : points;
            list.Add(point);
        }

        Warn(
            inSkippedHour.FindAll(point => point.Value is not null),
            $"lies in an hour that the clocks skip in {_stamps.Zone.Id}, and is left out"
        );
        points = [.. points.OrderBy(point => point.Time)];
        var unitTicks =
            CommonestSpacing(points) >= LeastSpacingToRound ? TimeSpan.TicksPerMinute : TimeSpan.TicksPerSecond;
        return points.ConvertAll(point => point with { Time = Round(point.Time, unitTicks) });
    }

    // A time that the clocks repeat is the earlier one when it is first met, and the later one after that.
    private DateTimeOffset ToInstant(DateTime time, HashSet<DateTime> seenOnce)
    {
        if (time.Kind == DateTimeKind.Utc)
        {
            return time;
        }

        if (!_stamps.Zone.IsAmbiguousTime(time))
        {
            return new DateTimeOffset(time, _stamps.Zone.GetUtcOffset(time));
        }

        var offsets = _stamps.Zone.GetAmbiguousTimeOffsets(time);
        var isFirst = seenOnce.Add(time);
        return new DateTimeOffset(time, isFirst ? offsets.Max() : offsets.Min());
    }

    private void AddDistinct(IEnumerable<Point> points)
    {
        List<Point> repeats = [];
        foreach (var point in points)
        {
            if (_points is not [.., var last] || last.Time != point.Time)
            {
                _points.Add(point);
            }
            else if (last.Value == point.Value)
            {
                repeats.Add(point);
            }
            else
            {
                throw new InputException(
                    point.At,
                    $"Line {last.At.Line} has the same time and another value. Keep one of them. If the clocks went "
                        + "back here, give the model its 'timeZone'."
                );
            }
        }

        Warn(repeats, "repeats an earlier one, and is left out");
    }

    private void Warn(List<Point> points, string predicate)
    {
        if (points.Count > 0)
        {
            var others = points.Count > 1 ? $" So it is with {points.Count - 1} more." : "";
            _diagnostics.Warn(points[0].At, $"This row {predicate}.{others} Check the file.");
        }
    }

    private sealed record Point(DateTimeOffset Time, double? Value, SourceLocation At);
}
