using System.Text.Json;

namespace DigitalTwin.Reliability.Tests;

public class GeneratedModelTests
{
    public static TheoryData<int> Few => Seeds(6);

    public static TheoryData<int> Many => Seeds(24);

    [Fact]
    public void Service_states_and_load_shed_equal_the_plain_oracle()
    {
        HashSet<ServiceState> seen = [];
        for (var seed = 1; seed <= 150; seed++)
        {
            var model = RandomModels.Create(seed);
            var random = new Random(seed);
            for (var trial = 0; trial < 12; trial++)
            {
                var down = model
                    .Components.Where(_ => random.NextDouble() < 0.02 * trial)
                    .Select(part => part.Id)
                    .ToHashSet();
                var oracle = new PlainOracle(model, down);
                var actual = model.Assess([.. down]);
                Assert.Equal(model.Services.Select(service => (ServiceState)oracle.State(service.Id)), actual.States);
                var shed = oracle.ShedMw(
                    unit => unit.Capacity.Megawatts,
                    load => load.Demand.Megawatts * (load.Profile is null ? 1 : 0.7)
                );
                Assert.Equal(shed, actual.Shed().Values.Sum(power => power.Megawatts), 1e-5);
                seen.Add(actual.States[0]);
            }
        }

        Assert.Equal(3, seen.Count);
    }

    [Theory]
    [MemberData(nameof(Many))]
    [Trait("Speed", "Slow")]
    public void Every_method_projects_what_brute_force_does(int seed)
    {
        var model = RandomModels.Create(seed, failing: seed % 2 == 0 ? 5 : 7, modes: seed % 2 == 0);
        string[] down =
        [
            .. model
                .Components.Where(part => part.Outage.Mttf is not null)
                .Skip(seed % 5)
                .Take(seed % 3)
                .Select(part => part.Id),
        ];
        var truth = new BruteForce(model, down);
        var lolp = Enumerable.Range(0, 7).Select(hour => truth.Lolp(hour)).ToArray();
        var eens = truth.Eens(6);
        var resilience = model.Services.Select(service => truth.Resilience(service.Id, 6)).ToArray();

        foreach (var method in Enum.GetValues<Method>())
        {
            var projection = model.Project(method, start: StartingState.WithDown(down));
            Assert.All(projection.Adequacy.Lolp, (point, hour) => AssertAgrees(lolp[hour], point.ToEstimate(), 1e-7));
            AssertAgrees(eens, projection.Adequacy.EensMwh, 1e-5 * Math.Max(eens, 0.01));
            Assert.Equal(
                projection.Adequacy.EensMwh.Value,
                projection.Adequacy.Loads.Sum(load => load.EensMwh.Value),
                1e-5
            );

            Assert.All(projection.Services, (service, i) => AssertAgrees(resilience[i].R, service.R, 1e-7));
            Assert.All(projection.Services, (service, i) => AssertAgrees(resilience[i].RMop, service.RMop, 1e-7));
        }
    }

    [Theory]
    [MemberData(nameof(Few))]
    public void Every_method_finds_the_long_run_that_brute_force_does(int seed)
    {
        var model = RandomModels.Create(100 + seed);
        var truth = new BruteForce(model);
        var lolp = truth.LongRunLolp();
        var control = truth.Resilience("control", 1, from: 400);
        foreach (var method in Enum.GetValues<Method>())
        {
            var study = model.Studied(method, samples: 60);
            AssertAgrees(lolp, study.Adequacy.Lolp, 1e-7);
            AssertAgrees(control.R, study.Services[1].R, 1e-7);
            AssertAgrees(control.RMop, study.Services[1].RMop, 1e-7);
        }
    }

    [Theory]
    [MemberData(nameof(Few))]
    public void On_a_copper_plate_Lz_conditions_on_shared_switches(int seed)
    {
        var model = RandomModels.Create(200 + seed);
        var truth = new BruteForce(model);
        var settings = new EngineSettings
        {
            Method = Method.Lz,
            Network = NetworkModel.Copper,
            Horizon = new Duration(6),
        };
        var adequacy = Projector.Project(new CompiledModel(model), StartingState.Healthy, settings).Adequacy;
        Assert.All(adequacy.Lolp, point =>
            AssertExact(truth.Lolp(point.Hours, copper: true), point.ToEstimate(), 1e-7)
        );
        AssertExact(truth.Eens(6, copper: true), adequacy.EensMwh, 1e-4);
    }

    [Theory]
    [MemberData(nameof(Few))]
    public void A_truncated_enumeration_bounds_the_truth(int seed)
    {
        var model = RandomModels.Create(300 + seed);
        var settings = new EngineSettings
        {
            Method = Method.Enumerate,
            MaxOrder = 1,
            Horizon = new Duration(6),
        };
        var last = Projector.Project(new CompiledModel(model), StartingState.Healthy, settings).Adequacy.Lolp[^1];
        Assert.InRange(new BruteForce(model).Lolp(6), last.Low - 1e-9, last.High + 1e-9);
        Assert.True(last.High > last.Low);
    }

    [Theory]
    [MemberData(nameof(Few))]
    public void The_same_seed_gives_the_same_digits_on_any_number_of_threads(int seed)
    {
        var model = new CompiledModel(RandomModels.Create(400 + seed, failing: 25, modes: true));
        string Run(int threads, long stream)
        {
            var settings = new EngineSettings
            {
                Method = Method.Sample,
                Threads = threads,
                Seed = stream,
                Horizon = new Duration(6),
            };
            return JsonSerializer.Serialize(Projector.Project(model, StartingState.Healthy, settings))
                + JsonSerializer.Serialize(Study.Run(model, settings with { Samples = 8 }));
        }

        var alone = Run(1, seed);
        Assert.Equal(alone, Run(2, seed));
        Assert.Equal(alone, Run(5, seed));
        Assert.NotEqual(alone, Run(1, seed + 1));
    }

    [Fact]
    public void Following_changes_one_by_one_equals_the_plain_oracle()
    {
        for (var seed = 1; seed <= 60; seed++)
        {
            var model = seed % 3 == 0 ? UtilityModels.Create(100, seed) : RandomModels.Create(seed, modes: true);
            var random = new Random(seed);
            var compiled = new CompiledModel(model);
            var playback = new Playback(compiled, DateTimeOffset.UnixEpoch, DateTimeOffset.UnixEpoch.AddHours(1));
            var down = new HashSet<string>();
            var measured = new Dictionary<string, Duration>();
            for (var change = 0; change < 150; change++)
            {
                var id =
                    down.Count > random.Next(8)
                        ? down.ElementAt(random.Next(down.Count))
                        : compiled.Components[random.Next(compiled.Components.Count)].Id;
                var latency = random.Next(3) == 0 ? Duration.FromMilliseconds(random.Next(30)) : (Duration?)null;
                var fails = !down.Remove(id) && latency is null && down.Add(id);
                _ = latency is null ? measured.Remove(id) : (measured[id] = latency.Value) == latency;
                playback.Set(
                    compiled.IndexOf(id),
                    new ComponentStart
                    {
                        Health = fails ? Health.Down : Health.Up,
                        Readings = new Readings { Latency = latency },
                    }
                );

                var asMeasured = model.WithEach(part =>
                    part is IctComponent ict && measured.TryGetValue(part.Id, out var ms)
                        ? ict with
                        {
                            Latency = ms,
                        }
                        : part
                );
                var oracle = new PlainOracle(asMeasured, down);
                Assert.Equal(model.Services.Select(service => (ServiceState)oracle.State(service.Id)), playback.States);
            }
        }
    }
}
