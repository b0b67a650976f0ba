namespace DigitalTwin.Live;

/// <summary>The notices that wait for one channel, and the choice of which goes next.</summary>
/// <remarks>
/// The gravest goes first, but each recipient gets the notices of one subject in order. So only the oldest notice of a
/// subject can go to a recipient, and it counts as grave as the gravest behind it.
/// </remarks>
internal sealed class NoticeQueue(Recorder recorder)
{
    // A receiver that is gone for months must not fill the memory.
    private const int MostWaiting = 5000;

    // Stands for the one receiver of a channel that has no mail addresses.
    private static readonly string[] OnlyReceiver = [""];

    // In the order of their entries.
    private readonly List<WaitingNotice> _waiting = [];

    /// <summary>How many notices were given up because too many were waiting.</summary>
    public int Overflowed { get; private set; }

    public bool IsEmpty => _waiting.Count == 0;

    /// <summary>Takes back a notice that was saved before a restart. They must come in order.</summary>
    public void Restore(WaitingNotice notice) => _waiting.Add(notice);

    public void Add(WaitingNotice notice)
    {
        _waiting.Add(notice);
        Save(notice);
        if (_waiting.Count > MostWaiting)
        {
            DropOldestOutdated();
        }
    }

    public WaitingNotice? Find(long entryId) => _waiting.Find(notice => notice.Entry.Id == entryId);

    public void Remove(WaitingNotice notice)
    {
        _waiting.RemoveAll(other => ReferenceEquals(other, notice));
        recorder.Save<WaitingNotice>(notice.Key, null);
        if (IsEmpty)
        {
            Overflowed = 0;
        }
    }

    public void Save(WaitingNotice notice) => recorder.Save(notice.Key, notice);

    public void SaveAll() => _waiting.ForEach(Save);

    /// <summary>Gives up the oldest notices of each subject, for as long as they are needless.</summary>
    public void DropFromEachSubject(Func<WaitingNotice, bool> isNeedless)
    {
        var needless = _waiting
            .GroupBy(notice => notice.Subject)
            .SelectMany(ofSubject => ofSubject.TakeWhile(isNeedless));
        needless.ToList().ForEach(Remove);
    }

    /// <summary>Chooses the notice to send now, or null if none may go.</summary>
    /// <param name="addresses">The channel's mail addresses, if it has any.</param>
    /// <param name="leastTriedFirst">
    /// Gives others a turn, in case it is the gravest notice that makes the receiver fail.
    /// </param>
    public NoticeDelivery? Choose(
        IReadOnlyList<string> addresses,
        Func<WaitingNotice, bool> isDue,
        bool leastTriedFirst
    )
    {
        var recipients = addresses.Count > 0 ? addresses : OnlyReceiver;
        RemoveThoseDoneForAll(recipients);
        var due = Candidates(recipients).Where(candidate => isDue(candidate.Notice));
        var chosen = due.OrderBy(candidate => leastTriedFirst ? candidate.Notice.Tries : 0)
            .ThenByDescending(candidate => candidate.Urgency)
            .ThenBy(candidate => candidate.Notice.Entry.Id)
            .FirstOrDefault();
        if (chosen is null)
        {
            return null;
        }

        return new NoticeDelivery(
            chosen.Notice.Channel,
            chosen.Notice.Entry,
            addresses.Count > 0 ? chosen.Recipients : []
        );
    }

    /// <summary>Each notice that is some recipient's oldest of its subject, with those recipients.</summary>
    private IEnumerable<Candidate> Candidates(IReadOnlyList<string> recipients)
    {
        foreach (var ofSubject in _waiting.GroupBy(notice => notice.Subject))
        {
            var urgency = ofSubject.Max(notice => notice.Urgency);
            var notYetWaiting = recipients.ToList();
            foreach (var notice in ofSubject.SkipLast(MustWaitForJournal(ofSubject.Last()) ? 1 : 0))
            {
                string[] waitingForThis = [.. notYetWaiting.Except(notice.DoneFor)];
                if (waitingForThis.Length > 0)
                {
                    yield return new Candidate(notice, waitingForThis, urgency);
                    notYetWaiting.RemoveAll(waitingForThis.Contains);
                }
            }
        }
    }

    // If a clearing went out and the twin then died before storing it, the alarm would stand again as already told.
    // Should its fault return meanwhile, the receiver would go on believing that all is well.
    private bool MustWaitForJournal(WaitingNotice notice) =>
        notice.Entry.Alarm!.Action == AlarmAction.Cleared && notice.Entry.Id > recorder.LastDurableId;

    // A reload may have taken away the only address that a notice was waiting for.
    private void RemoveThoseDoneForAll(IReadOnlyList<string> recipients)
    {
        foreach (var notice in _waiting.FindAll(notice => recipients.All(notice.DoneFor.Contains)))
        {
            Remove(notice);
        }
    }

    // The last notice of each subject always stays, so that the receiver ends up knowing how things stand.
    private void DropOldestOutdated()
    {
        var lastOfEachSubject = _waiting
            .GroupBy(notice => notice.Subject)
            .Select(notices => notices.Last().Entry.Id)
            .ToHashSet();
        var outdated = _waiting.Find(notice => !lastOfEachSubject.Contains(notice.Entry.Id));
        if (outdated is not null)
        {
            Remove(outdated);
            Overflowed++;
        }
    }

    private sealed record Candidate(WaitingNotice Notice, string[] Recipients, int Urgency);
}
