using System.Net;
using System.Net.Http.Json;
using DigitalTwin.History;
using DigitalTwin.Reliability;

namespace DigitalTwin.EndToEnd.Tests;

/// <summary>Two real twins that are each other's partner.</summary>
public sealed class PairTests
{
    [Fact]
    public async Task Through_a_fault_of_each_kind_alarms_are_notified_and_acknowledged_and_the_histories_agree()
    {
        await using var run = new PairRun(seed: 7);
        var findings = await run.RunAsync(faults: 4);

        Assert.Equal(4, findings.Delays.Count);
        Assert.Equal("", string.Join('\n', findings.Differences));
    }

    [Fact]
    public async Task One_that_returns_gets_the_history_and_the_holds_that_only_its_partner_had()
    {
        var (firstPort, secondPort) = (Child.FreePort(), Child.FreePort());
        using var first = await RunningTwin
            .Prepare(Plant.Yaml, firstPort, "--peer", $"http://127.0.0.1:{secondPort}")
            .StartAsync();
        using var second = await RunningTwin.Prepare(Plant.Yaml, secondPort, "--peer", first.Url).StartAsync();
        await Task.WhenAll(first.ReportAsync("rtu1", "up"), second.ReportAsync("rtu1", "up"));
        second.Process.Kill();

        await first.ReportAsync("rtu1", "down");
        await first.WhenAsync("rtu1", "down");
        await first.WhenAsync(now => now["troubles"]["partner"] is not null);
        await first.ReportAsync("rtu1", "up");
        await first.ReportAsync("rtu2", "down");
        (
            await first.Http.PostAsJsonAsync("api/v1/components/sw2/out-of-service", new { reason = "New firmware" })
        ).EnsureSuccessStatusCode();

        await second.StartAsync();
        var caughtUp = await second.WhenAsync(now =>
            now["components"].AsArray().Any(view => (string)view["lastKnown"] == "down" && (string)view["id"] == "rtu2")
        );
        Assert.Equal("New firmware", (string)caughtUp["holds"].AsArray().Single()["signature"]["comment"]);
        await Wait.ForAsync(
            () => string.Join(' ', ChangesIn(second)),
            changes => changes == "rtu1:Down rtu1:Up rtu2:Down"
        );
        Assert.Equal(ChangesIn(first), ChangesIn(second));

        (await second.Http.PostAsync("api/v1/components/sw2/in-service", null)).EnsureSuccessStatusCode();
        await first.WhenAsync(now => now["holds"].AsArray().Count == 0 && now["troubles"]["partner"] is null);
    }

    [Theory]
    [InlineData("right", true, "")]
    [InlineData("wrong", true, "refuses the token in GRIDTWIN_PEER_TOKEN")]
    [InlineData("right", false, "certificate is not trusted")]
    public async Task A_secured_partner_needs_its_token_and_its_authority(
        string tokenSort,
        bool hasAuthority,
        string trouble
    )
    {
        var url = $"https://127.0.0.1:{Child.FreePort()}";
        var port = Child.FreePort();
        using var secured = RunningTwin.Prepare(Plant.Yaml, "--urls", url, "--peer", $"http://127.0.0.1:{port}");
        await Child.GridTwin("secure", "--data", secured.Data).RunAsync();
        var token = (
            await Child.GridTwin("access", "add-token", "partner", "--role", "admin", "--data", secured.Data).RunAsync()
        ).Output.Trim();
        await secured.StartAsync();

        string[] authority = hasAuthority ? ["--peer-ca", Path.Combine(secured.Data, "tls", "ca.pem")] : [];
        using var twin = RunningTwin.Prepare(Plant.Yaml, port, ["--peer", url, .. authority]);
        twin.Environment["GRIDTWIN_PEER_TOKEN"] = tokenSort == "right" ? token : $"{token}x";
        await twin.StartAsync();

        var now = await twin.WhenAsync(now =>
            trouble.Length == 0 ? (bool)now["partner"]["reached"] : $"{now["troubles"]["partner"]}".Contains(trouble)
        );
        Assert.DoesNotContain(token, now.ToJsonString() + twin.Process.Log + secured.Process.Log);
    }

    [Fact]
    public async Task A_partner_on_another_machine_needs_https_and_a_token()
    {
        using var twin = RunningTwin.Prepare();
        var (status, _, errors) = await Child
            .GridTwin("serve", twin.ModelPath, "--data", twin.Data, "--peer", "http://twin-b.invalid:5080")
            .RunAsync();

        Assert.Equal(2, status);
        Assert.Contains("needs https, and a token", errors);
    }

    [Fact]
    public async Task A_twin_is_not_its_own_partner_and_takes_nothing_but_a_state()
    {
        var port = Child.FreePort();
        using var twin = await RunningTwin.Prepare(Plant.Yaml, port, "--peer", $"http://127.0.0.1:{port}").StartAsync();
        await twin.WhenAsync(now => $"{now["troubles"]["partner"]}".Contains("names this twin itself"));

        foreach (
            var body in (string[])["", "null", "{}", """{"run": "x", "site": "plant", "model": {}, "holds": [null]}"""]
        )
        {
            Assert.Equal(
                HttpStatusCode.BadRequest,
                (await twin.Http.PostAsync("peer/v1/state", new StringContent(body))).StatusCode
            );
        }
    }

    private static List<string> ChangesIn(RunningTwin twin)
    {
        var model = new CompiledModel(ModelFile.Read(twin.ModelPath).OrThrow());
        var journal = new JournalFile(twin.Data);
        var (from, to) = journal.Extent().Value;
        Dictionary<string, Health> before = [];
        List<string> changes = [];
        foreach (
            var (_, view) in new StateTimeline(model, journal, from, to).Read().SelectMany(moment => moment.Changes)
        )
        {
            if (view.Health != before.GetValueOrDefault(view.Id))
            {
                changes.Add($"{view.Id}:{view.Health}");
            }

            before[view.Id] = view.Health;
        }

        return changes;
    }
}
