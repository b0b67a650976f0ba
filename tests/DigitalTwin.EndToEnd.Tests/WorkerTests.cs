using System.Text.RegularExpressions;

namespace DigitalTwin.EndToEnd.Tests;

public class WorkerTests
{
    [Fact]
    public async Task Two_workers_of_which_one_is_killed_give_the_digits_of_one_machine_and_another_can_join()
    {
        using var cluster = await new WorkerRun().StartAsync();

        var (alone, shared, summary, wasMidRun) = await cluster.StudyAndKillAsync();

        Assert.True(wasMidRun);
        Assert.Contains("\"rMop\"", alone);
        Assert.Equal(alone, shared);
        Assert.Matches(@"drew [1-9]\d* batches\. [1-9]\d* more", summary);

        await cluster.AddWorkerAsync();
        using var folder = new TempFolder();
        string[] replay =
        [
            "replay",
            Repository.Example("demo/model.yaml"),
            "--from",
            "2026-03-01T00:00:00Z",
            "--to",
            "2026-03-09T00:00:00Z",
            "--points",
            "200",
            "--json",
            "--events",
            folder.Write(
                "log.csv",
                $"time,component,status\n2026-03-02T00:00:00Z,{Repository.ReadExample("demo/model.yaml").Ict.Nodes[0].Id},down\n"
            ),
        ];
        var (_, output, errors) = await Child
            .GridTwin([.. replay, "--workers", cluster.Url, "--threads", "1"])
            .RunAsync();
        Assert.Equal((await Child.GridTwin(replay).RunAsync()).Output, output);
        Assert.Contains("Workers: 2", errors);
        Assert.NotEqual("0", Regex.Match(errors, @"drew (\d+)").Groups[1].Value);
    }

    [Fact]
    public async Task Without_Redis_a_command_says_so_and_calculates_alone_and_a_worker_ends()
    {
        var nowhere = $"redis://127.0.0.1:{Child.FreePort()}";

        var (status, output, errors) = await Child
            .GridTwin("project", Repository.Example("cigre/d1.yaml"), "--workers", nowhere)
            .RunAsync();
        var (workerStatus, _, workerErrors) = await Child.GridTwin("worker", "--redis", nowhere).RunAsync();

        Assert.Equal((0, 1), (status, workerStatus));
        Assert.Contains("state-estimation", output);
        Assert.Contains("calculates alone", errors);
        Assert.StartsWith($"error: Redis at {nowhere} does not answer", workerErrors);
    }

    [Theory]
    [InlineData("192.0.2.1:11111", "", "--trusted-network")]
    [InlineData("127.0.0.1:0", ":secret@", "GRIDTWIN_REDIS_PASSWORD")]
    public async Task An_unsafe_worker_is_refused_before_it_opens_a_socket(string listen, string user, string remedy)
    {
        var (status, _, errors) = await Child
            .GridTwin("worker", "--listen", listen, "--redis", $"redis://{user}127.0.0.1:{Child.FreePort()}")
            .RunAsync();

        Assert.Equal(2, status);
        Assert.Contains(remedy, errors);
        Assert.DoesNotContain("secret", errors);
    }

    [Fact]
    public async Task Over_mutual_TLS_only_a_certificate_of_the_workers_authority_gets_work_done()
    {
        using var folder = new TempFolder();
        await Child.GridTwin("secure", "--data", folder["ours"]).RunAsync();
        await Child.GridTwin("secure", "--data", folder["theirs"]).RunAsync();
        using var cluster = await new WorkerRun("--certificate", folder["ours/tls/worker.pem"]).StartAsync();
        async Task<string> ProjectAsync(params string[] more) =>
            (
                await Child
                    .GridTwin([
                        "project",
                        Repository.Example("one-incident/model.yaml"),
                        "--workers",
                        cluster.Url,
                        .. more,
                    ])
                    .RunAsync()
            ).Errors;

        Assert.Contains("Workers: 2,", await ProjectAsync("--worker-certificate", folder["ours/tls/worker.pem"]));
        Assert.Contains(
            "is not from the workers' authority",
            await ProjectAsync("--worker-certificate", folder["theirs/tls/worker.pem"])
        );
        Assert.Contains("give --worker-certificate", await ProjectAsync());
        Assert.Contains("tls/worker.pem", await ProjectAsync("--worker-certificate", folder["ours/tls/server.pem"]));

        // One who trusts the workers, but has a certificate from elsewhere, is refused by them.
        var ours = await File.ReadAllTextAsync(folder["ours/tls/workers-ca.pem"]);
        var stranger = folder.Write(
            "stranger.pem",
            await File.ReadAllTextAsync(folder["theirs/tls/worker.pem"]) + ours
        );
        Assert.Contains("No worker answers", await ProjectAsync("--worker-certificate", stranger));
        Assert.Contains(cluster.Workers, worker => worker.Log.Contains("is not from the workers' authority"));
    }
}
