using System.Net;

namespace DigitalTwin.Web;

/// <summary>
/// Middleware that keeps other web sites from using a visitor's browser against the twin. This matters most on
/// loopback, where nobody signs in.
/// </summary>
/// <param name="listeningUrls">The twin answers to the host names in these, besides those that are stored.</param>
internal sealed class BrowserDefences(AccessStore access, IEnumerable<string> listeningUrls)
{
    private const string ContentSecurityPolicy =
        "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'self'; form-action 'self'; "
        + "frame-ancestors 'none'";

    private readonly string[] _listeningHosts = [.. listeningUrls.Select(HostOf)];

    public Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        var headers = context.Response.Headers;
        headers.ContentSecurityPolicy = ContentSecurityPolicy;
        headers.XContentTypeOptions = "nosniff";
        headers["Referrer-Policy"] = "same-origin";

        if (!IsOwnHost(context.Request.Host))
        {
            const string Why = "The twin does not answer to this host name. Add it with: gridtwin secure --host NAME";
            return RefuseAsync(context, StatusCodes.Status400BadRequest, Why);
        }

        if (IsFromAnotherSite(context.Request))
        {
            return RefuseAsync(
                context,
                StatusCodes.Status403Forbidden,
                $"Requests from other sites are refused. {ProxyRules.Advice(context)}"
            );
        }

        return next(context);
    }

    private static string HostOf(string url) => Uri.TryCreate(url, UriKind.Absolute, out var uri) ? uri.Host : "";

    // If another site made its own name resolve to this address (DNS rebinding), the browser would take the twin for a
    // part of that site. An IP address cannot be such a name.
    private bool IsOwnHost(HostString host)
    {
        var name = host.Host.Trim('[', ']');
        if (IPAddress.TryParse(name, out _))
        {
            return true;
        }

        var ownNames = _listeningHosts.Concat(access.Current.Hosts).Append("localhost");
        return ownNames.Contains(name, StringComparer.OrdinalIgnoreCase);
    }

    private static bool IsFromAnotherSite(HttpRequest request)
    {
        if (request.Headers.Origin is [var origin, ..])
        {
            var isOwnOrigin =
                Uri.TryCreate(origin, UriKind.Absolute, out var originUri) && IsSameHost(originUri, request.Host);
            return !isOwnOrigin;
        }

        // A link from elsewhere may open a page. Nothing else may come from another site.
        var startedElsewhere = request.Headers["Sec-Fetch-Site"] is ["cross-site" or "same-site"];
        var followsLink = HttpMethods.IsGet(request.Method) && request.Headers["Sec-Fetch-Mode"] == "navigate";
        return startedElsewhere && !followsLink;
    }

    // A proxy may spell out the port that a browser leaves out.
    private static bool IsSameHost(Uri origin, HostString host) =>
        origin.Authority.Equals(host.Value, StringComparison.OrdinalIgnoreCase)
        || $"{origin.Host}:{origin.Port}".Equals(host.Value, StringComparison.OrdinalIgnoreCase);

    private static Task RefuseAsync(HttpContext context, int status, string why) =>
        Results.Text(why, statusCode: status).ExecuteAsync(context);
}
