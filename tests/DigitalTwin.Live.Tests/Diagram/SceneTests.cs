using DigitalTwin.Dashboard.Drawing;

namespace DigitalTwin.Live.Tests;

public class SceneTests
{
    // A ring of fibres, r1 r2 r3 r4, over a triangle of lines with a spur to bus d. The faster way to r3 is by r2.
    private const string Ring = """
        version: 1
        ict:
          nodes:
            - {id: ems, kind: server}
            - {id: r1, kind: router}
            - {id: r2, kind: router}
            - {id: r3, kind: router, poweredBy: village, battery: 1h}
            - {id: r4, kind: router}
            - {id: rtu2, kind: controller}
            - {id: rtu3, kind: controller}
          links:
            - {id: lan, from: ems, to: r1}
            - {id: f12, from: r1, to: r2}
            - {id: f23, from: r2, to: r3}
            - {id: f34, from: r3, to: r4, latency: 5ms}
            - {id: f41, from: r4, to: r1}
            - {id: d2, from: r2, to: rtu2}
            - {id: d3, from: r3, to: rtu3}
        services:
          - {id: far, kind: quorum, hosts: [ems], endpoints: [rtu3]}
          - {id: near, kind: quorum, hosts: [ems], endpoints: [rtu2]}
          - {id: both, kind: quorum, hosts: [ems], endpoints: [rtu2], dependsOn: [far]}
        grid:
          buses: [{id: a, area: West}, {id: b, area: West}, {id: c, area: East}, {id: d, area: East}]
          branches:
            - {id: ab, from: a, to: b, reactance: 0.1}
            - {id: ab2, from: a, to: b, reactance: 0.1}
            - {id: ac, from: a, to: c, reactance: 0.1}
            - {id: cb, from: c, to: b, reactance: 0.2}
            - {id: cd, from: c, to: d, reactance: 0.1}
          generators: [{id: unit, bus: a, capacity: 50MW}]
          loads: [{id: town, bus: b, demand: 20MW}, {id: village, bus: d, demand: 3MW}]
        riskGroups: [{id: duct, members: [f12, f41], mttf: 10y, mttr: 1d}]
        """;

    private static readonly CompiledModel RingModel = new(ModelFile.Parse(Ring).OrThrow());

    [Fact]
    public void A_failed_router_cuts_off_its_device_and_the_rest_goes_round_the_ring()
    {
        var snapshot = WithDown(RingModel, "r2");

        var scene = new Scene(snapshot, highlight: null);

        Assert.Equal(["r2"], Ids(snapshot, scene.Marked[StatusMark.Down]));
        Assert.Equal(["rtu2"], Ids(snapshot, scene.Marked[StatusMark.CutOff]));
        Assert.Equal(["f34", "f41"], Ids(snapshot, scene.Detours));
    }

    [Fact]
    public void What_is_cut_off_is_what_a_plain_search_does_not_reach()
    {
        var random = new Random(1);
        var ems = RingModel.Require("ems");
        for (var trial = 0; trial < 200; trial++)
        {
            var ict = Enumerable.Range(0, RingModel.Graph.Count);
            int[] down = [.. ict.Where(component => component != ems && random.Next(5) == 0)];
            var snapshot = WithDown(RingModel, [.. down.Select(component => RingModel.Components[component].Id)]);

            var incident = Incident.Of(snapshot);

            var reached = RingModel.Graph.ReachedFrom(ems, component => !incident.State.Works(component));
            int[] devices = [RingModel.Require("rtu2"), RingModel.Require("rtu3")];
            Assert.Equal(devices.Where(device => !reached[device]).Except(down), incident.CutOff.Order());
        }
    }

    // The twin line has a reactance of 0.1 and the way by c has 0.3, so they share the flow as 3 to 1.
    [Fact]
    public void The_flow_of_a_lost_line_divides_inversely_as_the_reactances()
    {
        var shifts = Incident.Of(WithDown(RingModel, "ab")).Shifts;

        var shares = shifts.Select(shift => (shift.Branch, Math.Round(shift.Share, 9))).Order();
        Assert.Equal([("ab2", 0.75), ("ac", 0.25), ("cb", 0.25)], shares);
    }

    [Fact]
    public void A_lost_spur_darkens_its_bus_shades_its_area_and_puts_a_router_on_battery()
    {
        var snapshot = WithDown(RingModel, "cd");

        var scene = new Scene(snapshot, highlight: null);

        Assert.Equal(1, scene.DarkCount);
        Assert.Empty(scene.Detours);
        Assert.Equal(["village"], Ids(snapshot, scene.Marked[StatusMark.LoadShed]));
        Assert.Equal(["r3"], Ids(snapshot, scene.Marked[StatusMark.OnBattery]));
        var risks = NetworkMap.For(RingModel).Areas.Select(new AreaRisks(snapshot).Of);
        Assert.Equal([new AreaRisk("calm", ""), new AreaRisk("danger", "3 MW lost")], risks);
    }

    [Fact]
    public void The_unmonitored_members_of_a_failed_risk_group_are_marked_and_carry_nothing()
    {
        var snapshot = WithDown(RingModel, "duct");

        var scene = new Scene(snapshot, highlight: null);

        Assert.Equal(["f12", "f41"], Ids(snapshot, scene.Marked[StatusMark.DownWithGroup]));
        Assert.Equal(["rtu2", "rtu3"], Ids(snapshot, scene.Marked[StatusMark.CutOff]));
        Assert.Contains("f12 down with duct", scene.Notes);
    }

    [Theory]
    [InlineData("near", "", "d2 ems f12 lan r1 r2 rtu2")]
    [InlineData("far", "f23", "d3 ems f34 f41 lan r1 r3 r4 rtu3")]
    [InlineData("both", "", "d2 d3 ems f12 f23 lan r1 r2 r3 rtu2 rtu3")]
    public void A_service_lights_up_the_paths_that_it_uses_now(string service, string down, string lit)
    {
        var snapshot = WithDown(RingModel, down.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        Assert.Equal(lit.Split(' '), Ids(snapshot, Highlight.OfService(snapshot, service).Lit));
    }

    [Fact]
    public void A_further_failure_lights_up_what_it_would_cut_off()
    {
        var snapshot = WithDown(RingModel, "f23");
        var harmless = TaggedContingencies.Of(new ContingencyList(0, []), snapshot.Revision, snapshot.Time);

        var highlight = Highlight.OfFailure(snapshot, "r4");
        var withList = Highlight.OfFailure(snapshot with { Contingencies = harmless }, "r4");

        Assert.Equal(["r4", "rtu3"], Ids(snapshot, highlight.Lit));
        Assert.Equal("If r4 fails: 1 device would be cut off (updating).", highlight.Caption);
        Assert.Equal("If r4 fails: 1 device would be cut off.", withList.Caption);
    }

    // The breaker clears the fault at once. Crews take an hour to isolate it and to close the tie.
    [Theory]
    [InlineData(0, "CB1", 7)]
    [InlineData(2, "D4 D7 tie1", 2)]
    public void A_feeder_is_dark_behind_its_breaker_until_crews_have_switched(int hours, string operated, int lost)
    {
        var model = new CompiledModel(Repository.ReadExample("rbts-bus2/model.yaml"));
        var views = ViewsWithDown(model, ["S4"]);
        var snapshot = Situation.Assess(model, views, blind: false, revision: 1, Rig.Start.AddHours(hours));

        var scene = new Scene(snapshot, highlight: null);

        Assert.Equal(operated.Split(' '), Ids(snapshot, scene.OperatedSwitches));
        Assert.Equal(lost, scene.Marked[StatusMark.LoadShed].Count());
        var state = Incident.Of(snapshot).State;
        var darkLoads = model.Source.Distribution.Transformers.Count(transformer =>
            state.ModeOfFeederBus(transformer.Bus) == OperatingMode.Shutdown
        );
        Assert.Equal(lost, darkLoads);
    }

    private static ComponentView[] ViewsWithDown(CompiledModel model, string[] down)
    {
        var views = ComponentView.AllUnmonitored(model);
        foreach (var id in down)
        {
            views[model.Require(id)] = new ComponentView(id, Down) { Health = Health.Down, Since = Rig.Start };
        }

        return views;
    }

    private static Snapshot WithDown(CompiledModel model, params string[] down) =>
        Situation.Assess(model, ViewsWithDown(model, down), blind: false, revision: 1, Rig.Start);

    private static string[] Ids(Snapshot snapshot, IEnumerable<int> components) =>
        [.. components.Select(component => snapshot.Components[component].Id).Order(StringComparer.Ordinal)];
}
