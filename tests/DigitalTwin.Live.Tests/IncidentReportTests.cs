namespace DigitalTwin.Live.Tests;

/// <summary>A report stays small however much has happened, and says what it leaves out.</summary>
public sealed class IncidentReportTests
{
    [Fact]
    public void A_long_flapping_is_counted_in_full_but_listed_and_drawn_in_part()
    {
        const int Faults = 800;
        using var twin = new Rig(Rig.QuietPlant);
        var projection = Projector.Project(twin.Model, StartingState.Healthy, new EngineSettings());
        for (var change = 0; change < 2 * Faults; change++)
        {
            twin.Core.Receive("west", Rig.Message(change % 2 == 0 ? "rtu1:down" : "rtu1:up"));
            var snapshot = twin.Core.Publish();
            twin.Core.SetProjection(twin.Model, new TaggedProjection(projection, snapshot.Revision, snapshot.Time));
            twin.Clock.Advance(TimeSpan.FromSeconds(1));
        }

        twin.Pass(1);
        var window = new IncidentWindow(Rig.Start, Rig.Start.AddSeconds(2 * Faults));
        var report = IncidentReporter.Gather(twin.Model, twin.Journal.File, window, new(), CancellationToken.None);

        Assert.Equal(Faults, report.Replay.Actual.OutageCount);
        Assert.Equal(300, report.Log.Timeline.Listed.Count);
        Assert.True(report.Log.Timeline.Omitted >= (2 * Faults) - 300);
        Assert.Equal(TrendSource.Thinned, report.Trend.Source);
        Assert.InRange(report.Trend.Points.Count, 300, 301);
        Assert.InRange((window.To - report.Trend.Points[^1].Time).TotalSeconds, 0, 6);
    }
}
