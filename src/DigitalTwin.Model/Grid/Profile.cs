namespace DigitalTwin.Model;

/// <summary>A repeating series of factors, by which a demand, a renewable unit's output or a price varies.</summary>
/// <param name="Id">Unique among the profiles.</param>
/// <param name="Step">How long each factor holds.</param>
/// <param name="Values">The factors, in order of time.</param>
public sealed record Profile(string Id, Duration Step, IReadOnlyList<double> Values)
{
    // Half an hour either way allows for rounding in the length of a step.
    private const double ShortestYearHours = (52 * 7 * 24) - 0.5;
    private const double LongestYearHours = (366 * 24) + 0.5;

    /// <summary>
    /// The time on the wall clock at which the first value begins. Null means the Monday nearest to 1 January for a
    /// profile of 52 weeks, 1 January for any other yearly one, and Monday at 00:00 for the rest.
    /// </summary>
    public DateTime? Start { get; init; }

    /// <summary>
    /// The instant at which the first value begins, if the values were read from rows with stamps. They then follow
    /// each other in real time, whatever the clocks do, and <see cref="Start"/> plays no part.
    /// </summary>
    public DateTimeOffset? FirstStamp { get; init; }

    /// <summary>Where the model file gives it.</summary>
    public SourceLocation Location { get; init; }

    /// <summary>The time after which the profile repeats.</summary>
    public Duration Period => new(Step.Hours * Values.Count);

    /// <summary>Whether the period is at least 52 weeks and at most a leap year.</summary>
    public bool IsYearly => Period.Hours is > ShortestYearHours and < LongestYearHours;

    /// <summary>How far into the profile a time falls, from zero up to <see cref="Period"/>.</summary>
    /// <param name="local">A time on the clock of <see cref="TwinModel.TimeZone"/>.</param>
    public Duration PlaceAt(DateTime local) => new(ProfileCalendar.PlaceOnWallClock(this, local));

    /// <summary>
    /// How far into the profile an instant falls, from zero up to <see cref="Period"/>. It follows the profile's stamps
    /// if it has them, and otherwise the wall clock.
    /// </summary>
    /// <param name="instant">Any instant, also one that the stamps do not cover.</param>
    /// <param name="zone">The model's <see cref="TwinModel.TimeZone"/>.</param>
    public Duration PlaceAt(DateTimeOffset instant, TimeZoneInfo zone) =>
        new(ProfileCalendar.PlaceAt(this, instant, zone));

    /// <summary>One of the instants that fall at a place in the profile.</summary>
    /// <param name="place">From zero up to <see cref="Period"/>.</param>
    /// <param name="zone">The model's <see cref="TwinModel.TimeZone"/>.</param>
    public DateTimeOffset InstantAt(Duration place, TimeZoneInfo zone) => ProfileCalendar.InstantAt(this, place, zone);
}
