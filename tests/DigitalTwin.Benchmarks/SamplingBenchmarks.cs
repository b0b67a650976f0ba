using DigitalTwin.Reliability;

namespace DigitalTwin.Benchmarks;

internal static class SamplingBenchmarks
{
    public static Task RunAsync()
    {
        const int Years = 8000;
        var design = Repository.ReadExample("cigre/d1.yaml");
        double Ms(int threads) =>
            Warm(() => Study.Run(new CompiledModel(design), new EngineSettings { Method = Method.Sample, Samples = Years, Threads = threads })).Ms;
        var (one, two, random) = (Ms(1), Ms(2), new Random(1));

        // The baseline draws every component and judges the state afresh, at each step.
        var (oracle, _) = Warm(() => Enumerable.Range(0, 500).Sum(_ => new PlainOracle(
            design, design.Components.Where(part => random.NextDouble() < part.Outage.Mttr?.Hours / (part.Outage.Mttf?.Hours + part.Outage.Mttr?.Hours))
                .Select(part => part.Id).ToHashSet()).State(design.Services[0].Id)));
        AtLeast("Sampling design D1, one thread", Years * 8760 / one / 1000, 10, "million steps a second", "8,000 years, with nothing remembered from before");
        AtLeast("The same against the plain oracle", Years * 8760 / one / (500 / oracle), 30, "times", $"which takes {500_000 / oracle:#,0} steps a second");
        AtLeast("Two threads against one", one / two, 1.8, "times", $"{two:0} ms against {one:0} ms");
        return Task.CompletedTask;
    }
}
