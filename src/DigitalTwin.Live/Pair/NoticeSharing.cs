namespace DigitalTwin.Live;

/// <summary>Decides which notices this twin of a pair leaves to its partner. Used on the twin's thread alone.</summary>
/// <remarks>
/// As among Alertmanager's replicas, one sends at once and the other waits a little, and then drops what it has heard
/// to be sent. In doubt it sends, because a notice too many does less harm than one too few.
/// </remarks>
internal sealed class NoticeSharing(Partnership pair)
{
    private static readonly TimeSpan WaitOfSecond = TimeSpan.FromSeconds(5);

    /// <summary>
    /// Two twins raise the same alarm within this time of each other, even if one has just restarted.
    /// </summary>
    private static readonly TimeSpan SameAlarmWithin = TimeSpan.FromSeconds(15);

    /// <summary>How long a new notice waits for the partner to send it.</summary>
    public TimeSpan WaitFor(NotificationChannel channel, WaitingNotice notice) =>
        AsSent(channel, notice) is null || pair.NotifiesFirst ? TimeSpan.Zero : WaitOfSecond;

    public void NoteSent(NotificationChannel channel, WaitingNotice notice)
    {
        if (AsSent(channel, notice) is { } sent)
        {
            pair.Note(log => log.With(sent));
        }
    }

    /// <summary>Whether a notice cannot be judged yet. A clearing waits until both twins agree on it.</summary>
    public bool MustWait(NotificationChannel channel, WaitingNotice notice)
    {
        if (AsSent(channel, notice) is not { } own)
        {
            return false;
        }

        var standsThere =
            pair.IsInContact && pair.Partner!.Standing.Any(alarm => alarm.Key == own.Key && alarm.RaisedAt <= own.Time);
        return pair.AwaitsNews() || (own.Priority is null && standsThere);
    }

    /// <summary>
    /// Whether the partner has said what a notice says. Earlier ones of its subject must be done with.
    /// </summary>
    public bool IsCovered(NotificationChannel channel, WaitingNotice notice)
    {
        if (AsSent(channel, notice) is not { } own)
        {
            return false;
        }

        bool IsOfSubject(SentNotice sent) => sent.Channel == own.Channel && sent.Key == own.Key;
        var partners = pair.PartnerLog.Notices.Where(IsOfSubject).ToList();
        var opposites = pair
            .OwnLog.Notices.Where(IsOfSubject)
            .Concat(partners)
            .Where(sent => sent.Priority is null != own.Priority is null)
            .ToList();
        bool IsUndone(SentNotice sent) =>
            opposites.Exists(opposite => opposite.Time > sent.Time && opposite.Time < own.Time);

        if (own.Priority is null)
        {
            // A clearing that came after any later notice would make the receiver believe that all is well.
            return partners.Exists(sent => sent.Time > own.Time || (sent.Priority is null && !IsUndone(sent)));
        }

        return partners.Exists(sent => sent.Priority >= own.Priority && !IsUndone(sent) && IsSameAlarm(sent, own));
    }

    // An older notice counts only if its alarm is known to have stood ever since. The partner may have died before
    // it could clear it.
    private bool IsSameAlarm(SentNotice sent, SentNotice own)
    {
        var hasStood = pair.Partner!.Standing.Any(alarm => alarm.Key == sent.Key && alarm.RaisedAt <= sent.Time);
        var lastKnownToStand = hasStood ? pair.Partner.Time : sent.Time;
        return own.Time - lastKnownToStand <= SameAlarmWithin;
    }

    /// <summary>Null for a notice that each twin sends by itself.</summary>
    private SentNotice? AsSent(NotificationChannel channel, WaitingNotice notice)
    {
        // Alertmanager merges the alerts of both itself, and each broker has its own subscribers.
        var sharesBroker = pair.Settings.Broker is not null && pair.Settings.Broker == pair.Partner?.Broker;
        var isShared = channel.Kind != ChannelKind.Alertmanager && (channel.Kind != ChannelKind.Mqtt || sharesBroker);
        var record = notice.Entry.Alarm!;
        if (!isShared || PairLog.SharedKey(record.Alarm.Key) is not { } key)
        {
            return null;
        }

        Priority? priority = record.Action == AlarmAction.Cleared ? null : record.Alarm.Priority;
        return new SentNotice(channel.Id, key, priority, notice.Entry.Time);
    }
}
