namespace DigitalTwin.Live;

/// <summary>
/// How delivery to one channel is going: when to try next, when to give up, and what to show as its trouble.
/// </summary>
/// <remarks>All its times are uptimes.</remarks>
internal sealed class ChannelTrack(NotificationChannel channel, NoticeQueue queue, NoticeSharing? sharing)
{
    private const int RefusalsBeforeGivingUp = 5;

    // After this many failures in a row, every other try is of the least tried notice.
    private const int FailuresBeforeTakingTurns = 3;

    // The pause grows by a second with each failure, up to this.
    private const int LongestPauseSeconds = 10;
    private static readonly TimeSpan LongestRetryAfter = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan PauseWhenGone = TimeSpan.FromHours(1);

    // The server's last answer for each mail address that it does not accept.
    private readonly Dictionary<string, string> _refusedAddresses = [];
    private string? _failure;
    private int _failuresInRow;
    private TimeSpan _notBefore;
    private TimeSpan _pulseDueAt;

    public NotificationChannel Channel => channel;

    /// <summary>Since when nothing has got through. Null if the last attempt did.</summary>
    public TimeSpan? FailingSince { get; private set; }

    /// <summary>Sentences on what is wrong, or null if nothing is.</summary>
    public string? Trouble
    {
        get
        {
            var sentences = _refusedAddresses
                .Select(refused => $"The mail server of '{channel.Id}' refuses {refused.Key} ({refused.Value}).")
                .ToList();
            if (_failure is not null)
            {
                sentences.Insert(0, _failure);
            }

            if (queue.Overflowed > 0)
            {
                sentences.Add(
                    $"Too much was waiting, so {Words.Count(queue.Overflowed, "outdated notice")} will not be sent."
                );
            }

            return sentences.Count > 0 ? string.Join(' ', sentences) : null;
        }
    }

    /// <summary>The notice to send now, or null if none may go.</summary>
    public NoticeDelivery? NextNotice(TimeSpan uptime)
    {
        if (sharing is not null)
        {
            queue.DropFromEachSubject(notice => sharing.IsCovered(channel, notice));
        }

        if (uptime < _notBefore)
        {
            return null;
        }

        var isTurnOfOthers = _failuresInRow >= FailuresBeforeTakingTurns && int.IsOddInteger(_failuresInRow);
        bool IsDue(WaitingNotice notice) => notice.NotBefore <= uptime && sharing?.MustWait(channel, notice) != true;
        return queue.Choose(channel.To, IsDue, leastTriedFirst: isTurnOfOthers);
    }

    /// <summary>Whether the channel wants regular calls, and the next has been due for at least some time.</summary>
    public bool IsPulseDue(TimeSpan uptime, TimeSpan overdueBy)
    {
        var wantsPulses = channel.Kind is ChannelKind.Heartbeat or ChannelKind.Alertmanager;
        return wantsPulses && uptime >= _notBefore && uptime >= _pulseDueAt + overdueBy;
    }

    /// <summary>Ends any pause, as when an operator tests the channel.</summary>
    public void TryAgainAtOnce() => _notBefore = TimeSpan.Zero;

    /// <summary>Takes in what came of a delivery.</summary>
    public void Finish(Delivery delivery, DeliveryResult result, TimeSpan uptime)
    {
        if (result.Outcome == DeliveryOutcome.Delivered)
        {
            NoteSuccess();
        }
        else
        {
            NoteFailure(result, uptime);
        }

        if (delivery is NoticeDelivery sent)
        {
            FinishNotice(sent, result, uptime);
            return;
        }

        var isDelivered = result.Outcome == DeliveryOutcome.Delivered;
        if (isDelivered && (delivery is Pulse { Beats: true } || channel.Kind == ChannelKind.Heartbeat))
        {
            _pulseDueAt = uptime + channel.Every.ToTimeSpan();
        }
        else
        {
            // The call is repeated soon, so that a receiver hears as soon as the watchdog beats again.
            _pulseDueAt = uptime + PauseAfter(isDelivered ? LongestPauseSeconds : _failuresInRow);
        }
    }

    private static TimeSpan PauseAfter(int failures) => TimeSpan.FromSeconds(Math.Min(LongestPauseSeconds, failures));

    private void NoteSuccess()
    {
        _failure = null;
        _failuresInRow = 0;
        FailingSince = null;
    }

    private void NoteFailure(DeliveryResult result, TimeSpan uptime)
    {
        _failuresInRow++;
        FailingSince ??= uptime;
        var outlook = result.Outcome switch
        {
            DeliveryOutcome.Refused => $"It is given up after {RefusalsBeforeGivingUp} tries",
            DeliveryOutcome.Gone => "The twin asks again only every hour, at a reload, or when you send a test",
            _ => "The twin keeps trying",
        };
        _failure = $"'{channel.Id}' cannot be told: {result.Cause}. {outlook}.";
        _notBefore = uptime + PauseOfChannel(result);
    }

    private TimeSpan PauseOfChannel(DeliveryResult result)
    {
        if (result.RetryAfter is { } asked && asked > PauseAfter(_failuresInRow))
        {
            return asked < LongestRetryAfter ? asked : LongestRetryAfter;
        }

        // A receiver that refuses one notice is working, so the others need not wait.
        return result.Outcome switch
        {
            DeliveryOutcome.Gone => PauseWhenGone,
            DeliveryOutcome.Refused => TimeSpan.Zero,
            _ => PauseAfter(_failuresInRow),
        };
    }

    private void FinishNotice(NoticeDelivery sent, DeliveryResult result, TimeSpan uptime)
    {
        foreach (var refused in result.RefusedRecipients)
        {
            _refusedAddresses[refused.Address] = refused.Answer;
        }

        if (queue.Find(sent.Entry.Id) is not { } notice)
        {
            return;
        }

        notice.Tries++;
        notice.NotBefore = uptime + PauseAfter(notice.Tries);
        if (result.Outcome == DeliveryOutcome.Refused)
        {
            notice.Refusals++;
        }

        if (result.Outcome == DeliveryOutcome.Delivered)
        {
            NoteRecipients(notice, sent, result);
        }
        else if (notice.Refusals >= RefusalsBeforeGivingUp)
        {
            queue.Remove(notice);
        }
    }

    private void NoteRecipients(WaitingNotice notice, NoticeDelivery sent, DeliveryResult result)
    {
        foreach (var accepted in sent.Recipients.Except(result.RefusedRecipients.Select(refused => refused.Address)))
        {
            _refusedAddresses.Remove(accepted);
        }

        var toTryAgain = result
            .RefusedRecipients.Where(refused => refused.IsTemporary)
            .Select(refused => refused.Address);
        notice.DoneFor.AddRange(sent.Recipients.Except(toTryAgain));
        if (channel.To.All(notice.DoneFor.Contains))
        {
            queue.Remove(notice);
            sharing?.NoteSent(channel, notice);
        }
        else
        {
            queue.Save(notice);
        }
    }
}
