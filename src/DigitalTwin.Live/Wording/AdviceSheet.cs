namespace DigitalTwin.Live;

/// <summary>One option of the advice, as an operator would say it.</summary>
/// <param name="Components">The ids of what would be repaired, or would fail.</param>
/// <param name="Place">Such as "at bus 69". Empty for several components, or if the model does not say.</param>
/// <param name="Effect">What would follow, in sentences.</param>
/// <param name="RiskHours">Those that the repair would remove, or the failure add.</param>
public sealed record AdviceLine(IReadOnlyList<string> Components, string Place, string Effect, Estimate RiskHours)
{
    /// <summary>The load that a repair restores at once.</summary>
    public double RestoredMw { get; init; }

    /// <summary>The chance of a failure within the horizon. Null for a repair.</summary>
    public double? Likelihood { get; init; }

    /// <summary>A sentence on what to do about a failure that a present fault has made harmful. Else empty.</summary>
    public string Remedy { get; init; } = "";
}

/// <summary>
/// Advice in an operator's words: what, where, how many megawatts and customers, how likely, and what to do. The pages,
/// the alarms and the command line all read from it.
/// </summary>
/// <param name="singleFailures">The N-1 list of the same state, which knows what margins the faults have cost.</param>
public sealed class AdviceSheet(Advice advice, IReadOnlyList<Contingency> singleFailures, CompiledModel model)
{
    // An option is folded away if it removes or adds less risk than this share of the first, or ranks far below it.
    private const double LeastShareOfFirst = 0.02;
    private const int MostFailuresUnfolded = 10;

    private const int MostNamed = 3;

    /// <summary>
    /// The repairs, best first, and among equals those that restore most load. One that restores load or a service at
    /// once is never a lesser one.
    /// </summary>
    public Ranking<AdviceLine> Repairs => field ??= RankRepairs();

    /// <summary>The next failures, worst first.</summary>
    public Ranking<AdviceLine> Failures =>
        field ??= Ranking.Of(advice.NextFailures, failure => failure.TiedWithNext, Matters, Describe);

    /// <summary>The microgrids in the same state, so that a repair can say which of them it helps.</summary>
    public IReadOnlyList<MicrogridAssessment> Microgrids { get; init; } = [];

    /// <summary>The sheet of a snapshot's newest advice. Null until there is any.</summary>
    public static AdviceSheet? Of(Snapshot snapshot) =>
        snapshot.Advice is { } tagged
            ? new AdviceSheet(tagged.Advice, snapshot.Contingencies?.Failures ?? [], snapshot.Model)
            {
                Microgrids = snapshot.Microgrids ?? [],
            }
            : null;

    /// <summary>Sentences on what a repair brings at once, or else the margin it restores. Empty if neither.</summary>
    public string Gains(RepairOption repair)
    {
        string[] atOnce = [.. GainsOfSupply(repair), .. AdviceWords.Recoveries(repair.Improves, model.Source)];
        return string.Join(' ', atOnce.Length > 0 ? atOnce : GainsOfMicrogrids(repair).Concat(GainsOfMargin(repair)));
    }

    /// <summary>
    /// The largest loss of load that the present faults have made possible. The ranking weighs each failure by its
    /// chance, and so may put it far down. Null if there is none, or if it is among the failures shown.
    /// </summary>
    /// <param name="mostShown">As for <see cref="Ranking{T}.Leading"/>.</param>
    public Contingency? LargestNewLossBeyond(int? mostShown)
    {
        var largest = singleFailures.Where(failure => failure.IsNewForSupply).MaxBy(failure => failure.ShedMw);
        var shown = Failures.Leading(mostShown).SelectMany(group => group);
        return shown.Any(line => line.Components[0] == largest?.Component) ? null : largest;
    }

    private static double ExpectedHarm(NextFailure failure) => failure.Likelihood * failure.RiskHoursAdded.Value;

    private Ranking<AdviceLine> RankRepairs()
    {
        var ranking = Ranking.Of(advice.Repairs, repair => repair.TiedWithNext, Matters, Describe);
        var groups = ranking.Groups.Select(group => group.OrderByDescending(line => line.RestoredMw).ToArray());
        return ranking with { Groups = [.. groups] };
    }

    private bool Matters(RepairOption repair)
    {
        if (repair.RestoredMw > 0 || repair.Improves.Count > 0)
        {
            return true;
        }

        var helps = repair.RiskHoursRemoved.Low > 0 || Gains(repair).Length > 0;
        return helps && repair.RiskHoursRemoved.Value >= LeastShareOfFirst * advice.Repairs[0].RiskHoursRemoved.Value;
    }

    private bool Matters(NextFailure failure)
    {
        var doesHarm = failure.ShedsLoad || failure.Worsens.Count > 0 || failure.RiskHoursAdded.Low > 0;
        var isNearTop = advice.NextFailures.Take(MostFailuresUnfolded).Contains(failure);
        return doesHarm
            && isNearTop
            && ExpectedHarm(failure) >= LeastShareOfFirst * ExpectedHarm(advice.NextFailures[0]);
    }

    private AdviceLine Describe(RepairOption repair)
    {
        var gains = Gains(repair);
        var effect = repair.RiskHoursRemoved switch
        {
            _ when gains.Length > 0 => gains,
            { Low: > 0 } => "Restores a reserve against further failures.",
            { High: < 0 } => "Would make things worse for now.",
            _ => "Changes nothing by itself.",
        };
        var place = repair.Components is [var only] ? PlaceWords.Of(only, model) : "";
        return new AdviceLine(repair.Components, place, effect, repair.RiskHoursRemoved)
        {
            RestoredMw = repair.RestoredMw,
        };
    }

    private AdviceLine Describe(NextFailure failure)
    {
        string[] harms = [.. HarmToSupply(failure), .. AdviceWords.Worsenings(failure.Worsens, model.Source)];
        var listed = singleFailures.FirstOrDefault(single => single.Component == failure.Component);
        var delay = listed?.AfterHours is null ? "" : $" That comes {AdviceWords.Onset(listed)}.";
        var effect = harms.Length > 0 ? string.Join(' ', harms) + delay : "Uses up a reserve.";
        var place = PlaceWords.Of(failure.Component, model);
        return new AdviceLine([failure.Component], place, effect, failure.RiskHoursAdded)
        {
            Likelihood = failure.Likelihood,
            Remedy = RemedyFor(failure.Component, listed),
        };
    }

    private IEnumerable<string> GainsOfSupply(RepairOption repair)
    {
        if (repair.RestoredMw > 0)
        {
            yield return $"Restores {AdviceWords.Load(repair.RestoredMw, repair.Loads, repair.Customers, model)}.";
        }
        else if (repair.RestoresLoad)
        {
            yield return "Avoids load that would be lost in the hours ahead.";
        }
    }

    private IEnumerable<string> GainsOfMicrogrids(RepairOption repair)
    {
        var helped = Microgrids.Where(microgrid =>
            microgrid.IsAbnormal && microgrid.Causes.Any(repair.Components.Contains)
        );
        foreach (var alike in helped.GroupBy(MicrogridWords.ModeInSentence))
        {
            var names = Words.List(alike.Select(microgrid => microgrid.Name), MostNamed);
            yield return $"Clears a fault that leaves {names} {alike.Key}.";
        }
    }

    private IEnumerable<string> GainsOfMargin(RepairOption repair)
    {
        var singlePoints = singleFailures.Where(failure => failure.Causes?.Any(repair.Components.Contains) == true);
        if (singlePoints.MaxBy(failure => failure.ShedMw) is { } worst)
        {
            var shed = AdviceWords.Megawatts(worst.ShedMw);
            yield return $"Restores the margin: until then, losing {worst.Component} would shed {shed}.";
        }

        var exposed = advice.LostRedundancy.Where(lost => lost.Causes.Any(repair.Components.Contains));
        string[] services = [.. exposed.Select(lost => AdviceWords.ServiceName(lost.Service, model.Source))];
        if (services.Length > 0)
        {
            yield return $"Restores the redundancy of {Words.List(services, MostNamed)}.";
        }
    }

    private IEnumerable<string> HarmToSupply(NextFailure failure)
    {
        if (failure.ShedMw > 0)
        {
            yield return $"Sheds {AdviceWords.Load(failure.ShedMw, failure.Loads, failure.Customers, model)}.";
        }
        else if (failure.ShedsLoad)
        {
            yield return "Sheds load.";
        }
    }

    private string RemedyFor(string component, Contingency? listed)
    {
        var forSupply = listed?.Causes ?? [];
        var forServices = advice
            .LostRedundancy.Where(lost => lost.SinglePoints.Contains(component))
            .SelectMany(lost => lost.Causes);
        string[] causes = [.. forSupply.Union(forServices)];
        return causes.Length > 0 ? $"To be safe, repair {Words.List(causes, MostNamed)}." : "";
    }
}
