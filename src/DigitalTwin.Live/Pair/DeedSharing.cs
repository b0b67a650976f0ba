namespace DigitalTwin.Live;

/// <summary>Repeats on this twin what operators have done on its partner. Used on the twin's thread alone.</summary>
/// <remarks>
/// A deed that has been repeated goes into this twin's own log, which is how it is known to be done. An acknowledgement
/// waits until its alarm is raised here. Of two holds or returns of one subject, the later wins on both twins.
/// </remarks>
/// <param name="tryRemoveAgent">Forgets an agent, if it may be forgotten.</param>
internal sealed class DeedSharing(Partnership pair, AlarmBook book, Action<string> tryRemoveAgent)
{
    /// <summary>For this long after the partner was last heard, its acknowledged alarms are taken to stand.</summary>
    private static readonly TimeSpan StandsUnheardFor = TimeSpan.FromMinutes(2);

    private readonly Dictionary<string, DateTimeOffset> _clearedAt = [];
    private PairLog? _ownLogSeen;
    private PairLog? _partnerLogSeen;
    private List<Deed> _pending = [];

    /// <summary>Takes in each line of this twin's alarm log.</summary>
    public void Note(AlarmRecord record)
    {
        if (PairLog.SharedKey(record.Alarm.Key) is not { } key)
        {
            return;
        }

        switch (record.Action)
        {
            case AlarmAction.Acknowledged:
                Note(new Deed(DeedKind.Acknowledged, key, record.Alarm.Priority, record.Signature!));
                break;
            case AlarmAction.Returned:
                Note(new Deed(DeedKind.Returned, record.Alarm.Key, Priority.Low, record.Signature!));
                break;
            case AlarmAction.Cleared:
                _clearedAt[key] = record.Alarm.ClearedAt!.Value;
                break;
        }
    }

    public void Note(Deed deed) => pair.Note(log => log.With(deed));

    /// <summary>To be called when the partner has been heard, and when an alarm may have been raised.</summary>
    public void Follow(DateTimeOffset now)
    {
        if (pair.Partner is not { } partner)
        {
            return;
        }

        foreach (var deed in Pending())
        {
            Repeat(deed, partner);
        }

        foreach (var hold in partner.Holds.Where(hold => IsNews(hold, now)))
        {
            book.Adopt(hold);
        }
    }

    private List<Deed> Pending()
    {
        if (!ReferenceEquals(_ownLogSeen, pair.OwnLog) || !ReferenceEquals(_partnerLogSeen, pair.PartnerLog))
        {
            _ownLogSeen = pair.OwnLog;
            _partnerLogSeen = pair.PartnerLog;

            // What has dropped out of this twin's log must not be done again.
            var own = pair.OwnLog.Deeds.ToLookup(deed => deed with { Priority = Priority.Low }, deed => deed.Priority);
            var remembersFrom = pair.OwnLog.ForgottenUntil ?? DateTimeOffset.MinValue;
            bool IsDone(Deed deed) =>
                own[deed with { Priority = Priority.Low }].Any(priority => priority >= deed.Priority);
            _pending = [.. pair.PartnerLog.Deeds.Where(deed => deed.Signature.At > remembersFrom && !IsDone(deed))];
        }

        return _pending;
    }

    private void Repeat(Deed deed, PartnerState partner)
    {
        if (deed.Kind == DeedKind.Acknowledged)
        {
            var alarms = book.Stored.Alarms.Values.Where(alarm => !alarm.Acknowledged && Covers(deed, alarm, partner));
            alarms.ToList().ForEach(alarm => book.Acknowledge(alarm.Id, deed.Signature));
        }
        else if (deed.Kind == DeedKind.RemovedAgent)
        {
            tryRemoveAgent(deed.Key);
            Note(deed);
        }
        else if (book.Stored.Holds.GetValueOrDefault(deed.Key)?.Signature.At <= deed.Signature.At)
        {
            book.Return(deed.Key, deed.Signature);
        }
        else
        {
            Note(deed);
        }
    }

    // An acknowledgement must never reach a later occurrence of its alarm, or a graver one.
    private bool Covers(Deed deed, Alarm alarm, PartnerState partner)
    {
        if (PairLog.SharedKey(alarm.Key) != deed.Key || alarm.Priority > deed.Priority)
        {
            return false;
        }

        var at = deed.Signature.At;
        var standsThere = partner.Standing.Any(other =>
            other.Key == deed.Key && other.Acknowledged && other.RaisedAt <= at
        );
        var hasClearedSince =
            _clearedAt.TryGetValue(deed.Key, out var clearedAt) && clearedAt > at && clearedAt <= alarm.RaisedAt;
        var isOnlyLate = standsThere && !hasClearedSince && alarm.RaisedAt - partner.Time <= StandsUnheardFor;
        return alarm.RaisedAt <= at || isOnlyLate;
    }

    private bool IsNews(Hold hold, DateTimeOffset now)
    {
        var at = hold.Signature.At;
        if (hold.Until <= now || book.Stored.Holds.GetValueOrDefault(hold.Key)?.Signature.At >= at)
        {
            return false;
        }

        return !pair.OwnLog.Deeds.Any(deed =>
            deed.Kind == DeedKind.Returned && deed.Key == hold.Key && deed.Signature.At >= at
        );
    }
}
