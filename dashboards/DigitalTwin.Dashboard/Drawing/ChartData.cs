using static System.FormattableString;

namespace DigitalTwin.Dashboard.Drawing;

/// <summary>Curves with bands over time, drawn in a box that the browser stretches to fit.</summary>
/// <param name="TimeLabels">Spread evenly along the time axis.</param>
/// <param name="Least">The value at the bottom of the box.</param>
/// <param name="Most">The value at its top.</param>
internal sealed record ChartData(
    string Title,
    IReadOnlyList<string> TimeLabels,
    IReadOnlyList<Series> Series,
    double Least,
    double Most
)
{
    // These match the viewBox in Chart.razor.
    private const double BoxWidth = 1000;
    private const double BoxHeight = 100;

    // A value that exceeds a round number only by rounding error still fits under it.
    private const double Tolerance = 1e-9;

    // Bands raise the top of the axis to at most this many times the highest value, before it is rounded up.
    private const double RoomForBands = 1.25;

    private static readonly double[] RoundMultiples = [1, 2, 5, 10];

    /// <summary>
    /// A chart that runs from zero to a round number at or above all its values. A band that reaches far above them is
    /// clipped, since one wide interval would otherwise flatten every curve.
    /// </summary>
    public static ChartData FromZero(string title, IReadOnlyList<string> timeLabels, IReadOnlyList<Series> series)
    {
        Estimate[] estimates = [.. series.SelectMany(curve => curve.Points).Select(point => point.Estimate)];
        var highestValue = estimates.Select(estimate => estimate.Value).DefaultIfEmpty().Max();
        var highestBound = estimates.Select(estimate => estimate.High).DefaultIfEmpty().Max();
        var highest = highestValue > 0 ? Math.Min(highestBound, RoomForBands * highestValue) : highestBound;
        return new ChartData(title, timeLabels, series, Least: 0, Most: RoundUp(highest));
    }

    /// <summary>The SVG path data of the line through a series' values.</summary>
    public string CurvePath(Series series)
    {
        if (series.Points.Count == 0)
        {
            return "";
        }

        return $"M{string.Join('L', Corners(series, estimate => estimate.Value))}";
    }

    /// <summary>The SVG path data of its band: out along the upper bounds, and back along the lower ones.</summary>
    public string BandPath(Series series)
    {
        if (series.Points.Count == 0)
        {
            return "";
        }

        var upperEdge = Corners(series, estimate => estimate.High);
        var lowerEdge = Corners(series, estimate => estimate.Low);
        return $"M{string.Join('L', upperEdge.Concat(lowerEdge.Reverse()))}Z";
    }

    private static double RoundUp(double value)
    {
        var powerOfTen = value > 0 ? Math.Pow(10, Math.Floor(Math.Log10(value))) : 1;
        var multiple = RoundMultiples.First(multiple => multiple * powerOfTen >= value * (1 - Tolerance));
        return powerOfTen * multiple;
    }

    private IEnumerable<string> Corners(Series series, Func<Estimate, double> valueOf)
    {
        var points = series.Points;
        for (var index = 0; index < points.Count; index++)
        {
            var value = valueOf(points[index].Estimate);
            yield return Coordinates(points[index].Place, value);
            if (series.IsStepped)
            {
                var next = points[Math.Min(index + 1, points.Count - 1)];
                yield return Coordinates(next.Place, value);
            }
        }
    }

    private string Coordinates(double place, double value)
    {
        var shareOfHeight = Math.Clamp((value - Least) / (Most - Least), 0, 1);
        var x = BoxWidth * place;
        var y = BoxHeight - (BoxHeight * shareOfHeight);
        return Invariant($"{x:0.#} {y:0.#}");
    }
}
