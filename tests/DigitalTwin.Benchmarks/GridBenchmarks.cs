using System.Diagnostics;
using DigitalTwin.Reliability;

namespace DigitalTwin.Benchmarks;

/// <summary>
/// Public grids as a new user runs them: <c>import matpower</c>, <c>init</c>, <c>serve</c>, and a report over MQTT that
/// the largest generator is down.
/// </summary>
internal static class GridBenchmarks
{
    private const int Runs = 3;

    // By the most buses for which they hold. Times are in seconds, and memory in megabytes.
    private static readonly Targets[] AllTargets =
    [
        new(Buses: 118, First: 0.1, Precise: 0.5, Contingencies: 0.1, Advice: 1, Memory: 1000),
        new(Buses: 300, First: 0.2, Precise: 1, Contingencies: 0.2, Advice: 2, Memory: 1000),
        new(Buses: 1354, First: 0.5, Precise: 2, Contingencies: 0.5, Advice: 4, Memory: 1000),
        new(Buses: 2383, First: 1, Precise: 5, Contingencies: 2, Advice: 10, Memory: 3000),
        new(Buses: int.MaxValue, First: 3, Precise: 20, Contingencies: 10, Advice: 40, Memory: 3000),
    ];

    /// <param name="cases">A folder of MATPOWER cases. Null leaves the group out.</param>
    public static Task LiveAsync(string cases) => ForEachCaseAsync(cases, FollowAsync);

    /// <inheritdoc cref="LiveAsync"/>
    public static Task StatesAsync(string cases) => ForEachCaseAsync(cases, (_, model, unit) =>
        {
            AgainstWarmSolver(model, unit);
            return Task.CompletedTask;
        });

    /// <param name="measure">Given the model's text, the model, and its largest generator.</param>
    public static async Task ForEachCaseAsync(string cases, Func<string, TwinModel, string, Task> measure)
    {
        if (cases is null)
        {
            await Console.Error.WriteLineAsync(
                "The public grids are left out. Give a folder of MATPOWER cases with --cases."
            );
            return;
        }

        foreach (var path in Directory.GetFiles(cases, "*.m").OrderBy(path => File.ReadLines(path).Count()))
        {
            using var folder = new TempFolder();
            await CommandAsync("import", "matpower", path, "--output", folder["model.yaml"]);
            await CommandAsync("init", folder["model.yaml"]);
            var model = ModelFile.Read(folder["model.yaml"]).OrThrow();
            var largest = model.Grid.Generators.MaxBy(unit => unit.Capacity.Megawatts).Id;
            await measure(await File.ReadAllTextAsync(folder["model.yaml"]), model, largest);
        }
    }

    public static async Task CommandAsync(params string[] arguments)
    {
        using var command = Child.GridTwin(arguments);
        if (await command.ExitAsync() != 0)
        {
            throw new InvalidOperationException(command.Log);
        }
    }

    // Each run has a twin of its own, because a twin remembers a state that it has met.
    private static async Task FollowAsync(string yaml, TwinModel model, string unit)
    {
        List<Response> responses = [];
        for (var run = 0; run < Runs; run++)
        {
            using var twin = await RunningTwin.ServeAsync(yaml);
            responses.Add(await OutageFollower.FollowAsync(twin, model, unit));
        }

        var buses = model.Grid.Buses.Count;
        var targets = AllTargets.First(targets => buses <= targets.Buses);
        void Row(string what, Func<Response, double> seconds, double target, string detail = "")
        {
            var all = responses.Select(seconds).ToArray();
            AtMost(what, Percentile(all, 0.5), target, "s", $"{all.Min():0.00} to {all.Max():0.00} s{detail}");
        }

        Row($"{buses:N0} buses, {unit} down: first projection", response => response.First, targets.First);
        Row(
            "LOLP ±5 % and EENS ±10 %",
            response => response.Precise,
            targets.Precise,
            $"; EENS {responses[0].EensMwh} MWh"
        );
        Row(
            "The N-1 list",
            response => response.Contingencies,
            targets.Contingencies,
            $"; {model.Components.Count():N0} components"
        );
        Row("Advice", response => response.Advice, targets.Advice);
        AtMost("Memory", responses.Max(response => response.Megabytes), targets.Memory, "MB", "peak");
    }

    // Both find the shed of the same single outages on one thread. The twin also splits it among the loads.
    private static void AgainstWarmSolver(TwinModel model, string unit)
    {
        const int MostStates = 300;
        var grid = model with { Ict = new IctNetwork(), Services = [], Couplings = [], Agents = [] };
        var start = StartingState.WithDown(unit);
        var settings = new EngineSettings { Threads = 1 };
        (double Ms, ContingencyList List) Run() =>
            Once(() => ContingencyAnalysis.Run(new CompiledModel(grid), start, settings));

        // A run of many seconds warms itself up.
        var (listMs, list) = Run();
        listMs = listMs < 5000 ? Warm(Run, runs: 3).Ms : listMs;

        string[] outages =
        [
            .. grid.Components.Where(part => part is not Load && part.Id != unit).Select(part => part.Id),
        ];
        new Random(1).Shuffle(outages);
        using var solver = new WarmSolver(grid.Grid);
        var presentMw = solver.ShedMw([unit]);
        var twinMs = listMs / list.Examined;
        var work = $"{model.Grid.Buses.Count:N0} buses: one outage against warm-started GLOP";
        if (double.IsNaN(presentMw))
        {
            Console.WriteLine($"| {work} | {twinMs:0.000} ms | | GLOP found no first solution |");
            return;
        }

        var listed = list.Failures.ToDictionary(failure => failure.Component, failure => failure.ShedMw);
        var clock = Stopwatch.StartNew();
        var added = outages
            .Take(MostStates)
            .TakeWhile(_ => clock.Elapsed.TotalSeconds < 10)
            .ToDictionary(outage => outage, outage => solver.ShedMw([unit, outage]) - presentMw);
        var solverMs = clock.Elapsed.TotalMilliseconds / added.Count;

        // The list leaves out what adds less than a hundredth to a present shed.
        var solved = added.Where(one => !double.IsNaN(one.Value)).ToArray();
        var compared = solved.Where(one => listed.ContainsKey(one.Key) || one.Value > 0.01 * presentMw);
        var differenceMw = compared
            .Select(one => Math.Abs(one.Value - listed.GetValueOrDefault(one.Key)))
            .DefaultIfEmpty()
            .Max();
        AtLeast(
            work,
            solverMs / twinMs,
            1,
            "times",
            $"{twinMs:0.000} ms against {solverMs:0.00} ms; GLOP solved {solved.Length} of {added.Count}, and agrees to {differenceMw:0.0000} MW"
        );
    }

    private sealed record Targets(
        int Buses,
        double First,
        double Precise,
        double Contingencies,
        double Advice,
        double Memory
    );
}
