namespace DigitalTwin.Live;

/// <summary>How a report stands to its agent's earlier reports of the same component.</summary>
internal enum Recency
{
    Newest,

    /// <summary>A newer one has arrived before it.</summary>
    Overtaken,

    /// <summary>Neither sequence numbers nor times can be compared.</summary>
    Unknown,
}

/// <summary>
/// Remembers, for one boot of one agent, the newest message that has named each component. A message may name only
/// some, so an old one can still hold the newest report of a component.
/// </summary>
internal sealed class ReportOrder
{
    private readonly Dictionary<int, Position> _newestByComponent = [];
    private Position _newestAtRestart;
    private long _firstSeqAfterLastGap;

    /// <summary>
    /// Which components each message named is not stored. So after the twin restarts, all count as named by the agent's
    /// newest message, whose number and time are given.
    /// </summary>
    public void ResumeAfterRestart(long? seq, DateTimeOffset? time) => _newestAtRestart = new Position(seq, time);

    /// <summary>Notes that numbers were skipped just before this one.</summary>
    public void NoteGapBefore(long seq) => _firstSeqAfterLastGap = Math.Max(_firstSeqAfterLastGap, seq);

    /// <summary>
    /// Whether a message has gone missing since the component was last named. It may have held a change, and may still
    /// come.
    /// </summary>
    public bool HasGapSince(int component) => NewestFor(component).Seq < _firstSeqAfterLastGap;

    /// <summary>When the newest message that has named a component was made. Null if that is not known.</summary>
    public DateTimeOffset? NewestTime(int component) => NewestFor(component).Time;

    /// <summary>Compares a report with the component's newest, and remembers it unless it is overtaken.</summary>
    public Recency Place(int component, long? seq, DateTimeOffset? time, DateTimeOffset now)
    {
        var newest = NewestFor(component);
        var recency = Compare(new Position(seq, time), newest);
        if (recency != Recency.Overtaken)
        {
            // Without a time of its own, a report is as new as its arrival, less the allowed difference of the clocks.
            _newestByComponent[component] = new Position(seq ?? newest.Seq, time ?? (now - AgentClock.SkewAllowed));
        }

        return recency;
    }

    /// <summary>Keeps only the numbers, because a clock has been set.</summary>
    public void ForgetTimes()
    {
        foreach (var (component, newest) in _newestByComponent.ToList())
        {
            _newestByComponent[component] = newest with { Time = null };
        }

        _newestAtRestart = _newestAtRestart with { Time = null };
    }

    /// <summary>Forgets everything, because the agent's numbers have begun again.</summary>
    public void Reset()
    {
        _newestByComponent.Clear();
        _newestAtRestart = default;
        _firstSeqAfterLastGap = 0;
    }

    // Numbers come before times, because a clock can be set back.
    private static Recency Compare(Position report, Position newest)
    {
        if (report.Seq is not null && newest.Seq is not null)
        {
            return report.Seq >= newest.Seq ? Recency.Newest : Recency.Overtaken;
        }

        if (report.Time is not null && newest.Time is not null)
        {
            return report.Time >= newest.Time ? Recency.Newest : Recency.Overtaken;
        }

        return Recency.Unknown;
    }

    private Position NewestFor(int component) =>
        _newestByComponent.TryGetValue(component, out var newest) ? newest : _newestAtRestart;

    private readonly record struct Position(long? Seq, DateTimeOffset? Time);
}
