using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace DigitalTwin.Cluster;

/// <summary>
/// An Orleans silo that draws batches of samples for whoever asks. It reads no file and stores nothing.
/// </summary>
/// <param name="threads">How many threads it offers to each command.</param>
/// <param name="say">Told what it does, in sentences.</param>
public sealed class Worker(int threads, Action<string> say)
{
    private const int MostModels = 4;

    // Oldest first. All grains share it, under its lock.
    private readonly List<CachedModel> _models = [];

    internal int Threads => threads;

    /// <summary>Joins the cluster, and serves until it is stopped.</summary>
    /// <param name="listen">
    /// Other workers reach it there, and commands on the next port. Port 0 takes any two that are free.
    /// </param>
    /// <exception cref="IOException">It cannot listen, or cannot join.</exception>
    public async Task RunAsync(Membership membership, IPEndPoint listen, CancellationToken stop)
    {
        await membership.CheckAsync();
        var ports = FindPorts(listen);
        var builder = Membership.NewHost();
        builder.Services.AddSingleton(this);
        builder.UseOrleans(silo =>
        {
            silo.UseRedisClustering(membership.Configure)
                .ConfigureEndpoints(listen.Address, ports.Silo, ports.Gateway)
                .Configure<GrainCollectionOptions>(DropIdleGrainsSoon)
                .Configure<ClusterMembershipOptions>(NoticeDeadWorkersSoon);
            if (membership.Identity is { } identity)
            {
                silo.UseTls(tls => identity.Configure(tls, say));
            }
        });
        using var host = builder.Build();
        try
        {
            await host.StartAsync(stop);
        }
        catch (OrleansException error)
        {
            var cause = membership.Identity?.Refusal
                ?? "Check that they can be reached, and that all or none have --certificate.";
            throw new IOException($"The worker cannot join those that {membership} lists. {cause}", error);
        }

        var threadCount = threads == 1 ? "1 thread" : $"{threads} threads";
        say(
            $"The worker is ready on {listen.Address}, ports {ports.Silo} and {ports.Gateway}, "
                + $"with {threadCount}. Ctrl-C stops it."
        );
        await host.WaitForShutdownAsync(stop);
    }

    /// <summary>The model with a key, which is compiled from its bytes if it is not among the last few.</summary>
    /// <returns>Null if it is not known and no bytes are given.</returns>
    internal CompiledModel? FindOrCompile(string key, byte[]? bytes)
    {
        lock (_models)
        {
            if (_models.Find(cached => cached.Key == key) is { } known)
            {
                return known.Model;
            }

            if (bytes is null)
            {
                return null;
            }

            if (_models.Count >= MostModels)
            {
                _models.RemoveAt(0);
            }

            var model = new CompiledModel(ExactJson.Read<TwinModel>(bytes));
            _models.Add(new CachedModel(key, model));
            say($"Working on {model.Source.Name.ReplaceLineEndings(" ")}.");
            return model;
        }
    }

    // Each command makes grains of its own, and they hold their jobs in memory until they are dropped.
    private static void DropIdleGrainsSoon(GrainCollectionOptions collection)
    {
        collection.CollectionQuantum = TimeSpan.FromSeconds(30);
        collection.CollectionAge = TimeSpan.FromMinutes(2);
    }

    // With the defaults, a worker that replaces a killed one waits minutes to join.
    private static void NoticeDeadWorkersSoon(ClusterMembershipOptions members)
    {
        members.ProbeTimeout = TimeSpan.FromSeconds(2);
        members.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(5);
        members.TableRefreshTimeout = TimeSpan.FromSeconds(10);
        members.DefunctSiloExpiration = TimeSpan.FromHours(1);
    }

    /// <summary>
    /// Listens on both ports for a moment, to see that they are free and to learn which ones port 0 gives.
    /// </summary>
    private static Ports FindPorts(IPEndPoint listen)
    {
        // The port after the highest is 1.
        var nextPort = listen.Port == 0 ? 0 : (listen.Port % IPEndPoint.MaxPort) + 1;
        try
        {
            using var silo = new TcpListener(listen);
            using var gateway = new TcpListener(listen.Address, nextPort);
            silo.Start();
            gateway.Start();
            return new Ports(PortOf(silo), PortOf(gateway));
        }
        catch (SocketException error)
        {
            throw new IOException(
                $"The worker cannot listen on {listen} and the next port: {error.Message}. "
                    + "Choose another with --listen.",
                error
            );
        }
    }

    private static int PortOf(TcpListener listener) => ((IPEndPoint)listener.LocalEndpoint).Port;

    private sealed record CachedModel(string Key, CompiledModel Model);

    /// <param name="Silo">Where other workers connect.</param>
    /// <param name="Gateway">Where commands connect.</param>
    private readonly record struct Ports(int Silo, int Gateway);
}
