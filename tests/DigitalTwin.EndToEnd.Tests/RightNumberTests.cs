using static DigitalTwin.EndToEnd.Tests.FixtureShell;

namespace DigitalTwin.EndToEnd.Tests;

/// <summary>Small models whose figures have closed forms, each at a place where a figure can easily go wrong.</summary>
public sealed class RightNumberTests : IDisposable
{
    private const string Eens = "adequacy.eensMwh.value";
    private const string Year = "--from 2025-01-01T00:00Z --to 2026-01-01T00:00Z";

    private readonly FixtureShell _shell = new("wrong-numbers");

    public void Dispose() => _shell.Dispose();

    [Theory]
    // 1 − exp(−rate · 24 h), at 50/2000, 2/500 and 0.005 an hour.
    [InlineData("advise advise-indirect.yaml --down relay", "nextFailures.0.likelihood", 0.451, 0.0005)]
    [InlineData("advise advise-units.yaml", "nextFailures.0.likelihood", 0.0915, 0.00005)]
    [InlineData("advise advise-chain.yaml", "nextFailures.0.likelihood", 0.113, 0.0005)]
    // With d(t) = exp(−0.055 t): d(1) + … + d(24), and ten times its integral.
    [InlineData("advise advise-chain.yaml --set steam=out", "repairs.0.riskHoursRemoved.value", 146.2, 0.05)]
    // The megawatts that are missing, times the hours.
    [InlineData("project clock-change-daily.yaml --at 2026-03-29T00:00+01:00 --horizon 8h", Eens, 40, 1e-6)]
    [InlineData(
        "plan clock-change-daily.yaml --at 2026-03-29T00:00+01:00 --outage peaker --from 2026-03-29T08:00+02:00 --to 2026-03-29T09:00+02:00",
        "planned." + Eens,
        60,
        1e-6
    )]
    [InlineData("project clock-change-file.yaml --at 2026-03-29T08:00+02:00 --horizon 1h", Eens, 40, 1e-6)]
    [InlineData("project clock-change-file.yaml --at 2026-03-29T00:00+01:00 --horizon 8h", Eens, 40, 1e-6)]
    [InlineData("project weekday-52-weeks.yaml --at 2026-01-06T00:00Z", Eens, 240, 1e-6)]
    [InlineData("project weekday-52-weeks.yaml --at 2026-01-10T00:00Z", Eens, 0, 1e-6)]
    [InlineData("project weekday-52-weeks.yaml --at 2027-01-01T00:00Z --horizon 96h", Eens, 480, 1e-6)]
    [InlineData("project slot-peak.yaml --down upstream --horizon 1h", Eens, 0.5, 1e-6)]
    [InlineData("project slot-peak-battery.yaml --down upstream --horizon 1h", Eens, 0.375, 1e-6)]
    [InlineData("project noise-firm-supply.yaml --down upstream", "adequacy.lolp.5.value", 0, 0)]
    [InlineData("project noise-horizon-end.yaml --down upstream --horizon 4h", Eens, 0, 0)]
    // The hours up, over twelve failures.
    [InlineData(
        "learn learn-corrupt.yaml --events learn-corrupt.csv " + Year,
        "components.0.mttf.learnedHours.value",
        200,
        0.5
    )]
    public async Task A_figure_has_its_closed_form(string command, string path, double expected, double tolerance) =>
        Assert.Equal(expected, await _shell.FigureAsync(command, path), tolerance);

    [Fact]
    public async Task A_failure_that_uses_up_the_last_spare_is_ranked()
    {
        var failures = (await _shell.JsonAsync("advise advise-last-spare.yaml"))["nextFailures"].AsArray();

        Assert.Equal(["g1", "g2", "feeder"], failures.Select(failure => (string)failure["component"]));
        Assert.Equal(0.213, (double)failures[0]["likelihood"], 0.0005);
        Assert.Equal(16.1, (double)At(failures, "0.riskHoursAdded.value"), 0.05);
    }

    [Fact]
    public async Task History_overrules_an_assumption_and_says_so()
    {
        const string Command = "learn learn-heavy-prior.yaml --events learn-heavy-prior.csv " + Year;
        var learned = At(await _shell.JsonAsync(Command), "components.0.mttf.learnedHours");

        Assert.Equal(
            [722, 413, 1397],
            ((string[])["value", "low", "high"]).Select(key => Math.Round((double)learned[key]))
        );
        Assert.Contains("conflicts with its assumed MTTF", await _shell.RunAsync(Command));
    }

    [Fact]
    public async Task Hours_under_a_broken_coupling_count_at_its_factor()
    {
        _shell.Folder.Write("log.csv", "component,start,end\nrelay,2025-03-01 00:00,2025-03-01 10:00");
        var components = (await _shell.JsonAsync($"learn advise-indirect.yaml --events log.csv {Year}"))["components"]
            .AsArray();

        var line = components.Single(component => (string)component["id"] == "line");
        Assert.Equal(8750 + (50 * 10), (double)At(line, "mttf.hours"), 1e-6);
    }

    [Theory]
    [InlineData("c1", "island", 0.4)]
    [InlineData("c2", "shutdown", 0.8)]
    public async Task A_controller_shuts_its_microgrid_down_only_once_it_has_lost_all_links(
        string link,
        string mode,
        double eensMwh
    )
    {
        var command = $"project microgrid-dms-link.yaml --down {link} --horizon 1h";

        Assert.Contains($"\"{mode}\"", (await _shell.JsonAsync(command)).ToJsonString());
        Assert.Equal(eensMwh, await _shell.FigureAsync(command, Eens), 0.001);
    }

    [Fact]
    public async Task A_risk_that_no_sample_has_shown_is_not_given_as_exactly_zero()
    {
        var plan = await _shell.JsonAsync(
            "plan plan-sampled-zero.yaml --at 2026-06-01T00:00Z --outage spare --to 2026-06-01T02:00Z"
        );

        Assert.InRange(0.00128, (double)At(plan, "addedRiskHours.low"), (double)At(plan, "addedRiskHours.high"));
    }

    [Fact]
    public async Task The_better_state_and_the_better_what_if_are_not_shown_as_less_resilient()
    {
        var better = At(await _shell.JsonAsync("project r-inverted.yaml --down r1"), "services.0");
        var worse = await _shell.FigureAsync("project r-inverted.yaml --down r1,r2", "services.0.r.value");
        var replay = await _shell.JsonAsync(
            "replay r-inverted.yaml --events r-inverted.csv --from 2026-03-01T00:00Z --to 2026-03-01T16:00Z --without r2"
        );

        Assert.Equal(
            (1, 1, 1),
            ((double)At(better, "r.value"), (int)better["e"], (double)At(better, "rWithoutE.value"))
        );
        Assert.Equal(0.812, worse, 0.0005);
        Assert.Equal(
            (0.8125, 1),
            ((double)At(replay, "actual.services.0.r.value"), (double)At(replay, "whatIf.services.0.r.value"))
        );
    }

    [Fact]
    public async Task R_is_zero_with_its_reason_after_a_failure_that_the_model_never_repairs()
    {
        _shell.Folder.Write("lasting.yaml", "extends: r-inverted.yaml\nict: {nodes: [{id: r1, mttf: 10y}]}");
        var service = At(await _shell.JsonAsync("project lasting.yaml --down r1"), "services.0");

        Assert.Equal(
            (0, 0, 1),
            ((double)At(service, "r.value"), (int)service["e"], (double)At(service, "rWithoutE.value"))
        );
        Assert.Contains("no repair", (string)service["note"]);
    }
}
