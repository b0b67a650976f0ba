namespace DigitalTwin.Reliability.Tests;

/// <summary>Risk groups, repairs with memory, hazards and crews against closed forms.</summary>
public class RealFailureTests
{
    private const string Ends = """
        services: [{id: control, kind: quorum, hosts: [host], endpoints: [rtu], normal: 1, limited: 1}]
        ict:
          nodes: [{id: host, kind: server}, {id: rtu, kind: controller}]

        """;

    private const string Duct =
        Ends
        + """
              links: [{id: a, from: host, to: rtu}, {id: b, from: host, to: rtu}]
            riskGroups: [{id: duct, members: [a, b], mttf: 50h, mttr: 10h}]
            """;

    private static readonly EngineSettings HalfHours = new()
    {
        Horizon = new(12),
        Step = new(0.5),
        Samples = 40_000,
    };

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Sample)]
    public void Two_fibres_in_one_duct_are_as_resilient_as_one_fibre(Method method)
    {
        var one = Compile(Ends + "  links: [{id: duct, from: host, to: rtu, mttf: 50h, mttr: 10h}]");
        var settings = HalfHours with { Method = method, Samples = 3000 };
        double Projected(CompiledModel model) =>
            Projector.Project(model, StartingState.Healthy, settings).Services[0].RMop.Value;
        double Studied(CompiledModel model) => Study.Run(model, settings with { Samples = 20 }).Services[0].RMop.Value;

        Assert.Equal(Projected(one), Projected(Compile(Duct)), 12);
        Assert.Equal(Studied(one), Studied(Compile(Duct)), 12);
    }

    [Fact]
    public void A_group_is_in_the_contingencies_the_advice_and_the_warnings()
    {
        var model = Compile(Duct);
        var down = StartingState.WithDown("duct");
        Assert.Contains(ContingencyAnalysis.Run(model, StartingState.Healthy, new()).Failures, failure =>
            failure.Component == "duct"
        );
        Assert.Equal(["duct"], Adviser.Advise(model, down, new()).Repairs.Single().Components);
        Assert.Equal(["duct"], new Assessment(model, down).Explain()[0].Causes);
        Assert.Contains("share the risk group 'duct'", ModelReview.Warnings(model).Single().Message);
    }

    [Fact]
    public void A_playback_follows_a_group_down_and_up()
    {
        var model = Compile(Units("mttr: 5h") + "riskGroups: [{id: hall, members: [g1, g2], mttr: 1h}]");
        var from = DateTimeOffset.UnixEpoch;
        var playback = new Playback(model, from, from.AddHours(9));
        playback.Set(model.IndexOf("hall"), new() { Health = Health.Down });
        Assert.Equal((2, 30), playback.Lost(from, from.AddHours(2)));
        playback.Set(model.IndexOf("g1"), new() { Health = Health.Down });
        playback.Set(model.IndexOf("hall"), new());
        Assert.Equal((3, 15), playback.Lost(from.AddHours(2), from.AddHours(5)));
    }

    [Theory]
    [InlineData(4, 0, 2.5)]
    [InlineData(4, 1, 2.5)]
    [InlineData(0, 0, 6.5)]
    public void A_fixed_repair_ends_when_its_time_is_over(double downFor, double unheardFor, double endsAt)
    {
        var model = Compile(Units("mttr: 6.5h, repair: {distribution: fixed}"));
        var start = StartingState.Healthy.With(
            "g1",
            new()
            {
                Health = Health.Down,
                DownFor = new(downFor),
                Age = new(unheardFor),
            }
        );
        var projection = Projector.Project(model, start, HalfHours with { Samples = 10 });
        Assert.All(projection.Adequacy.Lolp, point => Assert.Equal(point.Hours < endsAt ? 1 : 0, point.Value));
        Assert.Equal(5 * endsAt, projection.Adequacy.EensMwh.Value, 6);
        Assert.Contains("'g1' is not exponential", projection.WhySampled);
    }

    [Theory]
    [InlineData("mttr: 100h")]
    [InlineData("mttr: never")]
    public void An_expected_time_is_taken_as_given_even_in_a_storm(string repair)
    {
        var model = Compile(Units(repair) + "hazards: [{id: storm, members: [g1], repairTimeFactor: 4}]");
        var start = new StartingState { Hazards = [new("storm", new(1), new(3))] }.With(
            "g1",
            new() { Health = Health.Down, BackIn = new(3.5) }
        );
        Assert.Equal(17.5, Projector.Project(model, start, HalfHours with { Samples = 10 }).Adequacy.EensMwh.Value, 6);
    }

    [Fact]
    public void A_Weibull_repair_follows_its_conditional_survival()
    {
        var model = Compile(Units("mttr: 8h, repair: {distribution: weibull, shape: 2}"));
        var start = StartingState.Healthy.With("g1", new() { Health = Health.Down, DownFor = new(5) });
        double Survival(double hours) => Math.Exp(-Math.PI / 4 * Math.Pow(hours / 8, 2));

        Assert.All(Projector.Project(model, start, HalfHours).Adequacy.Lolp, point =>
            Assert.Equal(Survival(5 + point.Hours) / Survival(5), point.Value, 0.01)
        );
    }

    [Theory]
    [InlineData("fixed")]
    [InlineData("lognormal, sigma: 1.2")]
    [InlineData("weibull, shape: 0.6")]
    public void The_long_run_share_of_time_down_rests_on_the_mean_alone(string distribution)
    {
        // Repairs are as long as the simulated year, so that a wrong start would show.
        var model = Compile(Units($"mttf: 3y, mttr: 1y, repair: {{distribution: {distribution}}}"));
        var study = Study.Run(model, new() { Method = Method.Sample, Samples = 20_000 });
        Assert.Equal(1 - (0.75 * 0.75), study.Adequacy.Lolp.Value, 0.012);
    }

    [Fact]
    public void A_hazard_multiplies_the_failure_rate_within_its_window()
    {
        var model = Compile(Units("mttf: 200h") + "hazards: [{id: storm, kinds: [generator], failureRateFactor: 20}]");
        var start = new StartingState { Hazards = [new("storm", new(2), new(6))] };
        double Exposure(double hours) => (hours + (19 * Math.Clamp(hours - 2, 0, 4))) / 200;

        Assert.All(Projector.Project(model, start, HalfHours).Adequacy.Lolp, point =>
            Assert.Equal(1 - Math.Exp(-2 * Exposure(point.Hours)), point.Value, 0.01)
        );
        var failures = ContingencyAnalysis.Run(model, start, HalfHours).Failures;
        Assert.Equal(1 - Math.Exp(-Exposure(12)), failures.First(failure => failure.Component == "g1").Likelihood, 12);
    }

    [Fact]
    public void One_crew_for_two_units_gives_the_machine_repair_model()
    {
        var model = Compile(Units("mttf: 100h, mttr: 50h") + "crews: [{id: fitters, count: 1, kinds: [generator]}]");

        // With a ratio of rates of 1/2, none, one and two units are down in the proportions 1 : 1 : 1/2.
        Assert.Equal(1.5 / 2.5, Study.Run(model, new() { Samples = 400 }).Adequacy.Lolp.Value, 0.01);
    }

    [Fact]
    public void With_too_few_crews_the_advice_is_an_order_of_work()
    {
        var model = Compile(
            """
            grid:
              buses: [{id: b}]
              generators: [{id: slow, bus: b, capacity: 10MW, mttr: 20h}, {id: quick, bus: b, capacity: 10MW, mttr: 2h}]
              loads: [{id: town, bus: b, demand: 20MW}]
            crews: [{id: fitters, count: 1, kinds: [generator]}]
            """
        );
        Assert.Equal(
            ["quick", "slow"],
            Adviser.Advise(model, StartingState.WithDown("slow", "quick"), new()).Work.Single().Components
        );
    }

    [Theory]
    [InlineData("riskGroups: [{id: x, members: [y]}, {id: y, members: [x]}]", "Dependency cycle: x -> y -> x")]
    [InlineData("riskGroups: [{id: x, members: [g3]}]", "unknown component 'g3'")]
    [InlineData("defaults: {generator: {repair: {distribution: lognormal, sigma: 0}}}", "greater than zero")]
    [InlineData("defaults: {generator: {repair: {distribution: weibull, shape: 0.01}}}", "from 0.2 to 100")]
    [InlineData("defaults: {generator: {repair: {distribution: weibull}}}", "'shape' is missing")]
    [InlineData("defaults: {load: {repair: {distribution: fixed}}}", "no 'mttr'")]
    [InlineData("crews: [{id: x, count: 1, members: g1}, {id: y, count: 1, kinds: generator}]", "Leave it to one")]
    [InlineData("hazards: [{id: x, members: g1}]", "'failureRateFactor' is missing")]
    public void What_is_impossible_gets_a_clear_error(string section, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Compile(Units("mttr: 5h") + section)).Message);

    [Fact]
    public void An_exact_method_says_why_it_cannot_be_applied()
    {
        var model = Compile(Units("mttr: 5h") + "riskGroups: [{id: hall, members: [g1, g2], mttf: 1y, mttr: 1h}]");
        var error = Assert.Throws<InputException>(() =>
            Projector.Project(model, StartingState.Healthy, new() { Method = Method.Lz })
        );
        Assert.Contains("risk group 'hall'", error.Message);
    }

    [Fact]
    public void The_fit_finds_the_law_and_seldom_rejects_a_true_exponential()
    {
        var random = new Random(7);
        RepairFit Fit(IEnumerable<double> times) => RepairFit.Of(times.Take(400));

        var lognormal = Fit(MathNet.Numerics.Distributions.LogNormal.Samples(random, 2, 0.7));
        var weibull = Fit(MathNet.Numerics.Distributions.Weibull.Samples(random, 2.5, 9));
        Assert.Equal((RepairLaw.Lognormal, true), (lognormal.Shape.Law, lognormal.BeatsExponential));
        Assert.Equal((RepairLaw.Weibull, true), (weibull.Shape.Law, weibull.BeatsExponential));
        Assert.Equal(0.7, lognormal.Shape.Parameter, 0.08);
        Assert.Equal(2.5, weibull.Shape.Parameter, 0.3);
        Assert.Equal(RepairLaw.Fixed, Fit(Enumerable.Repeat(6.5, 9)).Shape.Law);
        var rejections = Enumerable
            .Range(0, 200)
            .Count(_ => Fit(MathNet.Numerics.Distributions.Exponential.Samples(random, 0.1).Take(20)).BeatsExponential);
        Assert.InRange(rejections, 0, 10);
    }

    private static CompiledModel Compile(string yaml) => new(ModelFile.Parse(yaml).OrThrow());

    // Either unit's failure sheds 5 MW.
    private static string Units(string rates) =>
        $$"""
            grid:
              buses: [{id: b}]
              generators: [{id: g1, bus: b, capacity: 10MW, {{rates}} }, {id: g2, bus: b, capacity: 10MW, {{rates}} }]
              loads: [{id: town, bus: b, demand: 15MW}]

            """;
}
