using System.Collections.Concurrent;
using DigitalTwin.History;
using DigitalTwin.Live;
using DigitalTwin.Reliability;
using DigitalTwin.Telemetry;
using DigitalTwin.Web;
using Microsoft.AspNetCore.SignalR.Client;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace DigitalTwin.EndToEnd.Tests;

/// <summary>Applying the stream of changes gives what the <c>snapshot</c> message has.</summary>
public class ChangeStreamTests
{
    private static readonly string[] KeyedLists = ["components", "services", "microgrids", "alarms", "agents"];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_client_has_the_state_of_each_snapshot_that_it_is_sent_however_many_it_skips(int seed)
    {
        var random = new Random(seed);
        var patches = new PatchCache();
        double[] sharesSeen = [1, 1, 0.5, 0.1];
        var streams = Array.ConvertAll(sharesSeen, _ => new ChangeStream(StateParts.Choose("all"), patches));
        var states = new JsonNode[streams.Length];
        HashSet<string> changedParts = [];
        foreach (var snapshot in RandomSnapshots(random, count: 120))
        {
            var expected = AsState(JsonNode.Parse(SnapshotJson.Lean.Serialize(snapshot).Bytes));
            for (var client = 0; client < streams.Length; client++)
            {
                if (random.NextDouble() >= sharesSeen[client])
                {
                    continue;
                }

                var message = streams[client].Next(snapshot);
                Assert.Equal(states[client] is null ? "state" : "change", message.Method);
                var patch = JsonNode.Parse(message.Argument.Bytes).AsObject();
                changedParts.UnionWith(message.Method == "change" ? patch.Select(part => part.Key) : []);
                states[client] = ChangeClient.Apply(states[client], patch);
                AssertSame(expected, WithoutShortForms(states[client]));
                Assert.Equal(AlarmLines(expected["alarms"]), AlarmLines(states[client]["briefAlarms"]));
            }
        }

        HashSet<string> exercised = [.. KeyedLists, "shedMw", "troubles", "projection", "headlines", "events"];
        Assert.Superset(exercised, changedParts);
    }

    [Fact]
    public void A_patch_is_worked_out_once_and_names_only_what_differs()
    {
        var before = RandomSnapshots(new Random(1), count: 1).Single();
        var failed = before.Components[3] with { Detail = "fan" };
        var after = before with { Components = [.. before.Components.Take(3), failed, .. before.Components.Skip(4)] };
        var patches = new PatchCache();

        var first = Assert.Single(patches.Between(before, after, StateParts.Choose("all")));
        var second = Assert.Single(patches.Between(before, after, StateParts.Choose("components")));
        Assert.Same(first.Value, second.Value);
        AssertSame(JsonNode.Parse($$$"""{"{{{failed.Id}}}": {"detail": "fan"}}"""), JsonNode.Parse(first.Value));
    }

    [Fact]
    public void News_of_other_parts_is_not_sent_but_the_time_keeps_coming()
    {
        var first = RandomSnapshots(new Random(1), count: 1).Single();
        var stream = new ChangeStream(StateParts.Choose("alarms"), new PatchCache());
        stream.Next(first);

        Assert.Null(stream.Next(first with { Time = first.Time.AddSeconds(0.1), Components = [] }));
        var pulse = stream.Next(first with { Time = first.Time.AddSeconds(2), Components = [] });
        Assert.Equal("time", Assert.Single(JsonNode.Parse(pulse.Argument.Bytes).AsObject()).Key);
    }

    [Fact]
    public async Task Real_clients_fast_and_slow_follow_the_snapshots_of_a_running_twin()
    {
        using var twin = await RunningTwin.ServeAsync();
        ConcurrentBag<JsonNode> snapshots = [];
        await using var whole = new HubConnectionBuilder().WithUrl($"{twin.Url}/hubs/twin").Build();
        whole.On<JsonNode>("snapshot", snapshot => snapshots.Add(AsState(snapshot)));
        await whole.StartAsync();

        ConcurrentQueue<JsonNode> ofFast = [];
        ConcurrentQueue<JsonNode> ofSlow = [];
        JsonNode ofUsual = null;
        await using var fast = new ChangeClient(twin.Url, "parts=all", state =>
            ofFast.Enqueue(WithoutShortForms(state))
        );
        await using var slow = new ChangeClient(twin.Url, "parts=all&every=1", state =>
            ofSlow.Enqueue(WithoutShortForms(state))
        );
        await using var usual = new ChangeClient(twin.Url, "", state => ofUsual = state.DeepClone());
        await Task.WhenAll(fast.StartAsync(), slow.StartAsync(), usual.StartAsync());

        var random = new Random(1);
        for (var change = 0; change < 40; change++)
        {
            await twin.ReportAsync(random.Next(2) == 0 ? "sw1" : "rtu1", random.Next(2) == 0 ? "down" : "up");
        }

        await twin.ReportAsync("rtu1", "up");
        await twin.ReportAsync("sw1", "down");

        // Any client may skip a snapshot, so they are compared at one that both have had. Errors would add up in it.
        bool IsAlarmingSnapshot(JsonNode state) =>
            state["alarms"].AsObject().Count > 0 && snapshots.Any(snapshot => JsonNode.DeepEquals(snapshot, state));
        var revision = (long)(await twin.GetAsync())["revision"];
        bool HasCaughtUp(IEnumerable<JsonNode> states) =>
            states.Any(state => (long)state["revision"] >= revision && IsAlarmingSnapshot(state));
        await Wait.UntilAsync(() => HasCaughtUp(ofFast) && HasCaughtUp(ofSlow));
        Assert.InRange(ofSlow.Count, 2, ofFast.Count - 1);

        await Wait.UntilAsync(() => $"{ofUsual?["headlines"]["advice"]?["repairFirst"]?[0]}" == "sw1");
        await Wait.UntilAsync(() => $"{ofUsual["services"]["control"]["state"]}" == "failed");
        Assert.Null(ofUsual["projection"]);
        Assert.False(fast.GotSnapshot || usual.GotSnapshot);

        foreach (var (query, remedy) in new[] { ("parts=alarm", "alarms"), ("every=soon", "seconds") })
        {
            await using var mistaken = new ChangeClient(twin.Url, query, _ => { });
            await mistaken.StartAsync();
            Assert.Contains(remedy, (await mistaken.Closed).Message);
        }
    }

    private static void AssertSame(JsonNode expected, JsonNode actual)
    {
        if (!JsonNode.DeepEquals(expected, actual))
        {
            Assert.Equal($"{expected}", $"{actual}");
        }
    }

    private static IEnumerable<string> AlarmLines(JsonNode alarms) =>
        alarms.AsObject().Select(alarm => $"{alarm.Key} {alarm.Value["state"]} {alarm.Value["message"]}").Order();

    private static JsonObject WithoutShortForms(JsonNode state)
    {
        var copy = state.DeepClone().AsObject();
        copy.Remove("headlines");
        copy.Remove("briefAlarms");
        return copy;
    }

    /// <summary>A snapshot's JSON, with its lists turned into objects by id.</summary>
    private static JsonNode AsState(JsonNode snapshot)
    {
        foreach (var list in KeyedLists.Where(list => snapshot[list] is not null))
        {
            var items = snapshot[list].AsArray();
            snapshot[list] = new JsonObject(
                items.Select(item => KeyValuePair.Create($"{item["id"]}", item.DeepClone()))
            );
        }

        return snapshot;
    }

    /// <summary>The snapshots of a twin that gets random reports, projections, troubles and other models.</summary>
    private static IEnumerable<Snapshot> RandomSnapshots(Random random, int count)
    {
        string[] files = ["demo/story.yaml", "ieee34-microgrids/model.yaml"];
        var models = Array.ConvertAll(files, file => new CompiledModel(Repository.ReadExample(file)));
        var clock = new FakeTimeProvider(new DateTimeOffset(2027, 1, 15, 18, 0, 0, TimeSpan.Zero));
        using var folder = new TempFolder();
        using var journal = new SqliteJournal(folder.Path);
        var model = models[0];
        var twin = new TwinCore(model, journal, clock, new Refusals(NullLogger.Instance, clock));
        for (var step = 1; step <= count; step++)
        {
            clock.Advance(TimeSpan.FromSeconds(1 + random.Next(4)));
            if (step % 45 == 0)
            {
                model = models.First(other => other != model);
                twin.UseModel(model);
            }

            var components = random.GetItems([.. model.Components], length: 3);
            var reports = components.Select(component => RandomReport(random, component.Id));
            twin.Receive($"agent-{random.Next(3)}", new HealthMessage([.. reports]));

            // Keys that differ in their case alone must stay apart.
            twin.SetTrouble(random.Next(2) == 0 ? "disk" : "Disk", random.Next(2) == 0 ? $"Trouble {step}." : null);
            twin.Tick();
            var snapshot = twin.Publish();
            if (step % 20 == 0)
            {
                var projection = Projector.Project(model, snapshot.ToStart(), new EngineSettings { Samples = 20 });
                twin.SetProjection(model, new TaggedProjection(projection, snapshot.Revision, snapshot.Time));
            }

            foreach (var alarm in snapshot.Alarms.Where(alarm => !alarm.Acknowledged && random.Next(3) == 0))
            {
                twin.Alarms.Acknowledge(alarm.Id, new Signature("tester", twin.Now, Comment: null));
            }

            yield return snapshot;
        }
    }

    private static HealthReport RandomReport(Random random, string component) =>
        new(component, random.Next(3) == 0 ? ReportStatus.Down : ReportStatus.Up)
        {
            Detail = random.Next(2) == 0 ? "\"fan\" <ä>" : null,
        };
}
