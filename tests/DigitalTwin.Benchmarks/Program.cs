using DigitalTwin.Benchmarks;

var casesAt = Array.IndexOf(args, "--cases");
var cases = casesAt >= 0 ? args.ElementAtOrDefault(casesAt + 1) : null;
string[] chosen = [.. args.Where((_, place) => cases is null || place < casesAt || place > casesAt + 1)];
(string Name, Func<Task> Run)[] groups =
[
    ("engines", EngineBenchmarks.RunAsync),
    ("grids", () => GridBenchmarks.LiveAsync(cases)),
    ("states", () => GridBenchmarks.StatesAsync(cases)),
    ("imports", () => ImportBenchmarks.RunAsync(cases)),
    ("risks", () => RiskBenchmarks.RunAsync(cases)),
    ("feeders", FeederBenchmarks.RunAsync),
    ("sampling", SamplingBenchmarks.RunAsync),
    ("live", LiveBenchmarks.DemoAsync),
    ("scale", LiveBenchmarks.ScaleAsync),
    ("viewers", ViewerBenchmarks.CrowdAsync),
    ("changes", () => ChangeBenchmarks.RunAsync(cases)),
    ("dashboard", ViewerBenchmarks.LargeDashboardAsync),
    ("pages", () => PageBenchmarks.RunAsync(cases)),
    ("diagram", () => DiagramBenchmarks.RunAsync(cases)),
    ("ingest", IngestBenchmarks.RunAsync),
    ("agent", AgentBenchmarks.RunAsync),
    ("replay", ReplayBenchmarks.RunAsync),
    ("workers", FaultBenchmarks.WorkersAsync),
    ("faults", FaultBenchmarks.FaultsAsync),
    ("pair", FaultBenchmarks.PairAsync),
    ("soak", IngestBenchmarks.SoakAsync),
];
if (chosen.Except(groups.Select(group => group.Name)).Any())
{
    Console.Error.WriteLine(
        $"Name any of these groups, or none for all: {string.Join(' ', groups.Select(group => group.Name))}."
    );
    return 2;
}

Console.WriteLine("| Work | Measured | Target | Baseline or detail |\n| --- | --- | --- | --- |");
foreach (var (_, run) in groups.Where(group => chosen.Length == 0 || chosen.Contains(group.Name)))
{
    await run();
}

return 0;
