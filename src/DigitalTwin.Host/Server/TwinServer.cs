using System.Net;
using DigitalTwin.Ingest;
using DigitalTwin.Notifications;
using DigitalTwin.Security;
using DigitalTwin.Web;

namespace DigitalTwin.Host.Server;

/// <summary>
/// Wires a running twin together: journal, twin, projections, broker and web server. Disposing of it ends the
/// background loops, and then stops the parts in the reverse of the order in which they started.
/// </summary>
internal sealed partial class TwinServer : IAsyncDisposable
{
    // How long shutting down waits for InfluxDB to take the last entries.
    private static readonly TimeSpan LastMirrorTimeout = TimeSpan.FromSeconds(3);

    private readonly ServerSettings _settings;
    private readonly TimeProvider _clock = TimeProvider.System;
    private readonly Stack<Func<ValueTask>> _shutdownSteps = [];
    private readonly List<Task> _loops = [];
    private readonly CancellationTokenSource _stopping = new();

    private Supervisor _supervisor = null!;

    private TwinServer(ServerSettings settings) => _settings = settings;

    public Twin Twin { get; private set; } = null!;

    public IBroker Broker { get; private set; } = null!;

    /// <summary>The addresses on which the web server listens, with the ports that it really got.</summary>
    public IReadOnlyList<string> Urls { get; private set; } = [];

    /// <summary>If a part cannot start, those that have are stopped before the exception is passed on.</summary>
    public static async Task<TwinServer> StartAsync(ServerSettings settings)
    {
        var server = new TwinServer(settings);
        try
        {
            await server.StartPartsAsync();
            return server;
        }
        catch
        {
            await server.DisposeAsync();
            throw;
        }
    }

    /// <summary>Returns when asked to stop. If a part fails for good before that, throws its exception.</summary>
    public async Task WaitUntilStoppedAsync(CancellationToken stop)
    {
        var partEnded = Task.WhenAny([Twin.Completion, .. _loops]).Unwrap();
        var stopAsked = Task.Delay(Timeout.Infinite, stop);
        if (await Task.WhenAny(partEnded, stopAsked) == partEnded)
        {
            await partEnded;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _stopping.CancelAsync();
        await Task.WhenAll(_loops).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        while (_shutdownSteps.TryPop(out var step))
        {
            await step();
        }
    }

    private async Task StartPartsAsync()
    {
        // This refuses a horizon that does not suit the step, before anything has started.
        _settings.Engine.CountSteps();

        var access = new AccessStore(_settings.DataFolder);
        var audit = new AuditLog(_settings.DataFolder);
        RefuseIfExposed(access);

        var logs = DisposeAtShutdown(LoggerFactory.Create(logging => ServerLog.Configure(logging, _settings)));
        var journal = DisposeAtShutdown(new SqliteJournal(_settings.DataFolder));
        var mirror = CreateMirror(journal);
        var logger = logs.CreateLogger("gridtwin");
        LogUnobservedExceptions(logger);
        StartTwin(journal, logger);
        if (mirror is not null)
        {
            KeepRunning("copy to InfluxDB", mirror.RunAsync);
        }

        audit.Trouble = trouble => Twin.Post(core => core.SetTrouble("audit log", trouble));

        var router = new TopicRouter(Twin, _clock);
        Broker = _settings.Broker is { } outsideBroker
            ? await ConnectToBrokerAsync(outsideBroker, router, ClientName.Of(journal))
            : await StartEmbeddedBrokerAsync(router, access, audit);
        _shutdownSteps.Push(Broker.DisposeAsync);

        var outboxes = new Outboxes(journal.Identity, Twin, Broker, _supervisor);
        _shutdownSteps.Push(outboxes.DisposeAsync);
        await outboxes.UseAsync(_settings.Model.Source);
        KeepRunning("self-test", new SelfTestLoop(Twin, Broker, router.SelfTestTopic, logger).RunAsync);
        KeepRunning("pruning", new JournalPruner(journal, mirror, _settings.Retention, logger).RunAsync);

        var reloader = StartModelReloader(outboxes, router, audit);
        await StartWebSiteAsync(journal, access, audit, reloader);
    }

    private void RefuseIfExposed(AccessStore access)
    {
        if (_settings.Proxy.Trusted.Count > 0 && !access.IsSecured)
        {
            throw new InputException(
                "A proxy lets other machines in, so the twin needs authentication. "
                    + $"Set that up with: gridtwin secure --data {_settings.DataFolder} --host NAME"
            );
        }
        if (FindExposedAddress() is { } address && !access.IsSecured)
        {
            throw new InputException(
                $"{address} can be reached from other machines, so it needs authentication. "
                    + $"Set that up with: gridtwin secure --data {_settings.DataFolder} --host NAME"
            );
        }
    }

    /// <summary>The first address to listen on that is not loopback; null if there is none.</summary>
    private string? FindExposedAddress()
    {
        foreach (var url in _settings.Urls)
        {
            var isLoopback = Uri.TryCreate(url, UriKind.Absolute, out var uri) && uri.IsLoopback;
            if (!isLoopback)
            {
                return url;
            }
        }

        var exposesEmbeddedBroker = _settings.Broker is null && !IPAddress.IsLoopback(_settings.Mqtt.Address);
        return exposesEmbeddedBroker ? _settings.Mqtt.ToString() : null;
    }

    /// <summary>Made before the twin, so that it stops after the twin and copies its last entry too.</summary>
    private InfluxMirror? CreateMirror(SqliteJournal journal)
    {
        if (_settings.Influx is not { } target)
        {
            return null;
        }

        void ReportState(MirrorState state) => Twin.Post(core => core.SetMirror(state));
        void ReportRefused(string? trouble) => Twin.Post(core => core.SetTrouble("history points", trouble));

        var mirror = new InfluxMirror(journal, target, _settings.Model.Source.Site, ReportState)
        {
            RefusedPointsChanged = ReportRefused,
        };
        DisposeAtShutdown(mirror);
        _shutdownSteps.Push(async () =>
        {
            using var timeout = new CancellationTokenSource(LastMirrorTimeout);
            await mirror.TryCatchUpAsync(timeout.Token);
        });
        return mirror;
    }

    private void StartTwin(SqliteJournal journal, ILogger logger)
    {
        var refusals = new Refusals(logger, _clock);
        var pair = _settings.Partner is { } partner
            ? new PairSettings($"{partner}", _settings.Broker?.ToString())
            : null;
        Twin = new Twin(_settings.Model, journal, _clock, refusals, _settings.AcceptsUnlistedAgents, pair);
        _shutdownSteps.Push(Twin.DisposeAsync);

        _supervisor = new Supervisor(Twin, logger, _clock);

        var engine = _settings.Engine;
        KeepRunning("loop of projections", new Forecaster(Twin, engine, _clock).RunAsync);
        KeepRunning("loop of N-1 lists", new ContingencyLoop(Twin, engine, _clock).RunAsync);
        KeepRunning("loop of advice", new AdviceLoop(Twin, engine, _clock).RunAsync);
        KeepRunning("warm-up", new WarmUp(Twin, engine).RunAsync);
        KeepRunning("log of troubles", stop => TroubleLog.RunAsync(Twin.Snapshots, logger, stop));
    }

    private async Task<IBroker> StartEmbeddedBrokerAsync(TopicRouter router, AccessStore access, AuditLog audit)
    {
        var guard = access.IsSecured ? new BrokerGuard(access, audit, router.Site) : null;
        var usesTls = _settings.MqttTls || !IPAddress.IsLoopback(_settings.Mqtt.Address);
        var certificate = usesTls ? new Certificates(_settings.DataFolder).LoadServer() : null;
        return await EmbeddedBroker.StartAsync(_settings.Mqtt, router, certificate, guard);
    }

    /// <summary>Returns after the first attempt to connect, whether or not that succeeded.</summary>
    /// <param name="name">Tells this twin's MQTT clients from those of another twin.</param>
    private async Task<IBroker> ConnectToBrokerAsync(BrokerAddress address, TopicRouter router, string name)
    {
        void ReportTrouble(string? trouble) => Twin.Post(core => core.SetTrouble("broker", trouble));

        var broker = new OutsideBroker(address, $"gridtwin/{router.Site}/{name}", router, ReportTrouble);
        _loops.Add(broker.Completion.WaitAsync(_stopping.Token));
        if (router.Sparkplug.Settings is not null)
        {
            var sparkplug = new SparkplugLink(address, $"gridtwin/sparkplug/{name}", router.Sparkplug);
            _loops.Add(sparkplug.RunAsync(_stopping.Token));
        }

        await broker.Tried;
        return broker;
    }

    private ModelReloader StartModelReloader(Outboxes outboxes, TopicRouter router, AuditLog audit)
    {
        void AfterReload()
        {
            router.Sparkplug.Reset(isConnected: true);
            audit.Write("the twin", _settings.ModelPath, "reloaded the model");
        }

        var reloader = new ModelReloader(_settings.ModelPath, Twin, outboxes.UseAsync) { Reloaded = AfterReload };
        DisposeAtShutdown(reloader);
        KeepRunning("watch on the model", reloader.WatchAsync);
        return reloader;
    }

    /// <returns>What tells the partner of an operator's action, if there is a partner.</returns>
    private Func<Task> StartPartnerLink(SqliteJournal journal)
    {
        if (_settings.Partner is not { } partner)
        {
            return () => Task.CompletedTask;
        }

        var link = DisposeAtShutdown(new PartnerLink(partner, Twin, journal));
        KeepRunning("link to the partner", link.KeepInTouchAsync);
        KeepRunning("copy of the partner's history", link.KeepCatchingUpAsync);
        return link.ShareAsync;
    }

    private async Task StartWebSiteAsync(
        SqliteJournal journal,
        AccessStore access,
        AuditLog audit,
        ModelReloader reloader
    )
    {
        var desk = new AlarmDesk(Twin, (who, what) => audit.Write(who, "the alarm desk", what))
        {
            ShareAsync = StartPartnerLink(journal),
        };
        void AddTwinServices(IServiceCollection services)
        {
            services.AddSingleton(Twin);
            services.AddSingleton(journal);
            services.AddSingleton(Twin.Snapshots);
            services.AddSingleton(_clock);
            services.AddSingleton<IHistory>(journal.File);
            services.AddSingleton<IJournal>(journal);
            services.AddSingleton(audit);
            services.AddSingleton(reloader);
            services.AddSingleton(desk);
            services.AddSingleton(new DesignAdvice(Twin.Snapshots, _settings.Engine));
        }

        var cookieName = $"gridtwin-{journal.Identity}";
        var site = WebSite.Build(_settings.ForWeb(), access, cookieName, AddTwinServices);
        _shutdownSteps.Push(async () =>
        {
            await site.StopAsync();
            await site.DisposeAsync();
        });
        Urls = await WebSite.StartAsync(site);
    }

    private void KeepRunning(string part, Func<CancellationToken, Task> loop) =>
        _loops.Add(_supervisor.KeepRunningAsync(part, loop, _stopping.Token));

    // A task that nobody awaits would otherwise fail in silence. The runtime reports it when it collects the task.
    private void LogUnobservedExceptions(ILogger logger)
    {
        void Log(object? sender, UnobservedTaskExceptionEventArgs unobserved) =>
            LogUnobserved(logger, unobserved.Exception.GetBaseException().Message);

        TaskScheduler.UnobservedTaskException += Log;
        _shutdownSteps.Push(() =>
        {
            TaskScheduler.UnobservedTaskException -= Log;
            return ValueTask.CompletedTask;
        });
    }

    [LoggerMessage(LogLevel.Warning, "A background task failed: {Cause}")]
    private static partial void LogUnobserved(ILogger logger, string cause);

    private T DisposeAtShutdown<T>(T part)
        where T : IDisposable
    {
        _shutdownSteps.Push(() =>
        {
            part.Dispose();
            return ValueTask.CompletedTask;
        });
        return part;
    }
}
