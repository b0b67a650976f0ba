namespace DigitalTwin.Edge.Probes;

/// <summary>How one probe's requests are wrapped for its version of SNMP. It is used by one run at a time.</summary>
internal interface ISnmpSecurity
{
    /// <summary>Who asks, without any secret that could be shown. Probes with the same see the same objects.</summary>
    string View { get; }

    /// <summary>The datagram of a request. The reply will have the same id.</summary>
    byte[] Wrap(int id, string oid, int following);

    /// <summary>Null for a datagram that is malformed or forged.</summary>
    /// <param name="isAwaited">Whether an id is that of a request which has not been answered.</param>
    SnmpReply? Unwrap(ReadOnlyMemory<byte> datagram, Func<int, bool> isAwaited);

    /// <summary>Gets the reply to one request, with whatever must be exchanged first.</summary>
    /// <param name="exchange">
    /// Sends what <see cref="Wrap"/> then gives, and waits for the answer until the timeout.
    /// </param>
    /// <exception cref="CannotAskException">The device is there, but refuses.</exception>
    Task<SnmpReply> RequestAsync(Func<Task<SnmpReply>> exchange, Deadline deadline);
}

/// <summary>SNMP v2c, whose only protection is a password in the clear.</summary>
internal sealed class SnmpCommunity(string community) : ISnmpSecurity
{
    public string View { get; } = $"v2c {community.GetHashCode(StringComparison.Ordinal)}";

    public byte[] Wrap(int id, string oid, int following) => SnmpCodec.Request(community, id, oid, following);

    public SnmpReply? Unwrap(ReadOnlyMemory<byte> datagram, Func<int, bool> isAwaited) =>
        SnmpCodec.Read(datagram) is { } reply && isAwaited(reply.RequestId) ? reply : null;

    public Task<SnmpReply> RequestAsync(Func<Task<SnmpReply>> exchange, Deadline deadline) => exchange();
}
