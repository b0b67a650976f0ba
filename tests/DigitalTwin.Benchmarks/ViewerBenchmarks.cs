using System.Diagnostics;
using System.Net.WebSockets;
using Microsoft.Playwright;

namespace DigitalTwin.Benchmarks;

internal static class ViewerBenchmarks
{
    private const int Changes = 100;

    // The viewers stand for other machines. So the browser gets only idle time, and the hub clients do not parse what
    // they read.
    public static async Task CrowdAsync()
    {
        using var playwright = await Playwright.CreateAsync();
        var (alone, _) = await LiveBenchmarks.FollowAsync(1000, Changes);
        using var twin = await RunningTwin.ServeAsync(UtilityModels.Yaml(1000));
        await using var browser = await playwright.Chromium.LaunchAsync(Chromium.Options());
        for (var page = 0; page < 10; page++)
        {
            await (await browser.NewPageAsync()).GotoAsync(twin.Url);
        }

        using var done = new CancellationTokenSource();
        var clients = Enumerable.Range(0, 100).Select(_ => DrainAsync(twin, done.Token)).ToArray();
        await Wait.ForAsync(
            () => twin.Http.GetStringAsync("metrics"),
            metrics => metrics.Contains("gridtwin_viewers 110")
        );
        await LeaveIdleTimeToAsync(browser);
        var watched = await Follower.FollowAsync(twin, UtilityModels.Create(1000), Changes);
        void Compare(string work, Func<Delays, double> delay, double target) =>
            Report(
                work,
                watched.Select(delay),
                target,
                $"; p99 {Percentile(alone.Select(delay), 0.99):#,0} ms with no viewers"
            );
        Compare("1,000 components, 100 hub clients and 10 dashboards: report to hub", delay => delay.State, 100);
        Compare("Its projection with R to ±0.005", delay => delay.Precise, 2000);
        Compare("Its advice", delay => delay.Advice, 6000);
        await done.CancelAsync();
        await Task.WhenAll(clients).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public static async Task LeaveIdleTimeToAsync(IBrowser browser)
    {
        var processes = await (await browser.NewBrowserCDPSessionAsync()).SendAsync("SystemInfo.getProcessInfo");
        foreach (var process in processes.Value.GetProperty("processInfo").EnumerateArray())
        {
            using var chrt = new Child(
                Programs.Need("chrt", "util-linux"),
                "--idle",
                "--all-tasks",
                "--pid",
                "0",
                $"{process.GetProperty("id")}"
            );
            await chrt.ExitAsync();

            // Where Linux groups processes by session, it weighs only the groups against each other.
            if (
                $"/proc/{process.GetProperty("id")}/autogroup" is var group
                && File.Exists(group)
                && !(await File.ReadAllTextAsync(group)).Contains("nice 19")
            )
            {
                await File.WriteAllTextAsync(group, "19");
            }
        }
    }

    public static async Task LargeDashboardAsync()
    {
        using var playwright = await Playwright.CreateAsync();
        using var twin = await RunningTwin.ServeAsync(UtilityModels.Yaml(10_000));
        await using var browser = await playwright.Chromium.LaunchAsync(Chromium.Options());
        var page = await browser.NewPageAsync();
        var clock = Stopwatch.StartNew();
        var times = new List<double>();
        await page.GotoAsync(twin.Url);
        await page.WaitForSelectorAsync("[data-interactive=yes]");
        var opened = clock.Elapsed.TotalSeconds;
        foreach (var node in UtilityModels.Create(10_000).Ict.Nodes.Where((_, i) => i % 100 == 0).Take(20))
        {
            foreach (var (status, shows) in new[] { ("down", true), ("up", false) })
            {
                clock.Restart();
                await twin.ReportAsync(node.Id, status, site: "utility");
                await page.WaitForFunctionAsync(
                    "([id, shows]) => !!document.querySelector(`.differences .danger[data-id='${id}']`) === shows",
                    new object[] { node.Id, shows }
                );
                times.Add(clock.Elapsed.TotalMilliseconds);
            }
        }

        Report(
            "10,000 components: report to the dashboard's diagram",
            times,
            1000,
            $"; the first page opened in {opened:0.0} s"
        );
    }

    private static async Task DrainAsync(RunningTwin twin, CancellationToken stop)
    {
        using var socket = new ClientWebSocket { Options = { Proxy = null } };
        await socket.ConnectAsync(new Uri($"{twin.Url.Replace("http", "ws")}/hubs/twin"), stop);
        await socket.SendAsync(
            "{\"protocol\":\"json\",\"version\":1}\u001e"u8.ToArray(),
            WebSocketMessageType.Text,
            true,
            stop
        );
        for (var buffer = new byte[1 << 17]; ; )
        {
            await socket.ReceiveAsync(buffer, stop);
        }
    }
}
