namespace DigitalTwin.Live;

/// <summary>A snapshot in three answers: what has failed, what that means, and what to do first.</summary>
/// <remarks>No answer is ever empty: a healthy twin says that nothing has failed, and how much it can see.</remarks>
public sealed class Briefing
{
    private readonly Snapshot _snapshot;
    private readonly KnownFaults _faults;

    public Briefing(Snapshot snapshot)
    {
        _snapshot = snapshot;
        _faults = new KnownFaults(snapshot);
        FaultCount = _faults.Ids.Count;
        Failures = new FaultWords(snapshot, _faults).Describe();
        Impacts = DescribeImpacts();
        FirstAction = new ActionWords(snapshot, _faults).Describe();
    }

    /// <summary>What has failed, with what matters most first.</summary>
    public IReadOnlyList<Statement> Failures { get; }

    /// <summary>How many components are faulty. <see cref="Failures"/> may name fewer.</summary>
    public int FaultCount { get; }

    /// <summary>What that means, gravest first.</summary>
    public IReadOnlyList<Statement> Impacts { get; }

    public Statement FirstAction { get; }

    /// <summary>How grave it all is. A fault that has done no harm yet is a warning.</summary>
    public Tone Tone
    {
        get
        {
            var ofFailures = Failures.Max(failure => failure.Tone);
            var ofImpacts = Impacts.Max(impact => impact.Tone);
            Tone[] tones = [ofFailures == Tone.Danger ? Tone.Warning : ofFailures, ofImpacts];
            return _snapshot.Blind ? Tone.Doubt : tones.Max();
        }
    }

    private List<Statement> DescribeImpacts()
    {
        List<Statement> impacts = [.. ImpactWords.Present(_snapshot)];
        if (_snapshot.Blind)
        {
            var detail = "The figures rest on what was last known, or assumed.";
            return [new Statement(Tone.Doubt, "The state of the grid is unknown", detail), .. impacts];
        }

        var isAnythingLost = impacts.Count > 0;

        // For a moment after the last repair, the advice and the N-1 list still tell of the margins that were lost.
        impacts.AddRange(_faults.Any ? ImpactWords.Threats(_snapshot) : []);
        impacts.AddRange(ImpactWords.Doubts(_snapshot));
        if (impacts.Count == 0)
        {
            // What is left for an alarm to be about is a projected figure.
            var ofFigures = _faults
                .Alarms.Except(_faults.AlarmsOfAgentsAndTwin)
                .SelectMany(alarm => alarm.Consequences);
            var standing = ofFigures.Where(consequence => IsAboutFigure(consequence.Rule));
            impacts.AddRange(
                standing.Select(consequence => new Statement(Tone.Warning, Statement.Headline(consequence.Text)))
            );
        }

        if (!isAnythingLost)
        {
            impacts.Add(DescribeWhatWorks());
        }

        return impacts;
    }

    private bool IsAboutFigure(string ruleId) =>
        _snapshot.Model.Source.Alarms.Any(rule =>
            rule.Id == ruleId && (rule.Limit ?? rule.WorseBy ?? rule.WorseTimes) is not null
        );

    private Statement DescribeWhatWorks()
    {
        var services = _snapshot.Services switch
        {
            [] => "",
            [var only] => $"{only.Name} is normal",
            [_, _] => "Both services are normal",
            _ => $"All {Words.Count(_snapshot.Services.Count, "service")} are normal",
        };
        if (_snapshot.Model.Source.HasLoad)
        {
            return new Statement(Tone.Calm, "All load is served", services.Length > 0 ? $"{services}." : "");
        }

        return new Statement(Tone.Calm, services.Length > 0 ? services : "The model has no services and no loads");
    }
}
