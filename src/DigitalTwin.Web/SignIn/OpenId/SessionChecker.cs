namespace DigitalTwin.Web;

/// <summary>Keeps asking the provider whether each session still holds, with the same role.</summary>
/// <remarks>
/// A provider that cannot be asked ends no session, because a control room must go on through an outage.
/// </remarks>
internal sealed partial class SessionChecker(
    OpenIdSettings settings,
    OpenIdSessions sessions,
    OpenIdProvider provider,
    AccessStore access,
    ILogger<SessionChecker> logger
) : BackgroundService
{
    private string? _loggedFailure;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(settings.RecheckSeconds));
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            sessions.End(
                session => sessions.IsAbandoned(session) || Sessions.WasEnded(session.Name, session.Since, access),
                why: null
            );
            foreach (var session in sessions.All.Where(session => session.RefreshToken is not null))
            {
                await CheckAsync(session, stoppingToken);
            }
        }
    }

    private async Task CheckAsync(OpenIdSession session, CancellationToken stop)
    {
        try
        {
            var tokens = await provider.RefreshAsync(session.RefreshToken!, stop);
            _loggedFailure = null;
            Follow(session, tokens);
        }
        catch (IOException failure)
        {
            if (failure.Message != _loggedFailure)
            {
                LogFailure(failure.Message);
            }

            _loggedFailure = failure.Message;
        }
    }

    private void Follow(OpenIdSession session, ProviderTokens? tokens)
    {
        bool IsThis(OpenIdSession other) => other.Id == session.Id;
        if (tokens is null)
        {
            sessions.End(IsThis, "was signed out, because the OpenID provider has withdrawn the session");
        }
        else if (tokens.IdToken is not null && tokens.RoleBy(settings) != session.Role)
        {
            sessions.End(IsThis, "was signed out, because the role at the OpenID provider has changed");
        }
        else if (tokens.RefreshToken is { } renewed && renewed != session.RefreshToken)
        {
            sessions.Renew(session, renewed);
        }
    }

    [LoggerMessage(LogLevel.Warning, "The OpenID provider cannot be asked about sessions, so they go on: {Cause}.")]
    private partial void LogFailure(string cause);
}
