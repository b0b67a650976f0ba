using System.Diagnostics;
using System.Text.RegularExpressions;
using Microsoft.Playwright;

namespace DigitalTwin.Benchmarks;

/// <summary>The diagram of public grids, in a real browser on the twin's own machine.</summary>
internal static partial class DiagramBenchmarks
{
    // The targets hold up to this size. Larger grids get this many times as long.
    private const int MostBusesOfTargets = 1354;
    private const double AllowanceForLarger = 4;

    private const double OpeningSeconds = 1.5;
    private const double ReportMs = 300;
    private const double FramesEachSecond = 30;

    private const int Openings = 5;
    private const int Faults = 10;
    private const string Drawn = "[data-interactive=yes] .network[data-state=drawn]";

    // Drags the diagram round a circle, by one step in every frame, and returns the frames a second.
    private const string PanScript = """
        async diagram => {
            const nextFrame = () => new Promise(requestAnimationFrame);
            const start = await nextFrame();
            let frames = 0;
            for (let now = start; now - start < 3000; now = await nextFrame()) {
                const angle = frames / 25;
                diagram.pan(12 * Math.cos(angle), 12 * Math.sin(angle));
                frames++;
            }

            return (1000 * frames) / (performance.now() - start);
        }
        """;

    /// <param name="cases">A folder of MATPOWER cases. Null leaves the group out.</param>
    public static Task RunAsync(string cases) =>
        GridBenchmarks.ForEachCaseAsync(cases, (yaml, model, _) => MeasureAsync(yaml, model));

    [GeneratedRegex("diagram/maps/[0-9a-f]+")]
    private static partial Regex MapAddress();

    private static async Task MeasureAsync(string yaml, TwinModel model)
    {
        var buses = model.Grid.Buses.Count;
        var allowance = buses > MostBusesOfTargets ? AllowanceForLarger : 1;
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(Chromium.Options());
        using var twin = await RunningTwin.ServeAsync(yaml);

        var clock = Stopwatch.StartNew();
        await twin.Http.GetByteArrayAsync(MapAddress().Match(await twin.Http.GetStringAsync("diagram")).Value);
        var layout = $"the layout was ready {clock.Elapsed.TotalSeconds:0.0} s after the twin";

        // A twin in service hears its agents before its first fault. This also compiles the benchmark's own MQTT
        // client.
        await twin.ReportAsync(model.Ict.Nodes[0].Id, "up", site: model.Site);
        await twin.WhenAsync(snapshot =>
            !(bool)snapshot["blind"] && (long?)snapshot["advice"]?["revision"] == (long)snapshot["revision"]
        );

        List<double> seconds = [];
        for (var opening = 0; opening < Openings; opening++)
        {
            await using var visitor = await NewVisitorAsync(browser);
            var fresh = await visitor.NewPageAsync();
            clock.Restart();
            await OpenAsync(fresh, twin.Url);
            seconds.Add(clock.Elapsed.TotalSeconds);
        }

        var opened = $"median of {Openings} with an empty cache; the first took {seconds[0]:0.0} s; {layout}";
        var target = allowance * OpeningSeconds;
        AtMost($"{buses:#,0} buses: the overview opens, drawn and live", Percentile(seconds, 0.5), target, "s", opened);

        var page = await (await NewVisitorAsync(browser)).NewPageAsync();
        await OpenAsync(page, twin.Url);
        var times = await FollowReportsAsync(twin, page, model);
        var ofFirst = $"; the first fault after the start took {times[0]:0} ms";
        Report("A report reaches its diagram", times, allowance * ReportMs, ofFirst);

        await twin.WhenAsync(snapshot => (long?)snapshot["advice"]?["revision"] == (long)snapshot["revision"]);
        await OpenAsync(page, $"{twin.Url}/diagram");
        await MeasurePanningAsync(page);
    }

    private static Task<IBrowserContext> NewVisitorAsync(IBrowser browser) =>
        browser.NewContextAsync(
            new()
            {
                ViewportSize = new() { Width = 1920, Height = 1080 },
            }
        );

    private static async Task OpenAsync(IPage page, string url)
    {
        await page.GotoAsync(url, new() { WaitUntil = WaitUntilState.Commit });
        await page.WaitForFunctionAsync("drawn => document.querySelector(drawn)", Drawn);
    }

    private static async Task<List<double>> FollowReportsAsync(RunningTwin twin, IPage page, TwinModel model)
    {
        const string HasSign =
            "([id, shows]) => !!document.querySelector(`.differences .danger[data-id='${id}']`) === shows";
        var routers = model.Ict.Nodes.Where(node => node.Kind == ComponentKind.Router).ToArray();
        List<double> times = [];
        for (var fault = 0; fault < Faults; fault++)
        {
            var router = routers[fault * routers.Length / Faults].Id;
            foreach (var status in new[] { "down", "up" })
            {
                var clock = Stopwatch.StartNew();
                await twin.ReportAsync(router, status, site: model.Site);
                await page.WaitForFunctionAsync(HasSign, new object[] { router, status == "down" });
                times.Add(clock.Elapsed.TotalMilliseconds);
            }
        }

        return times;
    }

    // Each level of detail paints other things, so the slowest of them counts.
    private static async Task MeasurePanningAsync(IPage page)
    {
        const int ZoomSteps = 9;
        var diagram = page.Locator("grid-diagram");
        Dictionary<string, double> slowest = [];
        for (var step = 0; step < ZoomSteps; step++)
        {
            var frames = await diagram.EvaluateAsync<double>(PanScript);
            var detail = await page.Locator(".network").GetAttributeAsync("data-detail");
            slowest[detail] = Math.Min(frames, slowest.GetValueOrDefault(detail, double.PositiveInfinity));
            await page.GetByLabel("Zoom in").ClickAsync();
        }

        var byDetail = string.Join(", ", slowest.Select(level => $"{level.Key} {level.Value:0}"));
        AtLeast(
            "Panning at 1920×1080, at its slowest zoom",
            slowest.Values.Min(),
            FramesEachSecond,
            "frames/s",
            byDetail
        );
    }
}
