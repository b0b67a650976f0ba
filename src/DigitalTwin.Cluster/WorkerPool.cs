using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace DigitalTwin.Cluster;

/// <summary>
/// Keeps a list of the workers' threads for the engine, in the background. While there is no worker, this machine draws
/// everything, with the same result. Safe to share between threads.
/// </summary>
public sealed class WorkerPool : IWorkers, IDisposable
{
    // Listing the workers usually fails once when one of them dies, while the others go on. Only this many failures in
    // a row count as a lost connection.
    private const int FailuresBeforeReconnecting = 4;

    private static readonly TimeSpan RefreshEvery = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LongestWaitAtStart = TimeSpan.FromSeconds(15);

    private readonly CancellationTokenSource _stop = new();
    private readonly TaskCompletionSource _firstAttempt = new();
    private readonly Membership _membership;
    private readonly Action<string> _say;
    private IReadOnlyList<IWorker> _threads = [];
    private string? _lastNews;
    private long _batchesDrawn;
    private long _batchesRedone;

    /// <summary>Begins to follow the workers, and blocks until a first attempt to find them has ended.</summary>
    /// <param name="say">Told, in sentences, when their number changes, and at the end what they did.</param>
    public WorkerPool(Membership membership, Action<string> say)
    {
        _membership = membership;
        _say = say;
        var stop = _stop.Token;
        _ = Task.Run(() => StayConnectedAsync(stop));
        _firstAttempt.Task.Wait(LongestWaitAtStart);
    }

    IReadOnlyList<IWorker> IWorkers.Threads => _threads;

    /// <summary>The same settings, with which the engine lends batches to these workers.</summary>
    public EngineSettings Attach(EngineSettings settings) => settings with { Workers = this };

    /// <summary>Counts a batch that was lent: it came back in time, or it was redone on this machine.</summary>
    public void Count(bool wasRedone)
    {
        if (wasRedone)
        {
            Interlocked.Increment(ref _batchesRedone);
        }
        else
        {
            Interlocked.Increment(ref _batchesDrawn);
        }
    }

    /// <summary>Stops following the workers, and says what they did.</summary>
    public void Dispose()
    {
        _stop.Cancel();
        _stop.Dispose();
        _say(
            $"Workers drew {_batchesDrawn} batches. {_batchesRedone} more were not back in time, and were redone here."
        );
    }

    private async Task StayConnectedAsync(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                await _membership.CheckAsync();
                using var host = BuildClientHost();
                await host.StartAsync(stop);
                await KeepListingAsync(host.Services.GetRequiredService<IClusterClient>(), stop);
            }
            catch (Exception error) when (!stop.IsCancellationRequested)
            {
                var problem =
                    error is IOException ? error.Message : $"No worker answers through {_membership}. {Remedy()}";
                Offer(threads: [], $"{problem} Meanwhile this machine calculates alone.");
                await Task.Delay(RefreshEvery, stop);
            }
        }
    }

    private string Remedy() =>
        _membership.Identity is { } identity
            ? identity.Refusal ?? "Start one with 'gridtwin worker --certificate FILE'."
            : "Start one with 'gridtwin worker', or give --worker-certificate if the workers have a certificate.";

    // Orleans must not retry by itself, or a missing worker would hold up the start.
    private IHost BuildClientHost()
    {
        var builder = Membership.NewHost();
        builder.UseOrleansClient(client =>
        {
            client
                .UseRedisClustering(_membership.Configure)
                .UseConnectionRetryFilter((_, _) => Task.FromResult(false))
                .Configure<GatewayOptions>(gateways => gateways.GatewayListRefreshPeriod = RefreshEvery);
            if (_membership.Identity is { } identity)
            {
                client.UseTls(tls => identity.Configure(tls, say: _ => { }));
            }
        });
        return builder.Build();
    }

    /// <summary>
    /// Refreshes the list of threads. It ends only by throwing, when stopped or when the connection is lost.
    /// </summary>
    private async Task KeepListingAsync(IClusterClient client, CancellationToken stop)
    {
        Dictionary<SiloAddress, RemoteThread[]> threadsByWorker = [];
        var failures = 0;
        while (true)
        {
            try
            {
                threadsByWorker = await ListWorkersAsync(client, threadsByWorker, stop);
                failures = 0;
                IWorker[] threads = [.. threadsByWorker.Values.SelectMany(ofWorker => ofWorker)];
                Offer(threads, $"Workers: {threadsByWorker.Count}, with {threads.Length} threads in all.");
            }
            catch (Exception error) when (error is OrleansException or TimeoutException)
            {
                failures++;
                if (failures >= FailuresBeforeReconnecting)
                {
                    throw;
                }
            }

            await Task.Delay(failures > 0 ? RetryAfter : RefreshEvery, stop);
        }
    }

    /// <summary>
    /// The threads of each worker that answers. A known worker keeps its own, with their prepared jobs.
    /// </summary>
    private static async Task<Dictionary<SiloAddress, RemoteThread[]>> ListWorkersAsync(
        IClusterClient client,
        Dictionary<SiloAddress, RemoteThread[]> known,
        CancellationToken stop
    )
    {
        async Task<RemoteThread[]> ThreadsOfAsync(SiloAddress silo) =>
            known.GetValueOrDefault(silo) ?? await OpenThreadsAsync(client, silo, stop);

        var management = client.GetGrain<IManagementGrain>(0);
        var active = await management.GetHosts(onlyActive: true, stop).WaitAsync(AnswerTimeout, stop);
        var threads = await Task.WhenAll(active.Keys.Select(ThreadsOfAsync));
        var workers = active.Keys.Zip(threads, KeyValuePair.Create);
        return workers.Where(worker => worker.Value.Length > 0).ToDictionary();
    }

    /// <summary>As many threads as a worker offers, or none if it does not answer.</summary>
    private static async Task<RemoteThread[]> OpenThreadsAsync(
        IClusterClient client,
        SiloAddress silo,
        CancellationToken stop
    )
    {
        try
        {
            var first = new RemoteThread(client, silo);
            var count = await first.CountWorkerThreadsAsync(stop).WaitAsync(AnswerTimeout, stop);
            var others = Enumerable.Range(1, count - 1).Select(_ => new RemoteThread(client, silo));
            return [first, .. others];
        }
        catch (Exception error) when (error is IOException or TimeoutException)
        {
            return [];
        }
    }

    /// <summary>Gives the engine these threads, and says so unless the news is the same as last time.</summary>
    private void Offer(IWorker[] threads, string news)
    {
        _threads = threads;
        if (news != _lastNews)
        {
            _lastNews = news;
            _say(news);
        }

        _firstAttempt.TrySetResult();
    }
}
