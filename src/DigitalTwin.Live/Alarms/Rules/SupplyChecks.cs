namespace DigitalTwin.Live;

/// <summary>The alarm rules on the present state of the power supply.</summary>
internal sealed class SupplyChecks(Snapshot snapshot, RootCauses causes)
{
    /// <summary>The subject of findings that are about the supply as a whole.</summary>
    public const string Subject = "supply";

    private const int MostPointsNamed = 3;

    /// <summary>The model sheds load in the present state.</summary>
    public IEnumerable<Finding> LoadLost(AlarmRule rule)
    {
        var verdict = Verdicts.BeyondIf(snapshot.ShedMw.Count > 0);
        return [new Finding(rule, Subject, verdict, LoadLostText, causes.OfSupply)];
    }

    /// <summary>A fault has left a new single point of failure for supply, although no load need be lost yet.</summary>
    /// <remarks>
    /// There is one finding for each fault, so that a second fault which leaves further single points is announced even
    /// though the first has been acknowledged. A radial load is at risk in a healthy grid too, so its line is never
    /// new.
    /// </remarks>
    public IEnumerable<Finding> MarginLost(AlarmRule rule)
    {
        var contingencies = snapshot.Contingencies;
        var explained = (contingencies?.Failures ?? []).Where(failure => failure.Causes is not null);
        var pointsByFault = explained.ToLookup(failure => causes.RootAmong(failure.Causes!));
        foreach (var fault in causes.FaultIds)
        {
            var verdict = contingencies is null ? Verdict.Undecided : Verdicts.BeyondIf(pointsByFault.Contains(fault));
            yield return new Finding(
                rule,
                fault,
                verdict,
                () => SinglePointsText([.. pointsByFault[fault]]),
                () => causes.Among([fault])
            );
        }
    }

    /// <summary>A microgrid, or a part of one, is not in the mode that it has with everything up.</summary>
    public IEnumerable<Finding> MicrogridModeAbnormal(AlarmRule rule)
    {
        foreach (var microgrid in snapshot.Microgrids ?? [])
        {
            yield return new Finding(
                rule,
                microgrid.Id,
                Verdicts.BeyondIf(microgrid.IsAbnormal),
                () => ModeText(microgrid),
                () => causes.Among(microgrid.Causes)
            );
        }
    }

    private string LoadLostText() =>
        $"{AdviceWords.Megawatts(snapshot.ShedMw.Values.Sum())} of load is lost, by the model.";

    private static string SinglePointsText(Contingency[] points)
    {
        var worst = points.MaxBy(point => point.ShedMw)!;
        var shed = AdviceWords.Megawatts(worst.ShedMw);
        var others = points.Where(point => point != worst).Select(point => point.Component).ToArray();
        var rest = others.Length == 0 ? "" : $" It also depends on {Words.List(others, MostPointsNamed)}.";
        return $"Supply has lost its margin: losing {worst.Component} would now shed {shed}.{rest}";
    }

    private static string ModeText(MicrogridAssessment microgrid) =>
        $"{microgrid.Name} is {MicrogridWords.ModeInSentence(microgrid)}.";
}
