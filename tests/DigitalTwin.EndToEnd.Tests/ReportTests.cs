using System.Globalization;
using System.Net;
using System.Net.Http.Json;
using Deque.AxeCore.Playwright;
using DigitalTwin.History;
using DigitalTwin.Host.Demo;
using DigitalTwin.Reliability;
using Microsoft.Playwright;

namespace DigitalTwin.EndToEnd.Tests;

/// <summary>Incident reports, from the real command and in a real browser.</summary>
[Collection("Browser")]
public class ReportTests
{
    private const string Markup = "<script>alert(1)</script> & <b>sons</b>";

    [Fact]
    public async Task An_alarm_that_has_left_the_list_is_reported_with_who_did_what()
    {
        await using var browser = await Browser.StartAsync();
        const string Additions = """

            hazards: [{id: storm, kinds: [switch], failureRateFactor: 50}]
            alarms:
              - {id: service-failed, onDelay: 0s, offDelay: 0s}
              - {id: service-limited, enabled: false}
              - {id: load-lost, enabled: false}
              - {id: r, enabled: false}
              - {id: r-mop, enabled: false}
              - {id: lolp, enabled: false}
              - {id: lolp-ratio, enabled: false}
              - {id: eens-ratio, enabled: false}
              - {id: supply-margin, enabled: false}
            """;
        using var twin = await RunningTwin.ServeAsync(Plant.Yaml + Additions);
        await twin.ReportAsync("sw1", "down");
        var id = $"{(await twin.WhenAsync(alarms => alarms.AsArray().Count > 0, "alarms"))[0]["id"]}";
        var until = DateTimeOffset.UtcNow.AddHours(2);
        await twin.Http.PostAsJsonAsync($"api/v1/alarms/{id}/shelve", new { minutes = 5, reason = "Known." });
        await twin.Http.PostAsync($"api/v1/alarms/{id}/unshelve", null);
        await twin.Http.PutAsJsonAsync("api/v1/components/sw1/expected-back", new { until });
        await twin.Http.PutAsJsonAsync("api/v1/hazards/storm", new { until });
        await twin.Http.PostAsJsonAsync($"api/v1/alarms/{id}/ack", new { comment = Markup });
        await twin.WhenAsync(snapshot => $"{snapshot["projection"]?["revision"]}" == $"{snapshot["revision"]}");
        await twin.ReportAsync("sw1", "up");
        await twin.WhenAsync(alarms => alarms.AsArray().All(alarm => $"{alarm["id"]}" != id), "alarms");

        var page = await browser.OpenAsync($"{twin.Url}/report?alarm={id}", waits: false);
        await Expect(page.Locator("h1")).ToHaveTextAsync($"Alarm {id}: sw1");
        await Expect(page.Locator("[data-part=cause]")).ToContainTextAsync("control has failed.");
        await Expect(page.Locator("[data-part=cause]")).ToContainTextAsync("It cleared on");
        await Expect(page.Locator("[data-part=limits]")).ToContainTextAsync("the twin was blind");
        await Expect(page.Locator("[data-part=projections]")).ToContainTextAsync("the figures that operators saw");
        await Expect(page.Locator("[data-part=timeline]")).ToContainTextAsync("sw1 is up.");
        await Expect(page.Locator("[data-part=actions] tbody tr"))
            .ToContainTextAsync(["Known.", "sound again", "Expected sw1 back", "hazard storm in force", Markup]);
        await AssertSoundAsync(page);
    }

    [Fact]
    public async Task A_window_of_the_large_demo_is_reported_with_the_energy_that_its_story_loses()
    {
        await using var browser = await Browser.StartAsync();
        var story = DemoStory.Large;
        using var twin = RunningTwin.Prepare($"version: 1\nextends: '{Repository.Example(story.ModelFile)}'");
        var today = new DateTimeOffset(DateTime.UtcNow.Date);
        DemoWeek.Write(new CompiledModel(ModelFile.Read(twin.ModelPath).OrThrow()), story, twin.Data, today);
        await twin.StartAsync();

        // The incident is on the fifth day of the week before today.
        var day = today.AddDays(-3);

        // The plus of the offset is left as people paste it.
        var from = $"{day.ToOffset(TimeSpan.FromHours(1)):yyyy-MM-ddTHH:mmzzz}";
        var to = $"{day.AddHours(30):yyyy-MM-ddTHH:mm}Z";
        var page = await browser.OpenAsync($"{twin.Url}/report?from={from}&to={to}", waits: false);

        // Alder and Alger take 296 MW at the peak. From 17:06 a tie of 175 MW is all that they have, and from 19:00
        // nothing, until their plant is back at 20:36. The factors of those hours are 1, 1, 0.96 and 0.91.
        var energyMwh = (1.9 * (296 - 175)) + (296 * 0.96) + (0.6 * 296 * 0.91);
        await Expect(page.Locator("[data-summary=load]")).ToContainTextAsync($"{energyMwh:0} MWh");
        await Expect(page.Locator("[data-summary=load]")).ToContainTextAsync("over 3.5 h");
        await Expect(page.Locator("[data-part=losses]")).ToContainTextAsync("lost at Alger and Alder");
        await Expect(page.Locator("[data-part=losses] figcaption")).ToContainTextAsync("at worst 284");
        await Expect(page.Locator("[data-part=limits]")).ToContainTextAsync("04:30:00 the twin was off.");
        await Expect(page.Locator("[data-part=faults] tbody tr")).ToHaveCountAsync(6);
        await AssertSoundAsync(page);
    }

    [Fact]
    public void Projections_that_were_not_recorded_are_worked_out_but_not_where_the_twin_was_off()
    {
        var report = ReportOnDemoWeek(new IncidentWindow(Utc("2027-01-05T00:00Z"), Utc("2027-01-06T00:00Z")));

        // The twin is off from 02:00 to 04:30, and the only host of voltage control is down from 14:18 to 21:36.
        double? RMopAt(string time) =>
            report.Trend.Points.Single(point => point.Time == Utc(time)).Figures?.Find("voltage-control").RMop.Value;
        Assert.Equal(TrendSource.Recalculated, report.Trend.Source);
        Assert.Equal([new Gap(Sight.Off, Utc("2027-01-05T02:00Z"), Utc("2027-01-05T04:30Z"))], report.Gaps);
        Assert.Null(RMopAt("2027-01-05T03:00Z"));
        Assert.InRange(RMopAt("2027-01-05T14:00Z").Value, 0.9, 1);
        Assert.InRange(RMopAt("2027-01-05T14:18Z").Value, -0.3, 0.4);
    }

    // The duct is cut at 09:12, its estimate comes at 09:57, and it is mended at 20:36, earlier than promised.
    [Theory]
    [InlineData("2027-01-01T12:00Z", 1)]
    [InlineData("2027-01-01T21:00Z", 0)]
    public void An_estimate_from_before_the_window_is_listed_while_its_fault_lasts(string from, int listed)
    {
        var report = ReportOnDemoWeek(new IncidentWindow(Utc(from), Utc(from).AddMinutes(30)));
        Assert.Equal(
            listed,
            report.Log.Actions.Listed.Count(action =>
                action.What.StartsWith("Expected duct-3", StringComparison.Ordinal)
            )
        );
    }

    [Fact]
    public async Task A_request_that_cannot_be_met_says_what_to_do()
    {
        using var twin = await RunningTwin.ServeAsync();
        await twin.ReportAsync("sw1", "unknown");
        await twin.WhenReadinessAsync(HttpStatusCode.OK);
        (string Query, HttpStatusCode Status, string Says)[] refusals =
        [
            ("", HttpStatusCode.BadRequest, "Ask for one alarm"),
            ("from=2027-01-15T18:00Z", HttpStatusCode.BadRequest, "Ask for one alarm"),
            ("alarm=A1&from=2027-01-15T18:00Z&to=2027-01-16T18:00Z", HttpStatusCode.BadRequest, "Ask for one alarm"),
            ("alarm=<i>", HttpStatusCode.NotFound, "no alarm &#x27;&lt;i&gt;"),
            ("from=noon&to=2027-01-15T18:00Z", HttpStatusCode.BadRequest, "Write it as"),
            ("from=2001-01-16T18:00Z&to=2001-01-15T18:00Z", HttpStatusCode.BadRequest, "ends before it begins"),
            ("from=2001-01-15T18:00Z&to=2001-01-16T18:00Z", HttpStatusCode.BadRequest, "The history runs from"),
        ];
        foreach (var (query, status, says) in refusals)
        {
            using var answer = await twin.Http.GetAsync($"report?{query}");
            Assert.Equal(status, answer.StatusCode);
            Assert.Contains(says, await answer.Content.ReadAsStringAsync());
        }

        // A twin that has heard nothing must not report that all was well.
        using var report = await twin.Http.GetAsync("report?from=2001-01-01T00:00Z&to=2099-01-01T00:00Z");
        var ofAllTime = await report.Content.ReadAsStringAsync();
        Assert.Contains("covers only a part", ofAllTime);
        Assert.Contains("None seen", ofAllTime);
    }

    /// <summary>The week is the first of 2027.</summary>
    private static IncidentReport ReportOnDemoWeek(IncidentWindow window)
    {
        using var folder = new TempFolder();
        var model = new CompiledModel(Repository.ReadExample(DemoStory.Services.ModelFile));
        DemoWeek.Write(model, DemoStory.Services, folder.Path, now: Utc("2027-01-08T00:00Z"));
        var history = new JournalFile(folder.Path);
        return IncidentReporter.Gather(model, history, window, new EngineSettings(), CancellationToken.None);
    }

    private static DateTimeOffset Utc(string text) => DateTimeOffset.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>The page is styled, accessible and whole in itself, and it fits the width of A4.</summary>
    private static async Task AssertSoundAsync(IPage page)
    {
        await Expect(page.Locator(".summary")).ToHaveCSSAsync("display", "grid");
        await Expect(page.Locator("script, [src], [href]:not([href^='data:'])")).ToHaveCountAsync(0);
        Assert.Empty((await page.RunAxe()).Violations.Select(fault => $"{fault.Id} at {fault.Nodes[0].Html}"));

        const int PixelsWithinMargins = 680;
        await page.EmulateMediaAsync(new() { Media = Media.Print });
        await page.SetViewportSizeAsync(PixelsWithinMargins, 1000);
        Assert.Equal(PixelsWithinMargins, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
    }
}
