namespace DigitalTwin.Live;

/// <summary>The first answer of a <see cref="Briefing"/>: what has failed.</summary>
internal sealed class FaultWords(Snapshot snapshot, KnownFaults faults)
{
    /// <summary>What matters most comes first. If nothing has failed, one line says so.</summary>
    public List<Statement> Describe()
    {
        List<Statement> statements = [];
        if (snapshot.Blind)
        {
            statements.Add(new Statement(Tone.Doubt, "No report is fresh", "A failure would not be noticed."));
        }

        statements.AddRange(
            faults.Causes.Select(cause => Describe(cause, isFault: faults.Ids.Contains(cause.Subject)))
        );
        statements.AddRange(faults.Derated.Select(DescribeDerating));
        if (!snapshot.Blind)
        {
            statements.AddRange(faults.AlarmsOfAgentsAndTwin.Select(Describe));
        }

        return statements.Count > 0 ? statements : [new Statement(Tone.Calm, "Nothing has failed", Coverage())];
    }

    private static Statement Describe(Alarm alarm)
    {
        var sentences = alarm.Message.Split(". ", count: 2);
        return new Statement(Tone.Doubt, Statement.Headline(sentences[0]), sentences.ElementAtOrDefault(1) ?? "");
    }

    private Statement Describe(Cause cause, bool isFault)
    {
        if (cause.Key != Cause.KeyOfComponent(cause.Subject))
        {
            return new Statement(Tone.Doubt, $"Hazard: {cause.Subject}", cause.Text);
        }

        var place = Words.Capital(PlaceWords.Of(cause.Subject, snapshot.Model));
        var since = snapshot.Components[snapshot.Model.IndexOf(cause.Subject)].Since;
        var time = isFault && since is { } then ? $"since {Words.Minute(then, snapshot)}" : "";
        var note = faults.IsOutOfService(cause) ? "out of service" : "";
        var detail = Words.Capital(string.Join(", ", new[] { place, time, note }.Where(part => part.Length > 0)));
        var tone = isFault && !faults.IsOutOfService(cause) ? Tone.Danger : Tone.Warning;

        // The cause of a risk group goes on, after a colon, to name the members that failed.
        var clauses = cause.Text.Split(": ", count: 2);
        var fullDetail = string.Join(' ', [.. clauses.Skip(1), detail]);
        return new Statement(tone, Statement.Headline(clauses[0]), fullDetail) { Component = cause.Subject };
    }

    private Statement DescribeDerating(ComponentView view)
    {
        var text = view.UnitsDown is int down and > 0
            ? $"{view.Id} has {Words.Count(down, "unit")} down"
            : $"{view.Id} is derated";
        var place = Words.Capital(PlaceWords.Of(view.Id, snapshot.Model));
        return new Statement(Tone.Warning, text, place) { Component = view.Id };
    }

    private string Coverage()
    {
        var all = snapshot.Components.Count;
        var fresh = snapshot.Components.Count(view => view.IsFresh);
        return fresh == all
            ? "Every component is reported."
            : $"As far as is known: {fresh:N0} of {Words.Count(all, "component")} are reported.";
    }
}
