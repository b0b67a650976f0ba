namespace DigitalTwin.Live;

/// <summary>What an operator has done, other than putting a subject on hold.</summary>
public enum DeedKind
{
    Acknowledged,
    Returned,
    RemovedAgent,
}

/// <summary>
/// An operator's action, in terms that both twins of a pair understand. Alarms have other ids in each.
/// </summary>
/// <param name="Key">That of the alarm or the hold, or the agent's name.</param>
/// <param name="Priority">The gravest that an acknowledgement covers.</param>
public sealed record Deed(DeedKind Kind, string Key, Priority Priority, Signature Signature);

/// <summary>A notice that a channel has taken.</summary>
/// <param name="Priority">Null for a clearing.</param>
/// <param name="Time">That of its line in the alarm log.</param>
public sealed record SentNotice(string Channel, string Key, Priority? Priority, DateTimeOffset Time);

/// <summary>What one twin of a pair has lately done and sent. It is stored in the journal. Immutable.</summary>
public sealed record PairLog
{
    private const int MostDeeds = 1000;
    private const int MostNotices = 2000;

    public IReadOnlyList<Deed> Deeds { get; init; } = [];

    /// <summary>The time of the newest deed that was dropped for lack of room. Null if none was.</summary>
    public DateTimeOffset? ForgottenUntil { get; init; }

    public IReadOnlyList<SentNotice> Notices { get; init; } = [];

    /// <summary>The key by which both twins know an alarm. Null for one that is about a twin's own parts.</summary>
    public static string? SharedKey(string alarmKey)
    {
        // Each twin names a group of silent agents by its own clock.
        if (alarmKey.StartsWith("agents/", StringComparison.Ordinal))
        {
            return "agents";
        }

        var isOwn =
            alarmKey == "test" || (alarmKey.StartsWith("twin/", StringComparison.Ordinal) && alarmKey != "twin/blind");
        return isOwn ? null : alarmKey;
    }

    internal PairLog With(Deed deed)
    {
        if (Deeds.Count < MostDeeds)
        {
            return this with { Deeds = [.. Deeds, deed] };
        }

        var oldest = Deeds.MinBy(earlier => earlier.Signature.At)!;
        return this with
        {
            Deeds = [.. Deeds.Where(other => other != oldest), deed],
            ForgottenUntil = oldest.Signature.At,
        };
    }

    internal PairLog With(SentNotice notice) =>
        this with
        {
            Notices = [.. Notices.Append(notice).TakeLast(MostNotices)],
        };
}
