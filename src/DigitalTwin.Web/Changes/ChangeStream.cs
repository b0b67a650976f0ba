namespace DigitalTwin.Web;

/// <summary>What one client is sent: the whole state, and then patches. One thread at a time may use it.</summary>
/// <remarks>
/// Each patch starts from the snapshot that this client was last sent, so snapshots can be skipped without harm.
/// </remarks>
internal sealed class ChangeStream(IReadOnlyList<StatePart> parts, PatchCache patches)
{
    // News of the time alone shows that the twin is alive. It is sent only after this long a silence.
    private static readonly TimeSpan ShortestPulse = TimeSpan.FromSeconds(1);

    private Snapshot? _sent;

    /// <summary>The message that brings the client to a snapshot. It must be sent. Null if none is due.</summary>
    public HubMessage? Next(Snapshot snapshot)
    {
        var members = patches.Between(_sent, snapshot, parts);
        if (_sent is not null && members.TrueForAll(member => member.Name == StateParts.Time))
        {
            // The clock may have been set back.
            var silence = (snapshot.Time - _sent.Time).Duration();
            if (silence < ShortestPulse)
            {
                return null;
            }
        }

        var method = _sent is null ? "state" : "change";
        _sent = snapshot;
        return new HubMessage(method, RawJson.ObjectOf(members));
    }
}
