namespace DigitalTwin.Live;

/// <summary>The last answer of a <see cref="Briefing"/>: what to do first.</summary>
internal sealed class ActionWords(Snapshot snapshot, KnownFaults faults)
{
    private const int MostNamed = 3;

    // A repair goes ahead of the one that removes most risk if it restores over this many times as much load.
    private const double FarMoreLoad = 2;

    /// <summary>Blindness comes first, then the best repair, then silent agents, then any other fault.</summary>
    public Statement Describe()
    {
        if (snapshot.Blind)
        {
            return new Statement(Tone.Doubt, Statement.Headline(new RootCauses(snapshot).OfBlindness()[0].Action));
        }

        var sheet = faults.Advice;
        if (faults.Any && sheet?.Repairs.Groups is [var topRank, ..])
        {
            return ChooseRepair(topRank);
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

    // The ranking weighs services against load, but an operator first restores the load that is being lost.
    private Statement ChooseRepair(IReadOnlyList<AdviceLine> topRank)
    {
        var best = topRank[0];
        var mostLoad = faults.Repairs.MaxBy(line => line.RestoredMw)!;
        if (mostLoad.RestoredMw > FarMoreLoad * best.RestoredMw)
        {
            return DescribeRepair(mostLoad, $"Then {Words.List(best.Components, MostNamed)}, which removes most risk.");
        }

        string[] equals = [.. topRank.SelectMany(line => line.Components).Except(best.Components)];
        return DescribeRepair(best, equals.Length > 0 ? $"As urgent: {Words.List(equals, MostNamed)}." : "");
    }

    private Statement DescribeRepair(AdviceLine best, string aboutOthers)
    {
        var first = best.Components[0];
        var together = best.Components.Count > 1 ? " together" : "";
        var isOnBattery = best.Components.Count == 1 && snapshot.OnBattery?.Any(node => node.Id == first) == true;
        var verb = isOnBattery ? "Restore the supply of" : "Repair";
        var text = $"{verb} {Words.List(best.Components, MostNamed)}{together}";

        var repairTime = best.Components.Count == 1 ? DescribeRepairTime(first) : "";
        string[] sentences = [best.Effect, repairTime, aboutOthers];
        var detail = string.Join(' ', sentences.Where(sentence => sentence.Length > 0));
        return new Statement(Tone.Calm, text, detail) { Component = first };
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
