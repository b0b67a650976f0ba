using System.Diagnostics;
using System.Text;
using System.Text.Json;

namespace DigitalTwin.Benchmarks;

/// <summary>What risk groups, batteries and storage add to whole commands on the public grid of 1,354 buses.</summary>
internal static class RiskBenchmarks
{
    private const int Runs = 3;
    private const int Ducts = 200;
    private const int Stores = 20;

    /// <param name="cases">A folder of MATPOWER cases. Null leaves the group out.</param>
    public static async Task RunAsync(string cases)
    {
        var path = cases is null ? null : Directory.GetFiles(cases, "*1354*.m").FirstOrDefault();
        if (path is null)
        {
            await Console.Error.WriteLineAsync(
                "The risks are left out. Give a folder with the 1,354-bus case with --cases."
            );
            return;
        }

        using var folder = new TempFolder();
        var plain = folder["model.yaml"];
        await GridBenchmarks.CommandAsync("import", "matpower", path, "--output", plain);
        await GridBenchmarks.CommandAsync("init", plain);
        var model = ModelFile.Read(plain).OrThrow();
        var withRisks = folder.Write("risks.yaml", WithDuctsAndBatteries(model));
        var withStorage = folder.Write("storage.yaml", WithStorage(model));
        var largest = model.Grid.Generators.MaxBy(unit => unit.Capacity.Megawatts).Id;

        await CompareAsync(
            "`project` on 1,354 buses with 200 risk groups and a battery at every router, against neither",
            plain,
            withRisks
        );
        await CompareAsync("The same with the largest generator down", plain, withRisks, "--down", largest);
        await CompareAsync("`project` with 20 stores of 100 MW for four hours, against none", plain, withStorage);
    }

    // Each duct holds two fibres. A router is fed by the load at its bus, or else by a random one.
    private static string WithDuctsAndBatteries(TwinModel model)
    {
        var random = new Random(1);
        var loadsByBus = model.Grid.Loads.ToLookup(load => load.Bus);
        var yaml = new StringBuilder("extends: model.yaml\nict:\n  nodes:\n");
        foreach (var router in model.Ict.Nodes.Where(node => node.Kind == ComponentKind.Router))
        {
            var load = loadsByBus[router.Id["router-".Length..]].FirstOrDefault()
                ?? model.Grid.Loads[random.Next(model.Grid.Loads.Count)];
            yaml.AppendLine(
                provider: null,
                $"    - {{id: {router.Id}, poweredBy: {load.Id}, battery: 4h, recharge: 10h}}"
            );
        }

        yaml.AppendLine("riskGroups:");
        var fibres = model.Ict.Links.Where(link => link.Outage.Mttf is not null);
        foreach (var (duct, pair) in fibres.Chunk(2).Take(Ducts).Index())
        {
            yaml.AppendLine(
                provider: null,
                $"  - {{id: duct-{duct}, members: [{pair[0].Id}, {pair[1].Id}], mttf: 20y, mttr: 24h}}"
            );
        }

        return yaml.ToString();
    }

    private static string WithStorage(TwinModel model)
    {
        var largestLoads = model.Grid.Loads.OrderByDescending(load => load.Demand.Megawatts).Take(Stores);
        var stores = largestLoads.Select(load =>
            $"    - {{id: store-{load.Bus}, bus: {load.Bus}, power: 100MW, capacity: 400MWh, efficiency: 0.93}}\n"
        );
        return "extends: model.yaml\ngrid:\n  storage:\n" + string.Concat(stores);
    }

    // The two take turns, so that a change in the machine's speed falls on both.
    private static async Task CompareAsync(string work, string plain, string variant, params string[] options)
    {
        List<Run> before = [];
        List<Run> after = [];
        for (var run = 0; run < Runs; run++)
        {
            before.Add(await ProjectAsync(plain, options));
            after.Add(await ProjectAsync(variant, options));
        }

        var plainSeconds = Percentile(before.Select(run => run.Seconds), 0.5);
        var seconds = Percentile(after.Select(run => run.Seconds), 0.5);
        var detail = $"{seconds:0.0} s against {plainSeconds:0.0} s; EENS {after[0].Eens} against {before[0].Eens} MWh";
        AtMost(work, seconds / plainSeconds, 3, "times", detail);
    }

    private static async Task<Run> ProjectAsync(string model, string[] options)
    {
        var clock = Stopwatch.StartNew();
        using var command = Child.GridTwin(["project", model, "--json", .. options]);
        if (await command.ExitAsync() != 0)
        {
            throw new InvalidOperationException(command.Log);
        }

        var seconds = clock.Elapsed.TotalSeconds;
        using var json = JsonDocument.Parse(command.Output);
        var eens = json.RootElement.GetProperty("adequacy").GetProperty("eensMwh");
        double Part(string key) => eens.GetProperty(key).GetDouble();

        return new Run(seconds, $"{Part("value"):0} ({Part("low"):0} to {Part("high"):0})");
    }

    private sealed record Run(double Seconds, string Eens);
}
