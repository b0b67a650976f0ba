using System.Net;
using DigitalTwin.Host.Server;
using Microsoft.Extensions.Logging;
using Microsoft.Playwright;

namespace DigitalTwin.EndToEnd.Tests;

[Collection("Browser")]
public class AlarmPageTests
{
    private const string Markup = "<img src=x onerror=alert(1)>";

    [Fact]
    public async Task An_operator_acknowledges_and_shelves_and_markup_stays_text()
    {
        await using var browser = await Browser.StartAsync();
        using var twin = await RunningTwin.ServeAsync(
            Plant.Yaml.Replace("rtu1", $"\"{Markup}\"").Replace("name: Plant", $"name: {Markup}")
                + NotificationTests.Quick
        );
        var page = await browser.OpenAsync($"{twin.Url}/alarms");
        await twin.ReportAsync(Markup, "down", agent: Markup);
        var alarm = page.Locator(".alarm");
        await Expect(alarm).ToContainTextAsync($"{Markup} is down");
        foreach (
            var (action, field, state) in new[]
            {
                ("Acknowledge", "Comment, if any", "Acknowledged"),
                ("Shelve", "Reason", "Shelved"),
            }
        )
        {
            await alarm.GetByText($"{action}…").ClickAsync();
            await alarm.GetByLabel(field).FillAsync($"{Markup} {action}");
            await page.Keyboard.PressAsync("Enter");
            await Expect(alarm.Locator("[data-state]")).ToHaveTextAsync(state);
            await Expect(page.Locator("[data-log] tbody tr").First)
                .ToContainTextAsync($"by a local operator: {Markup} {action}");
        }

        foreach (
            var path in (string[])
                ["alarms", "", "advice", "agents", "replay", $"component?id={Uri.EscapeDataString(Markup)}"]
        )
        {
            await page.GotoAsync($"{twin.Url}/{path}");
            await Browser.InteractiveAsync(page);
            await Expect(page.Locator("main")).ToContainTextAsync(Markup);
            await Expect(page.Locator("img")).ToHaveCountAsync(0);
        }
    }

    [Theory]
    [InlineData(ColorScheme.Light)]
    [InlineData(ColorScheme.Dark)]
    public async Task No_page_has_a_serious_accessibility_fault_in_mid_incident(ColorScheme scheme)
    {
        await using var browser = await Browser.StartAsync();
        using var twin = await RunningTwin.DemoAsync();
        var page = await browser.OpenAsync(twin.Url, scheme);
        await Expect(page.Locator(".alarm").First).ToBeVisibleAsync();
        foreach (
            var path in (string[])
                [
                    "",
                    "alarms",
                    "advice",
                    "contingencies",
                    "diagram",
                    "replay",
                    "plan",
                    "rates",
                    "agents",
                    "wall",
                    "supply",
                    "services",
                    "what-if?id=router-3",
                    "service?id=voltage-control",
                    "component?id=router-5",
                    "nowhere",
                ]
        )
        {
            await page.GotoAsync($"{twin.Url}/{path}");
            await Browser.InteractiveAsync(page);
            await Expect(page.Locator("progress")).ToHaveCountAsync(0);
            await Expect(page.GetByText("This page has failed")).ToHaveCountAsync(0);
            await Browser.ExpectAccessibleAsync(page);
        }
    }

    [Fact]
    public async Task Closed_pages_leave_no_subscriber_behind()
    {
        await using var browser = await Browser.StartAsync();
        using var folder = new TempFolder();
        var settings = new ServerSettings(new(ModelFile.Parse(Plant.Yaml).OrThrow()), "model.yaml", folder.Path)
        {
            Urls = ["http://127.0.0.1:0"],
            Mqtt = new IPEndPoint(IPAddress.Loopback, 0),
            LogLevel = LogLevel.None,
        };
        await using var server = await TwinServer.StartAsync(settings);
        var page = await browser.OpenAsync(server.Urls[0]);
        for (var refresh = 0; refresh < 5; refresh++)
        {
            await page.ReloadAsync();
            await Browser.InteractiveAsync(page);
        }

        await Wait.UntilAsync(() => server.Twin.Snapshots.Viewers == 1);
        await page.GotoAsync("about:blank");
        await Wait.UntilAsync(() => server.Twin.Snapshots.Viewers == 0);
    }
}
