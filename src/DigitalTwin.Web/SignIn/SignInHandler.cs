using System.Security.Claims;
using System.Text;
using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;
using Microsoft.Extensions.Options;

namespace DigitalTwin.Web;

/// <summary>Tells who a request is from, by token or cookie, and answers requests that are not allowed.</summary>
/// <param name="auditThrottle">Limits how many refusals of one address are written to the audit log.</param>
internal sealed class SignInHandler(
    IOptionsMonitor<AuthenticationSchemeOptions> options,
    ILoggerFactory logs,
    UrlEncoder encoder,
    AccessStore access,
    OpenIdSessions openIdSessions,
    Throttle auditThrottle
) : AuthenticationHandler<AuthenticationSchemeOptions>(options, logs, encoder)
{
    private const int RefusalsAuditedAtOnce = 20;

    // Longer than a shift of twelve hours.
    public static readonly TimeSpan CookieLifetime = TimeSpan.FromHours(14);

    /// <summary>Registers the ways to sign in, and a policy named for each role. The default needs a viewer.</summary>
    public static void AddTo(IServiceCollection services, AccessStore access, string cookieName, string dataFolder)
    {
        services.AddSingleton(provider => ActivatorUtilities.CreateInstance<OpenIdSessions>(provider, dataFolder));
        services.AddSingleton(_ => new Throttle(RefusalsAuditedAtOnce));
        services.AddSingleton<PasswordGate>();
        var authorization = services.AddAuthorizationBuilder().SetFallbackPolicy(AtLeast(Role.Viewer));
        foreach (var role in Enum.GetValues<Role>())
        {
            authorization.AddPolicy(role.Word(), AtLeast(role));
        }

        var authentication = services.AddAuthentication(schemes =>
        {
            schemes.DefaultScheme = Sessions.AccountScheme;
            schemes.DefaultSignInScheme = Sessions.CookieScheme;
        });
        authentication.AddScheme<AuthenticationSchemeOptions, SignInHandler>(
            Sessions.AccountScheme,
            configureOptions: null
        );
        authentication.AddCookie(cookies =>
        {
            cookies.Cookie.Name = cookieName;
            cookies.ExpireTimeSpan = CookieLifetime;
        });
        if (access.Current.OpenId is { } settings)
        {
            authentication.AddOpenIdConnect(Sessions.OpenIdScheme, new OpenIdSignIn(settings).Configure);
            services.AddSingleton(settings);
            services.AddSingleton<OpenIdProvider>();
            services.AddHostedService<SessionChecker>();
        }
    }

    protected override async Task<AuthenticateResult> HandleAuthenticateAsync()
    {
        var user = await IdentifyAsync();
        if (user is null || !Sessions.IsValid(user, access, openIdSessions))
        {
            return AuthenticateResult.NoResult();
        }

        return AuthenticateResult.Success(new AuthenticationTicket(user, Sessions.AccountScheme));
    }

    /// <summary>Sends a person to the sign-in page, and tells a program to bring a token.</summary>
    protected override Task HandleChallengeAsync(AuthenticationProperties properties)
    {
        var asksForPage =
            HttpMethods.IsGet(Request.Method) && Context.AcceptsHtml() && !Request.Path.StartsWithSegments("/api");
        if (asksForPage)
        {
            var wantedPage = Uri.EscapeDataString(Request.PathBase + Request.Path + Request.QueryString);
            return Results.Redirect($"{Request.PathBase}/signin?next={wantedPage}").ExecuteAsync(Context);
        }

        Response.Headers.WWWAuthenticate = "Bearer";
        return RefuseAsync(
            StatusCodes.Status401Unauthorized,
            "Sign in, or send an API token as 'Authorization: Bearer TOKEN'."
        );
    }

    protected override Task HandleForbiddenAsync(AuthenticationProperties properties) =>
        RefuseAsync(StatusCodes.Status403Forbidden, "Your role does not allow this. Ask an admin.");

    private static AuthorizationPolicy AtLeast(Role role) =>
        new AuthorizationPolicyBuilder().RequireAssertion(context => Visitor.Of(context.User).Role >= role).Build();

    /// <summary>A request that brings a token is judged by that alone, even if it has a cookie too.</summary>
    private async Task<ClaimsPrincipal?> IdentifyAsync()
    {
        if (!access.IsSecured)
        {
            return Sessions.ForLocalOperator();
        }

        if (ReadToken() is { } token)
        {
            return IdentifyByToken(token);
        }

        var cookie = await Context.AuthenticateAsync(Sessions.CookieScheme);
        return cookie.Principal;
    }

    private string? ReadToken()
    {
        const string Prefix = "Bearer ";
        if (
            Request.Headers.Authorization is [{ } header]
            && header.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase)
        )
        {
            return header[Prefix.Length..];
        }

        // Browsers cannot put a header on a WebSocket, so the hub also takes the token in its address.
        return Request.Path.StartsWithSegments("/hubs") ? Request.Query["access_token"].FirstOrDefault() : null;
    }

    private ClaimsPrincipal? IdentifyByToken(string token)
    {
        var secret = Encoding.UTF8.GetBytes(token.Trim());
        var tokenAccounts = access.Current.Accounts.Where(account => account.Kind == AccountKind.Token);
        var match = tokenAccounts.FirstOrDefault(account => Secrets.Matches(account, secret));
        return match is null ? null : Sessions.ForAccount(match);
    }

    private Task RefuseAsync(int status, string why)
    {
        if (auditThrottle.TryTake(Context.RemoteAddress()))
        {
            Context.Audit(Context.VisitorName(), $"was refused {Request.Method} {Request.Path}");
        }

        return Results.Problem(why, statusCode: status).ExecuteAsync(Context);
    }
}
