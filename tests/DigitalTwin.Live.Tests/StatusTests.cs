namespace DigitalTwin.Live.Tests;

public sealed class StatusTests : IDisposable
{
    private readonly Rig _twin = new();

    public void Dispose() => _twin.Dispose();

    [Fact]
    public void Another_reason_for_doubt_is_shown_but_another_age_in_it_is_no_news()
    {
        using var twin = new Rig();
        void Doubt(string why) =>
            twin.Do(core => core.Receive("west", new([new("rtu1", Telemetry.ReportStatus.Unknown) { Detail = why }])));

        Doubt("it has not been checked yet");
        Doubt("its last result is 20 s old");
        Doubt("its last result is 25 s old");
        Assert.Equal("its last result is 20 s old", twin["rtu1"].Detail);
    }

    [Fact]
    public void A_twin_that_has_heard_nothing_is_blind()
    {
        Assert.True(_twin.Now.Blind);
        Assert.All(_twin.Now.Components, view => Assert.Equal(Unmonitored, view.Status));
        _twin.Send("anyone", "sw1:up");
        Assert.False(_twin.Now.Blind);
    }

    [Fact]
    public void A_report_changes_the_service_and_the_load_shed()
    {
        _twin.Send("west", "rtu2:corrupt");
        Assert.Equal(
            (Corrupt, ServiceState.Limited, 4),
            (_twin["rtu2"].Status, _twin.Service.State, _twin.Now.ShedMw["town"])
        );
        Assert.Equal(["rtu2"], _twin.Service.Causes);
    }

    [Fact]
    public void Three_missed_heartbeats_make_reports_unknown_and_keep_what_was_last_known()
    {
        _twin.Send("west", "rtu1:down rtu2:up");
        _twin.Pass(29);
        Assert.Equal(Down, _twin["rtu1"].Status);
        _twin.Pass(2);
        Assert.Equal(
            (Unknown, Health.Down, Unknown),
            (_twin["rtu1"].Status, _twin["rtu1"].Health, _twin["rtu2"].Status)
        );
        Assert.Equal(
            (ServiceState.Limited, ServiceState.Failed, true),
            (_twin.Service.State, _twin.Service.WorstCase, _twin.Now.Blind)
        );
        Assert.Equal(31, _twin.Now.ToStart().Components["rtu1"].Age.ToTimeSpan().TotalSeconds);
    }

    [Fact]
    public void Any_message_is_a_heartbeat_but_stale_reports_must_be_made_again()
    {
        _twin.Send("west", "rtu1:up rtu2:up");
        _twin.Pass(25);
        _twin.Send("west", "");
        _twin.Pass(25);
        Assert.Equal(Up, _twin["rtu1"].Status);
        _twin.Pass(10);
        _twin.Send("west", "rtu2:up");
        Assert.Equal((Unknown, Up), (_twin["rtu1"].Status, _twin["rtu2"].Status));
    }

    [Fact]
    public void What_lies_behind_a_fault_is_unreachable_and_stays_so_until_fresh_evidence()
    {
        _twin.Send("west", "sw2:up rtu2:up");
        _twin.Send("west", "rtu2:down sw2:down");
        Assert.Equal((Down, Unreachable, Health.Up), (_twin["sw2"].Status, _twin["rtu2"].Status, _twin["rtu2"].Health));
        _twin.Send("west", "sw2:up");
        Assert.Equal(
            (Unreachable, ServiceState.Normal, ServiceState.Limited),
            (_twin["rtu2"].Status, _twin.Service.State, _twin.Service.WorstCase)
        );
        _twin.Send("west", "rtu2:down");
        Assert.Equal((Down, ServiceState.Limited), (_twin["rtu2"].Status, _twin.Service.State));
    }

    [Fact]
    public void A_fault_reported_beside_its_parents_recovery_counts_at_once()
    {
        _twin.Send("west", "rtu2:down sw2:down");
        _twin.Send("west", "rtu2:down sw2:up");
        Assert.Equal((Down, ServiceState.Limited), (_twin["rtu2"].Status, _twin.Service.State));
    }

    [Fact]
    public void An_agent_speaks_only_of_its_own_components()
    {
        using var owned = new Rig(Plant.Yaml.Replace("{id: east, at: sw2,", "{id: east, at: sw2, components: [rtu2],"));
        owned.Send("east", "rtu2:down rtu1:down");
        owned.Send("anyone", "rtu2:up sw1:up");
        Assert.Equal(
            (Down, Unmonitored, Up, 2),
            (owned["rtu2"].Status, owned["rtu1"].Status, owned["sw1"].Status, owned.Now.Ignored.IgnoredReports)
        );
    }

    [Fact]
    public void A_fault_that_another_agent_reports_cuts_off_too()
    {
        _twin.Send("anyone", "c2:down");
        _twin.Send("west", "rtu2:down");
        Assert.Equal(Unreachable, _twin["rtu2"].Status);
    }

    [Fact]
    public void A_second_path_keeps_a_report_of_down_meaningful()
    {
        using var ring = new Rig(Plant.Yaml.Replace("  links:\n", "  links:\n    - {id: spare, from: srv, to: sw2}\n"));
        ring.Send("west", "spare:down rtu2:down");
        Assert.Equal(Down, ring["rtu2"].Status);
    }

    [Fact]
    public void An_agent_that_reaches_a_component_wins_and_otherwise_the_worse_report()
    {
        _twin.Send("west", "c2:down rtu2:down rtu1:up");
        _twin.Send("east", "rtu2:up");
        _twin.Send("anyone", "rtu1:corrupt");
        Assert.Equal((Up, Corrupt), (_twin["rtu2"].Status, _twin["rtu1"].Status));
        _twin.Do(core => core.Presence("anyone", online: false));
        Assert.Equal(Up, _twin["rtu1"].Status);
    }

    [Fact]
    public void Jitter_is_not_journaled_unless_it_crosses_a_limit()
    {
        _twin.Send("west", "sw2:up:47");
        var entries = _twin.Entries().Length;
        _twin.Send("west", "sw2:up:48.9");
        Assert.Equal((entries, ServiceState.Normal), (_twin.Entries().Length, _twin.Service.State));
        _twin.Send("west", "sw2:up:49.1");
        Assert.Equal(ServiceState.Limited, _twin.Service.State);
        _twin.Send("west", "sw2:up:48.9");
        Assert.Equal(ServiceState.Normal, _twin.Service.State);
    }

    [Fact]
    public void A_measured_demand_reaches_the_present_state_and_the_projection()
    {
        _twin.Do(core => core.Receive("west", new HealthMessage([new("town", ReportStatus.Up) { PowerMw = 13 }])));
        Assert.Equal(1, _twin.Now.ShedMw["town"], 1e-6);
        Assert.Equal(
            1,
            Projector.Project(_twin.Model, _twin.Now.ToStart(), new EngineSettings()).Adequacy.Lolp[5].Value,
            1e-9
        );
    }

    [Fact]
    public void Good_reports_count_beside_an_unknown_component()
    {
        _twin.Send("west", "nobody:down rtu1:down");
        Assert.Equal((Down, 1), (_twin["rtu1"].Status, _twin.Now.Ignored.IgnoredReports));
        Assert.Contains("no component 'nobody'", _twin.Now.Ignored.Latest[0].Cause);
    }

    [Fact]
    public void A_probe_that_cannot_run_withdraws_the_last_report()
    {
        _twin.Send("west", "rtu1:up");
        _twin.Send("west", "rtu1:unknown");
        Assert.Equal((Unknown, Health.Up), (_twin["rtu1"].Status, _twin["rtu1"].Health));
    }

    [Fact]
    public void Unlisted_agents_can_be_turned_off()
    {
        using var strict = new Rig(acceptsUnlisted: false);
        strict.Send("anyone", "rtu1:down");
        Assert.Equal((Unmonitored, 1), (strict["rtu1"].Status, strict.Now.Ignored.MalformedMessages));
    }
}
