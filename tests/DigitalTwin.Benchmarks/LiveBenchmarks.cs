using System.Diagnostics;
using System.Text.Json;
using System.Threading.Channels;
using Microsoft.AspNetCore.SignalR.Client;
using MQTTnet;

namespace DigitalTwin.Benchmarks;

/// <summary>From an MQTT publish, through the real command in its own process, to a SignalR client.</summary>
internal static class LiveBenchmarks
{
    public static async Task RunAsync()
    {
        var model = Repository.ReadExample("demo/model.yaml");
        using var twin = await RunningTwin.ServeAsync(await File.ReadAllTextAsync(Repository.Example("demo/model.yaml")));
        var times = await FollowAsync(twin, model, 200);
        Report("Demo model: report to hub", times.Select(time => time.State), 100);
        Report("Demo model: report to its projection", times.Select(time => time.Projection), 500);
        Report("Demo model: report to its advice", times.Select(time => time.Advice), 1000);
    }

    public static void Report(string work, IEnumerable<double> times, double target) =>
        AtMost($"{work}, p99", Percentile(times, 0.99), target, "ms", $"median {Percentile(times, 0.5):0.#} ms over {times.Count()} changes");

    /// <summary>Fails and repairs random nodes, up to three at once, each change as soon as the one before has its projection and advice.</summary>
    public static async Task<List<(double State, double Projection, double Advice)>> FollowAsync(RunningTwin twin, TwinModel model, int changes)
    {
        var received = Channel.CreateUnbounded<(JsonElement Snapshot, long At)>();
        await using var hub = new HubConnectionBuilder().WithUrl($"{twin.Url}/hubs/twin").Build();
        hub.On<JsonElement>("snapshot", snapshot => received.Writer.TryWrite((snapshot, Stopwatch.GetTimestamp())));
        await hub.StartAsync();
        using var client = await RunningTwin.ConnectAsync(twin.MqttPort);
        var (random, down, times) = (new Random(1), new List<int>(), new List<(double, double, double)>());
        for (var change = -10; change < changes; change++)
        {
            var node = down.Count > random.Next(3) ? down[0] : random.Next(model.Ict.Nodes.Count);
            var status = down.Remove(node) ? "up" : "down";
            down.AddRange(status == "down" ? [node] : []);
            var sent = Stopwatch.GetTimestamp();
            await client.PublishStringAsync($"gridtwin/{model.Site}/health/bench", RunningTwin.Report(model.Ict.Nodes[node].Id, status), MQTTnet.Protocol.MqttQualityOfServiceLevel.AtLeastOnce);
            (JsonElement Snapshot, long At) latest = await received.Reader.ReadAsync();
            async Task<double> Until(Func<JsonElement, bool> holds)
            {
                while (!holds(latest.Snapshot))
                {
                    latest = await received.Reader.ReadAsync().AsTask().WaitAsync(TimeSpan.FromMinutes(1));
                }

                return Stopwatch.GetElapsedTime(sent, latest.At).TotalMilliseconds;
            }

            static Func<JsonElement, bool> Current(string part) => snapshot =>
                snapshot.TryGetProperty(part, out var tagged) && tagged.GetProperty("revision").GetInt64() == snapshot.GetProperty("revision").GetInt64();
            var time = (await Until(snapshot => snapshot.GetProperty("components")[node].GetProperty("status").GetString() == status), await Until(Current("projection")), await Until(Current("advice")));
            times.AddRange(change >= 0 ? [time] : []);
        }

        return times;
    }
}
