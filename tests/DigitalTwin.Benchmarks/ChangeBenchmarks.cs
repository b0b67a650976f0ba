using System.Diagnostics;
using System.Net.WebSockets;
using System.Text;
using Microsoft.Playwright;
using MQTTnet;
using MQTTnet.Protocol;

namespace DigitalTwin.Benchmarks;

/// <summary>The hub's stream of changes with its default parts, under 100 clients and 10 dashboards.</summary>
/// <remarks>
/// The viewers stand for other machines. So the browser gets only idle time, and the clients only search what they read
/// for the changed component. A change has arrived once the last of them has found it.
/// </remarks>
internal sealed class ChangeBenchmarks(RunningTwin twin, TwinModel model, IMqttClient agent)
{
    private const int Clients = 100;
    private const int Dashboards = 10;
    private const int WarmUpChanges = 10;
    private const int TimedChanges = 100;
    private const int WeighedChanges = 8;
    private const int MostDown = 3;

    // The next change comes while the forecasts of the last are still being worked out, or just after.
    private static readonly TimeSpan BetweenTimedChanges = TimeSpan.FromSeconds(0.4);

    // Longer than the delays of alarms and the budget of a precise projection, so that all that follows is counted.
    private static readonly TimeSpan WeighingTime = TimeSpan.FromSeconds(12);

    private readonly Random _random = new(1);
    private readonly List<string> _down = [];
    private long _bytesOfFirstClient;
    private volatile AwaitedChange _awaited;

    /// <param name="cases">A folder of MATPOWER cases, of which the one with 1,354 buses is run too. May be null.</param>
    public static async Task RunAsync(string cases)
    {
        await MeasureAsync("1,000 components", UtilityModels.Yaml(1000));
        if (cases is null || Directory.GetFiles(cases, "*1354*.m") is not [var path, ..])
        {
            await Console.Error.WriteLineAsync("1,354 buses are left out. Give a folder with that case with --cases.");
            return;
        }

        using var folder = new TempFolder();
        await GridBenchmarks.CommandAsync("import", "matpower", path, "--output", folder["model.yaml"]);
        await GridBenchmarks.CommandAsync("init", folder["model.yaml"]);
        await MeasureAsync("1,354 buses", await File.ReadAllTextAsync(folder["model.yaml"]));
    }

    private static async Task MeasureAsync(string name, string yaml)
    {
        using var twin = await RunningTwin.ServeAsync(yaml);
        using var agent = await RunningTwin.ConnectAsync(twin.MqttPort);
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(Chromium.Options());
        for (var page = 0; page < Dashboards; page++)
        {
            await (await browser.NewPageAsync()).GotoAsync(twin.Url, new() { Timeout = 0 });
        }

        var benchmark = new ChangeBenchmarks(twin, ModelFile.Read(twin.ModelPath).OrThrow(), agent);
        using var done = new CancellationTokenSource();
        var background = benchmark.StartClientsAndHeartbeat(done.Token);
        await Wait.ForAsync(
            () => twin.Http.GetStringAsync("metrics"),
            metrics => metrics.Contains($"gridtwin_viewers {Clients + Dashboards}")
        );
        await ViewerBenchmarks.LeaveIdleTimeToAsync(browser);

        var work = $"{name}, {Clients} clients of the stream of changes and {Dashboards} dashboards: report to all";
        Report(work, await benchmark.TimeChangesAsync(), target: 100);
        var sizes = await benchmark.WeighChangesAsync();
        var detail =
            $"median {Percentile(sizes, 0.5):0.0} kB over {sizes.Count} changes; all bytes of the next {WeighingTime.TotalSeconds} s";
        AtMost("One change to each client, the largest", sizes.Max(), target: 5, "kB", detail);

        var (gravest, kilobytes) = await benchmark.WeighGravestFailureAsync();
        AtMost("The failure that would add most risk", kilobytes, target: 5, "kB", gravest);

        await done.CancelAsync();
        await background.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private Task StartClientsAndHeartbeat(CancellationToken stop)
    {
        var clients = Enumerable.Range(0, Clients).Select(client => ListenAsync(isFirst: client == 0, stop));
        return Task.WhenAll([KeepAgentAliveAsync(stop), .. clients]);
    }

    private async Task KeepAgentAliveAsync(CancellationToken stop)
    {
        await SendAsync([.. model.Components.Select(part => new HealthReport(part.Id, ReportStatus.Up))]);
        using var heartbeat = new PeriodicTimer(TimeSpan.FromSeconds(5));
        while (await heartbeat.WaitForNextTickAsync(stop))
        {
            await SendAsync([]);
        }
    }

    private async Task<List<double>> TimeChangesAsync()
    {
        List<double> milliseconds = [];
        for (var change = 0; change < WarmUpChanges + TimedChanges; change++)
        {
            await Task.Delay(BetweenTimedChanges);
            milliseconds.Add(await ChangeAsync(PickChange()));
        }

        return milliseconds[WarmUpChanges..];
    }

    private async Task<List<double>> WeighChangesAsync()
    {
        await Task.Delay(WeighingTime);
        List<double> kilobytes = [];
        for (var change = 0; change < WeighedChanges; change++)
        {
            kilobytes.Add(await WeighAsync(PickChange()));
        }

        return kilobytes;
    }

    // Most failures that are picked at random do no harm, and so send little.
    private async Task<(string Component, double Kilobytes)> WeighGravestFailureAsync()
    {
        var failures = (await twin.GetAsync("advice"))["advice"]["nextFailures"].AsArray();
        var gravest = $"{failures.MaxBy(failure => (double)failure["riskHoursAdded"]["value"])["component"]}";
        return (gravest, await WeighAsync(gravest));
    }

    private async Task<double> WeighAsync(string id)
    {
        var before = Interlocked.Read(ref _bytesOfFirstClient);
        await ChangeAsync(id);
        await Task.Delay(WeighingTime);
        return (Interlocked.Read(ref _bytesOfFirstClient) - before) / 1000.0;
    }

    /// <summary>Fails or repairs a component, and gives the milliseconds until all clients know.</summary>
    private async Task<double> ChangeAsync(string id)
    {
        var isRepair = _down.Remove(id);
        if (!isRepair)
        {
            _down.Add(id);
        }

        var awaited = new AwaitedChange(id);
        _awaited = awaited;
        var sent = Stopwatch.GetTimestamp();
        await SendAsync([new HealthReport(id, isRepair ? ReportStatus.Up : ReportStatus.Down)]);
        var arrived = await awaited.ReachedAll.WaitAsync(TimeSpan.FromMinutes(1));
        return Stopwatch.GetElapsedTime(sent, arrived).TotalMilliseconds;
    }

    /// <summary>The oldest fault, to be repaired, or else any node, branch or generator.</summary>
    private string PickChange()
    {
        if (_down.Count > _random.Next(MostDown))
        {
            return _down[0];
        }

        Component[] candidates = [.. model.Ict.Nodes, .. model.Grid.Branches, .. model.Grid.Generators];
        return candidates[_random.Next(candidates.Length)].Id;
    }

    private Task<MqttClientPublishResult> SendAsync(HealthReport[] reports) =>
        agent.PublishBinaryAsync(
            Topics.Health(model.Site, "bench"),
            HealthCodec.Write(new HealthMessage(reports)),
            MqttQualityOfServiceLevel.AtLeastOnce
        );

    private async Task ListenAsync(bool isFirst, CancellationToken stop)
    {
        var handshake = "{\"protocol\":\"json\",\"version\":1}\u001e"u8.ToArray();
        using var socket = new ClientWebSocket { Options = { Proxy = null } };
        await socket.ConnectAsync(new Uri($"{twin.Url.Replace("http", "ws")}/hubs/changes"), stop);
        await socket.SendAsync(handshake, WebSocketMessageType.Text, endOfMessage: true, stop);

        var buffer = new byte[1 << 16];
        var filled = 0;
        AwaitedChange found = null;
        while (true)
        {
            var received = await socket.ReceiveAsync(buffer.AsMemory(filled), stop);
            filled += received.Count;
            if (isFirst)
            {
                Interlocked.Add(ref _bytesOfFirstClient, received.Count);
            }

            var awaited = _awaited;
            if (awaited != found && awaited.IsIn(buffer.AsSpan(0, filled)))
            {
                found = awaited;
                awaited.CountClient();
            }

            // The name of the component may span two reads of one message.
            if (received.EndOfMessage || filled == buffer.Length)
            {
                filled = 0;
            }
        }
    }

    private sealed class AwaitedChange(string component)
    {
        private readonly byte[] _text = Encoding.UTF8.GetBytes(
            $$"""
            "{{component}}":{"status"
            """
        );
        private readonly TaskCompletionSource<long> _reachedAll = new(
            TaskCreationOptions.RunContinuationsAsynchronously
        );
        private int _clients;

        /// <summary>Gives the timestamp at which the last client had it.</summary>
        public Task<long> ReachedAll => _reachedAll.Task;

        public bool IsIn(ReadOnlySpan<byte> message) => message.IndexOf(_text) >= 0;

        public void CountClient()
        {
            if (Interlocked.Increment(ref _clients) == Clients)
            {
                _reachedAll.SetResult(Stopwatch.GetTimestamp());
            }
        }
    }
}
