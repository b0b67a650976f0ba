using Google.OrTools.LinearSolver;

namespace DigitalTwin.Reliability.Tests;

public class AutomataTests
{
    private static readonly TwinModel Station = Read(
        """
        ict:
          nodes:
            - {id: a, kind: server, mttr: 5h}
            - {id: b, kind: server}
            - {id: west, kind: switch, latency: 1ms, mttr: 5h}
            - {id: east, kind: switch, latency: 1ms}
            - {id: r1, kind: controller, latency: 2ms}
            - {id: r2, kind: controller, mttr: 5h}
          links:
            - {id: a-west, from: a, to: west, latency: 0.1ms}
            - {id: b-east, from: b, to: east}
            - {id: trunk, from: west, to: east, latency: 0.2ms}
            - {id: west-r1, from: west, to: r1, latency: 6.9ms}
            - {id: east-r2, from: east, to: r2}
        services:
          - {id: control, name: Control, kind: quorum, hosts: [a, b], endpoints: [r1, r2], normal: 2, limited: 1, maxLatency: 10ms}
          - {id: markets, kind: quorum, hosts: [b], endpoints: [r2], dependsOn: [control]}
        """
    );

    [Fact]
    public void A_path_exactly_at_the_latency_limit_is_heard() =>
        Assert.Equal(ServiceState.Normal, Station.Assess().States[0]);

    [Fact]
    public void Hosts_do_not_pool_what_they_hear() =>
        Assert.Equal(ServiceState.Limited, Station.Assess("trunk").States[0]);

    [Fact]
    public void A_reason_names_the_causes_and_not_the_faults_that_merely_coincide()
    {
        var control = Station.Assess("west", "b").Explain()[0];
        Assert.Equal(ServiceState.Failed, control.State);
        Assert.StartsWith("Control has failed: server b and switch west are down, so", control.Reason);
        Assert.Equal(["r2"], Station.Assess("r2", "b-east").Explain()[0].Causes);
    }

    [Fact]
    public void A_measured_latency_replaces_the_modelled_one()
    {
        var start = StartingState.Healthy.With(
            "west",
            new ComponentStart { Readings = new Readings { Latency = Duration.FromMilliseconds(2) } }
        );
        var explained = new Assessment(new CompiledModel(Station), start).Explain();
        Assert.Equal(
            "Control is limited: switch west is slow (2 ms), so a hears 1 of 2 endpoints (1 later than 10 ms), and normal operation needs 2.",
            explained[0].Reason
        );
        Assert.Contains("Control, on which it depends, is limited", explained[1].Reason);
    }

    [Fact]
    public void A_corrupt_component_is_not_working()
    {
        var start = StartingState.Healthy.With("r1", new ComponentStart { Health = Health.Corrupt });
        Assert.Contains(
            "limited: controller r1 is corrupt",
            new Assessment(new CompiledModel(Station), start).Explain()[0].Reason
        );
    }

    [Fact]
    public void R_is_zero_only_where_the_model_has_a_failure_without_a_repair()
    {
        var wearsOut = Station.WithEach(part =>
            part.Id == "r1" ? part with { Outage = part.Outage with { Mttf = new Duration(1000) } } : part
        );
        Assert.Equal(0, wearsOut.Project(Method.Auto, start: StartingState.WithDown("r1")).Services[0].R.Value);
        AssertExact(1, Station.Project(Method.Auto, start: StartingState.WithDown("r1")).Services[0].R);
        AssertExact(1, Station.Project(Method.Auto, start: StartingState.WithDown("r2")).Services[0].R);
    }

    [Theory]
    [InlineData(0.1, ServiceState.Failed)]
    [InlineData(0.2, ServiceState.Normal)]
    public void Observability_is_the_true_rank_and_not_a_count(double reactance, ServiceState expected)
    {
        // Injections at a and c of a square see b and d only together, unless the reactances differ.
        var model = Read(
            FormattableString.Invariant(
                $$"""
                ict: {nodes: [{id: s, kind: server}]}
                services:
                  - {id: se, kind: state-estimation, hosts: [s], sensors: [{node: s, bus: a, measures: [injection]}, {node: s, bus: c, measures: [injection]}, {node: s, bus: e, measures: [flows]}]}
                grid:
                  buses: [{id: a}, {id: b}, {id: c}, {id: d}, {id: e}]
                  branches:
                    - {id: ab, from: a, to: b, reactance: {{reactance}}}
                    - {id: bc, from: b, to: c, reactance: 0.1}
                    - {id: cd, from: c, to: d, reactance: 0.1}
                    - {id: da, from: d, to: a, reactance: 0.1}
                    - {id: ea, from: e, to: a, reactance: 0.1}
                    - {id: ec, from: e, to: c, reactance: 0.1}
                """
            )
        );
        Assert.Equal(expected, model.Assess().States[0]);
    }

    [Fact]
    public void Load_is_shed_by_priority_then_in_proportion_as_far_as_the_network_allows()
    {
        var shed = Read(
                """
                grid:
                  buses: [{id: a}, {id: b}]
                  branches: [{id: line, from: a, to: b, reactance: 0.1, rating: 10MW}]
                  generators: [{id: g, bus: a, capacity: 75MW}]
                  loads:
                    - {id: hospital, bus: a, demand: 20MW, priority: 1}
                    - {id: big, bus: a, demand: 40MW}
                    - {id: small, bus: a, demand: 20MW}
                    - {id: remote, bus: b, demand: 40MW}
                """
            )
            .Assess()
            .Shed();
        Assert.Equal(
            [("big", 10), ("remote", 30), ("small", 5)],
            shed.Select(load => (load.Key, Math.Round(load.Value.Megawatts, 5))).Order()
        );
    }

    [Fact]
    public void Review_warns_of_a_service_that_is_not_normal_with_everything_up()
    {
        var tooStrict = Station with
        {
            Services = [Station.Services[0] with { MaxLatency = Duration.FromMilliseconds(5) }],
        };
        Assert.Empty(ModelReview.Warnings(new CompiledModel(Station)));
        Assert.Contains(
            "limited even with everything up",
            Assert.Single(ModelReview.Warnings(new CompiledModel(tooStrict))).Message
        );
    }

    [Fact]
    public void Reachability_gives_the_answer_of_Falahatis_data_connection_program()
    {
        for (var seed = 1; seed <= 60; seed++)
        {
            var model = RandomModels.Create(seed);
            var random = new Random(seed);
            string[] down =
            [
                .. model.Components.OfType<IctComponent>().Where(_ => random.Next(8) == 0).Select(part => part.Id),
            ];
            var connected = model.Couplings[1].Sources.All(spares => DataArrives(model, down, spares, "rtu2"));
            Assert.Equal(!connected, model.Assess(down).TakenOut.Contains("g2"));
        }
    }

    // Falahati et al. 2012, eq. 14–19: the most data, up to one unit, that can flow from any of the spares to the
    // controller.
    private static bool DataArrives(TwinModel model, string[] down, IReadOnlyList<string> spares, string controller)
    {
        using var solver = Solver.CreateSolver("GLOP");
        var nodes = model
            .Ict.Nodes.Where(node =>
                !down.Contains(node.Id)
                && (node.Kind == ComponentKind.Switch || spares.Contains(node.Id) || node.Id == controller)
            )
            .ToDictionary(node => node.Id, node => solver.MakeConstraint(spares.Contains(node.Id) ? -1 : 0, 0));
        foreach (
            var link in model.Ict.Links.Where(link =>
                !down.Contains(link.Id) && nodes.ContainsKey(link.From) && nodes.ContainsKey(link.To)
            )
        )
        {
            var flow = solver.MakeNumVar(-1, 1, "");
            nodes[link.From].SetCoefficient(flow, -1);
            nodes[link.To].SetCoefficient(flow, 1);
        }

        var received = solver.MakeNumVar(0, nodes.ContainsKey(controller) ? 1 : 0, "");
        nodes.GetValueOrDefault(controller)?.SetCoefficient(received, -1);
        solver.Maximize(received);
        solver.Solve();
        return solver.Objective().Value() > 0.5;
    }
}
