using System.Text.RegularExpressions;
using Microsoft.Playwright;

namespace DigitalTwin.EndToEnd.Tests;

/// <summary>The overview, the tables and the search box on a model of 200 services, of which one has failed.</summary>
[Collection("Browser")]
public sealed class ManyServicesPageTests(ManyServicesPageTests.Incident incident)
    : IClassFixture<ManyServicesPageTests.Incident>
{
    [Fact]
    public async Task The_overview_puts_the_failed_service_first_folds_the_rest_and_fits_a_laptop()
    {
        var page = await incident.OpenAsync("");
        await page.SetViewportSizeAsync(1280, 720);
        var rows = page.Locator("[data-service]");
        await Expect(page.Locator("[data-failed]")).ToContainTextAsync("rtu-137 is down");
        await Expect(page.Locator("[data-means]")).ToContainTextAsync("District 137 has failed");
        await Expect(page.Locator("[data-first]")).ToContainTextAsync("Repair rtu-137");
        await Expect(rows).ToHaveCountAsync(10);
        await Expect(rows.First).ToContainTextAsync("District 137");
        await Expect(page.Locator(".alarm")).ToBeInViewportAsync();
        Assert.Equal(720, await page.EvaluateAsync<int>("document.documentElement.scrollHeight"));

        await page.GetByRole(AriaRole.Button, new() { Name = "190 more, all normal" }).ClickAsync();
        await Expect(rows).ToHaveCountAsync(Districts.Count);
        await Browser.ExpectAccessibleAsync(page);

        await rows.First.Locator("a.name").ClickAsync();
        await Expect(page).ToHaveURLAsync($"{incident.Url}/?service=d137");
        await Expect(rows.First.Locator("a.name")).ToHaveAttributeAsync("aria-current", "true");
        await page.Locator("[data-next] .what a").First.ClickAsync();
        await Expect(page).ToHaveURLAsync(new Regex(@"/\?failure=sw-\d$"));
        await page.Locator("[data-next] [aria-current]").ClickAsync();
        await Expect(page).ToHaveURLAsync($"{incident.Url}/");
    }

    [Fact]
    public async Task A_long_table_is_paged_sorted_filtered_and_exported_as_shown()
    {
        var page = await incident.OpenAsync("services");
        var names = page.Locator("tbody th");
        await Expect(names).ToHaveCountAsync(25);
        await Expect(names.First).ToHaveTextAsync("District 137");

        await page.GetByRole(AriaRole.Button, new() { Name = "Service", Exact = true }).ClickAsync();
        await Expect(page.Locator("th[aria-sort=ascending]")).ToHaveTextAsync("Service");
        await page.GetByLabel("Next page").ClickAsync();
        await Expect(names.First).ToHaveTextAsync("District 25");

        await page.GetByLabel("Filter: Services").FillAsync("district normal 19");
        await Expect(page.Locator(".extent")).ToContainTextAsync("filtered from 200");
        var shown = await names.AllInnerTextsAsync();
        var download = await page.RunAndWaitForDownloadAsync(() => page.GetByLabel("Export CSV").ClickAsync());

        var lines = await File.ReadAllLinesAsync(await download.PathAsync());
        Assert.Equal("services.csv", download.SuggestedFilename);
        Assert.StartsWith("Service,State,R,", lines[0]);
        Assert.Equal(["District 19", "District 119", "District 190"], shown.Take(3));
        Assert.Equal(shown, lines.Skip(1).Select(line => line.Split(',')[0]));
    }

    [Fact]
    public async Task The_keyboard_alone_reaches_a_service_a_what_if_and_an_alarm()
    {
        var page = await incident.OpenAsync("agents");
        var results = page.Locator(".search .result b");

        await page.Keyboard.PressAsync("/");
        await page.Keyboard.TypeAsync("district 42");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page).ToHaveURLAsync($"{incident.Url}/service?id=d42");

        await page.Keyboard.PressAsync("Control+k");
        await page.Keyboard.TypeAsync("SW-3");
        await Expect(results.First).ToHaveTextAsync("sw-3");
        await Browser.ExpectAccessibleAsync(page);
        await PressAsync(page, "ArrowDown", "ArrowRight", "Enter");
        await Expect(page.Locator("[data-effect]")).ToContainTextAsync("and 18 more would fail");

        await page.Keyboard.PressAsync("/");
        await page.Keyboard.TypeAsync("rtu-137");
        await Expect(results).ToHaveTextAsync(["rtu-137", "Alarm on rtu-137", "drop-137"]);
        await PressAsync(page, "ArrowDown", "ArrowDown", "Enter");
        await Expect(page.Locator(".first-is-sought .alarm")).ToContainTextAsync("rtu-137 is down");
        await Expect(page.Locator(".alarm").GetByLabel("Report")).ToHaveAttributeAsync("href", "report?alarm=A1");

        await page.Keyboard.PressAsync("/");
        await page.Keyboard.TypeAsync("nothing like it");
        await Expect(page.Locator(".search .results")).ToContainTextAsync("No component, service or alarm");
        await page.Keyboard.PressAsync("Escape");
        await Expect(page.Locator(".search .results")).ToBeHiddenAsync();
    }

    [Fact]
    public async Task The_wall_fills_every_screen_and_has_no_small_print()
    {
        const string SmallestText = """
            Math.min(...[...document.querySelectorAll(':is(.briefing, .tiles) :is(h2, p, li, .text, .detail)')]
                .filter(text => text.checkVisibility())
                .map(text => parseFloat(getComputedStyle(text).fontSize)))
            """;
        var page = await incident.OpenAsync("wall");
        await Expect(page.Locator(".tiles .states li").First).ToContainTextAsync("District 137");
        foreach (var height in (int[])[720, 1080, 2160])
        {
            await page.SetViewportSizeAsync(height * 16 / 9, height);
            var wall = await page.Locator(".wall").BoundingBoxAsync();

            Assert.InRange(wall.Y + wall.Height, 0.98 * height, height);
            Assert.InRange(await page.EvaluateAsync<double>(SmallestText), 0.023 * height, height);
            await Expect(page.GetByText("1 unacknowledged")).ToBeInViewportAsync(new() { Ratio = 1 });
        }
    }

    private static async Task PressAsync(IPage page, params string[] keys)
    {
        foreach (var key in keys)
        {
            await page.Keyboard.PressAsync(key);
        }
    }

    /// <summary>One twin and one browser for all these tests, none of which changes the twin.</summary>
    public sealed class Incident : IAsyncLifetime
    {
        private Browser _browser;
        private RunningTwin _twin;

        public string Url => _twin.Url;

        public async ValueTask InitializeAsync()
        {
            _twin = await RunningTwin.ServeAsync(Districts.Yaml);
            await _twin.ReportAsync("rtu-137", "down");
            await _twin.WhenAsync(snapshot => snapshot["alarms"].AsArray().Count > 0);
        }

        // The browser starts within a test, which is skipped if there is none.
        public async Task<IPage> OpenAsync(string path)
        {
            _browser ??= await Browser.StartAsync();
            return await _browser.OpenAsync($"{Url}/{path}");
        }

        public async ValueTask DisposeAsync()
        {
            _twin?.Dispose();
            if (_browser is not null)
            {
                await _browser.DisposeAsync();
            }
        }
    }
}
