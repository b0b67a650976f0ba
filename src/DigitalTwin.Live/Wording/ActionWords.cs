namespace DigitalTwin.Live;

/// <summary>The last answer of a <see cref="Briefing"/>: what to do first.</summary>
internal sealed class ActionWords(Snapshot snapshot, KnownFaults faults)
{
    private const int MostNamed = 3;

    /// <summary>Blindness comes first, then the best repair, then silent agents, then any other fault.</summary>
    public Statement Describe()
    {
        if (snapshot.Blind)
        {
            return new Statement(Tone.Doubt, Statement.Headline(new RootCauses(snapshot).OfBlindness()[0].Action));
        }

        var sheet = faults.Advice;
        if (faults.Any && sheet?.Repairs.Groups is [[var best, ..] equals, ..])
        {
            return DescribeRepair(best, equals);
        }

        var cause = Array.Find(faults.Causes, cause => !faults.IsOutOfService(cause));
        if (faults.AlarmsOfAgentsAndTwin.FirstOrDefault() is { } ofSight && (sheet is not null || cause is null))
        {
            return new Statement(Tone.Calm, Statement.Headline(ofSight.NextAction));
        }

        if (sheet is null && faults.Ids.Count > 1)
        {
            return new Statement(Tone.Calm, "The repairs are being ranked");
        }

        if (cause is not null)
        {
            return DescribeAction(cause, isRanked: sheet is not null);
        }

        return faults.Alarms is [var gravest, ..]
            ? new Statement(Tone.Calm, "Review the risks", gravest.NextAction)
            : new Statement(Tone.Calm, "Nothing to do", DescribeGreatestRisk(sheet));
    }

    private Statement DescribeRepair(AdviceLine best, IReadOnlyList<AdviceLine> equals)
    {
        var first = best.Components[0];
        var together = best.Components.Count > 1 ? " together" : "";
        var isOnBattery = best.Components.Count == 1 && snapshot.OnBattery?.Any(node => node.Id == first) == true;
        var verb = isOnBattery ? "Restore the supply of" : "Repair";
        var text = $"{verb} {Words.List(best.Components, MostNamed)}{together}";

        var repairTime = best.Components.Count == 1 ? DescribeRepairTime(first) : "";
        string[] sentences = [best.Effect, DescribeRival(best, equals), repairTime];
        var detail = string.Join(' ', sentences.Where(sentence => sentence.Length > 0));
        return new Statement(Tone.Calm, text, detail) { Component = first };
    }

    // The ranking weighs services against load. Where it puts far more load second, the operator must see that too.
    private string DescribeRival(AdviceLine best, IReadOnlyList<AdviceLine> equals)
    {
        var mostLoad = faults.Repairs.MaxBy(line => line.RestoredMw)!;
        if (mostLoad.RestoredMw > 2 * best.RestoredMw)
        {
            var load = AdviceWords.Megawatts(mostLoad.RestoredMw);
            return $"Repairing {Words.List(mostLoad.Components, MostNamed)} restores most load: {load}.";
        }

        string[] others = [.. equals.SelectMany(line => line.Components).Except(best.Components)];
        return others.Length > 0 ? $"As urgent: {Words.List(others, MostNamed)}." : "";
    }

    private string DescribeRepairTime(string id)
    {
        var expectations = snapshot.Expectations ?? [];
        var expected = expectations.FirstOrDefault(said => said.Kind == ExpectationKind.Repair && said.Id == id);
        if (expected?.Until is { } until)
        {
            return until > snapshot.Time
                ? $"It is expected back at {Words.Minute(until, snapshot)}."
                : "Its repair is overdue.";
        }

        var index = snapshot.Model.IndexOf(id);
        var isDown = snapshot.Components[index].Health == Health.Down;
        return isDown && snapshot.Model.Components[index].Outage.Mttr is { } usual
            ? $"A repair usually takes {Words.Span(usual.ToTimeSpan())}."
            : "";
    }

    private static Statement DescribeAction(Cause cause, bool isRanked)
    {
        var sentences = cause.Action.Split(". ", count: 2);
        var isRepair = cause.Action.StartsWith("Repair ", StringComparison.Ordinal);
        var component = cause.Key == Cause.KeyOfComponent(cause.Subject) ? cause.Subject : null;
        if (!isRepair)
        {
            return new Statement(Tone.Calm, Statement.Headline(sentences[0])) { Component = component };
        }

        var detail = isRanked ? "By itself it changes nothing now." : "What that brings is being calculated.";
        return new Statement(Tone.Calm, $"Repair {cause.Subject}", detail) { Component = component };
    }

    private static string DescribeGreatestRisk(AdviceSheet? sheet) =>
        sheet?.Failures.Groups is [[var worst, ..], ..]
            ? $"The greatest risk is a failure of {worst.Components[0]} {worst.Place}".TrimEnd() + "."
            : "";
}
