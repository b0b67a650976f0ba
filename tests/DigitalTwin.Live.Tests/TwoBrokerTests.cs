using DigitalTwin.Edge.Reporting;

namespace DigitalTwin.Live.Tests;

/// <summary>An agent that reports to both twins of a pair.</summary>
public sealed class TwoBrokerTests
{
    [Fact]
    public void A_change_has_one_time_for_both_brokers()
    {
        using var firstSpool = NewSpool();
        using var secondSpool = NewSpool();
        using var firstSent = NewSpool();
        using var secondSent = NewSpool();
        Outbox[] outboxes = [new(firstSpool, firstSent), new(secondSpool, secondSent)];
        Outbox.UpdateAll(outboxes, [new HealthReport("sw1", ReportStatus.Up)]);
        Array.ForEach(outboxes, outbox => outbox.RequestFullReport());
        Array.ForEach(outboxes, outbox => Send(outbox, heartbeatIsDue: false));

        for (var round = 0; round < 50; round++)
        {
            // A change within a millisecond of this heartbeat has to be dated ahead, and so for the other broker too.
            Assert.Single(Send(outboxes[round % 2], heartbeatIsDue: true));
            var status = round % 2 == 0 ? ReportStatus.Down : ReportStatus.Up;
            Outbox.UpdateAll(outboxes, [new HealthReport("sw1", status)]);

            var changes = Array.ConvertAll(outboxes, outbox => Assert.Single(Send(outbox, heartbeatIsDue: false)));
            Assert.All(changes, change => Assert.Equal(status, Assert.Single(change.Reports).Status));
            Assert.Equal(changes[0].Time, changes[1].Time);
        }
    }

    private static Spool NewSpool() => new(folder: null, 100_000, log: _ => { });

    /// <summary>Takes all that an outbox has to send, as a broker that acknowledges at once.</summary>
    private static List<HealthMessage> Send(Outbox outbox, bool heartbeatIsDue)
    {
        List<HealthMessage> messages = [];
        while (outbox.Next(heartbeatIsDue && messages.Count == 0, maySendChanges: true) is { } outgoing)
        {
            outbox.Acknowledge(outgoing);
            messages.Add(outgoing.Message);
        }

        return messages;
    }
}
