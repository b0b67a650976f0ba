using System.Formats.Asn1;
using System.Security.Cryptography;
using System.Text;

namespace DigitalTwin.Edge.Probes;

/// <summary>What a datagram on the port for traps asks of the agent.</summary>
/// <param name="IsNews">Whether it is a trap or an inform.</param>
/// <param name="Answer">The datagram to send back, if any.</param>
internal sealed record TrapVerdict(bool IsNews, byte[]? Answer = null)
{
    public static TrapVerdict Ignore { get; } = new(IsNews: false);
}

/// <summary>
/// Recognises the traps and informs of every version of SNMP, and writes the confirmations of informs.
/// </summary>
/// <remarks>
/// Nothing that they say is believed: they only make the agent ask. So a community is not checked, and neither is the
/// time of a v3 message, because a replay can cause no more than one probe too many.
/// </remarks>
internal sealed class TrapDecoder
{
    // The first bytes of PDUs.
    private const byte Response = 0xA2;
    private const byte TrapOfV1 = 0xA4;
    private const byte Inform = 0xA6;
    private const byte Trap = 0xA7;

    private const int NameBytesInEngineId = 12;

    // An engine's id that follows RFC 3411, belongs to no enterprise, and goes on with bytes of its own choice.
    private static readonly byte[] EngineIdPrefix = [0x80, 0, 0, 0, 5];
    private static readonly DateTimeOffset BootsCountFrom = new(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly long _startedAt = System.Diagnostics.Stopwatch.GetTimestamp();

    // Senders want this to rise with each start, and the time does so without being stored.
    private readonly int _boots = Math.Max(
        1,
        int.CreateSaturating((DateTimeOffset.UtcNow - BootsCountFrom).TotalSeconds)
    );

    /// <param name="agent">The agent's name, from which the id of its engine follows.</param>
    public TrapDecoder(string agent) =>
        EngineId = [.. EngineIdPrefix, .. SHA256.HashData(Encoding.UTF8.GetBytes(agent))[..NameBytesInEngineId]];

    /// <summary>The sender of a v3 inform needs this. Most find it out themselves.</summary>
    public byte[] EngineId { get; }

    private UsmEngine Engine =>
        new(EngineId, _boots, (int)System.Diagnostics.Stopwatch.GetElapsedTime(_startedAt).TotalSeconds);

    /// <param name="users">Those with which the sender is probed.</param>
    public TrapVerdict Judge(ReadOnlyMemory<byte> datagram, IEnumerable<UsmUser> users) =>
        UsmMessage.Read(datagram) is { } message ? JudgeV3(message, users) : JudgeWithCommunity(datagram);

    private static TrapVerdict JudgeWithCommunity(ReadOnlyMemory<byte> datagram)
    {
        try
        {
            var message = new AsnReader(datagram, AsnEncodingRules.BER).ReadSequence();
            message.ReadEncodedValue(); // The version.
            message.ReadEncodedValue(); // The community.
            var pdu = message.ReadEncodedValue().Span;
            if (pdu[0] != Inform)
            {
                return new TrapVerdict(IsNews: pdu[0] is Trap or TrapOfV1);
            }

            // A confirmation is the inform itself, marked as a response.
            datagram.Span.Overlaps(pdu, out var offset);
            var confirmation = datagram.ToArray();
            confirmation[offset] = Response;
            return new TrapVerdict(IsNews: true, confirmation);
        }
        catch (AsnContentException)
        {
            return TrapVerdict.Ignore;
        }
    }

    private TrapVerdict JudgeV3(UsmMessage message, IEnumerable<UsmUser> users)
    {
        var header = message.Header;
        if (!header.WantsAnswer)
        {
            return new TrapVerdict(IsNews: true);
        }

        var answerHeader = header with { Engine = Engine, WantsAnswer = false };
        if (!header.Engine.Id.SequenceEqual(EngineId))
        {
            var report = new ScopedPdu(
                EngineId,
                Context: [],
                SnmpCodec.ReportPdu(header.Id, UsmSecurity.UnknownEngine)
            );
            return new TrapVerdict(
                IsNews: header.User.Length > 0,
                UsmMessage.Write(answerHeader, report, UsmKeys.None)
            );
        }

        var keys = users.FirstOrDefault(user => user.Name == header.User)?.KeysFor(EngineId);
        var isOwnLevel = keys?.Signs == message.IsSigned && keys.Encrypts == message.IsEncrypted;
        if (!isOwnLevel || message.Open(keys!) is not { Pdu: [Inform, .. var rest] } content)
        {
            return new TrapVerdict(IsNews: true);
        }

        return new TrapVerdict(
            IsNews: true,
            UsmMessage.Write(answerHeader, content with { Pdu = [Response, .. rest] }, keys!)
        );
    }
}
