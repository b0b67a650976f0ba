using System.Text.Json;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.Extensions.Options;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using Microsoft.IdentityModel.Tokens;

namespace DigitalTwin.Web;

/// <summary>Whom a provider has signed out: one of its sessions, or else all of one person's.</summary>
internal sealed record Logout(string? Subject, string? ProviderSession)
{
    public bool Names(OpenIdSession session) =>
        ProviderSession is not null && session.ProviderSession is not null
            ? session.ProviderSession == ProviderSession
            : Subject is not null && session.Subject == Subject;
}

/// <summary>What the twin has to do with the provider after someone has signed in.</summary>
internal sealed class OpenIdProvider(IOptionsMonitor<OpenIdConnectOptions> allOptions)
{
    private const string LogoutEvent = "http://schemas.openid.net/event/backchannel-logout";

    private OpenIdConnectOptions Options => allOptions.Get(Sessions.OpenIdScheme);

    /// <summary>Asks for new tokens. Null if the provider has withdrawn the session.</summary>
    /// <exception cref="IOException">The provider cannot be asked, which says nothing about the session.</exception>
    public async Task<ProviderTokens?> RefreshAsync(string refreshToken, CancellationToken stop)
    {
        var request = new OpenIdConnectMessage
        {
            GrantType = OpenIdConnectGrantTypes.RefreshToken,
            RefreshToken = refreshToken,
            ClientId = Options.ClientId,
            ClientSecret = Options.ClientSecret,
            Scope = string.Join(' ', Options.Scope),
        };
        try
        {
            var configuration = await Options.ConfigurationManager!.GetConfigurationAsync(stop);
            using var form = new FormUrlEncodedContent(request.Parameters);
            using var response = await Options.Backchannel.PostAsync(configuration.TokenEndpoint, form, stop);
            var answer = new OpenIdConnectMessage(await response.Content.ReadAsStringAsync(stop));
            if (response.IsSuccessStatusCode)
            {
                return new ProviderTokens(answer.IdToken, answer.AccessToken, answer.RefreshToken);
            }

            return answer.Error is "invalid_grant" or "interaction_required"
                ? null
                : throw new IOException(
                    $"it answers with status {(int)response.StatusCode} ({HealthCodec.Tidy(answer.Error ?? "")})"
                );
        }
        catch (Exception error)
            when (!stop.IsCancellationRequested
                && error
                    is HttpRequestException
                        or InvalidOperationException
                        or ArgumentException
                        or OperationCanceledException
            )
        {
            // The library's message may quote the answer, and so a token.
            throw new IOException("it does not answer as a provider does", error);
        }
    }

    /// <summary>Null unless it is a logout token that the provider has signed for this twin.</summary>
    public async Task<Logout?> ReadLogoutAsync(string token, CancellationToken stop)
    {
        var rules = new TokenValidationParameters
        {
            ConfigurationManager = Options.ConfigurationManager as BaseConfigurationManager,
            ValidAudience = Options.ClientId,
            RequireExpirationTime = false,
        };
        var result = await new JsonWebTokenHandler().ValidateTokenAsync(token, rules).WaitAsync(stop);
        if (!result.IsValid || result.SecurityToken is not JsonWebToken valid)
        {
            return null;
        }

        // An ID token is signed in the same way, and must not pass for one.
        var isLogout =
            valid.TryGetPayloadValue("events", out JsonElement events)
            && events.ValueKind == JsonValueKind.Object
            && events.TryGetProperty(LogoutEvent, out _);
        string? Claim(string name) => valid.TryGetPayloadValue(name, out string value) ? value : null;
        return isLogout && Claim("nonce") is null ? new Logout(Claim("sub"), Claim("sid")) : null;
    }
}
