using System.Net.Security;
using System.Net.Sockets;
using System.Threading.RateLimiting;
using DigitalTwin.Dashboard;
using DigitalTwin.Dashboard.Drawing;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.RateLimiting;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace DigitalTwin.Web;

/// <summary>The web server: routes, hub and dashboard.</summary>
public static class WebSite
{
    private const int LargestBodyBytes = 64 * 1024;

    // From one IP address.
    private const int MostRequestsEachSecond = 2000;

    private static readonly TimeSpan ShutdownTimeout = TimeSpan.FromSeconds(3);

    /// <summary>Sets the server up, without starting it.</summary>
    /// <param name="cookieName">Cookies ignore ports, so each twin on a machine needs its own.</param>
    /// <param name="addTwin">Registers the parts of the running twin that routes and pages ask for.</param>
    public static WebApplication Build(
        WebSettings settings,
        AccessStore access,
        string cookieName,
        Action<IServiceCollection> addTwin
    )
    {
        // An empty builder reads no environment or settings file, so only the flags decide where it listens.
        var builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ApplicationName = "gridtwin", ContentRootPath = AppContext.BaseDirectory }
        );
        var usesTls = settings.Urls.Any(url => url.StartsWith("https", StringComparison.OrdinalIgnoreCase));
        var certificate = usesTls ? new Certificates(settings.DataFolder).LoadServer() : null;
        builder.WebHost.UseStaticWebAssets();
        builder.WebHost.UseKestrel(kestrel => ConfigureKestrel(kestrel, certificate));
        settings.ConfigureLogging(builder.Logging);

        builder.Services.AddSingleton(access);
        addTwin(builder.Services);
        SignInHandler.AddTo(builder.Services, access, cookieName, settings.DataFolder);
        AddServices(builder.Services, settings);

        var site = builder.Build();
        foreach (var url in settings.Urls)
        {
            site.Urls.Add(url);
        }

        UseMiddleware(site, settings, access);
        MapEndpoints(site);
        return site;
    }

    /// <summary>Starts the server, and returns the addresses on which it listens.</summary>
    /// <exception cref="IOException">It cannot listen on one of them.</exception>
    public static async Task<IReadOnlyList<string>> StartAsync(WebApplication site)
    {
        try
        {
            await site.StartAsync();
            return [.. site.Urls];
        }
        catch (Exception error) when (error is IOException or InvalidOperationException or SocketException)
        {
            throw new IOException(
                $"The web server cannot listen: {error.Message.TrimEnd('.')}. Choose another address with --urls.",
                error
            );
        }
    }

    private static void ConfigureKestrel(KestrelServerOptions kestrel, SslStreamCertificateContext? certificate)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxRequestBodySize = LargestBodyBytes;
        if (certificate is null)
        {
            return;
        }

        kestrel.ConfigureHttpsDefaults(https =>
        {
            https.ServerCertificate = certificate.TargetCertificate;
            https.ServerCertificateChain = [.. certificate.IntermediateCertificates];
        });
    }

    private static void AddServices(IServiceCollection services, WebSettings settings)
    {
        services.AddSingleton<IHostLifetime, CommandLifetime>();
        services.Configure<HostOptions>(host => host.ShutdownTimeout = ShutdownTimeout);

        // The keys that protect cookies are stored, so that people stay signed in over a restart.
        var keyFolder = new DirectoryInfo(Path.Combine(settings.DataFolder, "keys"));
        services.AddDataProtection().SetApplicationName("gridtwin").PersistKeysToFileSystem(keyFolder);

        services.ConfigureHttpJsonOptions(json => TwinJson.Configure(json.SerializerOptions));
        services.AddRateLimiter(LimitRequestsByAddress);
        services.AddRouting();
        services.AddOpenApi();
        services.AddSignalR();
        services.AddSingleton(typeof(HubFeeder<>));
        services.AddSingleton<PatchCache>();

        services.AddSingleton(settings.Dashboard);
        services.AddSingleton(new BackgroundWork());
        services.AddSingleton(new ScenarioStore(settings.ScenarioFolder));
        services.AddRazorComponents().AddInteractiveServerComponents();
    }

    private static void LimitRequestsByAddress(RateLimiterOptions limits)
    {
        static FixedWindowRateLimiterOptions Allowance(string address) =>
            new() { PermitLimit = MostRequestsEachSecond, Window = TimeSpan.FromSeconds(1) };

        limits.GlobalLimiter = PartitionedRateLimiter.Create<HttpContext, string>(context =>
            RateLimitPartition.GetFixedWindowLimiter(context.RemoteAddress(), Allowance)
        );
        limits.OnRejected = async (rejection, _) =>
        {
            var message = $"More than {MostRequestsEachSecond} requests a second. Slow down, or use the hub.";
            var answer = Results.Text(message, statusCode: StatusCodes.Status429TooManyRequests);
            await answer.ExecuteAsync(rejection.HttpContext);
        };
    }

    /// <summary>A request passes through these in the order in which they are added.</summary>
    private static void UseMiddleware(WebApplication site, WebSettings settings, AccessStore access)
    {
        new ProxyRules(settings.Proxy, access).AddTo(site);
        site.Use(new BrowserDefences(access, settings.Urls).InvokeAsync);
        site.UseRateLimiter();
        site.UseStatusCodePagesWithReExecute("/not-found", createScopeForStatusCodePages: true);
        site.Use(KeepNotFoundPageForBrowsersAsync);
        site.UseRouting();
        site.UseAuthentication();
        site.UseAuthorization();
        site.UseAntiforgery();
        site.Use(Sessions.DropWhenRevokedAsync);
    }

    // Left alone, the status code pages would answer every error that has no body with the "not found" page.
    private static async Task KeepNotFoundPageForBrowsersAsync(HttpContext context, RequestDelegate next)
    {
        await next(context);
        if (context.Features.Get<IStatusCodePagesFeature>() is { } statusPages)
        {
            statusPages.Enabled = context.Response.StatusCode == StatusCodes.Status404NotFound && context.AcceptsHtml();
        }
    }

    private static void MapEndpoints(WebApplication site)
    {
        site.MapStaticAssets().AllowAnonymous();
        Api.Map(site);
        ActivatorUtilities.CreateInstance<ReportRoute>(site.Services).Map(site);
        MapRoute.Map(site);
        ActivatorUtilities.CreateInstance<SignInRoutes>(site.Services).Map(site);
        if (site.Services.GetRequiredService<Feed<Snapshot>>().Current.Partner is not null)
        {
            ActivatorUtilities.CreateInstance<PairRoutes>(site.Services).Map(site);
        }

        site.MapHub<TwinHub>("/hubs/twin");
        site.MapHub<ChangeHub>("/hubs/changes");
        site.MapRazorComponents<App>()
            .AddInteractiveServerRenderMode(pages => pages.ContentSecurityFrameAncestorsPolicy = "'none'");
    }

    /// <summary>Keeps the host from reacting to Ctrl-C. The command does that, and stops the parts in order.</summary>
    private sealed class CommandLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
