namespace DigitalTwin.Live.Tests;

public class AdviceSheetTests
{
    // Two equal units make a tie. The town is the only load, so every figure follows from the capacities.
    private const string Island = """
        version: 1
        defaults: {generator: {mttf: 1000h, mttr: 10h}}
        ict: {nodes: [{id: printer, kind: server, mttf: 100h, mttr: 1h}]}
        grid:
          buses: [{id: n, name: Northfield}]
          generators:
            - {id: twin-1, bus: n, capacity: 5MW}
            - {id: twin-2, bus: n, capacity: 5MW}
            - {id: large, bus: n, capacity: 20MW}
          loads: [{id: town, bus: n, demand: 28MW}]
        """;

    [Fact]
    public void Equal_repairs_share_a_rank_and_one_that_changes_nothing_is_folded()
    {
        var repairs = SheetFor(Compile(Island), "twin-1", "twin-2", "large", "printer").Repairs;

        Assert.Equal(
            [
                ["large"],
                ["twin-1", "twin-2"],
            ],
            repairs.Groups.Select(Names)
        );
        Assert.Equal("Restores 20 MW at Northfield.", repairs.Groups[0][0].Effect);
        Assert.Equal(
            ("at Northfield", "Restores 5 MW at Northfield."),
            (repairs.Groups[1][0].Place, repairs.Groups[1][0].Effect)
        );
        Assert.Equal(["printer"], Names(repairs.Lesser));
    }

    [Fact]
    public void Among_equal_repairs_the_one_that_restores_most_load_comes_first()
    {
        static RepairOption Tied(string id, double megawatts) =>
            new([id], new Estimate(5, 4, 6), Improves: [], RestoresLoad: true, TiedWithNext: true)
            {
                RestoredMw = megawatts,
            };

        var advice = new Advice(Estimate.Exact(9), [Tied("twin-1", 5), Tied("large", 20)], [], [], [], Sampling: null);

        var equals = Assert.Single(new AdviceSheet(advice, [], Compile(Island)).Repairs.Groups);
        Assert.Equal(["large", "twin-1"], equals.Select(line => line.Components[0]));
    }

    [Fact]
    public void A_next_failure_has_its_megawatts_its_chance_and_the_repair_that_would_make_it_harmless()
    {
        var model = Compile(Island.Replace("28MW", "24MW"));
        var failure = SheetFor(model, "twin-1")
            .Failures.Groups.SelectMany(group => group)
            .Single(line => line.Components[0] == "twin-2");

        Assert.Equal(("Sheds 4 MW at Northfield.", "To be safe, repair twin-1."), (failure.Effect, failure.Remedy));
        Assert.Equal(1 - Math.Exp(-24 / 1000.0), failure.Likelihood.Value, precision: 9);
    }

    [Fact]
    public void The_largest_new_loss_is_named_only_where_the_failures_shown_leave_it_out()
    {
        static NextFailure Ranked(string id) =>
            new(id, 0.1, Estimate.Exact(5), [], ShedsLoad: true, TiedWithNext: false);

        Contingency[] listed =
        [
            new("large", 0.1, ShedMw: 20, [], []),
            new("twin-1", 0.1, ShedMw: 3, [], []) { IsNewForSupply = true },
            new("twin-2", 0.1, ShedMw: 5, [], []) { IsNewForSupply = true },
        ];
        var advice = new Advice(Estimate.Exact(9), [], [Ranked("twin-1"), Ranked("twin-2")], [], [], Sampling: null);
        var sheet = new AdviceSheet(advice, listed, Compile(Island));

        Assert.Equal("twin-2", sheet.LargestNewLossBeyond(mostShown: 1).Component);
        Assert.Null(sheet.LargestNewLossBeyond(mostShown: 2));
    }

    [Fact]
    public void A_repair_names_the_microgrid_that_its_fault_has_islanded()
    {
        var repair = new RepairOption(["printer"], Estimate.Exact(1), [], RestoresLoad: false, TiedWithNext: false);
        var advice = new Advice(Estimate.Exact(9), [repair], [], [], [], Sampling: null);
        var sheet = new AdviceSheet(advice, [], Compile(Island))
        {
            Microgrids =
            [
                new("east", "East", OperatingMode.Island, IsAbnormal: true, Reason: "", Causes: ["printer"]),
                new("west", "West", OperatingMode.Island, IsAbnormal: true, Reason: "", Causes: ["large"]),
            ],
        };

        Assert.Equal("Clears a fault that leaves East islanded.", sheet.Repairs.Groups[0][0].Effect);
    }

    [Fact]
    public void On_a_feeder_a_repair_counts_the_customers_whom_it_restores()
    {
        var model = new CompiledModel(Repository.ReadExample("rbts-bus2/model.yaml"));
        var load = model.Source.Distribution.LoadPoints.First(point => point.Transformer is not null);

        var repair = SheetFor(model, load.Transformer).Repairs.Groups[0][0];

        var demand = AdviceWords.Megawatts(load.Demand.Megawatts);
        Assert.Equal($"Restores {demand} for {load.Customers} customers.", repair.Effect);
    }

    [Fact]
    public void A_turbine_in_its_usual_wind_needs_no_repair_and_makes_no_failure_new()
    {
        var model = new CompiledModel(Repository.ReadExample("demo/model.yaml"));

        var advice = Adviser.Advise(model, StartingState.Healthy, Forecast.Settings with { Samples = 50 });

        Assert.Empty(advice.Repairs);
        Assert.DoesNotContain(advice.Contingencies.Failures, failure => failure.IsNew);
    }

    [Fact]
    public void Grouping_keeps_every_option_once_and_in_order_and_joins_only_ties()
    {
        var random = new Random(7);
        for (var trial = 0; trial < 200; trial++)
        {
            int[] options = [.. Enumerable.Range(0, random.Next(12))];
            var isTied = Array.ConvertAll(options, _ => random.Next(2) == 0);
            var matters = Array.ConvertAll(options, _ => random.Next(4) > 0);

            var ranking = Ranking.Of(options, option => isTied[option], option => matters[option], option => option);

            // Two options have the same rank if no untied one stands between them.
            var expected = options
                .Where(option => matters[option])
                .GroupBy(option => isTied[..option].Count(tied => !tied));
            Assert.Equal(expected.Select(group => group.ToArray()), ranking.Groups.Select(group => group.ToArray()));
            Assert.Equal(options.Where(option => !matters[option]), ranking.Lesser);
        }
    }

    private static CompiledModel Compile(string yaml) => new(ModelFile.Parse(yaml).OrThrow());

    private static AdviceSheet SheetFor(CompiledModel model, params string[] down)
    {
        var advice = Adviser.Advise(model, StartingState.WithDown(down), Forecast.Settings);
        return new AdviceSheet(advice, advice.Contingencies.Failures, model);
    }

    private static string[] Names(IEnumerable<AdviceLine> lines) =>
        [.. lines.Select(line => string.Join('+', line.Components)).Order()];
}
