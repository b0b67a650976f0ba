namespace DigitalTwin.History;

/// <summary>What an edit does. The first three change outages, and the next three the model.</summary>
public enum EditKind
{
    /// <summary>The component does not fail: in one outage, or at all.</summary>
    RemoveFailure,

    AddFailure,

    /// <summary>One outage ends sooner or later than it did.</summary>
    MoveRepair,

    AddSpare,
    AddLink,

    /// <summary>Other mean times to failure and repair. They change projections only.</summary>
    SetRates,

    /// <summary>A hazard is in force for a window. It changes projections only.</summary>
    AddHazard,
}

/// <summary>One supposed difference from what happened. An added failure in the future is a planned outage.</summary>
/// <param name="Component">Its id, or that of the hazard that is added.</param>
public sealed record Edit(EditKind Kind, string Component)
{
    /// <summary>When an added failure or hazard begins, or any time within the failure that is meant.</summary>
    public DateTimeOffset? At { get; init; }

    /// <summary>When the component is repaired, or the hazard ends.</summary>
    public DateTimeOffset? Until { get; init; }

    /// <summary>The other end of a new link.</summary>
    public string? To { get; init; }

    /// <summary>The new mean time to failure. Null keeps the model's.</summary>
    public Duration? Mttf { get; init; }

    /// <summary>The new mean time to repair. Null keeps the model's.</summary>
    public Duration? Mttr { get; init; }

    /// <summary>Null unless it was read from a file.</summary>
    public SourceLocation? Location { get; init; }

    internal bool ChangesOutages => Kind is EditKind.RemoveFailure or EditKind.AddFailure or EditKind.MoveRepair;

    /// <summary>The edit as a clause, such as "router-3 never fails", with its times in a zone.</summary>
    public string Describe(TimeZoneInfo zone)
    {
        string Time(DateTimeOffset? time) => Words.Clock(time!.Value, zone, "d MMM HH:mm");
        return Kind switch
        {
            EditKind.RemoveFailure when At is null => $"{Component} never fails",
            EditKind.RemoveFailure => $"{Component} does not fail on {Time(At)}",
            EditKind.AddFailure when Until is null => $"{Component} is down from {Time(At)} on",
            EditKind.AddFailure => $"{Component} is down from {Time(At)} to {Time(Until)}",
            EditKind.MoveRepair => $"{Component} is repaired on {Time(Until)}",
            EditKind.AddHazard => $"the hazard {Component} is in force from {Time(At)} to {Time(Until)}",
            EditKind.AddSpare => $"{Component} has a spare",
            EditKind.AddLink => $"a link joins {Component} and {To}",
            _ => $"{Component} has {Words.List(DescribeRates())}",
        };
    }

    /// <summary>
    /// Runs a step that may find the edit impossible. If it does, the error is given the place in the file where the
    /// edit was written.
    /// </summary>
    /// <exception cref="InputException">The step threw it.</exception>
    public T Checked<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (InputException error) when (Location is { } location && error.Diagnostics.Count == 0)
        {
            throw new InputException([new Diagnostic(Severity.Error, location, error.Message)]);
        }
    }

    private IEnumerable<string> DescribeRates()
    {
        if (Mttf is not null)
        {
            yield return $"an MTTF of {Mttf}";
        }

        if (Mttr is not null)
        {
            yield return $"an MTTR of {Mttr}";
        }
    }
}
