namespace DigitalTwin.Live;

/// <summary>
/// The list of alarms, their log, and what operators do with them. <see cref="AlarmMonitor"/> raises and clears them.
/// </summary>
/// <remarks>
/// It is used on the twin's thread alone; other threads go through <see cref="AlarmDesk"/>. It is saved in the same
/// commits as its log, so that the two agree after a restart.
/// </remarks>
public sealed class AlarmBook
{
    private const string StorageKey = "alarms";

    // More alarms than this within the window are a flood.
    private const int MostWithoutFlood = 10;
    private static readonly TimeSpan FloodWindow = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan LongestShelf = TimeSpan.FromDays(7);

    private readonly JournaledState _journaled;
    private readonly Recorder _recorder;
    private readonly Dispatcher _dispatcher;
    private bool _isUnsaved;

    /// <summary>Begins with the alarms that the journal has saved, if any.</summary>
    internal AlarmBook(JournaledState journaled, Recorder recorder, Dispatcher dispatcher)
    {
        _journaled = journaled;
        _recorder = recorder;
        _dispatcher = dispatcher;

        // If the book is lost, its ids must not be given out again. There have been no more of them than entries.
        Stored = recorder.Load<StoredAlarms>(StorageKey)
            ?? new StoredAlarms { Count = recorder.Keys(StorageKey).Count > 0 ? recorder.LastId : 0 };
    }

    internal StoredAlarms Stored { get; }

    /// <summary>The notification channels of the model that was last reviewed.</summary>
    internal IReadOnlyList<NotificationChannel> Channels { get; set; } = [];

    /// <summary>Told of each line of the alarm log.</summary>
    internal Action<AlarmRecord>? Logged { get; set; }

    /// <summary>Those that want attention first, then by priority, then newest first.</summary>
    public IReadOnlyList<Alarm> Alarms =>
        Stored
            .Alarms.Values.OrderBy(alarm => alarm.Hold is not null)
            .ThenBy(alarm => !alarm.Active)
            .ThenBy(alarm => alarm.Acknowledged)
            .ThenByDescending(alarm => alarm.Priority)
            .ThenByDescending(alarm => alarm.RaisedAt)
            .ToArray();

    /// <summary>The subjects that are shelved or out of service.</summary>
    public IReadOnlyList<Hold> Holds => [.. Stored.Holds.Values];

    /// <summary>How many alarms operators have had to deal with lately.</summary>
    internal AlarmLoad MeasureLoad(DateTimeOffset now)
    {
        var recent = Stored.Raises.Count(time => now - time <= FloodWindow);
        var chattering = Stored.Conditions.Values.Where(condition => condition.IsChattering());
        var chatterers = chattering.Select(condition => condition.Cause!.Subject).Distinct();
        return new AlarmLoad(recent, LastHour: Stored.Raises.Count, Flood: recent > MostWithoutFlood, [.. chatterers]);
    }

    internal void ForgetOldAnnouncements(DateTimeOffset now) =>
        Stored.Raises.RemoveAll(time => now - time > TimeSpan.FromHours(1));

    /// <summary>The listed alarm with an id.</summary>
    /// <exception cref="KeyNotFoundException">There is no such alarm.</exception>
    public Alarm Find(string id) =>
        Stored.Alarms.Values.FirstOrDefault(alarm => alarm.Id == id)
        ?? throw new KeyNotFoundException($"There is no alarm '{id}'. It may have cleared and been acknowledged.");

    /// <summary>Acknowledges an alarm. If someone has already, nothing changes.</summary>
    /// <exception cref="KeyNotFoundException">There is no such alarm.</exception>
    public Alarm Acknowledge(string id, Signature signature)
    {
        var alarm = Find(id);
        if (alarm.Acknowledged)
        {
            return alarm;
        }

        var acknowledged = alarm with { Acknowledged = true, Acknowledgement = signature };
        RecordSigned(AlarmAction.Acknowledged, acknowledged, signature);
        return acknowledged;
    }

    /// <summary>Keeps an alarm quiet for a time, unless it grows graver.</summary>
    /// <exception cref="KeyNotFoundException">There is no such alarm.</exception>
    /// <exception cref="InputException">There is no reason, or the time is impossible.</exception>
    public Alarm Shelve(string id, TimeSpan time, Signature signature)
    {
        var alarm = Find(id);
        if (time <= TimeSpan.Zero || time > LongestShelf)
        {
            throw new InputException(
                "An alarm can be shelved for up to 7 days. For longer, take its component out of service."
            );
        }

        var shelf = new Hold(alarm.Key, alarm.Subject, signature, Until: signature.At + time, UpTo: alarm.Priority);
        return PutOnHold(AlarmAction.Shelved, shelf);
    }

    /// <summary>Keeps a component's alarms quiet until it is returned. It need not have an alarm yet.</summary>
    /// <exception cref="InputException">There is no reason.</exception>
    public void TakeOutOfService(string component, Signature signature)
    {
        var hold = new Hold(
            Cause.KeyOfComponent(component),
            component,
            signature,
            Until: null,
            UpTo: Priority.Critical
        );
        PutOnHold(AlarmAction.OutOfService, hold);
    }

    /// <summary>
    /// Ends a shelf or a time out of service, if there is one. An alarm that still stands wants acknowledging again.
    /// </summary>
    public void Return(string key, Signature signature)
    {
        if (!Stored.Holds.Remove(key, out var hold))
        {
            return;
        }

        var alarm = AlarmOrStandIn(hold) with { Hold = null };
        if (alarm.Active)
        {
            alarm = alarm with { Acknowledged = false, Acknowledgement = null };
        }

        RecordSigned(AlarmAction.Returned, alarm, signature);
    }

    /// <summary>Sends a test notice to one channel. It is logged, but never listed.</summary>
    /// <exception cref="KeyNotFoundException">There is no such channel.</exception>
    public void Test(string channel, Signature signature)
    {
        if (!Channels.Any(known => known.Id == channel))
        {
            throw new KeyNotFoundException($"The model has no notification '{channel}'.");
        }

        var alarm = new Alarm(Id: "test", Key: "test", Subject: "test", Priority.Low, signature.At)
        {
            RootCause = $"This is a test, sent by {signature.By}.",
            NextAction = "None.",
            Active = false,
            Acknowledged = true,
        };
        RecordSigned(AlarmAction.Test, alarm, signature, channel);
    }

    /// <summary>Takes over a hold that an operator has set on the partner of a pair.</summary>
    internal void Adopt(Hold hold) =>
        PutOnHold(hold.Until is null ? AlarmAction.OutOfService : AlarmAction.Shelved, hold);

    /// <summary>Adds a line to the alarm log in the journal, and queues its notices.</summary>
    /// <param name="channels">The ids of the channels to which the line is to be sent as a notice.</param>
    internal void Log(AlarmAction action, Alarm alarm, Signature? signature, string[] channels)
    {
        var record = new AlarmRecord(action, alarm, signature, channels.Length > 0 ? channels : null);
        var entry = _journaled.Record(new JournalEntry(EntryKind.Alarm, _recorder.Now) { Alarm = record });
        _dispatcher.Queue(entry);
        Logged?.Invoke(record);
    }

    /// <summary>Lists an alarm in its new state, or drops it if it is both cleared and acknowledged.</summary>
    internal void Store(Alarm alarm)
    {
        if (!alarm.Active && alarm.Acknowledged)
        {
            Stored.Alarms.Remove(alarm.Key);
        }
        else
        {
            Stored.Alarms[alarm.Key] = alarm;
        }

        MarkChanged();
    }

    internal void MarkChanged() => _isUnsaved = true;

    /// <summary>Puts the book into the next commit.</summary>
    internal void Save()
    {
        MarkChanged();
        SaveIfChanged();
    }

    /// <summary>Puts the book into the next commit, if it has been marked as changed.</summary>
    internal void SaveIfChanged()
    {
        if (!_isUnsaved)
        {
            return;
        }

        var conditionsOn = Stored.Conditions.Where(entry => entry.Value.IsOn).ToDictionary();
        _recorder.Save(StorageKey, Stored with { Conditions = conditionsOn });
        _isUnsaved = false;
    }

    private Alarm PutOnHold(AlarmAction action, Hold hold)
    {
        if (string.IsNullOrWhiteSpace(hold.Signature.Comment))
        {
            throw new InputException("Give a reason, so that the next shift knows why.");
        }

        Stored.Holds[hold.Key] = hold;
        var alarm = AlarmOrStandIn(hold) with { Hold = hold };
        RecordSigned(action, alarm, hold.Signature);
        return alarm;
    }

    // A subject can be on hold without having an alarm, but every line of the log needs one.
    private Alarm AlarmOrStandIn(Hold hold) =>
        Stored.Alarms.GetValueOrDefault(hold.Key)
        ?? new Alarm(Id: "", hold.Key, hold.Subject, Priority.Low, hold.Signature.At)
        {
            Active = false,
            Acknowledged = true,
        };

    // Operators act between reviews, so the book is saved at once, into the same commit as the line of the log.
    private void RecordSigned(AlarmAction action, Alarm alarm, Signature signature, params string[] channels)
    {
        Log(action, alarm, signature, channels);
        Store(alarm);
        SaveIfChanged();
    }
}
