namespace DigitalTwin.Reliability;

/// <summary>The demand of the grid's loads from hour 0 to a horizon. Immutable.</summary>
/// <remarks>
/// Time is cut into <i>intervals</i> in which no profile changes. Each holds a <i>pattern</i>: a factor for every
/// profile in use. Intervals with the same factors share their pattern, so each demand needs solving only once.
/// </remarks>
internal sealed class LoadSchedule
{
    /// <summary>
    /// Times closer than this many hours are the same instant. Multiples of two different steps that meet on paper can
    /// differ by rounding.
    /// </summary>
    public const double Instant = 1e-9;

    // This bounds the memory of a schedule.
    private const int MostIntervals = 5_000_000;

    // By load. Profiles are numbered among those in use, and the loads that have none share a constant one.
    private readonly double[] _baseMw;
    private readonly int[] _profileOfLoad;

    // By pattern, and then by profile in use.
    private readonly List<double[]> _factors = [];

    /// <param name="horizon">In hours.</param>
    /// <exception cref="InputException">The profiles change too often within the horizon.</exception>
    public LoadSchedule(Scenario scenario, double horizon)
    {
        var model = scenario.Model.Source;
        var profileIds = model.Grid.Loads.Select(load => load.Profile).Distinct().ToList();
        var profiles = profileIds.Select(id => model.Profiles.FirstOrDefault(profile => profile.Id == id)).ToArray();
        RequireFewEnoughChanges(profiles, horizon);
        _baseMw = scenario.DemandMw;
        _profileOfLoad = [.. model.Grid.Loads.Select(load => profileIds.IndexOf(load.Profile))];
        IsUniform = profiles.Length <= 1;

        var clocks = Array.ConvertAll(profiles, profile =>
            profile is null ? null : ProfileClock.Of(profile, scenario.Time, model.TimeZone)
        );
        List<double> ends = [];
        List<int> patterns = [];
        Dictionary<StateKey, int> patternsByKey = [];
        var now = 0.0;
        while (now <= horizon + Instant)
        {
            var interval = IntervalFrom(now, profiles, clocks);
            if (patternsByKey.TryAdd(interval.Key, _factors.Count))
            {
                _factors.Add(interval.Factors);
            }

            patterns.Add(patternsByKey[interval.Key]);
            ends.Add(interval.End);
            now = interval.End;
        }

        Ends = [.. ends];
        Patterns = [.. patterns];
    }

    /// <summary>The hour at which each interval ends. The last lies beyond the horizon.</summary>
    public double[] Ends { get; }

    /// <summary>By interval.</summary>
    public int[] Patterns { get; }

    public int PatternCount => _factors.Count;

    /// <summary>Whether all loads scale together. A grid that serves one pattern then serves every lower one.</summary>
    public bool IsUniform { get; }

    /// <summary>The factor on every load in a pattern. It is meaningful only if <see cref="IsUniform"/>.</summary>
    public double Scale(int pattern) => _factors[pattern][0];

    /// <summary>By profile in use. With the loads' own demands, these say all about a pattern.</summary>
    public ReadOnlySpan<double> Factors(int pattern) => _factors[pattern];

    /// <summary>The interval in which an hour lies. On the edge between two, that is the later.</summary>
    public int IntervalAt(double hours)
    {
        var found = Array.BinarySearch(Ends, hours + Instant);
        var firstEndingLater = found >= 0 ? found + 1 : ~found;
        return Math.Min(firstEndingLater, Ends.Length - 1);
    }

    /// <summary>Writes the megawatts that each load asks for in a pattern.</summary>
    public void Demand(int pattern, Span<double> demand)
    {
        var factors = _factors[pattern];
        for (var load = 0; load < demand.Length; load++)
        {
            demand[load] = _baseMw[load] * factors[_profileOfLoad[load]];
        }
    }

    /// <summary>What one load asks for in a pattern.</summary>
    public double DemandMw(int pattern, int load) => _baseMw[load] * _factors[pattern][_profileOfLoad[load]];

    /// <summary>The highest demand of one load.</summary>
    public double PeakMw(int load) => _baseMw[load] * PeakFactor(_profileOfLoad[load]);

    /// <summary>The sum of the loads' highest demands, which the total demand never exceeds.</summary>
    public double PeakMw()
    {
        var peakMw = 0.0;
        foreach (var loads in Enumerable.Range(0, _baseMw.Length).GroupBy(load => _profileOfLoad[load]))
        {
            peakMw += loads.Sum(load => _baseMw[load]) * PeakFactor(profile: loads.Key);
        }

        return peakMw;
    }

    private static void RequireFewEnoughChanges(Profile?[] profiles, double horizon)
    {
        var changes = profiles.OfType<Profile>().Sum(profile => horizon / profile.Step.Hours);
        if (changes > MostIntervals)
        {
            throw new InputException(
                $"The load profiles change more than {MostIntervals} times in {new Duration(horizon)}. "
                    + "Give them a longer step."
            );
        }
    }

    private static Interval IntervalFrom(double now, Profile?[] profiles, ProfileClock?[] clocks)
    {
        var factors = Vectors.Ones(Math.Max(1, profiles.Length));
        var key = default(StateKey);
        var end = double.PositiveInfinity;
        foreach (var (index, profile) in profiles.Index())
        {
            if (profile is null)
            {
                continue;
            }

            var clock = clocks[index]!;
            var offset = clock.OffsetAt(now);
            var step = (long)((offset + now + Instant) / profile.Step.Hours);
            var stepEnd = clock.NextJump(now, limit: ((step + 1) * profile.Step.Hours) - offset);
            factors[index] = profile.Values[(int)(step % profile.Values.Count)];
            key ^= StateKey.OfNumber(index, factors[index]);
            end = Math.Min(end, stepEnd);
        }

        return new Interval(factors, key, end);
    }

    private double PeakFactor(int profile) => _factors.Max(factors => factors[profile]);

    /// <summary>
    /// The factors of one interval, their fingerprint, and the hour at which the first of them changes.
    /// </summary>
    private readonly record struct Interval(double[] Factors, StateKey Key, double End);
}
