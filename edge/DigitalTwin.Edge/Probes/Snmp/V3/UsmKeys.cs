using System.Buffers.Binary;
using System.Security.Cryptography;

namespace DigitalTwin.Edge.Probes;

/// <summary>An SNMP engine, and its clock. A message is accepted only near that time, which defeats replays.</summary>
/// <param name="Boots">How often it has started.</param>
/// <param name="Seconds">For how long it has run since.</param>
internal sealed record UsmEngine(byte[] Id, int Boots, int Seconds);

/// <summary>One user's keys for one engine. A key is empty if it is not used. Immutable.</summary>
internal sealed class UsmKeys(UsmAuth auth, byte[] authKey, byte[] privacyKey)
{
    public const int SaltBytes = 8;

    private const int BlockBytes = 16;

    public static UsmKeys None { get; } = new(auth: default, authKey: [], privacyKey: []);

    public bool Signs => authKey.Length > 0;

    public bool Encrypts => privacyKey.Length > 0;

    public int SignatureBytes => auth.SignatureBytes;

    /// <summary>The signature of a message, in which the signature's own place must hold zeros.</summary>
    public byte[] Sign(byte[] message) =>
        CryptographicOperations.HmacData(auth.Hash, authKey, message)[..SignatureBytes];

    /// <summary>Encrypts or decrypts by AES with cipher feedback, which keeps the length.</summary>
    public byte[] Transform(ReadOnlySpan<byte> data, UsmEngine engine, ReadOnlySpan<byte> salt, bool encrypts)
    {
        var vector = new byte[BlockBytes];
        BinaryPrimitives.WriteInt32BigEndian(vector, engine.Boots);
        BinaryPrimitives.WriteInt32BigEndian(vector.AsSpan(sizeof(int)), engine.Seconds);
        salt.CopyTo(vector.AsSpan(^SaltBytes));

        // The library wants whole blocks. No byte depends on a later one, so what is added can be cut off again.
        var padded = new byte[(data.Length + BlockBytes - 1) / BlockBytes * BlockBytes];
        data.CopyTo(padded);
        using var aes = Aes.Create();
        aes.Key = privacyKey;
        var result = encrypts
            ? aes.EncryptCfb(padded, vector, PaddingMode.None, feedbackSizeInBits: 8 * BlockBytes)
            : aes.DecryptCfb(padded, vector, PaddingMode.None, feedbackSizeInBits: 8 * BlockBytes);
        return result[..data.Length];
    }
}
