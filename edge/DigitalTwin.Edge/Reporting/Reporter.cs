using System.Diagnostics;
using System.Text;
using MQTTnet;
using MQTTnet.Protocol;

namespace DigitalTwin.Edge.Reporting;

/// <summary>Who an agent is, and where and how often it reports.</summary>
/// <param name="Site">The twin's level in the MQTT topics.</param>
/// <param name="Agent">The agent's id.</param>
/// <param name="Broker">The broker that it shares with the twin.</param>
/// <param name="Heartbeat">The time between full reports.</param>
internal sealed record AgentIdentity(string Site, string Agent, BrokerAddress Broker, TimeSpan Heartbeat);

/// <summary>
/// Publishes one agent's findings over MQTT, and keeps its presence up to date. The <see cref="Outbox"/> decides what
/// is sent next, and this class sends it, one message at a time.
/// </summary>
/// <remarks>
/// A twin whose disk is full withholds its acknowledgements, perhaps for hours. The agent then stays connected and
/// keeps its changes, and meanwhile sends its present state in messages that need no acknowledgement.
/// </remarks>
/// <param name="identity">Who reports, and where.</param>
/// <param name="spool">Holds the changes that the broker has not acknowledged.</param>
/// <param name="sent">Holds the <see cref="Unconfirmed"/> changes.</param>
/// <param name="log">Told when the connection is made or lost.</param>
internal sealed class Reporter(AgentIdentity identity, Spool spool, Spool sent, Action<string> log)
{
    // While there is nothing to send, the outbox is asked again at the heartbeat, but within these bounds.
    private const double ShortestIdleMs = 1;
    private const double LongestIdleMs = 1000;

    /// <summary>
    /// How long spooled changes are held back if the twin has not shown itself. A broker that has lost its sessions
    /// would drop any that are sent before the twin has subscribed again.
    /// </summary>
    private static readonly TimeSpan LongestWaitForTwin = TimeSpan.FromSeconds(5);

    private static readonly TimeSpan SignOffTimeout = TimeSpan.FromSeconds(2);

    /// <summary>An acknowledgement is overdue after this time, or after a heartbeat if that is shorter.</summary>
    private static readonly TimeSpan OverdueAfter = TimeSpan.FromSeconds(1);

    private static readonly TimeSpan LogOverdueAfter = TimeSpan.FromSeconds(10);

    /// <summary>Nothing else slows down the reports that need no acknowledgement.</summary>
    private static readonly TimeSpan BetweenUnacknowledged = TimeSpan.FromMilliseconds(100);

    private readonly Outbox _outbox = new(spool, sent);
    private readonly Stopwatch _sinceFullReport = new();

    private string HealthTopic => Topics.Health(identity.Site, identity.Agent);

    private TimeSpan UntilHeartbeat => identity.Heartbeat - _sinceFullReport.Elapsed;

    private string PresenceTopic => Topics.Presence(identity.Site, identity.Agent);

    /// <summary>Takes the latest findings on some components. Any thread may call it, connected or not.</summary>
    public void Update(IReadOnlyList<HealthReport> reports) => _outbox.Update(reports);

    /// <inheritdoc cref="Outbox.UpdateAll"/>
    public static void UpdateAll(IEnumerable<Reporter> reporters, IReadOnlyList<HealthReport> reports) =>
        Outbox.UpdateAll([.. reporters.Select(reporter => reporter._outbox)], reports);

    /// <summary>Publishes until it is stopped, and reconnects whenever it must.</summary>
    public Task RunAsync(CancellationToken stop)
    {
        var options = identity
            .Broker.Options(clientId: $"gridtwin-edge/{identity.Site}/{identity.Agent}")
            .WithWillTopic(PresenceTopic)
            .WithWillPayload(Topics.Offline)
            .WithWillRetain()
            .WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce);
        var link = new BrokerLink(options.Build(), LogConnection) { Received = ReceiveTwinPresenceAsync };
        return link.RunAsync((client, ended) => RunSessionAsync(client, ended, stop), stop);
    }

    private void LogConnection(string? causeOfLoss)
    {
        if (causeOfLoss is null)
        {
            log($"Agent {identity.Agent} is connected to {identity.Broker}.");
        }
        else
        {
            log($"Agent {identity.Agent} has no connection to {identity.Broker}: {causeOfLoss}. It keeps trying.");
        }
    }

    private Task ReceiveTwinPresenceAsync(MqttApplicationMessageReceivedEventArgs received)
    {
        var presence = received.ApplicationMessage;
        var isOnline = presence.ConvertPayloadToString() == Topics.Online;
        _outbox.NoteTwinPresence(isOnline, isRetained: presence.Retain);
        return Task.CompletedTask;
    }

    /// <summary>Runs for as long as one connection lasts.</summary>
    /// <param name="client">The connected client.</param>
    /// <param name="ended">Fires when the connection is lost, or the agent is stopped.</param>
    /// <param name="stop">Fires only when the agent is stopped.</param>
    private async Task RunSessionAsync(IMqttClient client, CancellationToken ended, CancellationToken stop)
    {
        try
        {
            _outbox.ForgetTwinPresence();
            _outbox.RequestFullReport();
            _sinceFullReport.Restart();
            await KeepReportingUntilAsync(AnnounceAsync(client, Topics.Online, ended), client, ended);
            await client.SubscribeAsync(Topics.Twin(identity.Site), MqttQualityOfServiceLevel.AtMostOnce, ended);
            await SendUntilEndedAsync(client, ended);
        }
        finally
        {
            if (stop.IsCancellationRequested && client.IsConnected)
            {
                await SignOffAsync(client);
            }
        }
    }

    private Task AnnounceAsync(IMqttClient client, string presence, CancellationToken cancel) =>
        BrokerLink.PublishPatientlyAsync(client, PresenceTopic, Encoding.UTF8.GetBytes(presence), retain: true, cancel);

    /// <summary>A broker sends no will after an orderly disconnection, so the agent must say "offline".</summary>
    private async Task SignOffAsync(IMqttClient client)
    {
        using var deadline = new CancellationTokenSource(SignOffTimeout);
        await AnnounceAsync(client, Topics.Offline, deadline.Token);
        await client.DisconnectAsync(cancellationToken: deadline.Token);
    }

    private async Task SendUntilEndedAsync(IMqttClient client, CancellationToken ended)
    {
        var sinceConnecting = Stopwatch.StartNew();
        while (true)
        {
            var heartbeatIsDue = UntilHeartbeat <= TimeSpan.Zero;
            var maySendChanges = _outbox.HasHeardOfTwin || sinceConnecting.Elapsed > LongestWaitForTwin;
            if (_outbox.Next(heartbeatIsDue, maySendChanges) is not { } outgoing)
            {
                await IdleAsync(ended);
                continue;
            }

            if (outgoing.IsFullReport)
            {
                _sinceFullReport.Restart();
            }

            var payload = HealthCodec.Write(outgoing.Message);
            var acknowledged = BrokerLink.PublishPatientlyAsync(client, HealthTopic, payload, retain: false, ended);
            await KeepReportingUntilAsync(acknowledged, client, ended);
            _outbox.Acknowledge(outgoing);
        }
    }

    /// <summary>Waits for an acknowledgement, and sends the present state for as long as that is overdue.</summary>
    private async Task KeepReportingUntilAsync(Task acknowledged, IMqttClient client, CancellationToken ended)
    {
        var waited = Stopwatch.StartNew();
        var patience = identity.Heartbeat < OverdueAfter ? identity.Heartbeat : OverdueAfter;
        var hasLogged = false;
        await acknowledged.WaitAsync(patience, ended).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        while (!acknowledged.IsCompleted)
        {
            ended.ThrowIfCancellationRequested();
            if (!hasLogged && waited.Elapsed > LogOverdueAfter)
            {
                hasLogged = true;
                log($"Agent {identity.Agent} is not acknowledged. It keeps its changes, and sends its present state.");
            }

            await SendPresentStateIfDueAsync(client, ended);
            var pause = acknowledged.WaitAsync(BetweenUnacknowledged, ended);
            await pause.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await acknowledged;
        if (hasLogged)
        {
            log($"Agent {identity.Agent} is acknowledged again.");
        }
    }

    private async Task SendPresentStateIfDueAsync(IMqttClient client, CancellationToken ended)
    {
        var heartbeatIsDue = UntilHeartbeat <= TimeSpan.Zero;
        if (_outbox.Next(heartbeatIsDue, maySendChanges: false) is { } fullReport)
        {
            _sinceFullReport.Restart();
            var payload = HealthCodec.Write(fullReport.Message);
            await client.PublishBinaryAsync(HealthTopic, payload, cancellationToken: ended);
        }
    }

    /// <summary>Waits until there may be something to send. Throws if the session ends meanwhile.</summary>
    private async Task IdleAsync(CancellationToken ended)
    {
        var idleMs = Math.Clamp(UntilHeartbeat.TotalMilliseconds, ShortestIdleMs, LongestIdleMs);
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(ended);
        deadline.CancelAfter(TimeSpan.FromMilliseconds(idleMs));
        await _outbox.WaitForNewsAsync(deadline.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        ended.ThrowIfCancellationRequested();
    }
}
