using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text.Json;
using Microsoft.AspNetCore.DataProtection;

namespace DigitalTwin.Web;

/// <summary>One sign-in through the OpenID Connect provider.</summary>
/// <param name="Id">The twin's own name for it, which the cookie holds.</param>
/// <param name="Subject">The provider's name for the person.</param>
/// <param name="ProviderSession">The provider's name for its own session, if it gives one.</param>
/// <param name="RefreshToken">By which the provider is asked whether it still holds. Null if it gave none.</param>
internal sealed record OpenIdSession(
    string Id,
    string Name,
    Role Role,
    DateTimeOffset Since,
    string? Subject,
    string? ProviderSession,
    string? RefreshToken
);

/// <summary>
/// The sessions that came through OpenID Connect. They are kept encrypted in the data folder, so that a restart signs
/// nobody out. Safe to share between threads.
/// </summary>
internal sealed partial class OpenIdSessions
{
    private const int FormatVersion = 1;

    private readonly ConcurrentDictionary<string, OpenIdSession> _sessions = [];

    // By session: when it was last used, in milliseconds of the monotonic clock.
    private readonly ConcurrentDictionary<string, long> _usedAtMs = [];
    private readonly Lock _fileGate = new();
    private readonly string _path;
    private readonly IDataProtector _protector;
    private readonly AuditLog _audit;
    private readonly ILogger _logger;

    public OpenIdSessions(
        string dataFolder,
        IDataProtectionProvider protection,
        AuditLog audit,
        ILogger<OpenIdSessions> logger
    )
    {
        _path = Path.Combine(dataFolder, "sessions");
        _protector = protection.CreateProtector($"sessions/{FormatVersion}");
        _audit = audit;
        _logger = logger;
        foreach (var session in Load())
        {
            _sessions[session.Id] = session;
            _usedAtMs[session.Id] = Environment.TickCount64;
        }
    }

    public IReadOnlyList<OpenIdSession> All => [.. _sessions.Values];

    /// <summary>Whether a session holds. Asking counts as using it.</summary>
    public bool Holds(string id)
    {
        var holds = _sessions.ContainsKey(id);
        if (holds)
        {
            _usedAtMs[id] = Environment.TickCount64;
        }

        return holds;
    }

    /// <summary>Whether its cookie has expired for lack of use.</summary>
    public bool IsAbandoned(OpenIdSession session) =>
        Environment.TickCount64 - _usedAtMs.GetValueOrDefault(session.Id)
        > SignInHandler.CookieLifetime.TotalMilliseconds;

    public void Add(OpenIdSession session)
    {
        _usedAtMs[session.Id] = Environment.TickCount64;
        _sessions[session.Id] = session;
        Save();
    }

    /// <summary>Keeps a new refresh token, unless the session has ended meanwhile.</summary>
    public void Renew(OpenIdSession session, string refreshToken)
    {
        _sessions.TryUpdate(session.Id, session with { RefreshToken = refreshToken }, session);
        Save();
    }

    /// <param name="why">For the audit log, after the person's name. Null writes nothing there.</param>
    public void End(Func<OpenIdSession, bool> picks, string? why)
    {
        foreach (var session in All.Where(picks))
        {
            _sessions.TryRemove(session.Id, out _);
            _usedAtMs.TryRemove(session.Id, out _);
            Save();
            if (why is not null)
            {
                _audit.Write(session.Name, "the twin", why);
            }
        }
    }

    private OpenIdSession[] Load()
    {
        try
        {
            return File.Exists(_path)
                ? JsonSerializer.Deserialize<OpenIdSession[]>(_protector.Unprotect(File.ReadAllText(_path))) ?? []
                : [];
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or CryptographicException or JsonException)
        {
            LogFailure(_logger, "read", error.Message);
            return [];
        }
    }

    private void Save()
    {
        lock (_fileGate)
        {
            try
            {
                AccessStore.WritePrivately(_path, _protector.Protect(JsonSerializer.Serialize(All)));
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException)
            {
                LogFailure(_logger, "stored", error.Message);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "The sessions could not be {Verb}, so people may have to sign in again: {Cause}")]
    private static partial void LogFailure(ILogger logger, string verb, string cause);
}
