namespace DigitalTwin.Live.Tests;

public sealed class SupplyMarginTests : IDisposable
{
    // Any two of the three units carry the town, either line carries the mill, and the farm hangs on one line.
    private const string Grid = """
        defaults: {branch: {mttf: 10000h, mttr: 10h}, generator: {mttf: 2000h, mttr: 50h}}
        grid:
          buses: [{id: town}, {id: farm}, {id: mill}]
          branches:
            - {id: spur, from: town, to: farm, reactance: 0.1}
            - {id: north, from: town, to: mill, reactance: 0.1}
            - {id: south, from: town, to: mill, reactance: 0.1}
          generators:
            - {id: g1, bus: town, capacity: 60MW}
            - {id: g2, bus: town, capacity: 60MW}
            - {id: g3, bus: town, capacity: 60MW}
          loads:
            - {id: homes, bus: town, demand: 95MW}
            - {id: barn, bus: farm, demand: 2MW}
            - {id: saw, bus: mill, demand: 3MW}
        agents: [{id: scada, heartbeat: 1d}]

        """;

    private Rig _twin = new(Grid);

    private IEnumerable<string> Rules => Assert.Single(_twin.Now.Alarms).Consequences.Select(one => one.Rule).Order();

    public void Dispose() => _twin.Dispose();

    [Fact]
    public void A_healthy_grid_with_a_radial_load_is_quiet()
    {
        Report("g1:up");
        Assert.Contains(_twin.Now.Contingencies.Failures, failure => failure.Component == "spur");
        Assert.Empty(_twin.Now.Alarms);
    }

    [Fact]
    public void A_lost_unit_alarms_with_its_new_single_points_and_clears_on_repair()
    {
        Report("g1:down");
        Assert.Equal(["eens-ratio", "lolp-ratio", "supply-margin"], Rules);
        var alarm = _twin.Now.Alarms[0];
        Assert.Equal(
            ("g1", Priority.Medium, "Repair g1 at bus town."),
            (alarm.Subject, alarm.Priority, alarm.NextAction)
        );
        Assert.Contains(
            "Supply has lost its margin: losing g2 would now shed 40 MW. It also depends on g3.",
            alarm.Message
        );

        Report("g1:up");
        Assert.False(Assert.Single(_twin.Now.Alarms).Active);
    }

    [Fact]
    public void A_second_fault_with_single_points_of_its_own_is_announced_beside_the_first()
    {
        Report("g1:down");
        Report("north:down");
        Assert.Equal(["g1", "north"], _twin.Now.Alarms.Select(alarm => alarm.Subject).Order());
        Assert.Contains(
            "losing south would now shed 3 MW",
            _twin.Now.Alarms.Single(alarm => alarm.Subject == "north").Message
        );
    }

    [Fact]
    public void The_alarm_stands_through_a_restart_while_the_list_is_pending()
    {
        Report("north:down");
        _twin.Restart();
        Pass(60);
        Assert.Null(_twin.Now.Contingencies);
        Assert.True(Assert.Single(_twin.Now.Alarms).Active);
    }

    [Fact]
    public void A_figure_below_its_floor_or_its_factor_raises_nothing()
    {
        _twin.Dispose();
        _twin = new Rig(Grid + "alarms: [{id: lolp-ratio, worseTimes: 100}, {id: eens-ratio, floor: 1GWh}]");
        Report("g1:down");
        Assert.Equal(["supply-margin"], Rules);
    }

    [Fact]
    public void A_factor_that_a_healthy_grid_would_exceed_is_refused()
    {
        var diagnostics = ModelFile.Parse(Grid + "alarms: [{id: low, when: eens, worseTimes: 1}]").Diagnostics;
        Assert.Contains(diagnostics, diagnostic => diagnostic.Message.Contains("Give a factor above 1"));
    }

    private void Report(string reports)
    {
        _twin.Send("scada", reports);
        var model = _twin.Model;
        var now = _twin.Now;
        var settings = new EngineSettings();
        var list = ContingencyAnalysis.Run(model, now.ToStart(), settings);
        var projection = Projector.Project(model, now.ToStart(), settings);
        _twin.Core.SetContingencies(model, TaggedContingencies.Of(list, now.Revision, now.Time));
        _twin.Core.SetProjection(model, new TaggedProjection(projection, now.Revision, now.Time));
        _twin.Core.SetHealthy(model, Figures.Of(Projector.Project(model, StartingState.Healthy, settings)));
        Pass(20);
    }

    private void Pass(int seconds)
    {
        for (var second = 0; second < seconds; second++)
        {
            _twin.Pass(1);
        }
    }
}
