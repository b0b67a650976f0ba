namespace DigitalTwin.Reliability.Tests;

/// <summary>The figures of docs/validation.md.</summary>
public class PublishedFigureTests
{
    [Theory]
    [InlineData("rts79", 9.39418, 1176.3, 0.05)]
    [InlineData("rbts", 1.09156, 9.8614, 0.00005)]
    public void Generation_adequacy_is_reproduced_to_its_digits(
        string system,
        double lole,
        double eens,
        double lastDigit
    )
    {
        var study = Repository.ReadExample($"{system}/model.yaml").Studied(network: NetworkModel.Copper, samples: 1);
        Assert.Equal((Method.Lz, 8736), (study.Adequacy.Method, study.YearHours));
        AssertExact(lole, study.Adequacy.LoleHoursPerYear, 0.000005001);
        AssertExact(eens, study.Adequacy.EensMwhPerYear, lastDigit);
    }

    [Fact]
    public void RTS_with_its_network_lies_within_the_interval()
    {
        var adequacy = Repository.ReadExample("rts79/model.yaml").Studied().Adequacy;
        Assert.InRange(10.5, adequacy.LoleHoursPerYear.Low, adequacy.LoleHoursPerYear.High);
        Assert.InRange(1299, adequacy.EensMwhPerYear.Low, adequacy.EensMwhPerYear.High);
        Assert.InRange(adequacy.EensMwhPerYear.Error() / adequacy.EensMwhPerYear.Value, 0, 0.02);
    }

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Enumerate)]
    [InlineData(Method.Lz)]
    public void RBTS_with_its_network_is_reproduced_to_its_digits(Method method)
    {
        var adequacy = Repository.ReadExample("rbts/model.yaml").Studied(method, samples: 1).Adequacy;

        // The reference leaves out states with a probability of 5e-7 in all, which can only add to its 11.08.
        Assert.InRange(adequacy.LoleHoursPerYear.Value, 11.075, 11.085 + (5e-7 * 8736));
        Assert.Equal(132.7, adequacy.EensMwhPerYear.Value, 0.05);
    }

    [Fact]
    public void RBTS_by_sampling_agrees() =>
        AssertAgrees(132.7, Repository.ReadExample("rbts/model.yaml").Studied(Method.Sample).Adequacy.EensMwhPerYear);

    [Theory]
    [InlineData(NetworkModel.Copper, 0.0083416, 5e-8)]
    [InlineData(NetworkModel.Dc, 0.009761, 1e-6)]
    public void RBTS_at_constant_peak_is_reproduced(NetworkModel network, double lolp, double tolerance) =>
        Assert.Equal(
            lolp,
            Repository.ReadExample("rbts/peak.yaml").Studied(network: network, samples: 1).Adequacy.Lolp.Value,
            tolerance
        );

    [Theory]
    [InlineData("case1-none", 6162.8)]
    [InlineData("case1-share-10", 5786.3)]
    [InlineData("model", 5468.2)]
    [InlineData("case1-share-40", 4917.3)]
    public void With_full_participation_Jias_system_matches_an_independent_reconstruction(string variant, double eens)
    {
        var model = Repository
            .ReadExample($"rts-wind-dsr/{variant}.yaml")
            .WithEach(part => part is DemandResponse response ? response with { Participation = null } : part);
        Assert.Equal(eens, model.Project(Method.Lz, 100).Adequacy.EensMwh.Value, eens / 1000);
    }

    [Theory]
    [InlineData("case1-none", 6145.8)]
    [InlineData("case1-share-10", 5929.0)]
    [InlineData("model", 5749.8)]
    [InlineData("case1-share-40", 5449.3)]
    [InlineData("case2-latency", 5750.8)]
    [InlineData("case3-50h", 5929.7)]
    [InlineData("case4-both", 5917.6)]
    [InlineData("network-no-cyber-failures", 307.0)]
    public void Jias_published_EENS_is_met_within_seven_thousandths(string variant, double eens) =>
        Assert.Equal(eens, JiaEens(variant), 0.007 * eens);

    [Fact]
    public void Jias_published_LOLP_is_met_once_the_network_loses_a_little()
    {
        var lolp = Repository.ReadExample("rts-wind-dsr/network.yaml").Studied(samples: 1).Adequacy.Lolp;
        Assert.Equal(0.0924, lolp.Value, 0.001);
    }

    [Theory]
    [InlineData("case1-share-40", "model", "case1-share-10", "case1-none")]
    [InlineData("case2-no-cyber-failures", "model", "case2-latency")]
    [InlineData("model", "case3-1h", "case2-latency", "case3-5h", "case3-10h", "case3-50h", "case1-none")]
    [InlineData("model", "case4-calm", "case4-both")]
    [InlineData("model", "case4-no-reserve", "case4-both")]
    public void The_orderings_of_Jias_cases_hold(params string[] leastEensFirst) =>
        AssertRising(leastEensFirst.Select(JiaEens));

    [Theory]
    [InlineData(Method.Sample)]
    [InlineData(Method.Enumerate)]
    public void The_other_methods_confirm_Lz_on_Jias_system_with_a_delay(Method method)
    {
        var model = Repository.ReadExample("rts-wind-dsr/case3-5h.yaml");
        var exact = model.Project(Method.Lz, 10).Adequacy;
        var other = model.Project(method, 10, samples: 20_000).Adequacy;
        AssertAgrees(exact.EensMwh.Value, other.EensMwh, 1e-4);
        Assert.All(exact.Lolp, (point, i) => AssertAgrees(point.Value, other.Lolp[i].ToEstimate()));
    }

    [Theory]
    [InlineData("scenario-1", "scenario-4", "model")]
    [InlineData("scenario-2", "scenario-3", "model")]
    [InlineData("scenario-2", "scenario-4")]
    [InlineData("ring-1", "scenario-3")]
    [InlineData("ring-2", "scenario-3")]
    [InlineData("star", "scenario-3")]
    public void The_orderings_of_Falahatis_cases_hold(params string[] bestFirst)
    {
        var results = Array.ConvertAll(bestFirst, name =>
            Repository.ReadExample($"microgrid-lan/{name}.yaml").Studied(samples: 1).Adequacy
        );
        AssertRising(results.Select(result => result.Lolp.Value));
        AssertRising(results.Select(result => result.EensMwhPerYear.Value));
    }

    [Fact]
    public void The_bus_LAN_is_most_sensitive_to_its_switches_and_least_to_its_spare_servers()
    {
        var model = Repository.ReadExample("microgrid-lan/scenario-3.yaml");
        var settings = new EngineSettings { Samples = 1 };
        var cases = Sensitivity.Run(model, settings, Study.Run(new CompiledModel(model), settings), [2], _ =>
            RunControl.Unlimited
        );
        var ranked = cases
            .OrderBy(one => one.Figures.Single(figure => figure.Figure == Figure.Eens).Change.Value)
            .Select(one => one.Kind);
        Assert.Equal(["server", "link", "controller", "switch"], ranked);
    }

    [Fact]
    public void Design_D1_is_more_robust_and_D2_absorbs_and_stabilises_more()
    {
        var d1 = Repository.ReadExample("cigre/d1.yaml").Studied(samples: 20).Services[0];
        var d2 = Repository.ReadExample("cigre/d2.yaml").Studied(samples: 20).Services[0];
        AssertAgrees(0.876, d1.R, 0.005);
        AssertAgrees(0.583, d2.RMop, 0.01);
        Assert.True(d1.Phases.Robustness.Low > d2.Phases.Robustness.High);
        Assert.True(d1.Phases.Absorption.High < d2.Phases.Absorption.Low);
        Assert.True(d1.Phases.Stabilisation.High < d2.Phases.Stabilisation.Low);
    }

    private static double JiaEens(string variant) =>
        Repository.ReadExample($"rts-wind-dsr/{variant}.yaml").Project(Method.Lz, 100).Adequacy.EensMwh.Value;

    private static void AssertRising(IEnumerable<double> values)
    {
        var all = values.ToArray();
        Assert.True(all.Zip(all.Skip(1)).All(pair => pair.First < pair.Second), string.Join(" < ", all));
    }
}
