using DigitalTwin.Ingest;

namespace DigitalTwin.Notifications;

/// <summary>Sends to one channel whatever the twin says is next, and tells the twin what came of it.</summary>
/// <remarks>
/// The twin decides the order, the pauses and when to give up: see <see cref="TwinCore.NextDelivery"/>. Because the
/// outbox must ask for each heartbeat too, a twin that hangs sends none.
/// </remarks>
internal sealed class Outbox
{
    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan AskEvery = TimeSpan.FromMilliseconds(250);

    private readonly INotifier _notifier;
    private readonly Twin _twin;
    private readonly string _journalIdentity;

    /// <exception cref="InputException">The channel's variables are not set, or hold something unusable.</exception>
    public Outbox(NotificationChannel channel, string journalIdentity, Twin twin, IBroker broker)
    {
        Channel = channel.Id;
        _journalIdentity = journalIdentity;
        _twin = twin;
        _notifier = channel.Kind switch
        {
            ChannelKind.Email => new EmailNotifier(channel),
            ChannelKind.Mqtt => new MqttNotifier(channel, broker),
            ChannelKind.Alertmanager => new AlertmanagerNotifier(
                channel,
                isPaired: twin.Snapshots.Current.Partner is not null
            ),
            _ => new WebhookNotifier(channel),
        };
    }

    /// <summary>The channel's id.</summary>
    public string Channel { get; }

    /// <summary>Delivers until it is stopped, and then throws <see cref="OperationCanceledException"/>.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        while (true)
        {
            var newerSnapshot = _twin.Snapshots.Replaced;
            if (await _twin.AskAsync(core => core.NextDelivery(Channel), stop) is not { } delivery)
            {
                await Task.WhenAny(newerSnapshot, Task.Delay(AskEvery, stop));
                continue;
            }

            var result = await TryDeliverAsync(delivery, stop);
            _twin.Post(core => core.Finish(delivery, result));
        }
    }

    private async Task<DeliveryResult> TryDeliverAsync(Delivery delivery, CancellationToken stop)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stop);
        deadline.CancelAfter(AnswerTimeout);
        try
        {
            return await DeliverAsync(delivery, deadline.Token);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            stop.ThrowIfCancellationRequested();
            var cause =
                error is OperationCanceledException
                    ? "no answer in time"
                    : HealthCodec.Tidy(error.GetBaseException().Message).TrimEnd('.');
            return new DeliveryResult(DeliveryOutcome.Failed, cause);
        }
    }

    private Task<DeliveryResult> DeliverAsync(Delivery delivery, CancellationToken stop)
    {
        var site = _twin.Snapshots.Current.Model.Source.Site;
        if (delivery is not NoticeDelivery(_, var entry, var recipients))
        {
            return _notifier.PulseAsync(site, (Pulse)delivery, stop);
        }

        // An entry's number is used again if the twin dies before the journal has taken it, but not with the same time.
        var id = $"{_journalIdentity}-{entry.Id}-{entry.Time.ToUnixTimeMilliseconds()}";
        var notice = new Notice(id, entry.Time, site, entry.Alarm!.Action, entry.Alarm.Alarm);
        return _notifier.SendAsync(notice, recipients, stop);
    }
}
