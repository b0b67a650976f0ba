using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;

namespace DigitalTwin.Web;

/// <summary>Signs people in through an OpenID Connect provider, and gives them the role that its claims name.</summary>
internal sealed class OpenIdSignIn(OpenIdSettings settings)
{
    public void Configure(OpenIdConnectOptions options)
    {
        options.Authority = settings.Authority;
        options.ClientId = settings.ClientId;
        options.ClientSecret = Environment.GetEnvironmentVariable("GRIDTWIN_OPENID_SECRET");
        options.RequireHttpsMetadata = !new Uri(settings.Authority).IsLoopback;

        // Claims keep the names that the provider gave them, which is how the role claim is configured.
        options.MapInboundClaims = false;

        // The provider sends the browser back with a plain GET, because a POST from another site would be refused.
        // Lax cookies come along with such a GET.
        options.ResponseType = "code";
        options.ResponseMode = "query";
        UseLaxCookie(options.NonceCookie);
        UseLaxCookie(options.CorrelationCookie);

        options.SaveTokens = true;
        foreach (var scope in settings.Scopes)
        {
            options.Scope.Add(scope);
        }

        options.Events.OnTicketReceived = AdmitOrRefuseAsync;
        options.Events.OnRemoteFailure = failure => RefuseAsync(failure, Explain(failure.Failure));
    }

    private static void UseLaxCookie(CookieBuilder cookie)
    {
        cookie.SameSite = SameSiteMode.Lax;
        cookie.SecurePolicy = CookieSecurePolicy.SameAsRequest;
    }

    /// <summary>Replaces the provider's identity with one that has only a name and a role.</summary>
    private Task AdmitOrRefuseAsync(TicketReceivedContext ticket)
    {
        var claims = ticket.Principal!;
        var name = NameIn(claims);
        var properties = ticket.Properties!;
        var tokens = new ProviderTokens(
            properties.GetTokenValue("id_token"),
            properties.GetTokenValue("access_token"),
            properties.GetTokenValue("refresh_token")
        );

        // The tokens stay on the server, and do not go into the cookie.
        properties.StoreTokens([]);
        if (tokens.RoleBy(settings) is not { } role)
        {
            ticket.HttpContext.Audit(name, $"has no role at the OpenID provider, by the claim '{settings.RoleClaim}'");
            ticket.Principal = null;
            ticket.HandleResponse();
            var why = tokens.HasTooManyGroups
                ? "The provider has left out your groups, because there are too many. Ask an admin to use app roles."
                : "Your account has no role in this twin. Ask an admin.";
            return ShowRefusalAsync(ticket.HttpContext, why);
        }

        var limit = tokens.RefreshToken is null ? ", with no refresh token by which to check the session" : "";
        ticket.HttpContext.Audit(name, $"signed in through OpenID Connect as {role.Word()}{limit}");
        var session = new OpenIdSession(
            Secrets.Generate(),
            name,
            role,
            DateTimeOffset.UtcNow,
            claims.FindFirstValue("sub"),
            claims.FindFirstValue("sid"),
            tokens.RefreshToken
        );
        ticket.HttpContext.RequestServices.GetRequiredService<OpenIdSessions>().Add(session);
        ticket.Principal = Sessions.ForOpenIdUser(session);
        return Task.CompletedTask;
    }

    private static string NameIn(ClaimsPrincipal claims) =>
        claims.FindFirstValue("preferred_username")
        ?? claims.FindFirstValue("email")
        ?? claims.FindFirstValue("sub")
        ?? "";

    // The failure's own text is not shown, because it comes from the request or the provider.
    private static string Explain(Exception? failure) =>
        failure?.Data["error"] is "invalid_client" or "unauthorized_client"
            ? "The sign-in service refuses this twin. Ask an admin to check its client id and GRIDTWIN_OPENID_SECRET."
            : "The sign-in service did not confirm who you are. Try again.";

    private static Task RefuseAsync(RemoteFailureContext failure, string why)
    {
        failure.HandleResponse();
        return ShowRefusalAsync(failure.HttpContext, why);
    }

    private static Task ShowRefusalAsync(HttpContext context, string why)
    {
        var form = new SignInForm(context.Request.PathBase, Next: null, OffersOpenId: true);
        return form.Refuse(StatusCodes.Status403Forbidden, why).ExecuteAsync(context);
    }
}
