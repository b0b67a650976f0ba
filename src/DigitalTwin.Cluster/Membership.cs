using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Clustering.Redis;
using Orleans.Configuration;
using StackExchange.Redis;

namespace DigitalTwin.Cluster;

/// <summary>The Redis server through which workers, and those who use them, find each other.</summary>
public sealed record Membership(string Host, int Port, bool Tls)
{
    /// <summary>The environment variable that holds the server's password, if it needs one.</summary>
    public const string PasswordVariable = "GRIDTWIN_REDIS_PASSWORD";

    private const int UsualPort = 6379;

    /// <summary>Null if the connections between workers and their users are plain.</summary>
    public WorkerIdentity? Identity { get; init; }

    /// <summary>Reads "redis://host:port", or "rediss://" for TLS. The scheme and the port may be left out.</summary>
    /// <exception cref="InputException">It is no such address, or it holds a password.</exception>
    public static Membership? Parse(string text)
    {
        var withScheme = text.Contains("://", StringComparison.Ordinal) ? text : $"redis://{text}";
        if (!Uri.TryCreate(withScheme, UriKind.Absolute, out var uri) || !NamesRedisServer(uri))
        {
            throw new InputException("That is not the address of a Redis server. Write it as redis://127.0.0.1:6379.");
        }

        if (uri.UserInfo.Length > 0)
        {
            throw new InputException(
                $"A password on the command line is seen by others. Put it in {PasswordVariable}."
            );
        }

        var port = uri.Port > 0 ? uri.Port : UsualPort;
        return new Membership(uri.IdnHost, port, Tls: uri.Scheme == "rediss");
    }

    /// <summary>The address, as <see cref="Parse"/> reads it.</summary>
    public override string ToString()
    {
        var scheme = Tls ? "rediss" : "redis";
        return $"{scheme}://{Host}:{Port}";
    }

    /// <summary>
    /// Begins a host for a silo or a client of Orleans. It has no logs or signal handlers, because those belong to the
    /// command.
    /// </summary>
    internal static HostApplicationBuilder NewHost()
    {
        var builder = Microsoft.Extensions.Hosting.Host.CreateEmptyApplicationBuilder(settings: null);
        builder.Services.AddSingleton<IHostLifetime, NoLifetime>();
        builder.Services.Configure<ClusterOptions>(cluster =>
        {
            // Each release has a cluster of its own, so that a command only meets workers with the same engine.
            var release = typeof(CompiledModel).Assembly.GetName().Version;
            cluster.ServiceId = "gridtwin";
            cluster.ClusterId = $"gridtwin-{release}";
        });
        return builder;
    }

    /// <summary>Points Orleans at this server.</summary>
    internal void Configure(RedisClusteringOptions redis) => redis.ConfigurationOptions = ConnectionOptions();

    /// <summary>Pings the server, so that a wrong address or password gets a plain message.</summary>
    /// <exception cref="IOException">The server does not answer, or refuses.</exception>
    internal async Task CheckAsync()
    {
        try
        {
            await using var redis = await ConnectionMultiplexer.ConnectAsync(ConnectionOptions());
            await redis.GetDatabase().PingAsync();
        }
        catch (Exception error) when (error is RedisException or RedisTimeoutException)
        {
            throw new IOException(
                $"Redis at {this} does not answer, or refuses. "
                    + $"Check that it runs, and {PasswordVariable} if it needs a password.",
                error
            );
        }
    }

    private static bool NamesRedisServer(Uri uri) =>
        uri is { Scheme: "redis" or "rediss", Host.Length: > 0, PathAndQuery: "" or "/" };

    private ConfigurationOptions ConnectionOptions() =>
        new()
        {
            EndPoints = { { Host, Port } },
            Ssl = Tls,
            Password = Environment.GetEnvironmentVariable(PasswordVariable),
            AbortOnConnectFail = true,
            ConnectRetry = 1,
        };

    /// <summary>Replaces the usual lifetime of a host, which would take over Ctrl-C.</summary>
    private sealed class NoLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
