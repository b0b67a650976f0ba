using System.Security.Claims;
using System.Text;
using Microsoft.AspNetCore.Authentication.Cookies;

namespace DigitalTwin.Web;

/// <summary>Makes the identities of those who have signed in, and tells whether they still hold.</summary>
/// <remarks>
/// The server lists only the <see cref="OpenIdSessions"/>. The identity of a local account instead carries a stamp that
/// is derived from the account's role and secret. Changing either, or removing the account, thus ends all its sessions.
/// </remarks>
internal static class Sessions
{
    /// <summary>The scheme that keeps an identity in a cookie.</summary>
    public const string CookieScheme = CookieAuthenticationDefaults.AuthenticationScheme;

    /// <summary>The scheme of those who signed in at an OpenID Connect provider.</summary>
    public const string OpenIdScheme = "openid";

    /// <summary>The scheme of the twin's own accounts, whether they come with a password or a token.</summary>
    public const string AccountScheme = "gridtwin";

    private const string NameClaim = "name";
    private const string RoleClaim = "role";
    private const string StampClaim = "stamp";
    private const string SinceClaim = "since";
    private const int StampLength = 16;

    private static readonly TimeSpan RevocationCheckInterval = TimeSpan.FromSeconds(1);

    public static ClaimsPrincipal ForAccount(Account account) =>
        CreatePrincipal(account.Name, account.Role, AccountScheme, StampOf(account));

    public static ClaimsPrincipal ForOpenIdUser(OpenIdSession session) =>
        CreatePrincipal(session.Name, session.Role, OpenIdScheme, stamp: session.Id);

    /// <summary>For someone who came through OpenID Connect, this is the id of the session.</summary>
    public static string StampOf(ClaimsPrincipal user) => user.FindFirstValue(StampClaim) ?? "";

    /// <summary>Whether an admin has ended the sessions that someone had at a time.</summary>
    public static bool WasEnded(string name, DateTimeOffset since, AccessStore access) =>
        access.Current.SignedOut.TryGetValue(name, out var until) && since <= until;

    /// <summary>Everybody is this user while the twin is not secured, and so listens on loopback alone.</summary>
    public static ClaimsPrincipal ForLocalOperator() =>
        CreatePrincipal("a local operator", Role.Admin, Visitor.OpenScheme, stamp: "");

    public static bool IsValid(ClaimsPrincipal user, AccessStore access, OpenIdSessions openId) =>
        !WasEnded(user.Identity?.Name ?? "", SinceOf(user), access)
        && user.Identity?.AuthenticationType switch
        {
            Visitor.OpenScheme => !access.IsSecured,
            OpenIdScheme => access.Current.OpenId is not null && openId.Holds(StampOf(user)),
            AccountScheme => HasCurrentStamp(user, access),
            _ => false,
        };

    /// <summary>
    /// Middleware that cuts a connection off when its account goes or changes. Pages and hub clients stay connected for
    /// days, so for them it is not enough to check each new request.
    /// </summary>
    public static async Task DropWhenRevokedAsync(HttpContext context, RequestDelegate next)
    {
        var path = context.Request.Path;
        var isLasting = path.StartsWithSegments("/hubs") || path.StartsWithSegments("/_blazor");
        if (!isLasting)
        {
            await next(context);
            return;
        }

        var access = context.RequestServices.GetRequiredService<AccessStore>();
        var openId = context.RequestServices.GetRequiredService<OpenIdSessions>();
        var user = context.User;
        void AbortIfRevoked(object? state)
        {
            if (!IsValid(user, access, openId))
            {
                context.Abort();
            }
        }

        await using var timer = new Timer(AbortIfRevoked, null, RevocationCheckInterval, RevocationCheckInterval);
        await next(context);
    }

    private static ClaimsPrincipal CreatePrincipal(string name, Role role, string scheme, string stamp)
    {
        Claim[] claims =
        [
            new(NameClaim, name),
            new(RoleClaim, role.Word()),
            new(StampClaim, stamp),
            new(SinceClaim, $"{DateTimeOffset.UtcNow:O}"),
        ];
        return new ClaimsPrincipal(new ClaimsIdentity(claims, scheme, NameClaim, RoleClaim));
    }

    private static DateTimeOffset SinceOf(ClaimsPrincipal user) =>
        DateTimeOffset.TryParse(
            user.FindFirstValue(SinceClaim),
            System.Globalization.CultureInfo.InvariantCulture,
            out var since
        )
            ? since
            : DateTimeOffset.MinValue;

    private static bool HasCurrentStamp(ClaimsPrincipal user, AccessStore access)
    {
        var account = access.Current.Find(user.Identity?.Name ?? "");
        return account is not null && StampOf(account) == user.FindFirstValue(StampClaim);
    }

    private static string StampOf(Account account)
    {
        var roleAndSecret = Encoding.UTF8.GetBytes($"{account.Role}{account.Hash}");
        return Secrets.Hash(roleAndSecret)[..StampLength];
    }
}
