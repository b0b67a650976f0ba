namespace DigitalTwin.Reliability.Tests;

/// <summary>ICT nodes that run out of power, against timelines worked out by hand and a closed form.</summary>
public class BatteryTests
{
    private static readonly EngineSettings HalfHours = new()
    {
        Horizon = new(12),
        Step = new(0.5),
        Samples = 20,
    };

    [Fact]
    public void A_router_on_a_battery_fails_its_service_when_that_is_empty()
    {
        var model = Grid("battery: 9.5h");
        Assert.Equal(HalfHoursFrom(9.5, 12), FailedHours(model, StartingState.WithDown("line")));
        var countdown = new Assessment(model, StartingState.WithDown("line")).Countdowns().Single();
        Assert.Equal(
            ("router", 9.5, new ServiceMove("control", ServiceState.Failed)),
            (countdown.Node, countdown.HoursLeft, countdown.Worsens.Single())
        );
    }

    [Fact]
    public void A_battery_has_run_since_the_fault_and_its_node_returns_with_the_supply()
    {
        var start = StartingState.Healthy.With(
            "line",
            new()
            {
                Health = Health.Down,
                DownFor = new(3),
                BackIn = new(5),
            }
        );
        Assert.Equal(HalfHoursFrom(1, 4.5), FailedHours(Grid("battery: 4h"), start));
    }

    [Fact]
    public void A_battery_that_is_half_recharged_lasts_half_as_long()
    {
        var start = new StartingState { Planned = [new("line", new(0), new(2)), new("line", new(6), new(9))] };
        Assert.Equal(HalfHoursFrom(7, 8.5), FailedHours(Grid("battery: 2h, recharge: 8h"), start));
    }

    [Fact]
    public void A_node_that_is_reported_on_battery_stops_although_the_model_supplies_it()
    {
        var start = StartingState.Healthy.With("router", new() { Readings = new() { BatteryLeft = new(1.5) } });
        Assert.Equal(HalfHoursFrom(1.5, 12), FailedHours(Grid("battery: 9h"), start));
        Assert.Equal(
            11,
            Adviser.Advise(Grid("battery: 9h"), start, HalfHours).Repairs.Single().RiskHoursRemoved.Value,
            6
        );
    }

    [Fact]
    public void A_stop_takes_out_a_controlled_unit_until_the_supply_is_back()
    {
        // The plant feeds the router itself, so a router that waited for its own supply would never return.
        var model = Grid("battery: 2h", "couplings: [{element: plant, service: control}]");
        var start = StartingState.Healthy.With("line", new() { Health = Health.Down, BackIn = new(5) });
        Assert.Equal((1 * 5) + (10 * 3), Projector.Project(model, start, HalfHours).Adequacy.EensMwh.Value, 6);
    }

    [Fact]
    public void The_long_run_counts_only_the_part_of_each_outage_beyond_the_battery()
    {
        var model = Grid(
            "battery: 5h",
            lineRates: ", mttf: 90h, mttr: 10h",
            more: "couplings: [{element: town, service: control}]"
        );
        var town = Study.Run(model, new() { Samples = 200 }).Adequacy.Loads.Single(load => load.Id == "town");
        Assert.Equal(0.1 * Math.Exp(-5.0 / 10), town.Lolp.Value, 0.003);
    }

    [Fact]
    public void A_load_point_powers_a_router_too()
    {
        var model = Feeder();
        var start = StartingState.Healthy.With("line", new() { Health = Health.Down, BackIn = new(5) });
        Assert.Equal(HalfHoursFrom(2, 4.5), FailedHours(model, start));
        Assert.Equal(5, Projector.Project(model, start, HalfHours).Adequacy.EensMwh.Value, 6);
    }

    [Fact]
    public void A_later_fault_elsewhere_does_not_refill_a_battery()
    {
        var start = StartingState
            .Healthy.With("line", new() { Health = Health.Down, DownFor = new(3) })
            .With("reserve", new() { Health = Health.Down, DownFor = new(0.25) });
        Assert.Equal(1, new Assessment(Grid("battery: 4h"), start).Countdowns().Single().HoursLeft, 6);
    }

    [Fact]
    public void A_node_whose_battery_is_empty_counts_as_down_now_unless_it_is_seen_to_work()
    {
        var model = Grid("battery: 4h", "couplings: [{element: town, service: control}]");
        var start = StartingState.Healthy.With("line", new() { Health = Health.Down, DownFor = new(5) });
        var unseen = new Assessment(model, start);
        Assert.Equal((ServiceState.Failed, "router"), (unseen.States[0], unseen.Explain()[0].Causes.Single()));
        Assert.Equal(["site", "town"], unseen.Shed().Keys.Order());
        Assert.Equal(ServiceState.Failed, Projector.Project(model, start, HalfHours).Services[0].State);

        var seen = new Assessment(model, start.With("router", new()));
        Assert.Equal((ServiceState.Normal, false), (seen.States[0], seen.Countdowns().Single().HasStopped));
    }

    [Fact]
    public void A_single_failure_is_listed_with_what_follows_once_batteries_are_empty()
    {
        Contingency OfLine(string battery) =>
            ContingencyAnalysis
                .Run(Grid(battery, "couplings: [{element: town, service: control}]"), StartingState.Healthy, HalfHours)
                .Failures.Single(failure => failure.Component == "line");

        var within = OfLine("battery: 9.5h");
        Assert.Equal((11, new ServiceMove("control", ServiceState.Failed)), (within.ShedMw, within.Worsens.Single()));
        Assert.Equal(["town", "site"], within.Loads);

        var beyond = OfLine("battery: 13h");
        Assert.Equal((1, 0), (beyond.ShedMw, beyond.Worsens.Count));
    }

    [Fact]
    public void A_failure_that_harms_only_once_a_battery_is_empty_is_listed_with_that_time()
    {
        var model = new CompiledModel(
            Read(
                """
                services: [{id: control, kind: quorum, hosts: [host], endpoints: [rtu]}]
                ict:
                  nodes: [{id: host, kind: server}, {id: rtu, kind: controller}, {id: router, kind: router}]
                  links: [{id: l1, from: host, to: router}, {id: l2, from: router, to: rtu}, {id: direct, from: host, to: rtu}]
                """
            )
        );
        var start = StartingState.Healthy.With("router", new() { Readings = new() { BatteryLeft = new(1.5) } });
        var direct = ContingencyAnalysis
            .Run(model, start, HalfHours)
            .Failures.Single(failure => failure.Component == "direct");
        Assert.Equal((1.5, true, ServiceState.Failed), (direct.AfterHours, direct.IsNew, direct.Worsens.Single().To));
    }

    [Fact]
    public void A_failure_on_a_feeder_is_listed_with_its_customers_and_the_service_that_its_batteries_carry()
    {
        var line = ContingencyAnalysis
            .Run(Feeder(), StartingState.Healthy, HalfHours)
            .Failures.Single(failure => failure.Component == "line");
        Assert.Equal((40, "site", "control"), (line.Customers, line.Loads.Single(), line.Worsens.Single().Service));
    }

    [Fact]
    public void On_a_feeder_the_long_run_counts_only_the_part_of_each_outage_beyond_the_battery()
    {
        var service = Study.Run(Feeder(", mttf: 90h, mttr: 10h"), new() { Samples = 200 }).Services[0];
        AssertAgrees(1 - (2 * 0.1 * Math.Exp(-2.0 / 10)), service.RMop);
    }

    private static CompiledModel Feeder(string lineRates = "") =>
        new(
            Read(
                Ict("battery: 2h")
                    + $$"""
                    distribution:
                      supplies: [{id: upstream, bus: a}]
                      sections: [{id: line, from: a, to: b{{lineRates}} }]
                      loadPoints: [{id: site, bus: b, demand: 1MW, customers: 40}]
                    """
            )
        );

    private static double[] HalfHoursFrom(double first, double last) =>
        [.. Enumerable.Range((int)(2 * first), (int)(2 * (last - first)) + 1).Select(half => half / 2.0)];

    private static double[] FailedHours(CompiledModel model, StartingState start) =>
        [
            .. Projector
                .Project(model, start, HalfHours)
                .Services[0]
                .Probabilities.Where(step => step.Failed.Value > 0.5)
                .Select(step => step.Hours),
        ];

    private static string Ict(string battery) =>
        $$"""
            services: [{id: control, kind: quorum, hosts: [host], endpoints: [rtu], normal: 1, limited: 1}]
            ict:
              nodes: [{id: host, kind: server}, {id: rtu, kind: controller}, {id: router, kind: router, poweredBy: site, {{battery}} }]
              links: [{id: l1, from: host, to: router}, {id: l2, from: router, to: rtu}]

            """;

    private static CompiledModel Grid(string battery, string more = "", string lineRates = "") =>
        new(
            ModelFile
                .Parse(
                    Ict(battery)
                        + $$"""
                        grid:
                          buses: [{id: a}, {id: b}]
                          branches: [{id: line, from: a, to: b, reactance: 0.1{{lineRates}} }]
                          generators: [{id: plant, bus: a, capacity: 20MW}, {id: reserve, bus: a, capacity: 0MW}]
                          loads: [{id: town, bus: a, demand: 10MW}, {id: site, bus: b, demand: 1MW}]
                        {{more}}
                        """
                )
                .OrThrow()
        );
}
