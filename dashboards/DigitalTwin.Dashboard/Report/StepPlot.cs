using System.Text;

namespace DigitalTwin.Dashboard.Report;

/// <summary>A figure that holds from a time until the next step.</summary>
/// <param name="Value">Null if it is not known.</param>
public sealed record ChartStep(DateTimeOffset Time, Estimate? Value);

/// <summary>The geometry of a chart of steps, in the units of its drawing.</summary>
/// <remarks>A step ends where the twin stopped seeing, so that no line runs through a time that is unknown.</remarks>
internal sealed class StepPlot
{
    public const double Width = 680;
    public const double Height = 112;
    public const double Top = 8;
    public const double Bottom = 92;

    private const double LeftMargin = 56;
    private const double RightMargin = 36;

    // The ends of the scale are multiples of one of these, times a power of ten.
    private static readonly double[] RoundFactors = [1, 2, 3, 4, 6, 8, 10];

    private readonly List<Level> _levels = [];
    private readonly double _low;
    private readonly double _high;

    /// <param name="isLoss">Whether the scale begins at 0. Otherwise it ends at 1.</param>
    public StepPlot(IncidentReport report, IReadOnlyList<ChartStep> steps, bool isLoss)
    {
        Axis = new TimeAxis(report.Window, LeftMargin, Width - RightMargin);
        var nextTimes = steps.Skip(1).Select(step => step.Time).Append(report.Window.To);
        foreach (var (step, next) in steps.Zip(nextTimes))
        {
            if (step.Value is { } value)
            {
                var gap = report.Gaps.FirstOrDefault(gap => gap.From >= step.Time && gap.From < next);
                _levels.Add(new Level(Axis.X(step.Time), Axis.X(gap?.From ?? next), value));
            }
        }

        // A first rough estimate has a wide interval, which must not flatten all the rest. So values set the scale.
        var values = _levels.Select(level => level.Value.Value).DefaultIfEmpty().ToArray();
        _low = isLoss ? 0 : 1 - RoundUp(1 - values.Min());
        _high = isLoss ? RoundUp(values.Max()) : 1;
    }

    public TimeAxis Axis { get; }

    /// <summary>The bottom, middle and top of the scale.</summary>
    public IEnumerable<(double Y, string Label)> Ticks =>
        new[] { _low, (_low + _high) / 2, _high }.Select(value => (Y(value), $"{value:G6}"));

    public string LinePath()
    {
        var path = new StringBuilder();
        double? lastRight = null;
        foreach (var (left, right, value) in _levels)
        {
            var command = left == lastRight ? 'L' : 'M';
            path.Append(FormattableString.Invariant($"{command}{left} {Y(value.Value)}H{right}"));
            lastRight = right;
        }

        return path.ToString();
    }

    /// <summary>
    /// The intervals, as a box for each step. Where no sample lost load, the interval is a bound that would fill the
    /// chart, and is left out.
    /// </summary>
    public string BandPath() =>
        string.Concat(
            from level in _levels
            where level.Value.High > level.Value.Low && level.Value.Value != 0
            select $"M{level.Left} {Y(level.Value.Low)}H{level.Right}V{Y(level.Value.High)}H{level.Left}Z"
        );

    private static double RoundUp(double extent)
    {
        if (extent <= 0)
        {
            return 1;
        }

        var power = Math.Pow(10, Math.Floor(Math.Log10(extent)));
        return power * RoundFactors.FirstOrDefault(factor => factor * power >= extent, RoundFactors[^1]);
    }

    private double Y(double value)
    {
        var share = Math.Clamp((value - _low) / (_high - _low), 0, 1);
        return Math.Round(Bottom - (share * (Bottom - Top)), 1);
    }

    private readonly record struct Level(double Left, double Right, Estimate Value);
}
