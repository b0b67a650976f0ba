using System.Net;
using Microsoft.Playwright;
using static DigitalTwin.Testing.RunningTwin;

namespace DigitalTwin.EndToEnd.Tests;

[Collection("Browser")]
public class DiagramTests
{
    private const int Side = 16;
    private const string AreaInMarkup = "<b>East</b>";

    // Judges the labels by the boxes that the browser has given them, and not by those that the script has planned.
    private const string FindLabelFaults = """
        async diagram => {
            await new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)));
            const labels = [...diagram.querySelectorAll("text")].map(text => ({
                text: text.textContent,
                box: text.getBoundingClientRect(),
                pixels: parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a,
            }));
            const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
            const faults = [];
            for (const [place, label] of labels.entries()) {
                if (label.pixels < 11) faults.push(`${label.text} has ${label.pixels} px`);
                const covered = labels.slice(0, place).filter(other => overlap(label.box, other.box));
                faults.push(...covered.map(other => `${label.text} overlaps ${other.text}`));
            }

            return faults;
        }
        """;

    [Fact]
    public async Task On_a_large_grid_it_shows_the_incident_and_its_labels_never_overlap_at_any_zoom()
    {
        await using var browser = await Browser.StartAsync();
        using var twin = await ServeAsync(Mesh());
        var page = await browser.OpenAsync($"{twin.Url}/diagram");
        var picture = page.Locator(".network");
        await Expect(picture.Locator(".area-name")).ToHaveTextAsync(["West", AreaInMarkup]);

        await twin.ReportAsync("router-3-3", "down");
        await Expect(picture).ToHaveAttributeAsync("data-detail", "symbols");
        await Expect(picture.Locator(".callout.danger")).ToHaveTextAsync("router-3-3 down");
        await Expect(picture.Locator(".callout.warning")).ToHaveTextAsync("rtu-3-3 cut off");
        await Expect(picture.Locator(".wire.ict.detour")).ToBeAttachedAsync();
        await Expect(picture.Locator(".area.warning")).ToHaveCountAsync(1);

        HashSet<string> details = [];
        var labelCount = 0;
        foreach (var (width, height) in new[] { (1280, 520), (3840, 2160) })
        {
            await page.SetViewportSizeAsync(width, height);
            await page.GetByRole(AriaRole.Button, new() { Name = "Whole" }).ClickAsync();
            for (var step = 0; step < 7; step++)
            {
                Assert.Empty(await page.Locator("grid-diagram").EvaluateAsync<string[]>(FindLabelFaults));
                labelCount += await picture.Locator("text").CountAsync();
                details.Add(await picture.GetAttributeAsync("data-detail"));
                await page.GetByLabel("Zoom in").ClickAsync();
            }
        }

        Assert.Equal(["areas", "lists", "names", "symbols"], details.Order());
        Assert.True(labelCount > Side * Side, $"Only {labelCount} labels were judged.");
    }

    [Fact]
    public async Task It_is_moved_picked_switched_and_lit_by_mouse_keyboard_and_address()
    {
        await using var browser = await Browser.StartAsync();
        using var twin = await ServeAsync(Mesh());
        await twin.ReportAsync("router-3-3", "down");
        var page = await browser.OpenAsync($"{twin.Url}/diagram?component=rtu-9-9");

        await PicksAndWalksAsync(page);
        await DragsAndComesBackAsync(page);
        await HidesLayersButNoFaultAsync(page);

        await page.GotoAsync($"{twin.Url}/diagram?service=west");
        await Expect(page.Locator(".lit-caption")).ToContainTextAsync("What west depends on");
        await Expect(page.Locator(".network.dimmed .wire.lit")).ToBeAttachedAsync();
        await Browser.InteractiveAsync(page);
        await page.Locator(".lit-caption").GetByText("Clear").ClickAsync();
        await Expect(page.Locator(".wire.lit")).ToHaveCountAsync(0);

        await page.GotoAsync($"{twin.Url}/diagram?failure=router-12-3&component=nothing");
        await Browser.InteractiveAsync(page);
        await Expect(page.Locator(".lit-caption")).ToContainTextAsync("east would be limited");
        await Expect(page.Locator(".callout.lit[data-id=rtu-12-3]")).ToContainTextAsync("would be cut off");
        await Expect(page.Locator(".differences .supposed[data-id=router-12-3]")).ToBeVisibleAsync();
        await Expect(page.Locator(".picked")).ToContainTextAsync("There is no component “nothing”.");
        await page.GetByText("All symbols").ClickAsync();
        await Browser.ExpectAccessibleAsync(page);
    }

    [Fact]
    public async Task The_map_is_kept_by_browsers_and_a_page_says_when_it_cannot_get_it()
    {
        await using var browser = await Browser.StartAsync();
        using var twin = await ServeAsync();
        var page = await browser.OpenAsync($"{twin.Url}/agents");
        await page.RouteAsync("**/diagram/maps/*", route => route.FulfillAsync(new() { Status = 503 }));

        await page.GotoAsync($"{twin.Url}/diagram");
        await Expect(page.Locator(".network")).ToContainTextAsync("could not be drawn: the twin answered 503");
        await page.UnrouteAllAsync();
        await Expect(page.Locator(".part[data-id=sw1]")).ToBeVisibleAsync();

        var before = await page.Locator("grid-diagram").GetAttributeAsync("data-map");
        using var map = await twin.Http.GetAsync(before);
        Assert.True(map.Headers.CacheControl is { Private: true, MaxAge.TotalDays: > 300 });
        Assert.Contains("\"sw1\"", await map.Content.ReadAsStringAsync());
        using var unknown = await twin.Http.GetAsync("diagram/maps/0");
        Assert.Equal(HttpStatusCode.NotFound, unknown.StatusCode);

        await File.WriteAllTextAsync(twin.ModelPath, Plant.Yaml.Replace("town", "city"));
        await Expect(page.Locator(".part[data-id=city]")).ToBeVisibleAsync();
    }

    private static async Task PicksAndWalksAsync(IPage page)
    {
        var title = page.Locator(".picked .title a");
        await Expect(title).ToHaveTextAsync("rtu-9-9");
        await Expect(page.Locator(".network .selected")).ToBeInViewportAsync();
        await Expect(page.GetByText("What if this fails now?")).ToHaveAttributeAsync("href", "what-if?id=rtu-9-9");

        await page.Locator(".part[data-id=router-9-9]").ClickAsync();
        await Expect(title).ToHaveTextAsync("router-9-9");
        await page.Locator(".picked .related").GetByText("fibre-9-9~10-9").PressAsync("Enter");
        await Expect(title).ToHaveTextAsync("fibre-9-9~10-9");

        await page.GetByLabel("Close").ClickAsync();
        await Expect(title).ToHaveCountAsync(0);
        await page.Locator("grid-diagram").PressAsync("Enter");
        await Expect(title).ToBeVisibleAsync();

        await page.GetByLabel("Find a component").FillAsync("Station 12-12");
        await page.GetByLabel("Find a component").PressAsync("Enter");
        await Expect(title).ToHaveTextAsync("router-12-12");
        await Expect(page.Locator(".part[data-id=router-12-12]")).ToBeInViewportAsync();
    }

    private static async Task DragsAndComesBackAsync(IPage page)
    {
        var router = page.Locator(".part[data-id=router-12-12]");
        var before = await router.BoundingBoxAsync();
        await page.Mouse.MoveAsync(300, 400);
        await page.Mouse.DownAsync();
        await page.Mouse.MoveAsync(400, 450, new() { Steps = 5 });
        await page.Mouse.UpAsync();
        await Wait.ForAsync(() => router.BoundingBoxAsync(), box => Math.Abs((box?.X ?? 0) - before.X - 100) < 2);
        await Expect(page.Locator(".picked .title a")).ToHaveTextAsync("router-12-12");

        await page.GetByLabel("Close").ClickAsync();
        await page.Locator("grid-diagram").PressAsync("Home");
        await Expect(page.Locator(".callout.danger")).ToHaveTextAsync("router-3-3 down");
    }

    private static async Task HidesLayersButNoFaultAsync(IPage page)
    {
        await page.GetByLabel("ICT", new() { Exact = true }).UncheckAsync();
        await Expect(page.Locator(".network .wire.ict, .network .part.ict")).ToHaveCountAsync(0);
        await Expect(page.Locator(".differences .danger[data-id=router-3-3]")).ToBeVisibleAsync();

        await page.GetByLabel("ICT", new() { Exact = true }).CheckAsync();
        await page.GetByLabel("Power", new() { Exact = true }).UncheckAsync();
        await Expect(page.Locator(".network .wire.power")).ToHaveCountAsync(0);
        await Expect(page.Locator(".part[data-id=router-3-4]")).ToBeVisibleAsync();
    }

    // A square mesh of stations in two areas. Each has a router and an RTU, and fibres run along the lines.
    private static string Mesh()
    {
        List<string> buses = [];
        List<string> branches = [];
        List<string> nodes = ["{id: ems, kind: server}"];
        List<string> links = ["{id: lan, from: ems, to: router-0-3}"];
        List<string>[] rtus =
        [
            [],
            [],
        ];
        for (var station = 0; station < Side * Side; station++)
        {
            var (column, row) = Math.DivRem(station, Side);
            var at = $"{column}-{row}";
            var isWest = column < Side / 2;
            buses.Add($"{{id: b{at}, substation: Station {at}, area: '{(isWest ? "West" : AreaInMarkup)}'}}");
            nodes.Add($"{{id: router-{at}, kind: router, substation: Station {at}}}, {{id: rtu-{at}, kind: sensor}}");
            links.Add($"{{id: drop-{at}, from: router-{at}, to: rtu-{at}}}");
            rtus[isWest ? 0 : 1].Add($"rtu-{at}");

            (int Column, int Row)[] onwards = [(column + 1, row), (column, row + 1)];
            foreach (var next in onwards.Where(next => Math.Max(next.Column, next.Row) < Side))
            {
                var to = $"{next.Column}-{next.Row}";
                branches.Add($"{{id: line-{at}~{to}, from: b{at}, to: b{to}, reactance: 0.1}}");
                links.Add($"{{id: fibre-{at}~{to}, from: router-{at}, to: router-{to}}}");
            }
        }

        return $$"""
            version: 1
            site: plant
            grid:
              buses: [{{string.Join(", ", buses)}}]
              branches: [{{string.Join(", ", branches)}}]
            ict:
              nodes: [{{string.Join(", ", nodes)}}]
              links: [{{string.Join(", ", links)}}]
            services:
              - {id: west, kind: quorum, hosts: [ems], limited: 100, endpoints: [{{string.Join(", ", rtus[0])}}]}
              - {id: east, kind: quorum, hosts: [ems], limited: 100, endpoints: [{{string.Join(", ", rtus[1])}}]}
            agents: [{id: anyone, heartbeat: 1h}]
            """;
    }
}
