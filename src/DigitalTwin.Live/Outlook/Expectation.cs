namespace DigitalTwin.Live;

/// <summary>What an <see cref="Expectation"/> is about.</summary>
public enum ExpectationKind
{
    /// <summary>When a faulty component will work again.</summary>
    Repair,

    /// <summary>When a hazard is in force.</summary>
    Hazard,
}

/// <summary>
/// What somebody has told the twin of the future. It is stored, and a later one on its subject replaces it.
/// </summary>
/// <param name="Id">That of the component or the hazard.</param>
/// <param name="Until">When the component is back, or the hazard ends. Null withdraws what was said before.</param>
public sealed record Expectation(ExpectationKind Kind, string Id, DateTimeOffset? Until, Signature Signature)
{
    /// <summary>When the hazard begins. Null for a repair.</summary>
    public DateTimeOffset? From { get; init; }

    /// <summary>It as a sentence, with its times in a zone.</summary>
    public string Describe(TimeZoneInfo zone)
    {
        string Time(DateTimeOffset? time) => Words.Clock(time!.Value, zone, "d MMM HH:mm");

        var statement = this switch
        {
            { Kind: ExpectationKind.Repair, Until: null } => $"{Id} has no expected time any more",
            { Kind: ExpectationKind.Repair } => $"{Id} is expected back on {Time(Until)}",
            { Until: null } => $"The hazard {Id} is called off",
            _ => $"The hazard {Id} is in force from {Time(From)} to {Time(Until)}",
        };
        return $"{statement}, says {Signature.By}.";
    }

    /// <summary>A past state with the repair times and hazards that the twin then knew of.</summary>
    /// <param name="entered">All that was ever entered, in order of time.</param>
    /// <param name="then">The time of the state.</param>
    public static StartingState ApplyAsOf(
        IEnumerable<Expectation> entered,
        CompiledModel model,
        StartingState start,
        DateTimeOffset then
    )
    {
        var latest = entered
            .Where(expectation => expectation.Signature.At <= then)
            .GroupBy(expectation => (expectation.Kind, expectation.Id), (_, onSubject) => onSubject.Last());
        return Apply([.. latest.Where(expectation => expectation.AppliesTo(model, start, then))], start, then);
    }

    /// <summary>A starting state with the repair times and hazards that are still to come.</summary>
    /// <param name="expectations">Only those that apply: see <see cref="AppliesTo"/>.</param>
    internal static StartingState Apply(
        IReadOnlyList<Expectation> expectations,
        StartingState start,
        DateTimeOffset now
    )
    {
        foreach (var expectation in expectations.Where(expectation => expectation.Until > now))
        {
            var until = Duration.FromTimeSpan(expectation.Until!.Value - now);
            if (expectation.Kind == ExpectationKind.Hazard)
            {
                var from = Duration.FromTimeSpan(expectation.From!.Value - now);
                start = start with { Hazards = [.. start.Hazards, new HazardWindow(expectation.Id, from, until)] };
            }
            else if (start.Components.TryGetValue(expectation.Id, out var known))
            {
                start = start.With(expectation.Id, known with { BackIn = until });
            }
        }

        return start;
    }

    /// <summary>
    /// Whether it is of a hazard that is not over, or of a fault that still lasts and not of an earlier one.
    /// </summary>
    internal bool AppliesTo(CompiledModel model, StartingState start, DateTimeOffset now)
    {
        if (Kind == ExpectationKind.Hazard)
        {
            return Until > now && model.Source.Hazards.Any(hazard => hazard.Id == Id);
        }

        // The two twins of a pair hear of one fault at slightly different times.
        var slack = TimeSpan.FromSeconds(1);
        return Until is not null
            && start.Components.GetValueOrDefault(Id) is { Health: not Health.Up } fault
            && now - fault.DownFor.ToTimeSpan() <= Signature.At + slack;
    }
}
