namespace DigitalTwin.Live;

/// <summary>What a supposed failure would change, in words. What is so already is left out.</summary>
public static class FailureWords
{
    /// <summary>Gravest first, and never empty. It grows as the trial gets its projection and its N-1 list.</summary>
    public static IReadOnlyList<Statement> Describe(FailureTrial trial)
    {
        Statement[] atOnce = [.. LostLoad(trial), .. Services(trial), .. Microgrids(trial), .. LostControl(trial)];
        Statement[] later = [.. Countdowns(trial), .. LoadAtPeak(trial), .. AddedRisk(trial), .. LostMargin(trial)];
        if (atOnce.Length == 0)
        {
            var isAnythingLost = ImpactWords.Present(trial.Present).Any();
            var text = isAnythingLost ? "Nothing more would be lost at once" : "Nothing would be lost at once";
            return [new Statement(Tone.Calm, text), .. later];
        }

        return [.. atOnce.OrderByDescending(statement => statement.Tone), .. later];
    }

    private static IEnumerable<Statement> Countdowns(FailureTrial trial)
    {
        var model = trial.After.Model.Source;
        var nodesAlready = (trial.Present.OnBattery ?? []).Select(node => node.Id);
        var nodes = (trial.After.OnBattery ?? []).ExceptBy(nodesAlready, node => node.Id).ToArray();
        if (nodes.OrderBy(node => node.Worsens.Count == 0).FirstOrDefault() is { } gravest)
        {
            var text = $"{Words.Count(nodes.Length, "node")} would go on battery";
            yield return new Statement(Tone.Warning, text, gravest.Describe(model, trial.After.Time));
        }

        if (trial is { Present.Discharging: null, After.Discharging: [var first, ..] })
        {
            yield return new Statement(
                Tone.Warning,
                "Load would hang on storage",
                first.Describe(model, trial.After.Time)
            );
        }
    }

    // The N-1 list looks at the whole horizon, and so may know of a loss that the present demand does not show.
    private static IEnumerable<Statement> LoadAtPeak(FailureTrial trial)
    {
        if (trial.Listed is { ShedMw: > 0 } listed && !LostLoad(trial).Any())
        {
            var load = AdviceWords.Load(listed.ShedMw, listed.Loads, listed.Customers, trial.After.Model);
            yield return new Statement(Tone.Warning, $"If it lasts, it would later shed {load}");
        }
    }

    // It is said only where the two intervals do not overlap, and where no lost load says it already.
    private static IEnumerable<Statement> AddedRisk(FailureTrial trial)
    {
        const double LeastFactor = 1.1;
        var now = trial.Present.Projection?.Adequacy?.EensMwh;
        var then = trial.After.Projection?.Adequacy?.EensMwh;
        if (then?.Low > LeastFactor * now?.High && !LostLoad(trial).Any())
        {
            var rise = $"from {now!.Value.ValueText(mostDigits: 3)} to {then!.Value.ValueText(mostDigits: 3)} MWh";
            yield return new Statement(Tone.Warning, $"The energy expected to be lost would rise {rise}");
        }
    }

    private static IEnumerable<Statement> LostLoad(FailureTrial trial)
    {
        // Less than a kilowatt is the rounding of the dispatch.
        const double LeastMw = 0.001;
        var before = trial.Present.ShedMw;
        var after = trial.After.ShedMw;
        double AddedMw(string load) => after[load] - before.GetValueOrDefault(load);

        var addedMw = after.Values.Sum() - before.Values.Sum();
        if (addedMw < LeastMw)
        {
            yield break;
        }

        var model = trial.After.Model;
        string[] loads = [.. after.Keys.Where(load => AddedMw(load) > 0).OrderByDescending(AddedMw)];
        var load = AdviceWords.Load(addedMw, loads, PlaceWords.CustomersOf(loads, model), model);
        var text = before.Count > 0 ? $"It would shed another {load}" : $"It would shed {load}";
        yield return new Statement(Tone.Danger, text, Restoration.OfSupply(trial.After)?.Describe() ?? "");
    }

    private static IEnumerable<Statement> Services(FailureTrial trial)
    {
        var worsened = trial.After.Services.Where(
            (service, index) => service.State > trial.Present.Services[index].State
        );
        foreach (var alike in worsened.GroupBy(service => service.State))
        {
            var names = Words.List(alike.Select(service => service.Name), most: 3);
            var change = alike.Key == ServiceState.Failed ? "would fail" : "would be limited";
            var first = alike.First();
            var reason = alike.Count() == 1 ? Words.Reason(first.Reason, first.Unobservable) : "";
            yield return new Statement(TwinEvent.ToneOf(alike.Key), $"{names} {change}", reason);
        }
    }

    private static IEnumerable<Statement> Microgrids(FailureTrial trial)
    {
        var present = trial.Present.Microgrids ?? [];
        var changed = (trial.After.Microgrids ?? []).Where(
            (microgrid, index) => MicrogridWords.Mode(microgrid) != MicrogridWords.Mode(present[index])
        );
        foreach (var alike in changed.GroupBy(MicrogridWords.ModeInSentence))
        {
            var first = alike.First();
            var names = Words.List(alike.Select(microgrid => microgrid.Name));
            var endurance = alike.Count() == 1 ? MicrogridWords.Endurance(first) : "";
            yield return new Statement(TwinEvent.ToneOf(first.Mode), $"{names} would be {alike.Key}", endurance);
        }
    }

    private static IEnumerable<Statement> LostControl(FailureTrial trial)
    {
        string[] lost = [.. trial.After.OutOfControl.Except(trial.Present.OutOfControl)];
        if (lost.Length > 0)
        {
            yield return new Statement(Tone.Warning, $"Control of {Words.List(lost)} would be lost");
        }
    }

    // Without the present list to compare with, a failure that is new already would be put down to this one.
    private static IEnumerable<Statement> LostMargin(FailureTrial trial)
    {
        if (trial.After.Contingencies is not { } after || trial.Present.Contingencies is not { } present)
        {
            yield break;
        }

        var newAlready = present.Failures.Where(failure => failure.IsNew).Select(failure => failure.Component);
        Contingency[] added =
        [
            .. after.Failures.Where(failure => failure.IsNew).ExceptBy(newAlready, failure => failure.Component),
        ];
        if (added is [var worst, ..])
        {
            var text = $"It would leave {Words.Count(added.Length, "new single point")} of failure";
            var effect = AdviceWords.Effect(worst, trial.After.Model.Source);
            yield return new Statement(Tone.Warning, text, $"The worst is {worst.Component}: {effect}.");
        }
    }
}
