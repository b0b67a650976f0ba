namespace DigitalTwin.Live.Tests;

/// <summary>What the overview and the wall say has failed, what it means, and what to do first.</summary>
public sealed class BriefingTests : IDisposable
{
    private readonly Rig _rig = new(Rig.QuietPlant);

    private Briefing Briefing => new(_rig.Now);

    public void Dispose() => _rig.Dispose();

    [Fact]
    public void A_blind_twin_never_says_that_nothing_has_failed()
    {
        _rig.CatchUp();

        Assert.Equal(Tone.Doubt, Briefing.Tone);
        Assert.Equal(["No report is fresh"], Texts(Briefing.Failures));
        Assert.Equal(["The state of the grid is unknown"], Texts(Briefing.Impacts));
        Assert.Equal("Check the broker and the agents", Briefing.FirstAction.Text);
    }

    [Fact]
    public void A_healthy_twin_is_calm_and_says_how_much_it_sees()
    {
        _rig.Send("west", "sw1:up sw2:up");
        _rig.CatchUp();

        Assert.Equal(Tone.Calm, Briefing.Tone);
        Assert.Equal("As far as is known: 2 of 12 components are reported.", Assert.Single(Briefing.Failures).Detail);
        Assert.Equal(["All load is served"], Texts(Briefing.Impacts));
        Assert.Equal("Nothing to do", Briefing.FirstAction.Text);
    }

    [Fact]
    public void An_incident_leads_with_the_lost_load_and_the_repair_that_restores_it()
    {
        // Without sw2, g2 is out of control, and g1 alone gives 6 of the 10 MW. The switch takes 8 h to repair.
        _rig.Send("west", "sw2:down");
        _rig.CatchUp();

        Assert.Equal(Tone.Danger, Briefing.Tone);
        Assert.Equal(["Switch sw2 is down"], Texts(Briefing.Failures));
        Assert.Equal(["4 MW of load is lost", "control is limited", "No control of g2"], Texts(Briefing.Impacts)[..3]);
        Assert.Equal("All expected back in about 8 h. At bus b.", Briefing.Impacts[0].Detail);
        Assert.Equal("Repair sw2", Briefing.FirstAction.Text);
        Assert.Equal(
            "Restores 4 MW at bus b. control becomes normal. A repair usually takes 8 h.",
            Briefing.FirstAction.Detail
        );
    }

    [Fact]
    public void The_fault_that_matters_most_comes_first_although_it_is_the_older()
    {
        _rig.Send("west", "sw2:down");
        _rig.Pass(60);
        _rig.Send("west", "rtu1:down");
        _rig.CatchUp();

        Assert.Equal(["sw2", "rtu1"], Briefing.Failures.Select(failure => failure.Component));
    }

    [Fact]
    public void A_repair_that_restores_far_more_load_leads_even_where_services_rank_another_first()
    {
        // The server is away for days, and takes two services with it. The generator is back within the hour.
        using var rig = new Rig(
            """
            version: 1
            ict:
              nodes: [{id: srv, kind: server, mttf: 9000h, mttr: 100h}, {id: rtu, kind: controller}]
              links: [{id: c, from: srv, to: rtu}]
            services:
              - {id: a, kind: quorum, hosts: [srv], endpoints: [rtu]}
              - {id: b, kind: quorum, hosts: [srv], endpoints: [rtu]}
            grid:
              buses: [{id: n}]
              generators: [{id: g, bus: n, capacity: 9MW, mttf: 9000h, mttr: 1h}]
              loads: [{id: town, bus: n, demand: 9MW}]
            """
        );
        rig.Send("anyone", "srv:down g:down");
        rig.CatchUp();

        var action = new Briefing(rig.Now).FirstAction;

        Assert.Equal("g", new Briefing(rig.Now).Failures[0].Component);
        Assert.Equal("Repair g", action.Text);
        Assert.Equal(
            "Restores 9 MW at bus n. A repair usually takes 60 min. Then srv, which removes most risk.",
            action.Detail
        );
    }

    [Fact]
    public void Advice_for_other_faults_is_not_passed_off_as_present()
    {
        _rig.Send("west", "sw2:down");
        _rig.CatchUp();
        _rig.Send("west", "sw2:up rtu1:down");

        Assert.Equal("Repair rtu1", Briefing.FirstAction.Text);

        _rig.Send("west", "g1:down");
        Assert.Equal("The repairs are being ranked", Briefing.FirstAction.Text);

        _rig.Send("west", "rtu1:up g1:up");
        Assert.Equal((Tone.Calm, "Nothing to do"), (Briefing.Tone, Briefing.FirstAction.Text));
    }

    [Fact]
    public void An_alarm_says_where_to_repair_and_what_that_restores()
    {
        _rig.Send("west", "g1:down");
        _rig.CatchUp();
        _rig.Run(seconds: 40);

        Assert.Equal("Repair g1 at bus b. Restores 4 MW at bus b.", Assert.Single(_rig.Now.Alarms).NextAction);
    }

    private static string[] Texts(IEnumerable<Statement> statements) => [.. statements.Select(line => line.Text)];
}
