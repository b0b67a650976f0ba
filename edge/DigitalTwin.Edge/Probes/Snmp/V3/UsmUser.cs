using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;

namespace DigitalTwin.Edge.Probes;

/// <summary>A hash that signs messages, and how many bytes of the signature are sent (RFC 3414 and RFC 7860).</summary>
internal readonly record struct UsmAuth(HashAlgorithmName Hash, int SignatureBytes);

/// <summary>AES with a key of some length (RFC 3826).</summary>
/// <param name="ExtendsAsCisco">How a hash that is too short for the key is lengthened. No standard says.</param>
internal readonly record struct UsmPrivacy(int KeyBytes, bool ExtendsAsCisco = false);

/// <summary>An account of the user-based security model (USM) of SNMPv3. Safe to share between threads.</summary>
internal sealed class UsmUser
{
    private const int ShortestPassword = 8;

    // A password is repeated to this length before it is hashed, to slow down guessing.
    private const int StretchedBytes = 1024 * 1024;

    private static readonly (string Name, UsmAuth Auth)[] Auths =
    [
        ("sha", new(HashAlgorithmName.SHA1, 12)),
        ("sha1", new(HashAlgorithmName.SHA1, 12)),
        ("sha256", new(HashAlgorithmName.SHA256, 24)),
        ("sha384", new(HashAlgorithmName.SHA384, 32)),
        ("sha512", new(HashAlgorithmName.SHA512, 48)),
    ];

    private static readonly (string Name, UsmPrivacy Privacy)[] Privacies =
    [
        ("aes", new(16)),
        ("aes128", new(16)),
        ("aes192", new(24)),
        ("aes256", new(32)),
        ("aes192c", new(24, ExtendsAsCisco: true)),
        ("aes256c", new(32, ExtendsAsCisco: true)),
    ];

    // Hundreds of probes often have one password, and each hash of it takes milliseconds.
    private static readonly ConcurrentDictionary<(HashAlgorithmName Hash, string Password), byte[]> MasterKeys = [];

    private readonly string _authPassword;
    private readonly string _privacyPassword;

    /// <summary>Reads the account from a probe's entry.</summary>
    public UsmUser(Value name, Fields fields)
    {
        Name = name.Text;
        Auth = WithoutHyphens(fields.Optional("auth"))?.AsChoice(Auths);
        Privacy = WithoutHyphens(fields.Optional("privacy"))?.AsChoice(Privacies);
        _authPassword = ReadPassword(fields, "auth");
        _privacyPassword = ReadPassword(fields, "privacy");
        if (fields.Has("privacy") && !fields.Has("auth"))
        {
            fields.Error(
                "privacy",
                "SNMPv3 has no privacy without authentication. Add 'auth: sha256' and its password."
            );
        }
    }

    public string Name { get; }

    /// <summary>Null if messages are not signed.</summary>
    public UsmAuth? Auth { get; }

    /// <summary>Null if messages are not encrypted.</summary>
    public UsmPrivacy? Privacy { get; }

    /// <summary>The keys for one engine. Each has its own, so that a stolen device gives away no other's.</summary>
    public UsmKeys KeysFor(byte[] engineId)
    {
        if (Auth is not { } auth)
        {
            return UsmKeys.None;
        }

        var privacyKey = Privacy is { } privacy ? PrivacyKey(auth.Hash, privacy, engineId) : [];
        return new UsmKeys(auth, LocalKey(auth.Hash, _authPassword, engineId), privacyKey);
    }

    /// <summary>The key of a password for one engine (RFC 3414, appendix A.2).</summary>
    public static byte[] LocalKey(HashAlgorithmName hash, string password, byte[] engineId)
    {
        var master = MasterKeys.GetOrAdd((hash, password), _ => Stretch(hash, Encoding.UTF8.GetBytes(password)));
        return Localise(hash, master, engineId);
    }

    private static Value? WithoutHyphens(Value? value) =>
        value is null ? null : value with { Text = value.Text.Replace("-", "") };

    private static string ReadPassword(Fields fields, string protocolKey)
    {
        var key = $"{protocolKey}Password";
        var isGiven = fields.Has(key) || fields.Has($"{key}Env");
        var password = fields.ReadSecret(key);
        if (isGiven != fields.Has(protocolKey))
        {
            fields.Error(protocolKey, $"'{protocolKey}' and '{key}Env' belong together. Give both.");
        }
        else if (password is { Length: > 0 and < ShortestPassword })
        {
            fields.Error(protocolKey, $"SNMPv3 needs {ShortestPassword} characters or more in '{key}'. Check it.");
        }

        return password ?? "";
    }

    private static byte[] Stretch(HashAlgorithmName hash, byte[] password)
    {
        using var hasher = IncrementalHash.CreateHash(hash);
        for (var left = StretchedBytes; left > 0; left -= password.Length)
        {
            hasher.AppendData(password, 0, Math.Min(left, password.Length));
        }

        return hasher.GetHashAndReset();
    }

    private static byte[] Localise(HashAlgorithmName hash, byte[] master, byte[] engineId) =>
        CryptographicOperations.HashData(hash, (byte[])[.. master, .. engineId, .. master]);

    // The two ways to lengthen a key are those of the drafts of Blumenthal, which Net-SNMP follows, and of Reeder.
    private byte[] PrivacyKey(HashAlgorithmName hash, UsmPrivacy privacy, byte[] engineId)
    {
        var key = LocalKey(hash, _privacyPassword, engineId);
        if (key.Length < privacy.KeyBytes)
        {
            var more = privacy.ExtendsAsCisco
                ? Localise(hash, Stretch(hash, key), engineId)
                : CryptographicOperations.HashData(hash, key);
            key = [.. key, .. more];
        }

        return key[..privacy.KeyBytes];
    }
}
