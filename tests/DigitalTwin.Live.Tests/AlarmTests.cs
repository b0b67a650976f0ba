namespace DigitalTwin.Live.Tests;

public sealed class AlarmTests : IDisposable
{
    private const string Channels = """
        notifications:
          - {id: all, kind: mqtt}
          - {id: chief, kind: mqtt, priority: critical, after: 5min}

        """;

    private static readonly string Quiet =
        Plant
            .Yaml.Replace("heartbeat: 10s", "heartbeat: 1d")
            .Replace("  - {id: east, at: sw2, heartbeat: 1d}\n  - {id: brisk, heartbeat: 500ms}\n", "") + Channels;

    private readonly Dictionary<string, (Projection, Advice)> _calculated = [];
    private Rig _twin = new(Quiet);

    private Alarm Only => Assert.Single(_twin.Now.Alarms);

    private Signature Pat => new("pat", _twin.Time, "because");

    public void Dispose() => _twin.Dispose();

    [Fact]
    public void A_failed_service_alarms_within_ten_seconds_naming_cause_consequences_and_action()
    {
        _twin.Send("west", "sw1:down");
        Run(10);
        Assert.Equal(
            (
                "sw1",
                Priority.Critical,
                AlarmState.Unacknowledged,
                "Repair sw1. Restores 4 MW at bus b. control becomes normal."
            ),
            (Only.Subject, Only.Priority, Only.State, Only.NextAction)
        );
        Assert.StartsWith("Switch sw1 is down. 4 MW of load is lost, by the model. control has failed.", Only.Message);
        Assert.Equal(
            ["eens-ratio", "load-lost", "lolp", "r", "r-mop", "service-failed"],
            Only.Consequences.Select(consequence => consequence.Rule).Order()
        );
        Assert.Equal(["raised"], Notices());
    }

    [Fact]
    public void An_alarm_leaves_the_list_once_it_is_both_cleared_and_acknowledged()
    {
        _twin.Send("west", "rtu1:down");
        Run(5);
        _twin.Send("west", "rtu1:up");
        Run(15);
        Assert.Equal(AlarmState.ClearedUnacknowledged, Only.State);
        _twin.Do(core => core.Alarms.Acknowledge(Only.Id, Pat));
        Assert.Empty(_twin.Now.Alarms);
        Assert.Equal(Pat, _twin.Entries().Last(entry => entry.Alarm is not null).Alarm.Signature);
    }

    [Theory]
    [InlineData("listed")]
    [InlineData("unlisted")]
    public void One_dead_router_with_50_devices_behind_it_gives_one_alarm_and_its_recovery_no_storm(string agent)
    {
        var ids = Enumerable.Range(0, 50).Select(i => $"d{i}").ToArray();
        Use(
            $$"""
            ict:
              nodes: [{id: srv, kind: server}, {id: r, kind: router, mttf: 1y, mttr: 8h}, {{string.Join(
                ", ",
                ids.Select(id => $"{{id: {id}, kind: sensor}}")
            )}}]
              links: [{id: up, from: srv, to: r}, {{string.Join(
                ", ",
                ids.Select(id => $"{{id: to-{id}, from: r, to: {id}}}")
            )}}]
            services: [{{string.Join(
                ", ",
                ids.Chunk(5).Select(
                    (some, i) =>
                        $"{{id: s{i}, kind: quorum, hosts: [srv], endpoints: [{string.Join(", ", some)}], limited: 2}}"
                )
            )}}]
            agents: [{id: listed, at: srv, heartbeat: 1d}, {id: behind, at: d7}]
            alarms: [{id: r, enabled: false}]
            {{Channels}}
            """.Replace(
                agent == "listed" ? "\0" : "{id: listed, at: srv, heartbeat: 1d}, ",
                ""
            )
        );
        string All(string status) => string.Join(' ', ids.Select(id => $"{id}:{status}"));
        _twin.Send("behind", "");
        _twin.Send(agent, $"srv:up r:up {All("up")}");
        _twin.Send(agent, $"r:down {All("down")}");
        _twin.Do(core => core.Presence("behind", online: false));
        Run(20);
        Assert.Equal(
            ("r", 10),
            (Only.Subject, Only.Consequences.Count(consequence => consequence.Rule == "service-failed"))
        );
        Assert.Contains(Only.Consequences, consequence => consequence.Subject == "behind");

        _twin.Send(agent, "r:up");
        Run(3);
        _twin.Send("behind", "");
        _twin.Send(agent, All("up"));
        Run(20);
        Assert.Equal(["raised", "cleared"], Notices());
    }

    [Fact]
    public void A_link_that_flaps_every_two_seconds_for_ten_minutes_gives_two_notices()
    {
        for (var flap = 0; flap < 300; flap++)
        {
            _twin.Send("west", flap % 2 == 0 ? "c3:down" : "c3:up");
            Run(2);
        }

        Assert.Equal(["c3"], _twin.Now.AlarmLoad.Chatterers);
        Run(60);
        Assert.Equal(["raised", "cleared"], Notices());
    }

    [Theory]
    [InlineData(0.004, 0.001, 1)]
    [InlineData(0.004, 0.005, 0)]
    public void A_figure_that_hovers_at_its_limit_is_announced_once_and_noise_alone_never(
        double swing,
        double error,
        int notices
    )
    {
        Use(Quiet + "alarms: [{id: low-r, when: r, below: 0.9}]");
        _twin.Send("west", "sw1:up");
        var usual = Projector.Project(_twin.Model, StartingState.Healthy, new EngineSettings());
        void Hold(double r)
        {
            var projection = usual with
            {
                Services = [usual.Services[0] with { R = new Estimate(r, r - error, r + error) }],
            };
            _twin.Do(core =>
                core.SetProjection(_twin.Model, new TaggedProjection(projection, _twin.Now.Revision, _twin.Time))
            );
            Run(40, calculates: false);
        }

        Enumerable.Range(0, 16).ToList().ForEach(turn => Hold(0.9 + (turn % 2 == 0 ? -swing : swing)));
        Assert.Equal(notices, Notices().Length);
        Hold(0.95);
        Assert.Equal(2 * notices, Notices().Length);
    }

    [Fact]
    public void A_restart_keeps_alarms_and_acknowledgements_and_repeats_nothing()
    {
        _twin.Send("west", "rtu1:down");
        Run(10);
        _twin.Do(core => core.Alarms.Acknowledge(Only.Id, Pat));
        var before = Only;
        _twin.Restart();
        Run(60);
        Assert.Equal(
            (before.Id, AlarmState.Acknowledged, before.Acknowledgement),
            (Only.Id, Only.State, Only.Acknowledgement)
        );
        _twin.Send("west", "rtu1:up");
        _twin.Restart();
        Run(60);
        Assert.Equal(["raised", "cleared"], Notices());
    }

    [Fact]
    public void A_graver_consequence_wants_acknowledging_again_and_an_ignored_one_is_escalated()
    {
        Use(Quiet.Replace("10MW", "1MW"));
        _twin.Send("west", "rtu1:down");
        Run(10);
        _twin.Do(core => core.Alarms.Acknowledge(Only.Id, Pat));
        _twin.Send("west", "rtu2:down");
        Run(290);
        Assert.Equal(
            (Priority.Critical, AlarmState.Unacknowledged),
            (_twin.Now.Alarms[0].Priority, _twin.Now.Alarms[0].State)
        );
        Assert.Empty(Notices("chief"));
        Run(20);
        Assert.Equal(["escalated"], Notices("chief"));
    }

    [Fact]
    public void An_alarm_does_not_clear_because_a_graver_fault_hides_its_cause()
    {
        _twin.Send("west", "rtu1:down");
        Run(10);
        _twin.Send("west", "sw1:down rtu1:down");
        Run(60);
        Assert.Equal([("sw1", true), ("rtu1", true)], _twin.Now.Alarms.Select(alarm => (alarm.Subject, alarm.Active)));
    }

    [Fact]
    public void A_shelf_needs_a_reason_and_ends_by_itself()
    {
        _twin.Send("west", "sw1:down");
        Run(5);
        Assert.Throws<InputException>(() =>
            _twin.Core.Alarms.Shelve(Only.Id, TimeSpan.FromHours(1), Pat with { Comment = null })
        );
        _twin.Do(core => core.Alarms.Shelve(Only.Id, TimeSpan.FromMinutes(6), Pat));
        Run(350);
        Assert.Equal((AlarmState.Shelved, 0), (Only.State, Notices("chief").Length));
        Run(15);
        Assert.Equal((AlarmState.Unacknowledged, 1), (Only.State, Notices("chief").Length));
    }

    [Fact]
    public void A_component_out_of_service_tells_nobody()
    {
        _twin.Do(core => core.Alarms.TakeOutOfService("sw1", Pat));
        _twin.Send("west", "sw1:down");
        Run(30);
        Assert.Equal(AlarmState.OutOfService, Only.State);
        _twin.Send("west", "sw1:up");
        Run(30);
        Assert.Equal((0, 0), (_twin.Now.Alarms.Count, Notices().Length));
    }

    [Fact]
    public void Lost_redundancy_alarms_while_the_service_is_normal()
    {
        Use(Quiet.Replace("  links:\n", "  links:\n    - {id: spare, from: srv, to: sw1}\n"));
        _twin.Send("west", "spare:down");
        Run(10);
        Assert.Equal((ServiceState.Normal, Priority.Low), (_twin.Service.State, Only.Priority));
        Assert.Equal("Link spare is down. control has lost redundancy: it now depends on c1.", Only.Message);
    }

    [Fact]
    public void A_blind_twin_settles_and_then_gives_one_alarm_for_all_its_agents()
    {
        Use(Plant.Yaml);
        Run(25);
        Assert.Empty(_twin.Now.Alarms);
        Run(15);
        Assert.Equal(("twin", 4), (Only.Subject, Only.Consequences.Count));
    }

    [Fact]
    public void Failing_history_alarms_and_many_alarms_are_a_flood()
    {
        _twin.Send("west", "sw1:up");
        _twin.Do(core => core.SetMirror(new MirrorState("there", 5, _twin.Time, "It refused.")));
        Run(20);
        Assert.Equal(("history", false), (Only.Subject, _twin.Now.AlarmLoad.Flood));
        for (var agent = 0; agent < 10; agent++)
        {
            _twin.Send($"agent {agent}", "");
            Run(15);
        }

        Run(40);
        Assert.Equal((11, true), (_twin.Now.AlarmLoad.LastTenMinutes, _twin.Now.AlarmLoad.Flood));
    }

    [Fact]
    public void A_silent_agents_alarm_keeps_its_acknowledgement_through_a_blind_spell()
    {
        _twin.Send("west", "sw1:up");
        _twin.Send("other", "sw2:up");
        _twin.Do(core => core.Presence("other", online: false));
        Run(60);
        var alarm = Only;
        _twin.Do(core => core.Alarms.Acknowledge(alarm.Id, Pat));
        _twin.Do(core => core.Presence("west", online: false));
        Run(60);
        _twin.Send("west", "sw1:up");
        Run(60);
        Assert.Equal(
            [(alarm.Id, true)],
            _twin.Now.Alarms.Where(one => one.Active).Select(one => (one.Id, one.Acknowledged))
        );
    }

    private void Use(string yaml)
    {
        _twin.Dispose();
        _twin = new Rig(yaml);
    }

    private string[] Notices(string channel = "all") =>
        [
            .. _twin
                .Entries()
                .Where(entry => entry.Alarm?.Channels?.Contains(channel) == true)
                .Select(entry => entry.Alarm.Action.Word()),
        ];

    // Time passes, and projections and advice follow the state as they do in a running twin.
    private void Run(int seconds, bool calculates = true)
    {
        (Projection, Advice) Calculate(params string[] down) =>
            _calculated.TryGetValue(string.Join(',', down), out var known)
                ? known
                : _calculated[string.Join(',', down)] = (
                    Projector.Project(_twin.Model, StartingState.WithDown(down), new EngineSettings()),
                    Adviser.Advise(_twin.Model, StartingState.WithDown(down), new EngineSettings())
                );
        if (calculates)
        {
            var (projection, advice) = Calculate([
                .. _twin.Now.Components.Where(view => view.Health != Health.Up).Select(view => view.Id),
            ]);
            _twin.Core.SetProjection(_twin.Model, new TaggedProjection(projection, _twin.Now.Revision, _twin.Time));
            _twin.Core.SetHealthy(_twin.Model, Figures.Of(Calculate().Item1));
            _twin.Core.SetAdvice(_twin.Model, new TaggedAdvice(_twin.Now.Revision, _twin.Time, advice));
        }

        for (var second = 0; second < seconds; second++)
        {
            _twin.Pass(1);
        }
    }
}
