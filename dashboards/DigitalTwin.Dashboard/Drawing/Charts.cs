namespace DigitalTwin.Dashboard.Drawing;

/// <summary>The charts of a snapshot. Each is null until there is something to draw.</summary>
internal static class Charts
{
    public const string LolpTitle = "Chance of lost load";

    // The axis of a service's chances reaches at least this high, so that tiny chances also look tiny.
    private const double LowestTopOfChances = 0.2;

    // The time axis has a label at each end of each of its parts.
    private const int TimeAxisParts = 4;

    /// <summary>The chances that a service will be limited or failed, over the horizon.</summary>
    public static ChartData? ServiceStates(Snapshot now, ServiceProjection? service)
    {
        if (service is null || now.Projection is not { } projection)
        {
            return null;
        }

        Series[] series =
        [
            new("limited", SeriesStyle.Warning, StatePoints(service, projection, chances => chances.Limited)),
            new("failed", SeriesStyle.Danger, StatePoints(service, projection, chances => chances.Failed)),
        ];
        var chart = OverHorizon("Chance of being", now, series);
        return chart with { Most = Math.Max(LowestTopOfChances, chart.Most) };
    }

    /// <summary>The system's loss-of-load probability over the horizon, beside that of the healthy system.</summary>
    public static ChartData? SystemLolp(Snapshot now)
    {
        if (now.Projection is not { Adequacy: { } adequacy } projection)
        {
            return null;
        }

        Series[] series =
        [
            new("all healthy", SeriesStyle.Reference, LolpPoints(now.Healthy?.LolpCurve ?? [], projection)),
            new("from now", SeriesStyle.Main, LolpPoints(adequacy.Lolp, projection)),
        ];
        return OverHorizon(LolpTitle, now, series);
    }

    /// <summary>The loss-of-load probability of one microgrid over the horizon.</summary>
    public static ChartData? MicrogridLolp(Snapshot now, LoadProjection? microgrid)
    {
        if (microgrid is null)
        {
            return null;
        }

        var series = new Series("from now", SeriesStyle.Main, LolpPoints(microgrid.Lolp, now.Projection!));
        return OverHorizon(LolpTitle, now, [series]);
    }

    /// <summary>How a projected figure has moved up to now, beside its value for the healthy system.</summary>
    /// <param name="most">The top of the axis; null for a round number above the values.</param>
    public static ChartData? Trend(
        string title,
        Snapshot now,
        Func<Figures, Estimate?> figure,
        double least = 0,
        double? most = null
    )
    {
        var past = now.Trend.Where(entry => figure(entry.Figures) is not null).ToArray();
        if (past.Length == 0 || now.Time <= past[0].Time)
        {
            return null;
        }

        var start = past[0].Time;
        List<ChartPoint> points = [];
        foreach (var (time, figures) in past)
        {
            points.Add(new ChartPoint(PlaceOf(time, start, now.Time), figure(figures)!.Value));
        }

        // The last projection holds until now.
        points.Add(points[^1] with { Place = 1 });

        var healthy = now.Healthy is null ? null : figure(now.Healthy);
        ChartPoint[] healthyLine = healthy is { } level ? [new(0, level), new(1, level)] : [];
        Series[] series =
        [
            new("all healthy", SeriesStyle.Reference, healthyLine),
            new("as projected then", SeriesStyle.Main, points, IsStepped: true),
        ];
        var chart = ChartData.FromZero(title, TimeLabels(start, now.Time, now.Model.Source.TimeZone), series);
        return chart with { Least = least, Most = most ?? chart.Most };
    }

    public static ChartPoint[] LolpPoints(IEnumerable<LolpPoint> curve, Projection projection) =>
        [.. curve.Select(point => new ChartPoint(point.Hours / projection.HorizonHours, point.ToEstimate()))];

    /// <param name="chanceOf">Picks the state whose chance is drawn.</param>
    public static ChartPoint[] StatePoints(
        ServiceProjection service,
        Projection projection,
        Func<StateProbabilities, Estimate> chanceOf
    ) =>
        [.. service.Probabilities.Select(step => new ChartPoint(step.Hours / projection.HorizonHours, chanceOf(step)))];

    /// <summary>Where a time lies on an axis: 0 at its start, and 1 at its end.</summary>
    public static double PlaceOf(DateTimeOffset time, DateTimeOffset from, DateTimeOffset to) =>
        (time - from) / (to - from);

    /// <summary>Evenly spaced labels for a time axis, as precise as its length needs.</summary>
    public static string[] TimeLabels(DateTimeOffset from, DateTimeOffset to, TimeZoneInfo zone)
    {
        var length = to - from;
        var format = length switch
        {
            { TotalMinutes: < 15 } => "HH:mm:ss",
            { TotalHours: <= 24 } => "HH:mm",
            { TotalHours: <= 6 * 24 } => "ddd HH:mm",
            { TotalDays: <= 60 } => "d MMM HH:mm",
            _ => "d MMM",
        };
        var times = Enumerable.Range(0, TimeAxisParts + 1).Select(part => from + (length * part / TimeAxisParts));
        return [.. times.Select(time => Words.Clock(time, zone, format))];
    }

    public static ChartData OverHorizon(string title, Snapshot now, Series[] series)
    {
        var projection = now.Projection!;
        var end = projection.Time + new Duration(projection.HorizonHours).ToTimeSpan();
        var labels = TimeLabels(projection.Time, end, now.Model.Source.TimeZone);
        labels[0] = "now";
        return ChartData.FromZero(title, labels, series);
    }
}
