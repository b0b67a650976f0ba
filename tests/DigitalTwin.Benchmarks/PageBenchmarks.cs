using System.Diagnostics;
using Microsoft.Playwright;

namespace DigitalTwin.Benchmarks;

/// <summary>The dashboard's pages on the public grid of 1,354 buses, with its largest generator down.</summary>
internal static class PageBenchmarks
{
    private const int Visits = 3;
    private const double OpenTargetSeconds = 1.5;

    // Of one core, for all the open pages together.
    private const double IdleTargetPercent = 2;
    private static readonly TimeSpan IdleTime = TimeSpan.FromSeconds(20);

    /// <param name="cases">A folder of MATPOWER cases. Null leaves the group out.</param>
    public static async Task RunAsync(string cases)
    {
        var source = cases is null ? null : Directory.GetFiles(cases, "*1354*.m").FirstOrDefault();
        if (source is null)
        {
            await Console.Error.WriteLineAsync("The pages are left out. --cases must hold the case of 1,354 buses.");
            return;
        }

        using var folder = new TempFolder();
        await GridBenchmarks.CommandAsync("import", "matpower", source, "--output", folder["model.yaml"]);
        await GridBenchmarks.CommandAsync("init", folder["model.yaml"]);
        var model = ModelFile.Read(folder["model.yaml"]).OrThrow();
        var units = model.Grid.Generators.OrderByDescending(unit => unit.Capacity.Megawatts).ToArray();

        var yaml = await File.ReadAllTextAsync(folder["model.yaml"]);
        using var twin = await RunningTwin.ServeAsync(
            yaml.Replace("id: control-room,", "id: control-room, heartbeat: 1d,")
        );
        await twin.ReportAsync(units[0].Id, "down", agent: "control-room", site: model.Site);
        await twin.WhenAsync(now => now["advice"]?["advice"]["repairs"].AsArray().Count > 0);

        // Those that start calculations come last, so that these do not count against the others.
        string[] livePages = ["", "wall", "alarms", "contingencies", "diagram", "services", "supply", "agents"];
        string[] ofOneThing = [$"service?id={model.Services[0].Id}", $"component?id={units[0].Id}"];
        string[] calculating = ["plan", "rates", "replay", $"what-if?id={units[1].Id}", "advice"];
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(Chromium.Options());
        await MeasureIdleCostAsync(twin, browser, [.. livePages, .. ofOneThing]);
        await MeasureOpeningAsync(twin, browser, [.. livePages, .. ofOneThing, .. calculating]);
    }

    private static async Task MeasureOpeningAsync(RunningTwin twin, IBrowser browser, string[] paths)
    {
        foreach (var path in paths)
        {
            List<double> seconds = [];
            for (var visit = 0; visit < Visits; visit++)
            {
                // Each page has a context of its own, and so nothing in its cache.
                var page = await browser.NewPageAsync();
                var clock = Stopwatch.StartNew();
                await OpenAsync(page, twin, path);
                seconds.Add(clock.Elapsed.TotalSeconds);
                await page.CloseAsync();
            }

            var work = $"1,354 buses: /{path.Split('?')[0]} is open and live";
            AtMost(
                work,
                Percentile(seconds, 0.5),
                OpenTargetSeconds,
                "s",
                $"median of {Visits}; slowest {seconds.Max():0.00} s"
            );
        }
    }

    // While nothing changes, the twin still publishes a snapshot every two seconds.
    private static async Task MeasureIdleCostAsync(RunningTwin twin, IBrowser browser, string[] paths)
    {
        var alone = await QuietPercentOfCoreAsync(twin);
        List<IPage> pages = [];
        long bytes = 0;
        foreach (var path in paths)
        {
            var page = await browser.NewPageAsync();
            page.WebSocket += (_, socket) =>
                socket.FrameReceived += (_, frame) => Interlocked.Add(ref bytes, frame.Binary?.Length ?? 0);
            await OpenAsync(page, twin, path);
            pages.Add(page);
        }

        await Task.Delay(IdleTime);
        Interlocked.Exchange(ref bytes, 0);
        var watched = await QuietPercentOfCoreAsync(twin);
        var bytesEachSecond = Interlocked.Read(ref bytes) / IdleTime.TotalSeconds / pages.Count;
        AtMost(
            $"1,354 buses: what {pages.Count} open pages cost the twin while nothing changes",
            Math.Max(0, watched - alone),
            IdleTargetPercent,
            "% of a core",
            $"{alone:0.0} % with none; {bytesEachSecond:0} bytes a second to each"
        );
        await Task.WhenAll(pages.Select(page => page.CloseAsync()));
    }

    // The forecasts are refreshed every minute. The lower quartile of short spells leaves that work out.
    private static async Task<double> QuietPercentOfCoreAsync(RunningTwin twin)
    {
        var spell = TimeSpan.FromSeconds(2);
        List<double> percents = [];
        while (percents.Count < IdleTime / spell)
        {
            var before = twin.Process.ProcessorSeconds;
            await Task.Delay(spell);
            percents.Add(100 * (twin.Process.ProcessorSeconds - before) / spell.TotalSeconds);
        }

        return Percentile(percents, 0.25);
    }

    private static async Task OpenAsync(IPage page, RunningTwin twin, string path)
    {
        await page.GotoAsync($"{twin.Url}/{path}");
        await page.WaitForSelectorAsync("[data-interactive=yes]");
    }
}
