namespace DigitalTwin.Dashboard.Drawing;

/// <summary>The charts of a supposed failure, each beside the present. They are null until it is projected.</summary>
internal static class TrialCharts
{
    public static ChartData? Lolp(FailureTrial trial) =>
        Compare(Charts.LolpTitle, trial, projection => Charts.LolpPoints(projection.Adequacy!.Lolp, projection));

    /// <summary>The chance that the service at a place in the model is normal.</summary>
    public static ChartData? ServiceNormal(FailureTrial trial, int index)
    {
        ChartPoint[] Points(Projection projection) =>
            Charts.StatePoints(projection.Services![index], projection, chances => chances.Normal);

        return Compare($"Chance that {trial.After.Services[index].Name} is normal", trial, Points);
    }

    private static ChartData? Compare(string title, FailureTrial trial, Func<Projection, ChartPoint[]> pointsOf)
    {
        if (trial is not { Present.Projection: { } present, After.Projection: { } after })
        {
            return null;
        }

        Series[] series =
        [
            new("now", SeriesStyle.Reference, pointsOf(present)),
            new("if it fails", SeriesStyle.Main, pointsOf(after)),
        ];
        return Charts.OverHorizon(title, trial.After, series);
    }
}
