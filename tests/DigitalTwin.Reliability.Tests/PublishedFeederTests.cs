using static DigitalTwin.Reliability.Tests.Feeder;

namespace DigitalTwin.Reliability.Tests;

/// <summary>The figures and orderings that docs/validation.md lists for distribution systems.</summary>
public class PublishedFeederTests
{
    [Theory]
    [InlineData("rbts-bus2/model", 0.24821, 3.61259, 14.5545, 37.7457)]
    [InlineData("rbts-bus2/case-b", 0.60235, 22.49643, 37.3476, 231.2634)]
    [InlineData("rbts-bus2/case-c", 0.24821, 4.16299, 16.772, 43.8244)]
    [InlineData("rbts-bus2/case-d", 0.60235, 6.74983, 11.2058, 67.2861)]
    [InlineData("rbts-bus2/case-e", 0.24821, 0.76557, 3.0844, 8.8438)]
    [InlineData("rbts-bus2/case-f", 0.60235, 9.93408, 16.4921, 149.1877)]
    [InlineData("rbts-bus2/cables", 0.15851, 5.0163, 31.6469, 54.655)]
    [InlineData("rbts-bus6/model", 1.00665, 6.66878, 6.6247, 72.6415)]
    [Trait("Speed", "Slow")]
    public void The_classical_feeders_have_their_analytical_indices(
        string example,
        double saifi,
        double saidi,
        double caidi,
        double ens
    )
    {
        var study = Years(Repository.ReadExample($"{example}.yaml"), null);
        Assert.Equal(StopReason.Precision, study.Sampling.StoppedBy);
        Assert.All(
            [(saifi, study.Saifi), (saidi, study.Saidi), (caidi, study.Caidi.Value), (ens, study.EnsMwhPerYear)],
            figure =>
            {
                Assert.Equal(figure.Item1, figure.Item2.Value, 0.01 * figure.Item1);
                Assert.InRange(figure.Item2.Error() / figure.Item2.Value, 0.001, 0.02);
            }
        );
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void Farzins_cases_keep_their_order_and_the_hierarchy_harms_nobody()
    {
        var cases = ((string[])["case-4", "case-5", "case-2", "case-3", "model"])
            .Select(name => Years(Repository.ReadExample($"ieee34-microgrids/{name}.yaml"), 100))
            .ToArray();
        Assert.All(cases.Zip(cases.Skip(1)), pair =>
            Assert.True(
                pair.First.AensKwhPerYear.Value < pair.Second.AensKwhPerYear.Value
                    && pair.First.Saidi.Value < pair.Second.Saidi.Value
            )
        );
        Assert.All([cases[1], cases[3]], shared =>
            Assert.All(shared.Microgrids.Zip(cases[4].Microgrids), pair =>
                Assert.True(pair.First.EnsMwhPerYear.Value <= pair.Second.EnsMwhPerYear.Value)
            )
        );
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void Baranis_findings_hold()
    {
        static TwinModel Read(string name) => Repository.ReadExample($"rbts-bus6-microgrids/{name}.yaml");
        static double Ens(TwinModel model) => Years(model, 400).EnsMwhPerYear.Value;
        var real = Years(Read("case-1"), 400);
        var ideal = Years(Variations.Of(Read("case-1"), Variation.Cyber).Single().Model, 400);
        var added = real.EnsMwhPerYear.Value - ideal.EnsMwhPerYear.Value;
        static double CutOff(DistributionIndices study) =>
            study.EnsByMode.Island.Value + study.EnsByMode.Shutdown.Value;

        // A study gives 63.6 and 83.9 MWh a year from 3,000 years. These 400 years are within a tenth of that.
        Assert.Equal(63.6, ideal.EnsMwhPerYear.Value, 6.36);
        Assert.Equal(83.9, real.EnsMwhPerYear.Value, 8.39);
        Assert.InRange((CutOff(real) - CutOff(ideal)) / added, 0.7, 1.05);
        Assert.All(["spares", "distributed"], name =>
            Assert.InRange(Ens(Read(name)) - ideal.EnsMwhPerYear.Value, 0, 0.15 * added)
        );
        Assert.True(Ens(Read("case-2")) > real.EnsMwhPerYear.Value && Ens(Read("case-3")) < real.EnsMwhPerYear.Value);

        var spares = Read("spares");
        var withHidden = Ens(spares);
        var without = Ens(
            spares with
            {
                Distribution = spares.Distribution with { Protection = new ProtectionSettings() },
            }
        );
        var perfect = Ens(
            spares.WithEach(part =>
                part is PowerSwitch one
                    ? one with
                    {
                        Outage = FailureMode.Never,
                        Controller = null,
                        Sensor = null,
                    }
                    : part
            )
        );
        Assert.True(withHidden - without > 0.8 * (withHidden - perfect) && withHidden > perfect);
        Assert.Equal(
            withHidden,
            Ens(spares.WithEach(part => part is LoadPoint load ? load with { Controller = null } : part)),
            0.005 * withHidden
        );
    }
}
