using System.Diagnostics;
using System.Text;

namespace DigitalTwin.Edge.Probes;

/// <summary>SNMPv3 for one probe: it finds the device's engine, follows its clock, and explains its refusals.</summary>
/// <remarks>
/// The engine is <em>discovered</em> by a request without a user, which the device refuses with a report that names its
/// engine. A device that has rebooted refuses the old time with a signed report of the new, and is asked again.
/// </remarks>
internal sealed class UsmSecurity(UsmUser user, string context) : ISnmpSecurity
{
    public const string UnknownEngine = "1.3.6.1.6.3.15.1.1.4.0";

    // The other counters by which a report names its cause.
    private const string UnsupportedLevel = "1.3.6.1.6.3.15.1.1.1.0";
    private const string WrongTime = "1.3.6.1.6.3.15.1.1.2.0";
    private const string UnknownUser = "1.3.6.1.6.3.15.1.1.3.0";
    private const string WrongSignature = "1.3.6.1.6.3.15.1.1.5.0";
    private const string CannotDecrypt = "1.3.6.1.6.3.15.1.1.6.0";

    // Enough for silence from an engine that was replaced, then its new id, then its time.
    private const int MostTries = 3;

    private UsmEngine? _engine;
    private long _engineHeardAt;
    private UsmKeys _keys = UsmKeys.None;

    public UsmUser User => user;

    public string View => $"v3 {user.Name}/{context}";

    public byte[] Wrap(int id, string oid, int following)
    {
        var pdu = SnmpCodec.RequestPdu(id, oid, following);
        if (_engine is null)
        {
            var discovery = new UsmHeader(id, new UsmEngine(Id: [], Boots: 0, Seconds: 0), User: "", WantsAnswer: true);
            return UsmMessage.Write(discovery, new ScopedPdu(EngineId: [], Context: [], pdu), UsmKeys.None);
        }

        var seconds = _engine.Seconds + (long)Stopwatch.GetElapsedTime(_engineHeardAt).TotalSeconds;
        var engineNow = _engine with { Seconds = int.CreateSaturating(seconds) };
        var content = new ScopedPdu(_engine.Id, Encoding.UTF8.GetBytes(context), pdu);
        return UsmMessage.Write(new UsmHeader(id, engineNow, user.Name, WantsAnswer: true), content, _keys);
    }

    public SnmpReply? Unwrap(ReadOnlyMemory<byte> datagram, Func<int, bool> isAwaited)
    {
        if (
            UsmMessage.Read(datagram) is not { } message
            || !isAwaited(message.Header.Id)
            || ReadReply(message) is not { } reply
        )
        {
            return null;
        }

        // Only a report may be less protected than the request, because the device may not know the keys.
        var isProtected =
            _engine is not null && message.IsSigned == _keys.Signs && message.IsEncrypted == _keys.Encrypts;
        if (!reply.IsReport && !isProtected)
        {
            return null;
        }

        // The message answers a random id, so it is no replay, and its time is believed even if that has gone back.
        if (_engine is null || message.IsSigned)
        {
            Follow(message.Header.Engine);
        }

        return reply with
        {
            RequestId = message.Header.Id,
        };
    }

    public async Task<SnmpReply> RequestAsync(Func<Task<SnmpReply>> exchange, Deadline deadline)
    {
        for (var tries = 1; ; tries++)
        {
            var isJustDiscovered = _engine is null;
            if (isJustDiscovered)
            {
                await exchange();
            }

            var reply = await TryExchangeAsync(exchange, deadline);
            if (reply is { IsReport: false })
            {
                return reply;
            }

            var cause = reply?.Bindings is [var first, ..] ? first.Oid : null;
            if (cause != WrongTime)
            {
                // After silence, discovery tells a dead device from one that cannot read the request.
                _engine = null;
            }

            var mayMend = cause == WrongTime || (!isJustDiscovered && cause is null or UnknownEngine);
            if (!mayMend || tries == MostTries)
            {
                throw new CannotAskException(Explain(cause));
            }
        }
    }

    /// <summary>Null if the device does not answer in time.</summary>
    private static async Task<SnmpReply?> TryExchangeAsync(Func<Task<SnmpReply>> exchange, Deadline deadline)
    {
        try
        {
            return await exchange();
        }
        catch (OperationCanceledException) when (!deadline.Stop.IsCancellationRequested)
        {
            return null;
        }
    }

    private SnmpReply? ReadReply(UsmMessage message)
    {
        try
        {
            return message.Open(_keys) is { } content ? SnmpCodec.ReadPdu(content.Pdu) : null;
        }
        catch (Exception error) when (SnmpCodec.MeansMalformed(error))
        {
            return null;
        }
    }

    private void Follow(UsmEngine engine)
    {
        if (_engine is null)
        {
            _keys = user.KeysFor(engine.Id);
        }

        _engine = engine with { Id = _engine?.Id ?? engine.Id };
        _engineHeardAt = Stopwatch.GetTimestamp();
    }

    private string Explain(string? cause) =>
        cause switch
        {
            UnknownUser => $"the device has no user '{user.Name}'",
            WrongSignature => "the device refuses the authentication. Check 'auth' and its password",
            UnsupportedLevel => $"the device has no such security level for '{user.Name}'. Check 'auth' and 'privacy'",
            CannotDecrypt => "the device cannot decrypt the request. Check the cipher in 'privacy' and its password",
            WrongTime or UnknownEngine =>
                "the device keeps refusing its own engine's id or time. Restart its SNMP daemon",
            null when user.Privacy is not null => "the device is there, but ignores encrypted requests. "
                + "Check the cipher in 'privacy' and its password, and any 'context'",
            null => "the device is there, but ignores this user. Check its access rules, and any 'context'",
            _ => $"the device refuses with the report {cause}",
        };
}
