using System.Formats.Asn1;
using System.Globalization;
using System.Numerics;
using System.Text;

namespace DigitalTwin.Edge.Probes;

/// <summary>One object of a device, with its value.</summary>
/// <param name="Oid">The object's identifier, as numbers with full stops between them.</param>
/// <param name="Value">The value as text. Null if the device has no such object.</param>
internal readonly record struct SnmpBinding(string Oid, string? Value);

/// <summary>A device's answer to one request.</summary>
/// <param name="RequestId">The id of the request that it answers.</param>
/// <param name="Error">The error status, which is zero for success.</param>
/// <param name="Bindings">The objects that were read.</param>
internal sealed record SnmpReply(int RequestId, int Error, IReadOnlyList<SnmpBinding> Bindings)
{
    /// <summary>Whether the device refuses a request of v3. Its one binding then names the cause.</summary>
    public bool IsReport { get; init; }
}

/// <summary>Writes the read requests of SNMP v2c, and reads their replies (RFC 3416).</summary>
/// <remarks>
/// A message is a BER sequence of the version, the community and a protocol data unit (PDU). The PDU holds the
/// request's id, two more integers, and a list of bindings, each a sequence of an identifier and a value.
/// </remarks>
internal static class SnmpCodec
{
    private const int Version2c = 1;

    // The context-specific tags of the PDUs.
    private const int GetTag = 0;
    private const int ResponseTag = 2;
    private const int GetBulkTag = 5;
    private const int ReportTag = 8;

    // The application tags of the two types that are not unsigned numbers, as counters, gauges and time ticks are.
    private const int IpAddressTag = 0;
    private const int OpaqueTag = 4;

    /// <summary>Twice what the largest counter needs, which leaves room for padding.</summary>
    private const int LongestIntegerBytes = 16;

    /// <summary>Writes a request for one object, or for those that follow it.</summary>
    /// <param name="community">The password of SNMP v2c.</param>
    /// <param name="id">The reply repeats this.</param>
    /// <param name="oid">The object's identifier.</param>
    /// <param name="following">If above zero, asks for this many objects after the one named, instead of it.</param>
    /// <exception cref="ArgumentException">The identifier is malformed.</exception>
    public static byte[] Request(string community, int id, string oid, int following = 0)
    {
        var writer = new AsnWriter(AsnEncodingRules.BER);
        using (writer.PushSequence())
        {
            writer.WriteInteger(Version2c);
            writer.WriteOctetString(Encoding.UTF8.GetBytes(community));
            writer.WriteEncodedValue(RequestPdu(id, oid, following));
        }

        return writer.Encode();
    }

    /// <summary>
    /// The PDU of a request, which is the same in v3. Its parameters are those of <see cref="Request"/>.
    /// </summary>
    public static byte[] RequestPdu(int id, string oid, int following) =>
        Pdu(following > 0 ? GetBulkTag : GetTag, id, following, oid);

    /// <summary>The PDU with which v3 tells a sender of an error, by the identifier of that error's counter.</summary>
    public static byte[] ReportPdu(int id, string counterOid) => Pdu(ReportTag, id, following: 0, counterOid);

    /// <summary>Reads the PDU of a reply or a report.</summary>
    /// <exception cref="AsnContentException">It is neither, or is malformed.</exception>
    /// <exception cref="OverflowException">One of its integers is too large.</exception>
    public static SnmpReply ReadPdu(ReadOnlyMemory<byte> encoded)
    {
        var reader = new AsnReader(encoded, AsnEncodingRules.BER);
        var isReport = reader.PeekTag().TagValue == ReportTag;
        var pdu = reader.ReadSequence(new Asn1Tag(TagClass.ContextSpecific, isReport ? ReportTag : ResponseTag));
        var requestId = (int)ReadInteger(pdu);
        var errorStatus = (int)ReadInteger(pdu);
        ReadInteger(pdu); // The index of the binding that an error is about.
        return new SnmpReply(requestId, errorStatus, ReadBindings(pdu.ReadSequence())) { IsReport = isReport };
    }

    /// <summary>Whether an exception says that a datagram is malformed.</summary>
    public static bool MeansMalformed(Exception error) => error is AsnContentException or OverflowException;

    private static byte[] Pdu(int tag, int id, int following, string oid)
    {
        var writer = new AsnWriter(AsnEncodingRules.BER);
        using (writer.PushSequence(new Asn1Tag(TagClass.ContextSpecific, tag)))
        {
            writer.WriteInteger(id);

            // In a GetBulk these are non-repeaters and max-repetitions. Elsewhere both are zero.
            writer.WriteInteger(0);
            writer.WriteInteger(following);
            WriteSingleBinding(writer, oid);
        }

        return writer.Encode();
    }

    /// <summary>Whether a request can be written for this identifier.</summary>
    public static bool IsValidOid(string oid)
    {
        try
        {
            Request(community: "", id: 0, oid);
            return true;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }

    /// <summary>Reads a reply. Null for anything that is not a well-formed one.</summary>
    public static SnmpReply? Read(ReadOnlyMemory<byte> datagram)
    {
        try
        {
            var message = new AsnReader(datagram, AsnEncodingRules.BER).ReadSequence();
            message.ReadEncodedValue(); // The version.
            message.ReadEncodedValue(); // The community.
            return ReadPdu(message.ReadEncodedValue()) is { IsReport: false } reply ? reply : null;
        }
        catch (Exception error) when (MeansMalformed(error))
        {
            return null;
        }
    }

    /// <summary>Writes a list of one binding, whose value is left for the device to fill in.</summary>
    private static void WriteSingleBinding(AsnWriter writer, string oid)
    {
        using (writer.PushSequence())
        using (writer.PushSequence())
        {
            writer.WriteObjectIdentifier(oid);
            writer.WriteNull();
        }
    }

    private static List<SnmpBinding> ReadBindings(AsnReader list)
    {
        List<SnmpBinding> bindings = [];
        while (list.HasData)
        {
            var binding = list.ReadSequence();
            var oid = binding.ReadObjectIdentifier();
            bindings.Add(new SnmpBinding(oid, ReadValue(binding)));
        }

        return bindings;
    }

    /// <summary>Decodes the bytes itself, because devices pad integers in ways that a strict reader refuses.</summary>
    public static BigInteger ReadInteger(AsnReader reader, bool isUnsigned = false)
    {
        var content = reader.PeekContentBytes().Span;
        reader.ReadEncodedValue();
        if (content.Length > LongestIntegerBytes)
        {
            throw new AsnContentException();
        }

        return new BigInteger(content, isUnsigned, isBigEndian: true);
    }

    private static string? ReadValue(AsnReader binding)
    {
        var tag = binding.PeekTag();
        return tag.TagClass switch
        {
            TagClass.Universal => ReadUniversalValue(binding, (UniversalTagNumber)tag.TagValue),
            TagClass.Application => ReadApplicationValue(binding, tag.TagValue),

            // These say that there is no such object, no such instance, or nothing after the last object.
            TagClass.ContextSpecific => null,
            _ => ReadText(binding),
        };
    }

    private static string? ReadUniversalValue(AsnReader binding, UniversalTagNumber tag) =>
        tag switch
        {
            UniversalTagNumber.Null => null,
            UniversalTagNumber.Integer => ReadInteger(binding).ToString(CultureInfo.InvariantCulture),
            UniversalTagNumber.ObjectIdentifier => binding.ReadObjectIdentifier(),
            _ => ReadText(binding),
        };

    private static string ReadApplicationValue(AsnReader binding, int tag) =>
        tag switch
        {
            IpAddressTag => string.Join('.', binding.PeekContentBytes().ToArray()),
            OpaqueTag => ReadText(binding),
            _ => ReadInteger(binding, isUnsigned: true).ToString(CultureInfo.InvariantCulture),
        };

    private static string ReadText(AsnReader binding) =>
        Encoding.UTF8.GetString(binding.PeekContentBytes().Span).TrimEnd('\0');
}
