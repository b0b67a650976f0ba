using System.Text.RegularExpressions;
using Microsoft.Playwright;

namespace DigitalTwin.EndToEnd.Tests;

/// <summary>What an operator asks and tells the twin on its pages: what-ifs, repair times and hazards.</summary>
[Collection("Browser")]
public class OperatorPageTests
{
    private static readonly string Yaml =
        Plant.Yaml[..Plant.Yaml.IndexOf("agents:", StringComparison.Ordinal)]
        + "agents: [{id: anyone, heartbeat: 1d}]\n"
        + "hazards: [{id: storm, kinds: [switch], failureRateFactor: 50}]\n";

    [Fact]
    public async Task One_click_shows_a_failure_beside_the_present_and_leaves_the_twin_alone()
    {
        await using var browser = await Browser.StartAsync();
        using var twin = await RunningTwin.ServeAsync(Yaml);
        await twin.ReportAsync("sw2", "up");
        var before = await twin.WhenAsync("sw2", "up");
        var page = await browser.OpenAsync($"{twin.Url}/component?id=sw2");
        ILocator Cells(string row) => page.Locator($"[data-row='{row}'] .number span");

        await page.GetByText("What if this fails now?").ClickAsync();
        await Expect(page.Locator("[data-effect]")).ToContainTextAsync("It would shed 4 MW at bus b");
        await Expect(Cells("State")).ToHaveTextAsync(["Normal", "Limited"]);
        await Expect(Cells("Time to restore")).ToHaveTextAsync(["–", "about 8 h"]);
        await Expect(Cells("LOLP").Last).ToHaveTextAsync("1");
        var after = await twin.GetAsync();
        Assert.Equal(((long)before["revision"], "up"), ((long)after["revision"], RunningTwin.Status(after, "sw2")));

        await twin.ReportAsync("g1", "down");
        await Expect(page.Locator("[data-outdated]")).ToBeVisibleAsync();
        await page.GetByText("Calculate again").ClickAsync();
        await Expect(Cells("Load lost")).ToHaveTextAsync(["4 MW", "10 MW"]);

        await twin.ReportAsync("sw2", "down");
        await Expect(page.Locator("[data-what-if]")).ToContainTextAsync("It is down already");
        await page.GotoAsync($"{twin.Url}/what-if?id=sw22");
        await Expect(page.Locator("main")).ToContainTextAsync("Did you mean 'sw2'?");
    }

    [Fact]
    public async Task An_expected_time_and_a_hazard_are_entered_shown_and_withdrawn()
    {
        await using var browser = await Browser.StartAsync();
        using var twin = await RunningTwin.ServeAsync(Yaml);
        await twin.ReportAsync("sw2", "down");
        var overview = await browser.OpenAsync(twin.Url);
        var timeToRestore = overview.Locator("[data-figure=restore]");
        await Expect(overview.Locator("[data-figure=lost]")).ToHaveTextAsync("4 MW");
        await Expect(timeToRestore).ToHaveTextAsync("about 8 h");

        var page = await browser.OpenAsync($"{twin.Url}/component?id=sw2");
        await page.GetByText("Expected back…").ClickAsync();
        await SubmitAsync(page);
        await Expect(page.GetByText("Enter a date and a time.")).ToBeVisibleAsync();
        await page.GetByLabel("At", new() { Exact = true }).FillAsync(FromNow(minutes: 30));
        await page.GetByLabel("Comment, such as the crew").FillAsync("Crew 4 is there");
        await SubmitAsync(page);
        await Expect(page.Locator("[data-expected]")).ToContainTextAsync("Crew 4 is there");
        await Expect(timeToRestore).ToHaveTextAsync("within 1 h");
        await page.GetByText("Withdraw the time").ClickAsync();
        await Expect(timeToRestore).ToHaveTextAsync("about 8 h");

        await page.GetByRole(AriaRole.Link, new() { Name = "Advice" }).ClickAsync();
        await page.GetByText("Put in force…").ClickAsync();
        await SubmitAsync(page);
        await Expect(page.GetByText("Enter until when it is in force.")).ToBeVisibleAsync();
        await page.GetByLabel("Until").FillAsync(FromNow(minutes: 300));
        await Browser.ExpectAccessibleAsync(page);
        await SubmitAsync(page);
        await Expect(page.Locator("[data-hazards]")).ToContainTextAsync("The hazard storm is in force");
        await Expect(overview.Locator(".notice")).ToContainTextAsync("The hazard storm is in force");
        await overview.GetByLabel("Banners in full").ClickAsync();
        await Expect(overview.Locator(".notice span")).ToHaveCSSAsync("white-space", "normal");
        await page.GetByText("Call off").ClickAsync();
        await Expect(overview.Locator(".notice")).ToHaveCountAsync(0);
    }

    // Parts skip the snapshots that do not concern them. One that named too few inputs would fall behind.
    [Fact]
    public async Task Pages_that_were_open_through_an_incident_read_as_if_just_opened()
    {
        string[] paths = ["", "wall", "alarms", "advice", "contingencies", "services", "component?id=sw2"];
        await using var browser = await Browser.StartAsync();
        using var twin = await RunningTwin.ServeAsync(Yaml);
        var openPages = await Task.WhenAll(paths.Select(path => browser.OpenAsync($"{twin.Url}/{path}")));
        var freshPage = await browser.OpenAsync(twin.Url);

        await twin.ReportAsync("rtu1", "down");
        await twin.ReportAsync("sw2", "down");
        await twin.WhenAsync(snapshot => snapshot["alarms"].AsArray().Count > 0);
        await twin.ReportAsync("rtu1", "up");
        await twin.WhenAsync("rtu1", "up");

        foreach (var openPage in openPages)
        {
            await freshPage.GotoAsync(openPage.Url);
            await Browser.InteractiveAsync(freshPage);
            await Wait.ForAsync(
                () => Task.WhenAll(TextAsync(openPage), TextAsync(freshPage)),
                texts => texts[0] == texts[1]
            );
            await Expect(openPage.Locator("main")).ToContainTextAsync(new Regex("sw2|g1"));
        }
    }

    private static string FromNow(int minutes) =>
        DateTime.UtcNow.AddMinutes(minutes).ToString("yyyy-MM-ddTHH:mm", null);

    private static Task SubmitAsync(IPage page) => page.Locator("form.asking button[type=submit]").ClickAsync();

    // The diagram's labels, and a component's past week, depend on when the page was opened.
    private static async Task<string> TextAsync(IPage page)
    {
        var cards = await page.Locator("main :is(.card:not(.diagram, :has(.timeline)), .notice, .basis)")
            .AllInnerTextsAsync();
        return string.Join('\n', cards);
    }
}
