namespace DigitalTwin.Reliability.Tests;

public class AdviceTests
{
    private static readonly CompiledModel Chain = new(
        Read(
            """
            defaults: {switch: {mttf: 1000h, mttr: 10h}, server: {mttf: 100h, mttr: 10h}}
            ict:
              nodes: [{id: a, kind: server}, {id: b, kind: server}, {id: near, kind: switch}, {id: far, kind: switch, mttr: 30h}, {id: rtu, kind: controller}]
              links: [{id: a1, from: a, to: near}, {id: b1, from: b, to: near}, {id: c, from: near, to: far}, {id: d, from: far, to: rtu}]
            services: [{id: control, kind: quorum, hosts: [a, b], endpoints: [rtu]}]
            """
        )
    );

    public static TheoryData<int> Few => Seeds(10);

    [Theory]
    [MemberData(nameof(Few))]
    [Trait("Speed", "Slow")]
    public void Both_rankings_equal_brute_force(int seed)
    {
        var model = RandomModels.Create(500 + seed, failing: 6);
        var failing = model
            .Components.Where(part => part.Outage.Mttf is not null)
            .ToDictionary(part => part.Id, part => 1 - Math.Exp(-6 / part.Outage.Mttf.Value.Hours));
        string[] down = [.. failing.Keys.OrderBy(id => (id.Sum(letter => letter) * seed) % 7).Take(2 + (seed % 2))];
        double Risk(IEnumerable<string> ids) => new BruteForce(model, [.. ids]).Risk(6);
        double Shed(PlainOracle state, double factor) =>
            state.ShedMw(
                unit => unit.Capacity.Megawatts,
                load => load.Demand.Megawatts * (load.Profile is null ? 1 : factor)
            );
        bool Hurts(string id) =>
            (new PlainOracle(model, down.ToHashSet()), new PlainOracle(model, down.Append(id).ToHashSet()))
                is var (now, then)
            && (
                model.Services.Any(service => then.State(service.Id) > now.State(service.Id))
                || model.Profiles[0].Values.Sum(factor => Shed(then, factor) - Shed(now, factor)) > 1e-5
            );
        var repairable = down.Except(model.Grid.Branches.Where(branch => branch.Open).Select(branch => branch.Id))
            .ToArray();
        var present = Risk(down);
        var hurting = failing
            .Keys.Except(down)
            .ToDictionary(id => id, id => failing[id] * (Risk(down.Append(id)) - present));

        foreach (var method in (Method[])[Method.Auto, Method.Sample])
        {
            var advice = Adviser.Advise(
                new CompiledModel(model),
                StartingState.WithDown(down),
                new EngineSettings { Horizon = new Duration(6), Method = method }
            );
            var removed = advice.Repairs.Select(repair => present - Risk(down.Except(repair.Components))).ToArray();
            var next = advice.NextFailures.ToArray();
            Assert.Equal(method == Method.Auto, advice.Sampling is null);
            Assert.Equal(
                repairable.Order(),
                advice
                    .Repairs.Where(repair => repair.Components.Count == 1)
                    .Select(repair => repair.Components[0])
                    .Order()
            );
            var ranked = next.Select(failure => failure.Component).ToHashSet();
            Assert.Subset(ranked, hurting.Keys.Where(Hurts).ToHashSet());
            if (method == Method.Auto)
            {
                Assert.Subset(ranked, hurting.Keys.Where(id => hurting[id] > 1e-6).ToHashSet());
            }
            Assert.All(advice.Repairs, (repair, i) =>
                AssertAgrees(removed[i], repair.RiskHoursRemoved, method == Method.Auto ? 1e-4 : 0.02)
            );
            Assert.All(next, failure =>
                AssertAgrees(
                    hurting[failure.Component],
                    failure.RiskHoursAdded.Times(failure.Likelihood),
                    method == Method.Auto ? 1e-4 : 0.002
                )
            );

            // Exact rankings are the true ones. Sampled ones are wherever they claim a difference.
            Assert.All(removed.Skip(1), (risk, i) =>
                Assert.True(removed[i] > risk - 1e-4 || (method == Method.Sample && advice.Repairs[i].TiedWithNext))
            );
            Assert.All(next.Skip(1), (failure, i) =>
                Assert.True(
                    hurting[next[i].Component] > hurting[failure.Component] - 1e-5
                        || (method == Method.Sample && next[i].TiedWithNext)
                )
            );
        }
    }

    [Fact]
    public void Repairs_that_help_only_together_are_offered_together()
    {
        var repairs = Adviser.Advise(Chain, StartingState.WithDown("near", "far"), new EngineSettings()).Repairs;
        Assert.Equal(["near+far", "far", "near"], repairs.Select(repair => string.Join('+', repair.Components)));
        Assert.Equal([1, 0, 0], repairs.Select(repair => repair.Improves.Count));
    }

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Sample)]
    public void Equal_options_are_said_to_be_so(Method method) =>
        Assert.True(
            Adviser
                .Advise(Chain, StartingState.WithDown("a", "b"), new EngineSettings { Method = method })
                .Repairs[0]
                .TiedWithNext
        );

    [Fact]
    public void A_lost_spare_is_found_with_its_cause_and_the_single_points_that_are_new()
    {
        var lost = Assert.Single(
            Adviser.Advise(Chain, StartingState.WithDown("a"), new EngineSettings()).LostRedundancy
        );
        Assert.Equal(["b", "b1"], lost.SinglePoints);
        Assert.Equal(["a"], lost.Causes);
    }

    [Fact]
    public void Expected_times_are_those_of_a_repairable_pair()
    {
        var pair = new CompiledModel(
            Chain.Source.WithOutage("near", _ => FailureMode.Never).WithOutage("far", _ => FailureMode.Never)
        );
        ExpectedTimes Times(params string[] down) =>
            Adviser.Advise(pair, StartingState.WithDown(down), new EngineSettings()).Times[0];

        // (3λ + μ) / 2λ² until both are down, and 1 / 2μ until one is back.
        AssertAgrees(650, Times().HoursUntilFailed.Value);
        AssertAgrees(5, Times("a", "b").HoursUntilNormal.Value);
        Assert.Null(Times().HoursUntilNormal);
    }

    [Fact]
    public void Planners_are_pointed_to_the_component_that_is_down_longest_with_no_spare()
    {
        var best = DesignAdviser.Improvements(Chain, new EngineSettings())[0];
        Assert.Equal(("far", false), (best.Component, best.IsSpare));
        AssertAgrees(
            8760
                * Unavailability(1000, 30)
                * (1 - Unavailability(1000, 10))
                * (1 - Math.Pow(Unavailability(100, 10), 2)),
            best.RiskHoursRemovedPerYear
        );
    }
}
