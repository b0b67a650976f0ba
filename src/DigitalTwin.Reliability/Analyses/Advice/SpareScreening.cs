namespace DigitalTwin.Reliability;

/// <summary>A failure that advice may rank, with a guess at its likelihood times the risk hours that it adds.</summary>
internal sealed record FailureCandidate(PossibleFailure Failure, FailureEffect Effect, double RoughRisk);

/// <summary>Finds the failures that do no harm at once, but use up a spare, so that the next failure would.</summary>
/// <remarks>
/// While a component is down, each other failure does the harm of the pair instead of its own. So the risk that it adds
/// is about the sum, over the others, of their chance to be down times that difference. Trying every pair would cost
/// the square of the model's size, so only the components that are down most are paired.
/// </remarks>
internal sealed class SpareScreening(SingleFailures singles, SeverityEvaluator severity, double horizon)
{
    private const int MostFound = 8;

    // This many ICT components are paired, and as many of the power side. On feeders each pair costs a dispatch.
    private const int MostPairedOnGrid = 24;
    private const int MostPairedOnFeeders = 8;

    private CompiledModel Model => singles.Scenario.Model;

    /// <summary>The likeliest to matter. Among few, all are given, because the ranking then decides cheaply.</summary>
    /// <param name="harmful">The components whose failure does harm at once.</param>
    public FailureCandidate[] Find(IReadOnlySet<int> harmful, CancellationToken interrupt)
    {
        var possible = Array.FindAll(singles.All, failure => failure.RatePerHour > 0);
        var harmless = Array.FindAll(possible, failure => !harmful.Contains(failure.Component));
        var paired = possible.GroupBy(failure => failure.Component < Model.Graph.Count).SelectMany(DownMost).ToArray();
        var risks = RisksFromPairs(paired, harmful, interrupt);

        double RoughRisk(PossibleFailure failure) => risks.GetValueOrDefault(failure.Component);
        var promising = harmless.Where(failure =>
            harmless.Length <= MostFound || RoughRisk(failure) > 0 || IsRelay(failure)
        );
        var chosen = promising.OrderByDescending(RoughRisk).Take(MostFound).ToArray();
        var effects = singles.EffectsOf(chosen, interrupt);
        return [.. chosen.Zip(effects, (failure, effect) => new FailureCandidate(failure, effect, RoughRisk(failure)))];
    }

    /// <summary>For about how many hours of the horizon a failure is expected to be present.</summary>
    public double HoursDown(PossibleFailure failure)
    {
        var recoveryRate = singles.Scenario.Chain(failure.Change.Variable).ExitRate(failure.Change.State);
        return failure.Likelihood(horizon) * Math.Min(horizon, 1 / recoveryRate);
    }

    // Its failure makes that of another component likelier, which no pair shows.
    private bool IsRelay(PossibleFailure failure) =>
        Model.Couplings.Any(coupling => coupling.Indirect is not null && coupling.Controller == failure.Component);

    private IEnumerable<PossibleFailure> DownMost(IEnumerable<PossibleFailure> failures) =>
        failures
            .OrderByDescending(HoursDown)
            .ThenByDescending(failure => (Model.Components[failure.Component] as Generator)?.Capacity.Megawatts ?? 0)
            .Take(Model.Feeders is null ? MostPairedOnGrid : MostPairedOnFeeders);

    // By component.
    private Dictionary<int, double> RisksFromPairs(
        PossibleFailure[] paired,
        IReadOnlySet<int> harmful,
        CancellationToken interrupt
    )
    {
        var pairs = PairsAmong(paired, harmful).ToArray();
        var harmAlone = paired
            .Zip(singles.EffectsOf(paired, interrupt))
            .ToDictionary(single => single.First.Component, single => AddedHarm(single.Second));
        var effects = singles.EffectsOf(Array.ConvertAll(pairs, pair => pair.Together), interrupt);

        Dictionary<int, double> risks = [];
        foreach (var ((first, second, _), effect) in pairs.Zip(effects))
        {
            var harmOfOverlap = AddedHarm(effect) - harmAlone[first.Component] - harmAlone[second.Component];
            if (harmOfOverlap > Harm.Rounding)
            {
                var risk = harmOfOverlap * HoursDown(first) * HoursDown(second) / horizon;
                risks[first.Component] = risks.GetValueOrDefault(first.Component) + risk;
                risks[second.Component] = risks.GetValueOrDefault(second.Component) + risk;
            }
        }

        return risks;
    }

    private IEnumerable<Pair> PairsAmong(PossibleFailure[] failures, IReadOnlySet<int> harmful)
    {
        foreach (var (place, first) in failures.Index())
        {
            var isHarmless = !harmful.Contains(first.Component);
            if (isHarmless && first.Repeated(Model) is { } twice)
            {
                yield return new Pair(first, first, [twice]);
            }

            foreach (
                var second in failures.Skip(place + 1).Where(other => isHarmless || !harmful.Contains(other.Component))
            )
            {
                yield return new Pair(first, second, [first, second]);
            }
        }
    }

    // In risk hours for each hour.
    private double AddedHarm(FailureEffect effect) => (severity.After(effect).Total - severity.Present.Total) / horizon;

    /// <param name="Together">What the two amount to, which for two units of a farm is one failure.</param>
    private sealed record Pair(PossibleFailure First, PossibleFailure Second, PossibleFailure[] Together);
}
