namespace DigitalTwin.Live;

/// <summary>What the link to the partner may do with a twin of a pair. Used on the twin's thread alone.</summary>
public sealed class PairCore
{
    /// <summary>The key of the saved value that says how far the partner's history has been read.</summary>
    public const string CursorKey = "pair-cursor";

    private readonly Partnership _partnership;
    private readonly JournaledState _journaled;
    private readonly Recorder _recorder;
    private readonly AlarmBook _alarms;
    private readonly Intake _intake;
    private readonly ExpectationBook _expectations;

    internal PairCore(
        Partnership partnership,
        JournaledState journaled,
        Recorder recorder,
        AlarmBook alarms,
        Intake intake,
        ExpectationBook expectations,
        Action<string> tryRemoveAgent
    )
    {
        _partnership = partnership;
        _journaled = journaled;
        _recorder = recorder;
        _alarms = alarms;
        _intake = intake;
        _expectations = expectations;
        Deeds = new DeedSharing(partnership, alarms, tryRemoveAgent);
        alarms.Logged = Deeds.Note;
    }

    internal DeedSharing Deeds { get; }

    internal PartnerView View => _partnership.View;

    private string Site => _journaled.State.Model.Source.Site;

    /// <summary>Has a function called, on the twin's thread, whenever there is news for the partner.</summary>
    public void WhenChanged(Action changed) => _partnership.Changed = changed;

    /// <summary>What to tell the partner now.</summary>
    public PartnerState Describe() =>
        _partnership.Describe(Site, _journaled.Version, _alarms.Stored) with
        {
            Expectations = _expectations.All.Count > 0 ? _expectations.All : null,
        };

    /// <inheritdoc cref="Partnership.Hear"/>
    public void Hear(PartnerState partner, bool isAnswer)
    {
        _partnership.Hear(partner, Site, isAnswer);
        _expectations.Adopt(partner.Expectations ?? []);
        Deeds.Follow(_recorder.Now);
    }

    /// <summary>Takes in why the partner could not be asked.</summary>
    /// <param name="cause">A clause without a full stop.</param>
    public void NoteFailure(string cause) => _partnership.NoteFailure(cause);

    /// <summary>Records what this twin has missed, in the same commit as how far that brings it.</summary>
    public void CatchUp(IEnumerable<MissedReports> missed, PairCursor cursor)
    {
        foreach (var reports in missed)
        {
            _intake.ReceiveFromPartner(reports, _recorder.Now);
        }

        _recorder.Save(CursorKey, cursor);
    }

    internal void Tick(Troubles troubles)
    {
        // Looking is what tells a pause from the normal passing of time.
        _partnership.AwaitsNews();
        troubles.Set(TwinParts.Partner, _partnership.Trouble(_journaled.Version));
        Deeds.Follow(_recorder.Now);
    }
}

/// <summary>How far two journals have been compared. It is stored.</summary>
/// <param name="Journal">The identity of the partner's journal.</param>
/// <param name="PartnerId">The last of its entries that was read.</param>
/// <param name="OwnId">See <see cref="MissedHistory.OwnCursor"/>.</param>
public sealed record PairCursor(string Journal, long PartnerId, long OwnId);

/// <summary>A stretch of a twin's journal, as its partner gets it.</summary>
/// <param name="LastId">The id after which the next page begins.</param>
/// <param name="HasMore">Whether that page is worth asking for at once.</param>
public sealed record HistoryPage(string Journal, long LastId, bool HasMore, IReadOnlyList<JournalEntry> Entries);
