using System.Text.RegularExpressions;

namespace DigitalTwin.EndToEnd.Tests;

public class MicrogridPageTests
{
    [Fact]
    public async Task Cutting_a_controllers_link_islands_its_microgrid_with_an_alarm_a_new_projection_and_a_history()
    {
        using var twin = await RunningTwin.DemoAsync("--microgrids");
        await using var browser = await Browser.StartAsync();
        var diagram = await browser.OpenAsync($"{twin.Url}/diagram");
        var page = await browser.OpenAsync($"{twin.Url}/microgrids");
        var card = page.Locator("[data-microgrid=mg3]");
        await diagram.GetByLabel("Find a component").FillAsync("link-mg3");
        await diagram.GetByLabel("Find a component").PressAsync("Enter");
        await diagram.Locator(".picked button:text-is('Repair')").ClickAsync();
        await Expect(card).ToContainTextAsync("Microgrid 3 is on the grid.");
        await Expect(card.Locator("[data-figure=lolp]")).ToHaveTextAsync(new Regex(@"^0($|\.00)"));

        await diagram.Locator(".picked button:text-is('Fail')").ClickAsync();
        await Expect(card)
            .ToContainTextAsync("Microgrid 3 is islanded: link-mg3 is down, so its controller cannot reach the DMS.");
        await Expect(card).ToContainTextAsync("0.30 of 0.5 MWh, reported");

        // Whether the island is short of power depends on the hour at which the test runs. Without its diesel it always
        // is.
        await diagram.GetByLabel("Find a component").FillAsync("diesel-3a");
        await diagram.GetByLabel("Find a component").PressAsync("Enter");
        await Expect(diagram.Locator(".picked .title")).ToContainTextAsync("diesel-3a");
        await diagram.Locator(".picked button:text-is('Fail')").ClickAsync();

        // At night its storage carries it for a while, and it is the chance of a loss that rises.
        var lostOrLikely = new Regex(@"^([0-9.]+ [kM]W|1|0\.[1-9]|0\.0[2-9])");
        await Expect(card.Locator("[data-figure=lost], [data-figure=lolp]")).ToHaveTextAsync(lostOrLikely);
        await Expect(page.Locator(".wire.islanded")).ToBeAttachedAsync();
        await Expect(page.Locator(".switch.is-open[data-id=poi-3]")).ToBeAttachedAsync();
        await page.GotoAsync($"{twin.Url}/alarms");
        await Expect(page.Locator("[data-alarm=link-mg3]")).ToContainTextAsync("Microgrid 3 is islanded.");

        var replay = await Tools.JsonAsync(
            "replay",
            Repository.Example("rbts-bus6-microgrids/model.yaml"),
            "--data",
            twin.Data,
            "--to",
            "now-1h",
            "--without",
            "dms",
            "--points",
            "0"
        );
        Assert.Equal(
            (6.5 + 11.3, 6.5),
            (
                Math.Round((double)replay["actual"]["microgrids"][2]["hoursIsland"], 1),
                Math.Round((double)replay["whatIf"]["microgrids"][2]["hoursIsland"], 1)
            )
        );
        Assert.True(
            (double)replay["whatIf"]["supply"]["energyLostMwh"] < (double)replay["actual"]["supply"]["energyLostMwh"]
        );
    }
}
