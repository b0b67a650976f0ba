namespace DigitalTwin.Testing;

/// <summary>A real Redis server and two workers.</summary>
/// <param name="options">For each worker.</param>
internal sealed class WorkerRun(params string[] options) : IDisposable
{
    private readonly int _port = Child.FreePort();
    private Child _redis;

    public string Url => $"redis://127.0.0.1:{_port}";

    public List<Child> Workers { get; } = [];

    public async Task<WorkerRun> StartAsync()
    {
        await (
            _redis = new Child(
                Programs.Need("redis-server", "redis-server"),
                "--bind",
                "127.0.0.1",
                "--port",
                $"{_port}",
                "--save",
                ""
            )
        ).SaysAsync("Ready to accept");
        await AddWorkerAsync();
        await AddWorkerAsync();
        return this;
    }

    public Task AddWorkerAsync()
    {
        Workers.Add(Child.GridTwin(["worker", "--redis", Url, "--threads", "1", .. options]));
        return Workers[^1].SaysAsync("is ready");
    }

    /// <summary>
    /// Studies design D1 alone, and then with the workers, of which one is killed once it has worked for a second.
    /// </summary>
    public async Task<(string Alone, string Shared, string Summary, bool WasMidRun)> StudyAndKillAsync()
    {
        string[] study =
        [
            "study",
            Repository.Example("cigre/d1.yaml"),
            "--method",
            "sample",
            "--samples",
            "30000",
            "--json",
        ];
        using var alone = Child.GridTwin(study);
        await alone.ExitAsync();
        using var shared = Child.GridTwin([.. study, "--workers", Url, "--threads", "1"]);
        var before = (await Workers[0].SaysAsync("Working on CIGRE")).ProcessorSeconds;
        await Wait.UntilAsync(() => Workers[0].ProcessorSeconds > before + 1 || shared.HasExited);
        Workers[0].Kill();
        var wasMidRun = !shared.HasExited;
        await shared.ExitAsync();
        return (
            alone.Output,
            shared.Output,
            shared.Errors.Split('\n').Single(line => line.StartsWith("Workers drew", StringComparison.Ordinal)),
            wasMidRun
        );
    }

    public void Dispose()
    {
        Workers.ForEach(worker => worker.Dispose());
        _redis?.Dispose();
    }
}
