namespace DigitalTwin.Live.Tests;

/// <summary>Shared causes, expected repair times and hazards in the live twin.</summary>
public sealed class ExpectationTests : IDisposable
{
    private const string Yaml = """
        ict:
          nodes: [{id: host, kind: server}, {id: rtu, kind: controller}]
          links: [{id: a, from: host, to: rtu, mttr: 5h}, {id: b, from: host, to: rtu, mttr: 5h}]
        services: [{id: control, kind: quorum, hosts: [host], endpoints: [rtu], normal: 1, limited: 1}]
        riskGroups: [{id: duct, members: [a, b], mttf: 5y, mttr: 10h}]
        hazards: [{id: storm, kinds: [link], failureRateFactor: 10}]
        agents: [{id: west, heartbeat: 1d}]
        """;

    private readonly Rig _twin = new(Yaml);

    private Signature Operator => new("operator", _twin.Time, null);

    private StartingState Start => _twin.Now.ToStart();

    public void Dispose() => _twin.Dispose();

    [Fact]
    public void Members_that_fail_together_make_one_alarm_that_names_their_group()
    {
        _twin.Send("west", "a:down b:up");
        _twin.Run(20);
        _twin.Send("west", "b:down");
        _twin.Run(10);
        var alarm = Assert.Single(_twin.Now.Alarms);
        Assert.StartsWith("Risk group duct is the likely cause: a and b failed together.", alarm.Message);
        Assert.Equal((Health.Down, Health.Up), (Start.Components["duct"].Health, Start.Components["a"].Health));
        Assert.Contains("risk group", Assert.Throws<InputException>(() => ExpectBack("a", 60)).Message);
    }

    [Fact]
    public void A_replay_infers_a_group_as_the_live_twin_did()
    {
        // The spare fibre lies in the same duct, and nobody monitors it.
        var withSpare = Yaml.Replace("links: [", "links: [{id: spare, from: host, to: rtu}, ")
            .Replace("[a, b]", "[a, b, spare]");
        using var twin = new Rig(withSpare);
        twin.Send("west", "a:up b:up");
        twin.Run(36);
        twin.Send("west", "a:down b:down");
        Assert.Equal(ServiceState.Failed, twin.Service.State);
        twin.Run(72);
        twin.Send("west", "a:up b:up");
        twin.Run(36);

        var request = new ReplayRequest(Rig.Start, Rig.Start.AddSeconds(140), new EngineSettings(), Points: 2);
        var replayed = Replayer.States(twin.Model, twin.Journal.File, request).Actual;
        Assert.Equal(0.02, replayed.Services[0].HoursFailed, 6);
        var during = replayed.Film.Stills.Single(still => still.Time == Rig.Start.AddSeconds(70)).State.Components;
        Assert.Equal((Health.Down, Health.Up), (during["duct"].Health, during["a"].Health));
    }

    [Fact]
    public void Members_that_fail_far_apart_are_separate_faults()
    {
        _twin.Send("west", "a:down b:up");
        _twin.Run(600);
        _twin.Send("west", "b:down");
        _twin.Run(10);
        Assert.DoesNotContain("duct", Start.Components.Keys);
    }

    [Fact]
    public void An_expected_time_is_projected_and_journalled_and_alarms_once_it_is_overdue()
    {
        _twin.Send("west", "a:down b:up");
        var revision = _twin.Now.Revision;
        ExpectBack("a", 60);
        Assert.True(_twin.Now.Revision > revision);
        Assert.Equal(1.0 / 60, Start.Components["a"].BackIn.Value.Hours, 5);
        Assert.Contains(_twin.Entries(), entry => entry.Expectation?.Id == "a");

        _twin.Run(75);
        Assert.Null(Start.Components["a"].BackIn);
        Assert.Contains("was expected back", Assert.Single(_twin.Now.Alarms).Message);
    }

    [Fact]
    public void An_expected_time_does_not_reach_the_next_fault()
    {
        _twin.Send("west", "a:down b:up");
        ExpectBack("a", 3600);
        _twin.Send("west", "a:up");
        _twin.Run(10);
        _twin.Send("west", "a:down");
        Assert.Null(_twin.Now.Expectations);
    }

    [Fact]
    public void A_restart_keeps_the_time_down_the_expected_time_and_the_hazard()
    {
        _twin.Send("west", "a:down b:up");
        ExpectBack("a", 3600);
        _twin.Do(core => core.Expectations.SetHazard("storm", from: null, _twin.Time.AddHours(2), Operator));
        _twin.Run(360);
        _twin.Restart();
        _twin.Send("west", "a:down b:up");
        Assert.Equal(0.1, Start.Components["a"].DownFor.Hours, 2);
        Assert.Equal(0.9, Start.Components["a"].BackIn.Value.Hours, 2);
        Assert.Equal(1.9, Start.Hazards.Single().Until.Hours, 2);
    }

    [Fact]
    public void A_replay_projects_from_what_was_expected_at_the_time()
    {
        _twin.Send("west", "a:down b:up");
        _twin.Run(100);
        ExpectBack("a", 3600);
        _twin.Do(core => core.Expectations.SetHazard("storm", from: null, _twin.Time.AddSeconds(200), Operator));
        _twin.Run(500);

        var request = new ReplayRequest(
            Rig.Start.AddSeconds(40),
            Rig.Start.AddSeconds(580),
            new EngineSettings(),
            Points: 3
        );
        var states = Replayer
            .States(_twin.Model, _twin.Journal.File, request)
            .Actual.Film.Stills.Select(still => still.State);
        Assert.Equal(
            [(null, 0), (3480, 1), (3300, 0)],
            states.Select(state =>
                (
                    state.Components["a"].BackIn?.ToTimeSpan().TotalSeconds is { } seconds
                        ? Math.Round(seconds)
                        : (double?)null,
                    state.Hazards.Count
                )
            )
        );
    }

    [Fact]
    public void A_local_time_that_a_change_of_the_clocks_repeats_is_refused()
    {
        var berlin = TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin");
        var error = Assert.Throws<InputException>(() =>
            WindowMessage.Parse("""{"until": "2026-10-25T02:30"}""", berlin)
        );
        Assert.Contains("change of the clocks", error.Message);
    }

    [Theory]
    [InlineData("""{"hazard": "storm", "untill": "2027-01-15T21:30Z"}""")]
    [InlineData("""{"hazard": "storm", "until": "tonight"}""")]
    [InlineData("null")]
    public void A_window_that_cannot_be_read_is_refused(string json) =>
        Assert.Throws<InputException>(() => WindowMessage.Parse(json, TimeZoneInfo.Utc));

    [Theory]
    [InlineData("2027-01-15T21:30")]
    [InlineData("2027-01-15T20:30:00Z")]
    [InlineData("2027-01-15T22:30:00.000+02:00")]
    public void A_time_without_an_offset_is_in_the_models_zone(string time) =>
        Assert.Equal(
            new DateTimeOffset(2027, 1, 15, 20, 30, 0, TimeSpan.Zero),
            WindowMessage
                .Parse($$"""{"until": "{{time}}"}""", TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin"))
                .Until
        );

    private void ExpectBack(string id, double seconds) =>
        _twin.Do(core => core.Expectations.ExpectBack(id, _twin.Time.AddSeconds(seconds), Operator));
}
