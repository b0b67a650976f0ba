namespace DigitalTwin.Benchmarks;

internal static class FaultBenchmarks
{
    /// <summary>
    /// The runs go side by side, because they mostly wait. One that leaves a fault unnotified throws.
    /// </summary>
    public static async Task FaultsAsync()
    {
        const int Seeds = 4;
        const int FaultsOfEach = 250;
        static async Task<FaultFindings> RunAsync(int seed)
        {
            await using var run = new FaultRun(seed);
            var findings = await run.RunAsync(FaultsOfEach);
            findings.Differences.ForEach(difference => Console.Error.WriteLine($"Seed {seed}: {difference}"));
            return findings;
        }

        var runs = await Task.WhenAll(Enumerable.Range(1, Seeds).Select(RunAsync));
        var delays = runs.SelectMany(run => run.NoticeDelays).Order().ToArray();
        AtMost(
            $"{Seeds * FaultsOfEach:#,0} injected faults over {Seeds} seeds: devices whose history differs from what was sent",
            runs.Sum(run => run.Differences.Count),
            0,
            "",
            $"{runs.Sum(run => run.Changes):#,0} changes, in the journal and in InfluxDB. All {delays.Length} lasting faults were notified, "
                + $"after a median of {delays[delays.Length / 2].TotalSeconds:0} s and at most {delays[^1].TotalSeconds:0} s"
        );
    }

    /// <summary>A run that loses an acknowledgement, or leaves an alarm unnotified, throws.</summary>
    public static async Task PairAsync()
    {
        const int Faults = 50;
        await using var run = new PairRun(seed: 1);
        var findings = await run.RunAsync(Faults);
        findings.Differences.Concat(findings.Doubled).ToList().ForEach(Console.Error.WriteLine);
        var delays = findings.Delays.ConvertAll(delay => delay.TotalSeconds);
        AtMost(
            $"A pair through {Faults} kills, pauses and partitions: the latest notice after its on delay",
            delays.Max(),
            10,
            "s",
            $"median {Percentile(delays, 0.5):0.0} s; {findings.Doubled.Count} came twice without a partition; no acknowledgement lost"
        );
        AtMost(
            "Its devices whose history differs, on either twin, from what was sent",
            findings.Differences.Count,
            0,
            "",
            $"{findings.Changes:#,0} changes"
        );
    }

    public static async Task WorkersAsync()
    {
        using var cluster = await new WorkerRun().StartAsync();
        var (alone, shared, summary, wasMidRun) = await cluster.StudyAndKillAsync();
        AtMost(
            "Two workers, one killed mid-run: results that differ from one machine's",
            alone.Length > 0 && alone == shared && wasMidRun ? 0 : 1,
            0,
            "",
            summary
        );
    }
}
