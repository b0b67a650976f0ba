namespace DigitalTwin.Model;

/// <summary>Factors of demand, each held for one step, repeating.</summary>
public sealed record Profile(string Id, Duration Step, IReadOnlyList<double> Values)
{
    /// <summary>The local time of the first value. By default 1 January for a yearly profile, and Monday 00:00 for any other.</summary>
    public DateTime? Start { get; init; }

    public Duration Period => new(Step.Hours * Values.Count);

    /// <summary>From 52 weeks to a leap year.</summary>
    public bool IsYearly => Period.Hours is > 8735.5 and < 8784.5;

    /// <summary>How far into the profile a local time falls.</summary>
    public Duration PlaceAt(DateTime local)
    {
        // 1 January 2001 was a Monday.
        var hours = (local - (Start ?? new DateTime(IsYearly ? local.Year : 2001, 1, 1))).TotalHours;
        return new Duration(hours - (Math.Floor(hours / Period.Hours) * Period.Hours));
    }
}
