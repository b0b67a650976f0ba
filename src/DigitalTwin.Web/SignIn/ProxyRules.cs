using System.Net;
using Microsoft.AspNetCore.HttpOverrides;
using IPNetwork = System.Net.IPNetwork;

namespace DigitalTwin.Web;

/// <summary>How the twin stands behind reverse proxies.</summary>
public sealed record ProxySettings
{
    /// <summary>The addresses whose X-Forwarded headers are believed.</summary>
    public IReadOnlyList<IPNetwork> Trusted { get; init; } = [];

    /// <summary>The path under which visitors see the twin, such as "/twin". Empty for the root.</summary>
    public string PathPrefix { get; init; } = "";
}

/// <summary>Middleware that makes a request which a trusted proxy has forwarded look as its visitor made it.</summary>
internal sealed class ProxyRules(ProxySettings settings, AccessStore access)
{
    private const string UntrustedKey = "forwarded by an untrusted proxy";

    private static readonly string[] OtherSignsOfProxy =
    [
        "Forwarded",
        "Via",
        "X-Real-IP",
        "X-Client-IP",
        "True-Client-IP",
    ];
    private static readonly string[] OpenPaths = ["/healthz", "/readyz"];

    /// <summary>
    /// What an operator should change, if a request that seems to be from another site came through a proxy.
    /// </summary>
    public static string Advice(HttpContext context) =>
        context.Items.ContainsKey(UntrustedKey)
            ? $"If {context.RemoteAddress()} is your proxy, serve with --trusted-proxy {context.RemoteAddress()}."
            : "A proxy must be named with --trusted-proxy, and set X-Forwarded-Host to the host and port "
                + "that the browser asked for.";

    public void AddTo(WebApplication site)
    {
        site.Use(PlaceUnderPrefixAsync);
        site.Use(RefuseIfUnsecuredAsync);
        if (settings.Trusted.Count > 0)
        {
            site.UseForwardedHeaders(Forwarding());
        }
    }

    private static bool IsForwarded(HttpRequest request) =>
        request.Headers.Keys.Any(name => name.StartsWith("X-Forwarded-", StringComparison.OrdinalIgnoreCase))
        || Array.Exists(OtherSignsOfProxy, request.Headers.ContainsKey);

    private ForwardedHeadersOptions Forwarding()
    {
        // With no limit it goes back along a chain of proxies, as far as they are trusted.
        var options = new ForwardedHeadersOptions
        {
            ForwardedHeaders =
                ForwardedHeaders.XForwardedFor | ForwardedHeaders.XForwardedHost | ForwardedHeaders.XForwardedProto,
            ForwardLimit = null,
        };
        options.KnownProxies.Clear();
        options.KnownIPNetworks.Clear();
        foreach (var network in settings.Trusted)
        {
            options.KnownIPNetworks.Add(network);
        }

        return options;
    }

    // Some proxies pass the prefix on and some take it off, so both are understood.
    private Task PlaceUnderPrefixAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        if (settings.PathPrefix.Length > 0)
        {
            request.PathBase = settings.PathPrefix;
            request.Path = request.Path.StartsWithSegments(settings.PathPrefix, out var rest) ? rest : request.Path;
        }

        return next(context);
    }

    // Without sign-in every visitor is an admin, which is safe only for those who sit at this machine.
    private Task RefuseIfUnsecuredAsync(HttpContext context, RequestDelegate next)
    {
        if (!IsForwarded(context.Request))
        {
            return next(context);
        }

        if (!IsTrusted(context.Connection.RemoteIpAddress))
        {
            context.Items[UntrustedKey] = true;
        }

        if (access.IsSecured || OpenPaths.Contains(context.Request.Path.Value))
        {
            return next(context);
        }

        const string Why =
            "This request came through a proxy, and the twin has no sign-in. Set that up with: "
            + "gridtwin secure --data DIR --host NAME";
        return Results.Text(Why, statusCode: StatusCodes.Status403Forbidden).ExecuteAsync(context);
    }

    private bool IsTrusted(IPAddress? address) =>
        address is not null && settings.Trusted.Any(network => network.Contains(address));
}
