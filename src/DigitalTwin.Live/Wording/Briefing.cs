namespace DigitalTwin.Live;

/// <summary>A snapshot in three answers: what has failed, what that means, and what to do first.</summary>
/// <remarks>No answer is ever empty: a healthy twin says that nothing has failed, and how much it can see.</remarks>
public sealed class Briefing
{
    private const int MostNamed = 3;

    private readonly Snapshot _snapshot;

    // The alarms that stand and are not kept quiet, gravest first.
    private readonly Alarm[] _alarms;

    // The faults, the nodes on battery and the hazards, those that matter most first.
    private readonly Cause[] _causes;

    // The generators that run, but are reported to give less than they could.
    private readonly ComponentView[] _derated;

    // Null while there is none for the present faults.
    private readonly Advice? _advice;

    public Briefing(Snapshot snapshot)
    {
        _snapshot = snapshot;
        var standing = snapshot.Alarms.Where(alarm => alarm is { Active: true, Hold: null });
        _alarms = [.. standing.OrderByDescending(alarm => alarm.Priority)];

        var roots = new RootCauses(snapshot);
        HashSet<string> faults = [.. roots.FaultIds];
        _derated = [.. DeratedUnits(snapshot, faults)];
        _advice = AdviceFor(snapshot, [.. faults, .. _derated.Select(view => view.Id)]);
        _causes = [.. roots.Among([]).OrderBy(IsOutOfService).ThenBy(PlaceInAdvice).ThenByDescending(Gravity)];

        FaultCount = faults.Count;
        Failures = DescribeFailures(faults);
        Impacts = DescribeImpacts();
        FirstAction = DescribeFirstAction();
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

    private bool IsAnythingWrong => _causes.Length > 0 || _derated.Length > 0 || _snapshot.Discharging is not null;

    // The engine knows which readings mean a derating, since it advises a repair for them.
    private static IEnumerable<ComponentView> DeratedUnits(Snapshot snapshot, HashSet<string> faults)
    {
        var advised = (snapshot.Advice?.Advice.Repairs ?? []).SelectMany(repair => repair.Components).Except(faults);
        return advised
            .Select(snapshot.Model.IndexOf)
            .Where(index => snapshot.Model.Components[index] is Generator)
            .Select(index => snapshot.Components[index])
            .Where(view => view.UnitsDown > 0 || view.State is not null || view.PowerMw is not null);
    }

    // Advice lags behind the state, but still holds if it is about the very same faults.
    private static Advice? AdviceFor(Snapshot snapshot, HashSet<string> faults)
    {
        if (snapshot.Advice is not { } tagged)
        {
            return null;
        }

        var advised = tagged.Advice.Repairs.SelectMany(repair => repair.Components);
        return tagged.Revision == snapshot.Revision || faults.SetEquals(advised) ? tagged.Advice : null;
    }

    private static string Headline(string sentence) => sentence.TrimEnd('.');

    // A hold that has an end is a shelved alarm instead.
    private bool IsOutOfService(Cause cause) =>
        _snapshot.Holds.Any(hold => hold.Key == cause.Key && hold.Until is null);

    private int PlaceInAdvice(Cause cause) =>
        (_advice?.Repairs ?? []).TakeWhile(repair => !repair.Components.Contains(cause.Subject)).Count();

    // Before an alarm is raised, a fault that degrades a service still comes before one that does not.
    private (Priority? OfAlarm, bool HarmsService) Gravity(Cause cause) =>
        (
            Array.Find(_alarms, alarm => alarm.Key == cause.Key)?.Priority,
            _snapshot.Services.Any(service => service.Causes.Contains(cause.Subject))
        );

    private List<Statement> DescribeFailures(HashSet<string> faults)
    {
        List<Statement> statements = [];
        if (_snapshot.Blind)
        {
            statements.Add(new Statement(Tone.Doubt, "No report is fresh", "A failure would not be noticed."));
        }

        statements.AddRange(_causes.Select(cause => Describe(cause, isFault: faults.Contains(cause.Subject))));
        statements.AddRange(_derated.Select(DescribeDerating));
        if (!_snapshot.Blind)
        {
            statements.AddRange(AlarmsOfAgentsAndTwin().Select(Describe));
        }

        return statements.Count > 0 ? statements : [new Statement(Tone.Calm, "Nothing has failed", Coverage())];
    }

    private IEnumerable<Alarm> AlarmsOfAgentsAndTwin() =>
        _alarms.Where(alarm => alarm.Key.Split('/')[0] is "agent" or "agents" or "twin");

    private static Statement Describe(Alarm alarm)
    {
        var sentences = alarm.Message.Split(". ", count: 2);
        return new Statement(Tone.Doubt, Headline(sentences[0]), sentences.ElementAtOrDefault(1) ?? "");
    }

    private Statement Describe(Cause cause, bool isFault)
    {
        if (cause.Key != Cause.KeyOfComponent(cause.Subject))
        {
            return new Statement(Tone.Doubt, $"Hazard: {cause.Subject}", cause.Text);
        }

        var place = Words.Capital(PlaceWords.Of(cause.Subject, _snapshot.Model));
        var since = _snapshot.Components[_snapshot.Model.IndexOf(cause.Subject)].Since;
        var time = isFault && since is { } then ? $"since {Clock(then)}" : "";
        var note = IsOutOfService(cause) ? "out of service" : "";
        var detail = Words.Capital(string.Join(", ", new[] { place, time, note }.Where(part => part.Length > 0)));
        var tone = isFault && !IsOutOfService(cause) ? Tone.Danger : Tone.Warning;
        return new Statement(tone, Headline(cause.Text), detail) { Component = cause.Subject };
    }

    private Statement DescribeDerating(ComponentView view)
    {
        var text = view.UnitsDown is int down and > 0
            ? $"{view.Id} has {Words.Count(down, "unit")} down"
            : $"{view.Id} is derated";
        var place = Words.Capital(PlaceWords.Of(view.Id, _snapshot.Model));
        return new Statement(Tone.Warning, text, place) { Component = view.Id };
    }

    private string Clock(DateTimeOffset time)
    {
        var zone = _snapshot.Model.Source.TimeZone;
        var isToday = Words.Clock(time, zone, "d") == Words.Clock(_snapshot.Time, zone, "d");
        return Words.Clock(time, zone, isToday ? "HH:mm" : "d MMM HH:mm");
    }

    private string Coverage()
    {
        var all = _snapshot.Components.Count;
        var fresh = _snapshot.Components.Count(view => view.IsFresh);
        return fresh == all
            ? "Every component is reported."
            : $"As far as is known: {fresh:N0} of {Words.Count(all, "component")} are reported.";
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
        impacts.AddRange(IsAnythingWrong ? ImpactWords.Threats(_snapshot) : []);
        impacts.AddRange(ImpactWords.Doubts(_snapshot));
        if (impacts.Count == 0)
        {
            // What is left for an alarm to be about is a projected figure.
            var ofFigures = _alarms.Except(AlarmsOfAgentsAndTwin()).SelectMany(alarm => alarm.Consequences);
            var standing = ofFigures.Where(consequence => IsAboutFigure(consequence.Rule));
            impacts.AddRange(standing.Select(consequence => new Statement(Tone.Warning, Headline(consequence.Text))));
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

    private Statement DescribeFirstAction()
    {
        if (_snapshot.Blind)
        {
            return new Statement(Tone.Doubt, Headline(new RootCauses(_snapshot).OfBlindness()[0].Action));
        }

        var sheet = _advice is null ? null : AdviceSheet.Of(_snapshot);
        if (IsAnythingWrong && sheet?.Repairs.Groups is [[var best, ..] equals, ..])
        {
            return DescribeRepair(best, equals);
        }

        var cause = Array.Find(_causes, cause => !IsOutOfService(cause));
        if (AlarmsOfAgentsAndTwin().FirstOrDefault() is { } ofSight && (sheet is not null || cause is null))
        {
            return new Statement(Tone.Calm, Headline(ofSight.NextAction));
        }

        if (cause is not null)
        {
            return DescribeAction(cause, isRanked: sheet is not null);
        }

        return _alarms is [var gravest, ..]
            ? new Statement(Tone.Calm, "Review the risks", gravest.NextAction)
            : new Statement(Tone.Calm, "Nothing to do", DescribeGreatestRisk(sheet));
    }

    private Statement DescribeRepair(AdviceLine best, IReadOnlyList<AdviceLine> equals)
    {
        var first = best.Components[0];
        var together = best.Components.Count > 1 ? " together" : "";
        var isOnBattery = best.Components.Count == 1 && _snapshot.OnBattery?.Any(node => node.Id == first) == true;
        var verb = isOnBattery ? "Restore the supply of" : "Repair";
        var text = $"{verb} {Words.List(best.Components, MostNamed)}{together}";

        var others = equals.Skip(1).SelectMany(line => line.Components).Except(best.Components).ToArray();
        var tie = others.Length > 0 ? $"As urgent: {Words.List(others, MostNamed)}." : "";
        string[] sentences = [best.Effect, best.Components.Count == 1 ? DescribeRepairTime(first) : "", tie];
        var detail = string.Join(' ', sentences.Where(sentence => sentence.Length > 0));
        return new Statement(Tone.Calm, text, detail) { Component = first };
    }

    private string DescribeRepairTime(string id)
    {
        var expectations = _snapshot.Expectations ?? [];
        var expected = expectations.FirstOrDefault(said => said.Kind == ExpectationKind.Repair && said.Id == id);
        if (expected?.Until is { } until)
        {
            return until > _snapshot.Time ? $"It is expected back at {Clock(until)}." : "Its repair is overdue.";
        }

        var index = _snapshot.Model.IndexOf(id);
        var isDown = _snapshot.Components[index].Health == Health.Down;
        return isDown && _snapshot.Model.Components[index].Outage.Mttr is { } usual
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
            return new Statement(Tone.Calm, Headline(sentences[0])) { Component = component };
        }

        var detail = isRanked ? "By itself it changes nothing now." : "The repairs are being ranked.";
        return new Statement(Tone.Calm, $"Repair {cause.Subject}", detail) { Component = component };
    }

    private static string DescribeGreatestRisk(AdviceSheet? sheet) =>
        sheet?.Failures.Groups is [[var worst, ..], ..]
            ? $"The greatest risk is a failure of {worst.Components[0]} {worst.Place}".TrimEnd() + "."
            : "";
}
