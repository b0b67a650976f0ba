namespace DigitalTwin.Reliability.Tests;

/// <summary>
/// Storage on the transmission grid, against timelines worked out by hand, closed forms and a plain program.
/// </summary>
public class GridStorageTests
{
    private const string Store = "{id: store, bus: b, power: 10MW, capacity: 20MWh}";

    private static readonly EngineSettings HalfHours = new() { Horizon = new(8), Step = new(0.5) };

    public static TheoryData<int> Some => Seeds(12);

    [Theory]
    [InlineData("power: 10MW, capacity: 20MWh", 2, 60)]
    [InlineData("power: 4MW, capacity: 20MWh", 0, 60)]
    [InlineData("power: 50MW, capacity: 25MWh, efficiency: 0.8", 2, 60)]
    [InlineData("power: 10MW, capacity: 50MWh, least: 5MWh, usual: 20MWh", 1.5, 65)]
    public void Storage_carries_the_load_until_it_is_empty(string keys, double firstLossAt, double eensMwh)
    {
        var adequacy = Project(Grid($"{{id: store, bus: b, {keys}}}"), StartingState.WithDown("line"));
        Assert.Equal(firstLossAt, adequacy.Lolp.First(point => point.Value == 1).Hours);
        AssertExact(eensMwh, adequacy.EensMwh, 1e-6);
    }

    [Fact]
    public void Storage_recharges_only_from_what_is_spare_and_can_reach_it()
    {
        // The line has 2 MW to spare, of which half arrives, so four hours put back 4 MWh. Half of that comes out.
        var model = Grid("{id: store, bus: b, power: 10MW, capacity: 20MWh, efficiency: 0.5}", line: ", rating: 12MW");
        var start = new StartingState { Planned = [new("line", new(0), new(2)), new("line", new(6), new(7))] };
        Assert.Equal((20 - 10) + (10 - 2), Project(model, start, samples: 10).EensMwh.Value, 1e-6);
    }

    [Fact]
    public void The_storage_that_would_last_longest_goes_first()
    {
        // Taking the small one first would leave too little power for the second hour.
        var model = Grid(
            "{id: small, bus: b, power: 10MW, capacity: 10MWh}, {id: large, bus: b, power: 10MW, capacity: 40MWh}",
            load: ", profile: peak",
            more: "profiles: [{id: peak, step: 1h, values: [1, 2, 0, 0, 0, 0, 0, 0, 0]}]"
        );
        Assert.Equal(0, Project(model, StartingState.WithDown("line")).EensMwh.Value, 1e-6);
    }

    [Fact]
    public void Storage_shaves_a_daily_peak_that_the_generators_cannot_serve()
    {
        // Each day lacks 10 MW for six hours, and the night refills the store.
        var model = Grid(Store, load: ", profile: day", more: "profiles: [{id: day, step: 6h, values: [1, 1, 4, 1]}]");
        var study = Study.Run(model, new() { Samples = 3 }).Adequacy;
        Assert.Equal(365 * 40, study.EensMwhPerYear.Value, 1e-3);
        Assert.Equal(365 * 4, study.LoleHoursPerYear.Value, 1e-3);
    }

    [Fact]
    public void The_long_run_counts_only_the_part_of_each_outage_beyond_the_storage()
    {
        // It refills within minutes, so nearly every outage finds it full.
        var model = Grid(
            "{id: store, bus: b, power: 5GW, capacity: 50MWh}",
            line: ", mttf: 90h, mttr: 10h",
            plantMw: 6000
        );
        AssertAgrees(0.1 * Math.Exp(-5.0 / 10), Study.Run(model, new() { Samples = 300 }).Adequacy.Lolp);
    }

    [Fact]
    public void A_projection_loses_load_if_the_repair_outlasts_the_storage()
    {
        var adequacy = Project(Grid(Store, line: ", mttr: 3h"), StartingState.WithDown("line"));
        AssertAgrees(10 * 3 * (Math.Exp(-2.0 / 3) - Math.Exp(-8.0 / 3)), adequacy.EensMwh);
    }

    [Fact]
    public void The_present_state_says_what_storage_gives_and_for_how_long()
    {
        var model = Grid(Store);
        Assessment After(double hours, double? charge = null) =>
            new(
                model,
                StartingState
                    .Healthy.With("line", new() { Health = Health.Down, DownFor = new(hours) })
                    .With("store", new() { Readings = new() { Charge = charge } })
            );

        Assert.Equal(new Discharge("store", 10, 15, 1.5), After(0.5).Discharging.Single());
        Assert.Empty(After(0.5).Shed());
        Assert.Equal(10, After(3).Shed()["town"].Megawatts);
        Assert.Equal(new Discharge("store", 10, 5, 0.5), After(3, charge: 0.25).Discharging.Single());
        Assert.Equal(10, After(0, charge: 0).Shed()["town"].Megawatts);
    }

    [Fact]
    public void A_charge_that_was_reported_some_time_ago_has_been_drained_since()
    {
        var start = StartingState
            .Healthy.With("line", new() { Health = Health.Down, DownFor = new(1) })
            .With(
                "store",
                new()
                {
                    Age = new(0.25),
                    Readings = new() { Charge = 0.5 },
                }
            );
        Assert.Equal(7.5, new Assessment(Grid(Store), start).Discharging.Single().EnergyMwh, 1e-6);
    }

    [Fact]
    public void A_unit_that_is_lost_now_is_not_dated_back_to_an_old_fault_elsewhere()
    {
        var model = new CompiledModel(
            Read(
                """
                ict: {nodes: [{id: spare, kind: server}]}
                grid:
                  buses: [{id: b}]
                  generators: [{id: farm, bus: b, capacity: 60MW, units: 2}]
                  loads: [{id: town, bus: b, demand: 80MW}]
                  storage: [{id: store, bus: b, power: 50MW, capacity: 200MWh}]
                """
            )
        );
        var start = StartingState
            .Healthy.With("spare", new() { Health = Health.Down, DownFor = new(72) })
            .With("farm", new() { Readings = new() { UnitsDown = 1 } });
        Assert.Equal(new Discharge("store", 20, 200, 10), new Assessment(model, start).Discharging.Single());
    }

    [Theory]
    [InlineData(1, OperatingMode.Island)]
    [InlineData(3, OperatingMode.Shutdown)]
    public void A_bus_with_storage_is_an_island_until_that_is_empty(double hoursDown, OperatingMode mode)
    {
        var start = StartingState.Healthy.With("line", new() { Health = Health.Down, DownFor = new(hoursDown) });
        Assert.Equal(mode, new NetworkState(Grid(Store), start, takenOut: []).ModeOfGridBus("b"));
    }

    [Fact]
    public void Storage_that_has_lost_its_control_gives_nothing()
    {
        var model = Grid(
            Store,
            more: "ict: {nodes: [{id: rtu, kind: controller}]}\ncouplings: [{element: store, controller: rtu}]"
        );
        AssertExact(80, Project(model, StartingState.WithDown("line", "rtu")).EensMwh, 1e-6);
        Assert.Equal(["rtu", "store"], Failures(model, "line").Select(failure => failure.Component).Order());
    }

    [Fact]
    public void The_list_of_single_failures_says_how_long_storage_keeps_a_loss_off()
    {
        var line = Failures(Grid(Store)).Single(failure => failure.Component == "line");
        Assert.Equal((10, 2, "town"), (line.ShedMw, line.AfterHours, line.Loads.Single()));
        Assert.Empty(Failures(Grid("{id: store, bus: b, power: 10MW, capacity: 100MWh}")));

        var store = Assert.Single(Failures(Grid(Store), "line"));
        Assert.Equal(("store", 10, null), (store.Component, store.ShedMw, store.AfterHours));
    }

    [Fact]
    public void An_exact_method_is_refused_with_the_reason()
    {
        var settings = HalfHours with { Method = Method.Lz };
        var error = Assert.Throws<InputException>(() =>
            Projector.Project(Grid(Store), StartingState.Healthy, settings)
        );
        Assert.Contains("the storage 'store' can run empty", error.Message);
    }

    [Fact]
    public void A_spare_of_the_grids_storage_stands_on_the_grid()
    {
        var doubled = new CompiledModel(Grid(Store).Source.WithSpare("store"));
        AssertExact(40, Project(doubled, StartingState.WithDown("line")).EensMwh, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Some))]
    [Trait("Speed", "Slow")]
    public void On_a_congested_grid_storage_gives_the_least_and_takes_the_most_that_sheds_least(int seed)
    {
        const double NudgeMw = 0.01;
        var random = new Random(seed);
        var plain = CongestedGrids.Create(5, seed);
        Storage[] storage =
        [
            .. Enumerable
                .Range(0, 6)
                .Select(index => new Storage(
                    plain.Grid.Buses[random.Next(plain.Grid.Buses.Count)],
                    new(random.Next(10, 90)),
                    100
                )
                {
                    Id = $"s{index}",
                }),
        ];
        var model = new CompiledModel(plain with { Grid = plain.Grid with { Storage = storage } });
        var partial = 0;
        for (var trial = 0; trial < 10; trial++)
        {
            var down = plain
                .Grid.Branches.Where(_ => random.NextDouble() < 0.03 * trial)
                .Select(line => line.Id)
                .ToHashSet();
            var scenario = new Scenario(model, StartingState.WithDown([.. down, .. storage.Select(store => store.Id)]));
            var outcome = new StructureFunction(scenario).Evaluate(scenario.Start);
            var dispatcher = new StorageDispatcher(scenario, new LoadSchedule(scenario, 0));
            var (outputMw, _) = dispatcher.Dispatch(
                scenario.Start,
                outcome,
                hours: 0,
                canGive: [0, 1, 2],
                canTake: [3, 4, 5]
            );

            double ShedWith(IEnumerable<double> outputs) => PlainShedMw(plain, down, storage, [.. outputs]);

            // The storage that is used sheds least. The rest could not save a twentieth of its power.
            var leastMw = ShedWith(storage.Select((store, index) => outputMw[index] > 0 ? store.Power.Megawatts : 0));
            var withAllMw = ShedWith(storage.Select((store, index) => index < 3 ? store.Power.Megawatts : 0));
            var unusedMw = storage[..3].Where((_, index) => outputMw[index] == 0).Sum(store => store.Power.Megawatts);
            Assert.InRange(leastMw - withAllMw, -1e-3, (0.05 * unusedMw) + 1e-3);
            Assert.Equal(leastMw, ShedWith(outputMw), 1e-3);
            for (var index = 0; index < storage.Length; index++)
            {
                var isAtLimit = outputMw[index] == (index < 3 ? 0 : -storage[index].Power.Megawatts);

                // Where load is shed, more charging might go through by shifting that shed, which is not allowed.
                if (!isAtLimit && (index < 3 || leastMw < 1e-6))
                {
                    var nudged = outputMw.Select((mw, other) => other == index ? mw - NudgeMw : mw);
                    Assert.True(
                        ShedWith(nudged) > ShedWith(outputMw) + 1e-7,
                        $"{storage[index].Id} could do with less."
                    );
                    partial++;
                }
            }
        }

        Assert.True(partial > 0, "No storage was ever held back.");
    }

    // Storage that gives is a generator here, and storage that takes is a load.
    private static double PlainShedMw(TwinModel model, HashSet<string> down, Storage[] storage, double[] outputMw)
    {
        var units = storage.Zip(outputMw, (store, mw) => new Generator
            {
                Id = store.Id,
                Bus = store.Bus,
                Capacity = new(Math.Max(0, mw)),
            });
        var loads = storage.Zip(outputMw, (store, mw) => new Load
            {
                Id = $"{store.Id}-in",
                Bus = store.Bus,
                Demand = new(Math.Max(0, -mw)),
            });
        var grid = model.Grid with
        {
            Generators = [.. model.Grid.Generators, .. units],
            Loads = [.. model.Grid.Loads, .. loads],
        };
        return new PlainOracle(model with { Grid = grid }, down).ShedMw(
            unit => unit.Capacity.Megawatts,
            load => load.Demand.Megawatts
        );
    }

    private static IReadOnlyList<Contingency> Failures(CompiledModel model, params string[] down) =>
        ContingencyAnalysis.Run(model, StartingState.WithDown(down), HalfHours).Failures;

    private static AdequacyProjection Project(CompiledModel model, StartingState start, int? samples = null) =>
        Projector.Project(model, start, HalfHours with { Samples = samples }).Adequacy;

    private static CompiledModel Grid(
        string storage,
        string line = "",
        string load = "",
        string more = "",
        int plantMw = 30
    ) =>
        new(
            Read(
                $$"""
                grid:
                  buses: [{id: a}, {id: b}]
                  branches: [{id: line, from: a, to: b, reactance: 0.1{{line}} }]
                  generators: [{id: plant, bus: a, capacity: {{plantMw}}MW}]
                  loads: [{id: town, bus: b, demand: 10MW{{load}} }]
                  storage: [{{storage}}]
                {{more}}
                """
            )
        );
}
