using static DigitalTwin.Reliability.OperatingMode;
using static DigitalTwin.Reliability.Tests.Feeder;

namespace DigitalTwin.Reliability.Tests;

public class MicrogridTests
{
    private const string WithStorage =
        TwoMicrogrids + "  storage: [{id: ess, bus: b, power: 1MW, capacity: 3MWh, least: 0.5MWh, efficiency: 0.8}]\n";

    [Theory]
    [InlineData("", Normal, Normal, 0, 0)]
    [InlineData("dms", Island, Island, 0, 10)]
    [InlineData("up", Joint, Joint, 0, 5)]
    [InlineData("cc2", Normal, Shutdown, 0, 20)]
    [InlineData("cc1", Shutdown, Normal, 10, 0)]
    [InlineData("trunk2", Normal, Island, 0, 10)]
    [InlineData("trunk1 to-cc1", Shutdown, Normal, 10, 0)]
    [InlineData("to-cc2", Normal, Shutdown, 0, 20)]
    [InlineData("cbc", Normal, Normal, 0, 0)]
    [InlineData("cbc l2", Shutdown, Shutdown, 1.6, 20)]
    [InlineData("l2", Normal, Shutdown, 0, 20)]
    [InlineData("mc", Normal, Normal, 0, 0)]
    [InlineData("mc grid", Joint, Joint, 10, 5)]
    [InlineData("to-mc trunk2", Normal, Shutdown, 0, 20)]
    [InlineData("lc", Normal, Normal, 0, 0)]
    [InlineData("lc grid", Joint, Joint, 5, 0)]
    [InlineData("to-lc trunk2", Normal, Island, 0, 20)]
    public void Each_failure_of_table_1_has_its_consequence(
        string down,
        OperatingMode first,
        OperatingMode second,
        double firstMwh,
        double secondMwh
    )
    {
        var yaml = TwoMicrogrids + "  protection: {unknownSwitch: {mean: 1.6h}}\n";
        Assert.Equal(
            [first, second],
            new Assessment(Compile(yaml), Down(down)).Microgrids().Select(microgrid => microgrid.Mode)
        );
        Assert.Equal([firstMwh, secondMwh], Losses(yaml, Down(down)));
    }

    [Theory]
    [InlineData("dms: [dms]", "dms: [dms, cc1]", "dms")]
    [InlineData("controllers: [cc2]", "controllers: [cc2, cc1]", "cc2")]
    [InlineData("upstream: tso", "upstream: tso, distributed: true", "dms")]
    [InlineData("upstream: tso", "upstream: tso, distributed: true", "cc2")]
    public void A_spare_or_distributed_control_stands_in(string text, string replacement, string down) =>
        Assert.Equal([0, 0], Losses(TwoMicrogrids.Replace(text, replacement), Down(down)));

    [Fact]
    public void Part_of_a_microgrid_can_be_shut_down_while_the_rest_islands()
    {
        var yaml = TwoMicrogrids.Replace(", {id: m2, bus: b, controllers: [cc2]}", "");
        var microgrid = Assert.Single(new Assessment(Compile(yaml), Down("l1")).Microgrids());
        Assert.Equal("Part of m1 is shut down: section l1 is down, so it has a fault.", microgrid.Reason);
        Assert.Equal([10, 10], Losses(yaml, Down("l1")));
    }

    [Fact]
    public void An_island_says_why_and_how_long_its_reported_charge_carries_the_load()
    {
        // It holds 2.4 MWh, and can give 0.8 of the 1.9 above its least. All its load lacks 1 MW, and its critical load
        // 0.5 MW.
        var start = Down("trunk2 g1").With("ess", new ComponentStart { Readings = new Readings { Charge = 0.8 } });
        var island = new Assessment(Compile(WithStorage), start).Microgrids()[1];
        Assert.Equal("m2 is islanded: link trunk2 is down, so its controller cannot reach the DMS.", island.Reason);
        Assert.Equal(["trunk2"], island.Causes);
        Assert.Equal(
            (1.52, 3.04, true),
            (
                Math.Round(island.Endurance.AllHours.Value, 6),
                Math.Round(island.Endurance.CriticalHours.Value, 6),
                island.Storage.IsReported
            )
        );
        Assert.Equal([0, 10 - 1.52], Losses(WithStorage, start));
    }

    // The island lasts four hours, lacks 0.5 MW each of cheap and of critical load, and has 2 MWh to give.
    [Theory]
    [InlineData("firstPrediction: 0h", "1 1 1 1 0")]
    [InlineData("firstPrediction: 1h", "0 1 1 1 0")]
    [InlineData("firstPrediction: 9h", "0 0 1 1 0")]
    [InlineData("scheme: uncoordinated, horizon: 1h", "0 0 1 1 0")]
    [InlineData("scheme: centralised, horizon: 3h", "0 1 1 1 0")]
    public void Looking_ahead_keeps_storage_for_the_critical_load(string dispatch, string shedding)
    {
        var start = StartingState.Healthy with { Planned = [new PlannedOutage("trunk2", default, new Duration(4))] };
        var adequacy = Projector
            .Project(
                Compile($"{WithStorage}  dispatch: {{{dispatch}}}"),
                start,
                new EngineSettings { Horizon = new Duration(4), Samples = 1 }
            )
            .Adequacy;
        Assert.Equal(shedding, string.Join(' ', adequacy.Lolp.Select(point => point.Value)));
        Assert.Equal(2, adequacy.EensMwh.Value, 1e-4);
    }

    // With 0.6 MW of its own, the second lacks 0.9 MW of critical load. The first has 0.5 MW to spare, and cheaper
    // load.
    [Theory]
    [InlineData("predictive", "", 4, 5)]
    [InlineData("centralised", "", 4, 5)]
    [InlineData("centralised", ", rating: 0.7MW", 2, 7)]
    [InlineData("hierarchical", "", 0, 9)]
    [InlineData("hierarchical", ", rating: 0.2MW", 0, 12)]
    [InlineData("uncoordinated", "", 0, 14)]
    public void Schemes_share_more_or_less(string scheme, string rating, double first, double second) =>
        Assert.Equal(
            [first, second],
            Losses(
                $"{TwoMicrogrids}  dispatch: {{scheme: {scheme}}}"
                    .Replace("capacity: 1MW", "capacity: 0.6MW")
                    .Replace("controller: cbc", $"controller: cbc{rating}"),
                Down("grid")
            )
        );

    [Fact]
    public void A_unit_ramps_up_from_what_it_gave_on_the_grid() =>
        Assert.Equal(
            [0, 10.8],
            Losses(TwoMicrogrids.Replace("capacity: 1MW", "capacity: 1MW, cost: 80/MWh, ramp: 0.4MW"), Down("trunk2"))
        );

    // For ever cut off, the first sells 1.3 MW: 0.5 spare, and its load at 1/kWh and then 0.3 MW at 2/kWh. The second
    // serves 1.5 MW.
    [Theory]
    [InlineData("2/kWh", 1.3)]
    [InlineData("3/kWh", 0)]
    public void The_seller_gains_compensation_and_the_buyer_is_supplied_dearly(string threshold, double suppliedMw)
    {
        var yaml = $"{TwoMicrogrids}  dispatch: {{criticalCost: {threshold}}}"
            .Replace("capacity: 1MW", "capacity: 0.2MW")
            .Replace("{id: grid, bus: s}", "{id: grid, bus: elsewhere}");
        var study = Years(ModelFile.Parse(yaml).OrThrow(), 1);
        double[] Mw(int microgrid, Func<SegmentIndices, Estimate> figure) =>
            [.. study.Microgrids[microgrid].Segments.Select(segment => Math.Round(figure(segment).Value / 8760, 6))];
        Assert.Equal(
            [
                [0.5, 0.3],
                [0, 0],
            ],
            [Mw(0, segment => segment.IbgcMwhPerYear), Mw(1, segment => segment.IbgcMwhPerYear)]
        );
        Assert.Equal(
            [
                [0, 0],
                [0, suppliedMw],
            ],
            [Mw(0, segment => segment.SberMwhPerYear), Mw(1, segment => segment.SberMwhPerYear)]
        );
        Assert.Equal([0.5, 0], Mw(1, segment => segment.EnsByMode.Joint));
        Assert.Equal((500 + 600 + 500) * 8760, study.InterruptionCostPerYear.Value, 1.0);
        Assert.Equal(1 - ((0.8 + 0.25) / 2), study.Asai.Value, 1e-6);
    }

    [Fact]
    public void Advice_sends_the_crew_to_what_restores_most()
    {
        var advice = Adviser.Advise(Compile(TwoMicrogrids), Down("trunk2 g1"), new EngineSettings { Samples = 2 });
        Assert.Equal(
            ("trunk2", 24 + (24 * 10 / 3.0)),
            (advice.Repairs[0].Components.Single(), Math.Round(advice.Repairs[0].RiskHoursRemoved.Value, 2))
        );
        // The model gives g2 no failure rate, so only the N-1 list has it.
        Assert.Empty(advice.NextFailures);
        Assert.Contains(advice.Contingencies.Failures, failure => failure is { Component: "g2", ShedMw: > 0 });
    }

    [Theory]
    [InlineData("bus: b, demand", "bus: bb, demand", "Did you mean 'b'?")]
    [InlineData("section: l1}", "section: l1, at: b}", "not an end of section")]
    [InlineData("{id: m2, bus: b", "{id: m2, bus: a", "No switch parts 'm2' from 'm1'")]
    [InlineData("share: 0.25", "share: 0.2", "do not add up to 1")]
    [InlineData("cost: 9/kWh", "cost: 9", "has no unit")]
    public void A_bad_system_is_refused_with_its_cause(string text, string replacement, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => Compile(TwoMicrogrids.Replace(text, replacement))).Message
        );
}
