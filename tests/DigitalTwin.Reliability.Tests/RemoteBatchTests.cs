using System.Text;

namespace DigitalTwin.Reliability.Tests;

public class RemoteBatchTests
{
    [Theory]
    [InlineData("demo/model.yaml", 200)]
    [InlineData("rts79/model.yaml", 100)]
    [InlineData("rts-wind-dsr/model.yaml", 12)]
    [InlineData("rbts-bus2/model.yaml", 40_000)]
    [InlineData("rbts-bus6-microgrids/model.yaml", 60)]
    [InlineData("ieee34-microgrids/model.yaml", 60)]
    [Trait("Speed", "Slow")]
    public void Workers_that_fail_or_hang_change_no_digit_of_a_study_or_a_projection(string example, int years)
    {
        var model = new CompiledModel(
            Repository.ReadExample(example) with
            {
                TimeZone = TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin"),
            }
        );
        var start = StartingState.WithDown(model.Components[1].Id) with
        {
            Time = new DateTimeOffset(2026, 7, 1, 16, 0, 0, TimeSpan.Zero),
        };
        var settings = new EngineSettings { Method = Method.Sample, Threads = 1 };

        Assert.Equal(
            ExactJson.Write(model.Source),
            ExactJson.Write(ExactJson.Read<TwinModel>(ExactJson.Write(model.Source)))
        );
        AssertSame(settings with { Samples = years }, one => Study.Run(model, one));
        AssertSame(settings with { Samples = 6000 }, one => Projector.Project(model, start, one));
        AssertSame(settings with { Samples = 200 }, one =>
        {
            List<Projection> all = [];
            Projector.ProjectEach(
                model,
                [.. Enumerable.Range(0, 12).Select(hour => start with { Time = start.Time.Value.AddHours(hour) })],
                one,
                all.Add
            );
            return all;
        });
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void Workers_change_no_digit_with_groups_batteries_storage_hazards_crews_and_expected_times()
    {
        const string WithBackup = """
            ict:
              nodes: [{id: host, kind: server}, {id: router, kind: router, poweredBy: site, battery: 2h, recharge: 5h}]
              links: [{id: fibre, from: host, to: router}]
            couplings: [{element: plant, controller: router, hosts: [host]}]
            riskGroups: [{id: tower, members: [line, fibre], mttf: 9000h, mttr: 9h}]
            hazards: [{id: storm, kinds: [branch], failureRateFactor: 10}]
            grid:
              buses: [{id: a}, {id: b}]
              branches: [{id: line, from: a, to: b, reactance: 0.1, mttf: 900h, mttr: 5h}]
              generators: [{id: plant, bus: a, capacity: 20MW, mttf: 900h, mttr: 9h}]
              loads: [{id: town, bus: a, demand: 10MW}, {id: site, bus: b, demand: 1MW}]
              storage: [{id: store, bus: a, power: 5MW, capacity: 10MWh}]

            """;
        var model = new CompiledModel(Read(WithBackup));
        var settings = new EngineSettings { Threads = 1 };
        Assert.Contains("backup power", Projector.Project(model, StartingState.Healthy, settings).Adequacy.Detail);
        AssertSame(settings, one => Projector.Project(model, StartingState.Healthy, one));

        var withCrews = new CompiledModel(
            Read(
                WithBackup
                    + "crews: [{id: fitters, count: 1, kinds: [branch, generator]}]\n"
                    + "defaults: {generator: {repair: {distribution: lognormal, sigma: 0.5}}}"
            )
        );
        var start = new StartingState { Hazards = [new("storm", new(2), new(8))] }
            .With(
                "line",
                new()
                {
                    Health = Health.Down,
                    DownFor = new(1),
                    BackIn = new(3),
                }
            )
            .With("store", new() { Readings = new() { Charge = 0.4 } });
        AssertSame(settings with { Samples = 20_000 }, one => Projector.Project(withCrews, start, one));
        AssertSame(settings with { Samples = 2000 }, one => Study.Run(withCrews, one));
    }

    private static void AssertSame<T>(EngineSettings settings, Func<EngineSettings, T> run)
    {
        string Digits(EngineSettings one) => Encoding.UTF8.GetString(ExactJson.Write(run(one)));
        var alone = Digits(settings);
        var workers = new Workers();

        // This machine may finish before a worker is ready, which proves nothing.
        for (var tries = 0; tries < 50 && (workers.Drawn == 0 || workers.Redone == 0); tries++)
        {
            Assert.Equal(alone, Digits(settings with { Workers = workers }));
        }

        Assert.True(
            workers is { Drawn: > 0, Redone: > 0 },
            $"{workers.Drawn} batches were drawn, and {workers.Redone} redone."
        );
    }

    private sealed class Workers : IWorkers
    {
        public int Drawn { get; private set; }

        public int Redone { get; private set; }

        public IReadOnlyList<IWorker> Threads { get; } =
        [new Faithful(), new Lost(hangs: false), new Lost(hangs: true)];

        public void Count(bool wasRedone) => _ = wasRedone ? Redone++ : Drawn++;
    }

    private sealed class Faithful : IWorker
    {
        private CompiledModel _copy;

        public Task<byte[][]> DrawAsync(CompiledModel model, IReadOnlyList<BatchRequest> orders, CancellationToken stop)
        {
            _copy ??= new CompiledModel(ExactJson.Read<TwinModel>(ExactJson.Write(model.Source)));
            return Task.FromResult(
                orders
                    .Where(order => order.Count > 0)
                    .Select(order =>
                        ExactJson.Read<Job>(ExactJson.Write(order.Job)).Prepare(_copy)(order.First, order.Count)
                    )
                    .ToArray()
            );
        }
    }

    private sealed class Lost(bool hangs) : IWorker
    {
        public Task<byte[][]> DrawAsync(
            CompiledModel model,
            IReadOnlyList<BatchRequest> orders,
            CancellationToken stop
        ) =>
            orders[0].Count == 0 ? Task.FromResult<byte[][]>([])
            : hangs ? new TaskCompletionSource<byte[][]>().Task.WaitAsync(stop)
            : Task.FromException<byte[][]>(new IOException("Lost."));
    }
}
