using System.Formats.Asn1;
using System.Security.Cryptography;
using System.Text;

namespace DigitalTwin.Edge.Probes;

/// <summary>What an SNMPv3 message says in the clear.</summary>
/// <param name="Id">The answer has the same.</param>
/// <param name="Engine">That of the side which answers requests, or which sends a trap.</param>
/// <param name="WantsAnswer">Whether it is a request.</param>
internal sealed record UsmHeader(int Id, UsmEngine Engine, string User, bool WantsAnswer);

/// <summary>A PDU with the engine and the context that it is about.</summary>
internal sealed record ScopedPdu(byte[] EngineId, byte[] Context, byte[] Pdu);

/// <summary>Reads and writes the messages of SNMPv3 (RFC 3412, section 6, and RFC 3414, section 2.4).</summary>
/// <remarks>
/// A message is a sequence of the version, a header with flags, the security parameters, and the scoped PDU, which may
/// be encrypted. The parameters are the engine, the user, the signature and the cipher's salt.
/// </remarks>
internal sealed class UsmMessage
{
    /// <summary>The largest datagram that a device may answer with.</summary>
    public const int LargestBytes = 8192;

    private const int Version3 = 3;
    private const int UserBasedSecurity = 3;
    private const byte SignedFlag = 1;
    private const byte EncryptedFlag = 2;
    private const byte WantsAnswerFlag = 4;

    private readonly ReadOnlyMemory<byte> _datagram;
    private readonly ReadOnlyMemory<byte> _signature;
    private readonly ReadOnlyMemory<byte> _salt;
    private readonly ReadOnlyMemory<byte> _payload;
    private readonly byte _flags;

    private UsmMessage(ReadOnlyMemory<byte> datagram)
    {
        _datagram = datagram;
        var message = new AsnReader(datagram, AsnEncodingRules.BER).ReadSequence();
        Require(SnmpCodec.ReadInteger(message) == Version3);

        var header = message.ReadSequence();
        var id = (int)SnmpCodec.ReadInteger(header);
        header.ReadEncodedValue(); // The largest message that the sender takes.
        var flags = ReadBytes(header);
        Require(flags.Length == 1 && SnmpCodec.ReadInteger(header) == UserBasedSecurity);
        _flags = flags.Span[0];

        var parameters = new AsnReader(ReadBytes(message), AsnEncodingRules.BER).ReadSequence();
        var engineId = ReadBytes(parameters).ToArray();
        var boots = (int)SnmpCodec.ReadInteger(parameters, isUnsigned: true);
        var seconds = (int)SnmpCodec.ReadInteger(parameters, isUnsigned: true);
        var user = Encoding.UTF8.GetString(ReadBytes(parameters).Span);
        _signature = ReadBytes(parameters);
        _salt = ReadBytes(parameters);
        _payload = IsEncrypted ? ReadBytes(message) : message.ReadEncodedValue();
        Header = new UsmHeader(id, new UsmEngine(engineId, boots, seconds), user, (_flags & WantsAnswerFlag) != 0);
    }

    public UsmHeader Header { get; }

    public bool IsSigned => (_flags & SignedFlag) != 0;

    public bool IsEncrypted => (_flags & EncryptedFlag) != 0;

    /// <summary>Null for anything but a well-formed message. The datagram must not change while that is used.</summary>
    public static UsmMessage? Read(ReadOnlyMemory<byte> datagram)
    {
        try
        {
            return new UsmMessage(datagram);
        }
        catch (Exception error) when (SnmpCodec.MeansMalformed(error))
        {
            return null;
        }
    }

    /// <summary>Writes a message, signed and encrypted as far as there are keys for that.</summary>
    public static byte[] Write(UsmHeader header, ScopedPdu content, UsmKeys keys)
    {
        var salt = keys.Encrypts ? RandomNumberGenerator.GetBytes(UsmKeys.SaltBytes) : [];
        var scoped = WriteScoped(content);
        var payload = keys.Encrypts ? keys.Transform(scoped, header.Engine, salt, encrypts: true) : scoped;
        var unsigned = Assemble(header, keys, signature: new byte[keys.SignatureBytes], salt, payload);
        return keys.Signs ? Assemble(header, keys, keys.Sign(unsigned), salt, payload) : unsigned;
    }

    /// <summary>Checks any signature, and decrypts. Null if the keys do not fit, or the content is malformed.</summary>
    public ScopedPdu? Open(UsmKeys keys)
    {
        var canDecrypt = IsSigned && keys.Encrypts && _salt.Length == UsmKeys.SaltBytes;
        if ((IsSigned && !IsSignedWith(keys)) || (IsEncrypted && !canDecrypt))
        {
            return null;
        }

        try
        {
            var plain = IsEncrypted
                ? keys.Transform(_payload.Span, Header.Engine, _salt.Span, encrypts: false)
                : _payload;
            var scoped = new AsnReader(plain, AsnEncodingRules.BER).ReadSequence();
            return new ScopedPdu(
                ReadBytes(scoped).ToArray(),
                ReadBytes(scoped).ToArray(),
                scoped.ReadEncodedValue().ToArray()
            );
        }
        catch (Exception error) when (SnmpCodec.MeansMalformed(error))
        {
            return null;
        }
    }

    private static void Require(bool condition)
    {
        if (!condition)
        {
            throw new AsnContentException();
        }
    }

    private static ReadOnlyMemory<byte> ReadBytes(AsnReader reader) =>
        reader.TryReadPrimitiveOctetString(out var bytes) ? bytes : throw new AsnContentException();

    private static byte[] WriteScoped(ScopedPdu content)
    {
        var writer = new AsnWriter(AsnEncodingRules.BER);
        using (writer.PushSequence())
        {
            writer.WriteOctetString(content.EngineId);
            writer.WriteOctetString(content.Context);
            writer.WriteEncodedValue(content.Pdu);
        }

        return writer.Encode();
    }

    private static byte[] Assemble(UsmHeader header, UsmKeys keys, byte[] signature, byte[] salt, byte[] payload)
    {
        var flags =
            (keys.Signs ? SignedFlag : 0)
            | (keys.Encrypts ? EncryptedFlag : 0)
            | (header.WantsAnswer ? WantsAnswerFlag : 0);
        var writer = new AsnWriter(AsnEncodingRules.BER);
        using (writer.PushSequence())
        {
            writer.WriteInteger(Version3);
            using (writer.PushSequence())
            {
                writer.WriteInteger(header.Id);
                writer.WriteInteger(LargestBytes);
                writer.WriteOctetString([(byte)flags]);
                writer.WriteInteger(UserBasedSecurity);
            }

            writer.WriteOctetString(WriteParameters(header, signature, salt));
            if (keys.Encrypts)
            {
                writer.WriteOctetString(payload);
            }
            else
            {
                writer.WriteEncodedValue(payload);
            }
        }

        return writer.Encode();
    }

    private static byte[] WriteParameters(UsmHeader header, byte[] signature, byte[] salt)
    {
        var writer = new AsnWriter(AsnEncodingRules.BER);
        using (writer.PushSequence())
        {
            writer.WriteOctetString(header.Engine.Id);
            writer.WriteInteger(header.Engine.Boots);
            writer.WriteInteger(header.Engine.Seconds);
            writer.WriteOctetString(Encoding.UTF8.GetBytes(header.User));
            writer.WriteOctetString(signature);
            writer.WriteOctetString(salt);
        }

        return writer.Encode();
    }

    private bool IsSignedWith(UsmKeys keys)
    {
        if (!keys.Signs || _signature.Length != keys.SignatureBytes)
        {
            return false;
        }

        _datagram.Span.Overlaps(_signature.Span, out var offset);
        var unsigned = _datagram.ToArray();
        unsigned.AsSpan(offset, _signature.Length).Clear();
        return CryptographicOperations.FixedTimeEquals(keys.Sign(unsigned), _signature.Span);
    }
}
