namespace DigitalTwin.Reliability;

/// <summary>One option: a model, and a state to start it from.</summary>
internal sealed record Variant(CompiledModel Model, StartingState Start);

/// <summary>An option at its place in a ranking.</summary>
/// <param name="TiedWithNext">Whether the samples cannot tell it from the one after it.</param>
internal readonly record struct RankedOption(int Option, bool TiedWithNext);

/// <summary>The risk hours of several options, which are known by their index.</summary>
/// <remarks>
/// They are exact if the model is small. Otherwise all options are run on the same sampled states or paths, and are
/// compared sample by sample, so that the chance they share cancels out of their differences.
/// </remarks>
internal sealed class OptionComparison
{
    /// <summary>The option against which the others are ranked.</summary>
    public const int Baseline = 0;

    private const int MostExactStates = 1024;
    private const int BatchSize = 50;
    private const int FewestPaths = 400;
    private const int MostPaths = 4000;

    // Sampling stops when the error of every change is within this share of the largest change.
    private const double RelativeError = 0.05;

    // Fewer risk hours than these, in one sample and in a mean, are the rounding of sums that cancel.
    private const double RoundingOfSample = 1e-9;
    private const double RoundingOfMean = 1e-8;
    private const int DecimalsRanked = 12;

    // By option, then by sample. An exact figure is one sample.
    private readonly List<double>[] _risks;

    // The risk hours of one bad hour, and the hours of the horizon. The former is zero if nothing is left to chance.
    private readonly double _badHour;
    private readonly double _horizon;

    private OptionComparison(List<double>[] risks, SamplingReport? sampling, double badHour = 0, double horizon = 0)
    {
        _risks = risks;
        _badHour = badHour;
        _horizon = horizon;
        Sampling = sampling;
    }

    /// <summary>Null if the figures are exact.</summary>
    public SamplingReport? Sampling { get; }

    // No kind of sample that was never drawn is likelier than this.
    private double ChanceOfUnseen => _badHour > 0 ? Math.Min(1, Intervals.UnseenEvents / _risks[Baseline].Count) : 0;

    /// <param name="variants">The first is the baseline.</param>
    /// <param name="repairs">If the others are some repairs followed by some failures: how many are repairs.</param>
    public static OptionComparison Run(
        IReadOnlyList<Variant> variants,
        EngineSettings settings,
        RunControl control,
        bool longRun = false,
        int? repairs = null
    )
    {
        Scenario ToScenario(Variant variant) => new(variant.Model, variant.Start, settings.Network, longRun);

        Scenario[] scenarios = [.. variants.Select(ToScenario)];
        var scale = new RiskScale(scenarios[Baseline], settings.Horizon.Hours);
        var mayBeExact = settings.Method != Method.Sample && scenarios.All(IsSmall);
        var exact = mayBeExact ? TryExactly(variants, scale, settings, control) : null;
        if (exact is not null)
        {
            return exact;
        }

        var needsPaths = scenarios.Any(scenario =>
            (PathNeeds.OfServices(scenario) ?? PathNeeds.OfAdequacy(scenario)) is not null
        );
        var byStates =
            repairs is null || needsPaths
                ? null
                : StateSampledComparison.TryRun(scenarios, repairs.Value, scale, settings, control);
        var (risks, report) = byStates ?? ByPaths(scenarios, scale, settings, control);
        var badHour = scenarios.All(scenario => scenario.IsCertain) ? 0 : scale.OfBadHour;
        return new OptionComparison(risks, report, badHour, settings.Horizon.Hours);
    }

    public Estimate Risk(int option)
    {
        var risk = NeverAsExact(Mean(_risks[option]));
        return risk with { Low = Math.Min(risk.Value, Math.Max(0, risk.Low)) };
    }

    /// <summary>The second option's risk less the first's.</summary>
    public Estimate Change(int from, int to) => NeverAsExact(SeenChange(from, to));

    /// <summary>
    /// The same where the second option is the worse for some hours. Its upper end allows for a failure in those hours
    /// that no sample has shown, however many small ones they have.
    /// </summary>
    public Estimate Increase(int from, int to, double hours)
    {
        var seen = SeenChange(from, to);
        return new Estimate(
            seen.Value,
            seen.Low - (ChanceOfUnseen * Math.Abs(seen.Value)),
            seen.High + (ChanceOfUnseen * _badHour * hours)
        );
    }

    /// <summary>Whether two options' changes from the baseline, each times a weight, surely differ.</summary>
    public bool CanTellApart(int first, int second, double firstWeight = 1, double secondWeight = 1)
    {
        double Difference(double baseline, int sample) =>
            (firstWeight * (_risks[first][sample] - baseline)) - (secondWeight * (_risks[second][sample] - baseline));

        var difference = Mean(_risks[Baseline].Select(Difference));
        return difference.Low > RoundingOfSample || difference.High < -RoundingOfSample;
    }

    /// <summary>Orders options by how much they lower the risk, most first.</summary>
    public IEnumerable<RankedOption> RankByRiskRemoved(IEnumerable<int> options) => Rank(options, weight: _ => -1);

    /// <summary>
    /// Orders options by their change from the baseline times a weight, largest first. Among equals, such as options
    /// of weight zero, the size of the change itself decides.
    /// </summary>
    public IEnumerable<RankedOption> Rank(IEnumerable<int> options, Func<int, double> weight)
    {
        bool Differ(int first, int second) =>
            weight(first) == 0 && weight(second) == 0
                ? CanTellApart(first, second)
                : CanTellApart(first, second, weight(first), weight(second));

        var ranked = options
            .OrderByDescending(option => Math.Round(weight(option) * Change(Baseline, option).Value, DecimalsRanked))
            .ThenByDescending(option => Math.Abs(Change(Baseline, option).Value))
            .ToArray();
        for (var place = 0; place < ranked.Length; place++)
        {
            var isTied = place + 1 < ranked.Length && !Differ(ranked[place], ranked[place + 1]);
            yield return new RankedOption(ranked[place], isTied);
        }
    }

    private static bool IsSmall(Scenario scenario) =>
        scenario is { IsLongRun: false, Planned.Count: 0, Model.Feeders: null }
        && PathNeeds.OfServices(scenario) is null
        && (!scenario.HasLoads || PathNeeds.AgainstExactAdequacy(scenario) is null)
        && Block.CountCombinations(scenario, scenario.RandomVariables) <= MostExactStates;

    // Null if any of the projections turns out not to be exact.
    private static OptionComparison? TryExactly(
        IReadOnlyList<Variant> variants,
        RiskScale scale,
        EngineSettings settings,
        RunControl control
    )
    {
        static bool HasError(Projection projection) =>
            projection.Sampling is not null || projection.Adequacy?.EensMwh.Error() > 0;

        var automatic = settings with { Method = Method.Auto };
        var projections = variants
            .Select(variant => Projector.Project(variant.Model, variant.Start, automatic, control))
            .ToArray();
        if (projections.Any(HasError))
        {
            return null;
        }

        var risks = Array.ConvertAll(projections, projection => new List<double> { scale.OfProjection(projection) });
        return new OptionComparison(risks, sampling: null);
    }

    private static SampledRisks ByPaths(
        Scenario[] scenarios,
        RiskScale scale,
        EngineSettings settings,
        RunControl control
    )
    {
        var risks = Array.ConvertAll(scenarios, _ => new List<double>());

        // This sees the lists as they grow. Its report only marks the figures as sampled.
        var soFar = new OptionComparison(risks, new SamplingReport(Samples: 0, settings.Seed, StopReason.Samples));
        bool Merge(double[][] batch, long paths)
        {
            foreach (var path in batch)
            {
                for (var option = 0; option < risks.Length; option++)
                {
                    risks[option].Add(path[option]);
                }
            }

            return paths >= FewestPaths && soFar.AreChangesPrecise();
        }

        var runner = new BatchRunner<double[][]>(BatchSize, settings, control) { MostSamples = MostPaths };
        var report = runner.Run(() => CreateWorker(scenarios, scale, settings), Merge);
        return new SampledRisks(risks, report);
    }

    // A batch is by path, then by option.
    private static Batch<double[][]> CreateWorker(Scenario[] scenarios, RiskScale scale, EngineSettings settings)
    {
        List<RiskPath> players = [];
        foreach (var scenario in scenarios)
        {
            var alike = players.Find(player => player.Scenario.DiffersOnlyInStart(scenario));
            players.Add(new RiskPath(scenario, scale, settings, alike));
        }

        // Options mostly meet the same states on the same path, so each path is played for all of them in turn.
        double[] PlayAll(long sample) => [.. players.Select(player => player.Play(sample))];
        return (first, count) => [.. Enumerable.Range(0, count).Select(offset => PlayAll(first + offset))];
    }

    // While no option has made any difference, the event that would show one may be yet to come.
    private bool AreChangesPrecise()
    {
        var changes = Enumerable.Range(0, _risks.Length).Select(option => Change(Baseline, option)).ToArray();
        var largest = changes.Max(change => Math.Abs(change.Value));
        return largest > 0 && changes.Max(change => change.Error()) <= RelativeError * largest;
    }

    private Estimate SeenChange(int from, int to) =>
        Mean(_risks[to].Zip(_risks[from], (after, before) => after - before));

    // Samples that were all alike do not show that no other exists. One that was not drawn is taken to differ by as
    // much as any option's samples do, or by a bad horizon if none does.
    private Estimate NeverAsExact(Estimate mean)
    {
        if (mean.Error() > RoundingOfMean || ChanceOfUnseen == 0)
        {
            return mean;
        }

        var spread = _risks.Max(samples => samples.Max() - samples.Min());
        var allowance = ChanceOfUnseen * (spread > RoundingOfSample ? spread : _badHour * _horizon);
        return new Estimate(mean.Value, mean.Value - allowance, mean.Value + allowance);
    }

    private Estimate Mean(IEnumerable<double> values)
    {
        var tally = default(Tally);
        foreach (var value in values)
        {
            tally.Add(Math.Abs(value) > RoundingOfSample ? value : 0);
        }

        // The largest deviation is counted twice, to allow for one that was not seen.
        var samples = _risks[Baseline].Count;
        var scatter = tally.Scatter(samples) + Math.Pow(tally.LargestDeviation(samples), 2);
        var standardError = Sampling is null ? 0 : Math.Sqrt(scatter) / samples;
        var mean = Intervals.Normal(tally.Sum / samples, standardError);
        return Math.Abs(mean.Value) + mean.Error() < RoundingOfMean ? Estimate.Exact(0) : mean;
    }
}
