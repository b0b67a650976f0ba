using DigitalTwin.Dashboard;
using Microsoft.AspNetCore.DataProtection;

namespace DigitalTwin.Host.Server;

/// <summary>The web server: routes, hub and dashboard.</summary>
internal static class WebSite
{
    public static void ConfigureLogging(ILoggingBuilder logging, ServerSettings settings) => logging
        .ClearProviders()
        .SetMinimumLevel(settings.LogLevel)
        .AddFilter("Microsoft", settings.LogLevel > LogLevel.Warning ? settings.LogLevel : LogLevel.Warning)

        // These report, with a stack trace, what the command says in one line, or what is no fault here.
        .AddFilter("Microsoft.Extensions.Hosting", LogLevel.None)
        .AddFilter("Microsoft.AspNetCore.DataProtection", LogLevel.None)
        .AddFilter("Microsoft.AspNetCore.Antiforgery", LogLevel.None)
        .AddFilter("Microsoft.AspNetCore.StaticFiles", LogLevel.Error)
        .AddSimpleConsole(console => (console.SingleLine, console.UseUtcTimestamp, console.TimestampFormat) = (true, true, "yyyy-MM-ddTHH:mm:ssZ "));

    public static WebApplication Build(ServerSettings settings, Action<IServiceCollection> addTwin)
    {
        // An empty builder reads no environment or settings file, so only the flags decide where it listens.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ApplicationName = "gridtwin", ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrel(kestrel => kestrel.AddServerHeader = false).UseStaticWebAssets();
        ConfigureLogging(builder.Logging, settings);
        var services = builder.Services;
        addTwin(services);
        services.AddSingleton<IHostLifetime, CommandLifetime>();
        services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(3));
        services.AddDataProtection().PersistKeysToFileSystem(new DirectoryInfo(Path.Combine(settings.DataFolder, "keys")));
        services.ConfigureHttpJsonOptions(json => TwinJson.Configure(json.SerializerOptions));
        services.AddRouting().AddSignalR();
        services.AddSingleton(new DashboardOptions(settings.Engine with { Threads = 1 }, Path.GetFileName(settings.ModelPath), settings.Simulation));
        services.AddSingleton(new SideWork()).AddSingleton(new ScenarioShelf(ServerSettings.ScenariosIn(settings.DataFolder)));
        services.AddRazorComponents().AddInteractiveServerComponents();

        var site = builder.Build();
        settings.Urls.ToList().ForEach(site.Urls.Add);
        site.Use((context, next) =>
        {
            context.User = new(new System.Security.Claims.ClaimsIdentity([new("name", "a local operator"), new("role", Role.Admin.Word())], Visitor.OpenScheme, "name", "role"));
            return next(context);
        });
        site.UseStatusCodePagesWithReExecute("/not-found", createScopeForStatusCodePages: true);
        site.Use(async (context, next) =>
        {
            await next(context);
            context.Features.Get<Microsoft.AspNetCore.Diagnostics.IStatusCodePagesFeature>()?.Enabled =
                context.Response.StatusCode == StatusCodes.Status404NotFound && context.Request.Headers.Accept.ToString().Contains("text/html");
        });
        site.UseRouting();
        site.UseAntiforgery();
        site.MapStaticAssets();
        Api.Map(site);
        site.MapHub<TwinHub>("/hubs/twin");
        site.MapRazorComponents<App>().AddInteractiveServerRenderMode();
        return site;
    }

    /// <summary>Returns the addresses on which it listens.</summary>
    public static async Task<IReadOnlyList<string>> StartAsync(WebApplication site)
    {
        try
        {
            await site.StartAsync();
            return [.. site.Urls];
        }
        catch (Exception error) when (error is IOException or InvalidOperationException or System.Net.Sockets.SocketException)
        {
            throw new IOException($"The web server cannot listen: {error.Message.TrimEnd('.')}. Choose another address with --urls.", error);
        }
    }

    // The command handles Ctrl-C itself, and stops the parts in order.
    private sealed class CommandLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
