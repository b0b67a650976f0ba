namespace DigitalTwin.Live.Tests;

/// <summary>What two twins of a pair send and share, second by second, on clocks of their own.</summary>
public sealed class PairRuleTests : IDisposable
{
    private static readonly string Yaml =
        Rig.QuietPlant + "notifications: [{id: hook, kind: webhook, url: 'http://127.0.0.1:9'}]\n";

    private readonly Rig[] _twins = [new(Yaml, pair: new PairSettings("b")), new(Yaml, pair: new PairSettings("a"))];
    private readonly List<string> _notices = [];
    private bool _isCut;
    private Rig _stopped;

    public PairRuleTests()
    {
        Report("rtu1:up");
        Run(5);
    }

    private Rig First => _twins.Single(twin => twin.Now.Partner.NotifiesFirst);

    public void Dispose() => Array.ForEach(_twins, twin => twin.Dispose());

    [Fact]
    public void Each_alarm_and_each_clearing_makes_one_notice()
    {
        for (var round = 0; round < 4; round++)
        {
            Report("rtu1:down");
            Run(15);
            Report("rtu1:up");
            Run(120);
        }

        Assert.Equal(
            string.Concat(Enumerable.Repeat("rtu1 Raised,rtu1 Cleared,", 4)),
            string.Join(',', _notices) + ","
        );
    }

    [Fact]
    public void If_the_first_dies_the_second_notifies_and_the_first_does_not_repeat_it_on_its_return()
    {
        var first = First;
        Report("rtu1:down");
        _stopped = first;
        Run(2 + 6);
        Assert.Equal(["rtu1 Raised"], _notices);

        first.Restart(afterSeconds: 8);
        _stopped = null;
        Run(20);
        Assert.Contains("rtu1", first.Alarmed);
        Assert.Equal(["rtu1 Raised"], _notices);
    }

    [Fact]
    public void Cut_apart_both_notify_and_each_has_an_alarm_about_its_partner()
    {
        _isCut = true;
        Run(5);
        Report("rtu1:down");
        Run(20);

        Assert.Equal(["partner Raised", "partner Raised", "rtu1 Raised", "rtu1 Raised"], _notices.Order());
    }

    [Fact]
    public void An_acknowledgement_reaches_an_alarm_that_is_raised_later_but_not_its_next_occurrence()
    {
        _twins[0].Send("west", "rtu1:down");
        Run(5);
        Acknowledge(_twins[0]);
        Run(5);
        _twins[1].Send("west", "rtu1:down");
        Run(10);
        Assert.Equal("night shift", _twins[1].Now.Alarms.Single().Acknowledgement.By);

        _isCut = true;
        _twins[1].Send("west", "rtu1:up");
        Run(60);
        _twins[1].Send("west", "rtu1:down");
        _isCut = false;
        Run(10);
        Assert.False(_twins[1].Now.Alarms.Single(alarm => alarm.Subject == "rtu1").Acknowledged);
    }

    [Fact]
    public void Of_a_hold_and_a_return_made_apart_the_later_wins_on_both()
    {
        _twins[0].Do(core => core.Alarms.TakeOutOfService("rtu1", new Signature("a", core.Now, "First")));
        Run(2);
        _isCut = true;
        _twins[1].Do(core => core.Alarms.Return("component/rtu1", new Signature("b", core.Now, null)));
        Run(2);
        _twins[0].Do(core => core.Alarms.TakeOutOfService("rtu1", new Signature("a", core.Now, "Again")));
        _isCut = false;
        Run(3);
        Assert.All(_twins, twin => Assert.Equal("Again", twin.Now.Holds.Single().Signature.Comment));

        _twins[1].Do(core => core.Alarms.Return("component/rtu1", new Signature("b", core.Now, null)));
        Run(3);
        Assert.All(_twins, twin => Assert.Empty(twin.Now.Holds));
    }

    [Fact]
    public void Reports_that_both_have_heard_are_not_copied()
    {
        Report("rtu1:down");
        _twins[0].Send("west", "rtu2:down");
        var history = new MissedHistory(id => _twins[1].Journal.File.After(id, most: 100), ownCursor: 0);

        var missed = history.Find(_twins[0].Entries().Where(MissedHistory.IsShared));
        Assert.Equal("rtu2", missed.Single().Reports.Single().Component);
    }

    [Fact]
    public void An_expected_time_reaches_the_partner_and_the_later_word_wins_after_a_cut()
    {
        void ExpectBack(Rig twin, DateTimeOffset? at) =>
            twin.Do(core => core.Expectations.ExpectBack("rtu1", at, new Signature("night shift", core.Now, null)));

        Report("rtu1:down");
        Run(5);
        var promised = Rig.Start.AddHours(3);
        ExpectBack(_twins[0], promised);
        Run(1);
        var shared = Assert.Single(_twins[1].Now.Expectations);
        Assert.Equal((promised, "night shift"), (shared.Until, shared.Signature.By));
        Assert.InRange(_twins[1].Now.ToStart().Components["rtu1"].BackIn.Value.Hours, 2.9, 3);

        _isCut = true;
        ExpectBack(_twins[0], promised.AddHours(1));
        Run(2);
        ExpectBack(_twins[1], promised.AddHours(2));
        _isCut = false;
        Run(2);
        Assert.All(_twins, twin => Assert.Equal(promised.AddHours(2), Assert.Single(twin.Now.Expectations).Until));

        ExpectBack(_twins[0], at: null);
        Run(2);
        Assert.All(_twins, twin => Assert.Null(twin.Now.Expectations));
    }

    private static void Acknowledge(Rig twin) =>
        twin.Do(core =>
            core.Alarms.Acknowledge(twin.Now.Alarms.Single().Id, new Signature("night shift", core.Now, null))
        );

    private void Report(string reports) => Array.ForEach(_twins, twin => twin.Send("west", reports));

    private void Run(int seconds)
    {
        for (var second = 0; second < seconds; second++)
        {
            var running = Array.FindAll(_twins, twin => twin != _stopped);
            Array.ForEach(running, twin => twin.Pass(1));
            Exchange();
            Array.ForEach(running, Deliver);
            Exchange();
        }
    }

    private void Exchange()
    {
        if (_isCut || _stopped is not null)
        {
            return;
        }

        foreach (var (index, twin) in _twins.Index())
        {
            var sent = JournalEntry.Store(_twins[1 - index].Core.Pair.Describe());
            twin.Do(core => core.Pair.Hear(PartnerState.Parse(sent), isAnswer: true));
        }
    }

    private void Deliver(Rig twin)
    {
        while (twin.Core.NextDelivery("hook") is NoticeDelivery delivery)
        {
            _notices.Add($"{delivery.Entry.Alarm.Alarm.Subject} {delivery.Entry.Alarm.Action}");
            twin.Do(core => core.Finish(delivery, DeliveryResult.Delivered));
        }
    }
}
