namespace DigitalTwin.Live;

/// <summary>
/// Holds every channel's waiting notices, and tells each channel's outbox what to send next. Used on the twin's thread
/// alone.
/// </summary>
/// <remarks>
/// The notices are in memory, so they go out even while the journal fails. They are also saved, in the same commit as
/// their line of the alarm log, and removed only after delivery. So a restart may repeat a notice, but loses none that
/// the journal has taken.
/// </remarks>
internal sealed class Dispatcher
{
    private readonly Recorder _recorder;
    private readonly TwinClock _clock;
    private readonly Troubles _troubles;
    private readonly NoticeSharing? _sharing;

    // The queue of a channel that has left the model is kept, in case the channel comes back.
    private readonly Dictionary<string, NoticeQueue> _queues = [];
    private Dictionary<string, ChannelTrack> _tracks = [];

    /// <summary>Begins with the notices that the journal has saved.</summary>
    /// <param name="sharing">Null unless the twin is one of a pair.</param>
    public Dispatcher(Recorder recorder, TwinClock clock, Troubles troubles, NoticeSharing? sharing = null)
    {
        _sharing = sharing;
        _recorder = recorder;
        _clock = clock;
        _troubles = troubles;
        var saved = recorder.Keys(WaitingNotice.KeyPrefix).Select(recorder.Load<WaitingNotice>).OfType<WaitingNotice>();
        foreach (var notice in saved.OrderBy(notice => notice.Entry.Id))
        {
            QueueOf(notice.Channel).Restore(notice);
        }
    }

    /// <summary>One for each channel of the model in force.</summary>
    public IReadOnlyCollection<ChannelTrack> Tracks => _tracks.Values;

    /// <summary>
    /// Takes a model's channels. Each starts with a clean record, because its address may have changed.
    /// </summary>
    public void UseModel(TwinModel model)
    {
        foreach (var channel in _tracks.Keys)
        {
            _troubles.Set(TwinParts.Notification(channel), null);
        }

        _tracks = model.Notifications.ToDictionary(
            channel => channel.Id,
            channel => new ChannelTrack(channel, QueueOf(channel.Id), _sharing)
        );
    }

    /// <summary>Queues a line of the alarm log for each channel that it names.</summary>
    public void Queue(JournalEntry entry)
    {
        var record = entry.Alarm!;
        foreach (var channel in record.Channels ?? [])
        {
            var notice = new WaitingNotice(channel, entry);
            if (_sharing is not null && _tracks.TryGetValue(channel, out var track))
            {
                notice.NotBefore = _clock.Uptime + _sharing.WaitFor(track.Channel, notice);
            }

            QueueOf(channel).Add(notice);
            if (record.Action == AlarmAction.Test)
            {
                _tracks.GetValueOrDefault(channel)?.TryAgainAtOnce();
            }
        }
    }

    /// <summary>What a channel should send now, or null if nothing.</summary>
    /// <param name="makePulse">Makes the channel's regular call, or gives null if it must not be made.</param>
    public Delivery? Next(string channel, Func<NotificationChannel, Pulse?> makePulse)
    {
        if (!_tracks.TryGetValue(channel, out var track))
        {
            return null;
        }

        // Notices go first, but a stream of them must not make the twin look dead.
        var uptime = _clock.Uptime;
        var notice = track.NextNotice(uptime);
        var overdueBy = notice is null ? TimeSpan.Zero : track.Channel.Every.ToTimeSpan();
        var pulse = track.IsPulseDue(uptime, overdueBy) ? makePulse(track.Channel) : null;
        return pulse is not null ? pulse : notice;
    }

    /// <summary>Takes in what came of a delivery, and shows or ends the channel's trouble.</summary>
    public void Finish(Delivery delivery, DeliveryResult result)
    {
        if (_tracks.TryGetValue(delivery.Channel, out var track))
        {
            track.Finish(delivery, result, _clock.Uptime);
            _troubles.Set(TwinParts.Notification(delivery.Channel), track.Trouble);
        }
    }

    /// <summary>Puts every waiting notice into the next commit.</summary>
    public void SaveAll()
    {
        foreach (var queue in _queues.Values)
        {
            queue.SaveAll();
        }
    }

    private NoticeQueue QueueOf(string channel)
    {
        if (!_queues.TryGetValue(channel, out var queue))
        {
            queue = new NoticeQueue(_recorder);
            _queues[channel] = queue;
        }

        return queue;
    }
}
