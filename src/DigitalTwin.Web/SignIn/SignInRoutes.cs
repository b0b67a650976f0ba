using Microsoft.AspNetCore.Authentication;

namespace DigitalTwin.Web;

/// <summary>The routes for signing in and out, with a local account or through OpenID Connect.</summary>
internal sealed class SignInRoutes(AccessStore access, PasswordGate gate, OpenIdSessions sessions)
{
    private bool HasOpenId => access.Current.OpenId is not null;

    public void Map(WebApplication site)
    {
        site.MapGet("/signin", ShowForm).AllowAnonymous().ExcludeFromDescription();

        // Without the cast this would bind as a RequestDelegate, whose result is thrown away.
        site.MapPost("/signin", (Delegate)SignInWithPasswordAsync).AllowAnonymous().ExcludeFromDescription();
        site.MapGet("/signin/openid", SignInWithOpenIdAsync).AllowAnonymous().ExcludeFromDescription();
        site.MapPost("/signout", SignOutAsync).ExcludeFromDescription();
        site.MapPost("/signout/backchannel", (Delegate)EndForProviderAsync).AllowAnonymous().ExcludeFromDescription();
    }

    /// <summary>
    /// Ends the sessions that the provider names in a signed token (OpenID Connect Back-Channel Logout).
    /// </summary>
    private async Task<IResult> EndForProviderAsync(HttpContext context)
    {
        var fields = context.Request.HasFormContentType ? await context.Request.ReadFormAsync() : FormCollection.Empty;
        var provider = context.RequestServices.GetService<OpenIdProvider>();
        var logout = provider is null
            ? null
            : await provider.ReadLogoutAsync(fields["logout_token"].ToString(), context.RequestAborted);
        if (logout is null)
        {
            return Results.Problem(
                "That is no logout token of the provider for this twin.",
                statusCode: StatusCodes.Status400BadRequest
            );
        }

        sessions.End(logout.Names, "was signed out by the OpenID provider");
        return Results.Ok();
    }

    private IResult ShowForm(HttpContext context, string? next) =>
        new SignInForm(context.Request.PathBase, next, HasOpenId).Show();

    private async Task<IResult> SignInWithPasswordAsync(HttpContext context)
    {
        var fields = context.Request.HasFormContentType ? await context.Request.ReadFormAsync() : FormCollection.Empty;
        var name = HealthCodec.Tidy(fields["name"].ToString().Trim());
        var address = context.RemoteAddress();
        var form = new SignInForm(context.Request.PathBase, fields["next"].ToString(), HasOpenId);
        var account = access.Current.Find(name);
        var outcome = await gate.CheckAsync(name, account, fields["password"].ToString(), address);
        if (outcome == SignInOutcome.TooManyAttempts)
        {
            context.Response.Headers.RetryAfter = $"{Throttle.RefillEvery.TotalSeconds}";
            const string Problem = "There have been too many attempts. Wait half a minute.";
            return form.Refuse(StatusCodes.Status429TooManyRequests, Problem);
        }

        if (outcome != SignInOutcome.Accepted || account is null)
        {
            // What was typed as an unknown name may well be a password, so it is not logged.
            context.Audit(account?.Name ?? "an unknown name", "failed to sign in");
            return form.Refuse(StatusCodes.Status401Unauthorized, "The name or the password is wrong.");
        }

        context.Audit(name, "signed in");
        await context.SignInAsync(Sessions.CookieScheme, Sessions.ForAccount(account));
        return Results.Redirect(form.ReturnPath);
    }

    private static async Task SignInWithOpenIdAsync(HttpContext context, string? next)
    {
        var form = new SignInForm(context.Request.PathBase, next, OffersOpenId: false);
        try
        {
            var properties = new AuthenticationProperties { RedirectUri = form.ReturnPath };
            await context.ChallengeAsync(Sessions.OpenIdScheme, properties);
        }
        catch (InvalidOperationException)
        {
            const string Problem = "The sign-in service cannot be reached, or is not set up. Use a local account.";
            await form.Refuse(StatusCodes.Status503ServiceUnavailable, Problem).ExecuteAsync(context);
        }
    }

    private async Task SignOutAsync(HttpContext context)
    {
        context.Audit(context.VisitorName(), "signed out");
        sessions.End(session => session.Id == Sessions.StampOf(context.User), why: null);
        var signInPage = $"{context.Request.PathBase}/signin";
        var properties = new AuthenticationProperties { RedirectUri = signInPage };
        var signingOut = Results.SignOut(properties, [Sessions.CookieScheme]).ExecuteAsync(context);
        await signingOut.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        context.Response.Redirect(signInPage);
    }
}
