namespace DigitalTwin.Reliability;

/// <summary>The services keep these states from one hour to another.</summary>
internal readonly record struct Phase(double From, double To, ServiceState[] Services);

/// <summary>
/// How a state goes through the horizon if no component fails or is repaired, while its batteries and storage run out.
/// </summary>
internal sealed class Course
{
    // Times are whole milliseconds, so two courses can reach the same change that far apart.
    private const double ShortestHours = 1e-6;

    private readonly ShedRecord _shed = new();

    /// <summary>In order of time, and without gaps.</summary>
    public List<Phase> Phases { get; } = [];

    public double LostHours { get; private set; }

    public double LostMwh { get; private set; }

    /// <inheritdoc cref="Harm.LostMwhByLoadPoint"/>
    public Dictionary<int, double> LostMwhByLoadPoint { get; } = [];

    /// <summary>The most that a grid sheds at any time.</summary>
    public double PeakShedMw => _shed.Spells.Select(spell => spell.Shed.TotalMw).DefaultIfEmpty().Max();

    /// <param name="playback">One that has just been restarted.</param>
    public static Course Follow(Playback playback, DateTimeOffset from, DateTimeOffset to)
    {
        var course = new Course();
        playback.Observer = course._shed;
        var now = from;
        do
        {
            var next = playback.Settle(now, to);
            course.Phases.Add(new Phase((now - from).TotalHours, (next - from).TotalHours, [.. playback.States]));
            var (hours, mwh) = playback.Lost(now, next);
            course.LostHours += hours;
            course.LostMwh += mwh;
            foreach (var (loadPoint, lostMwh) in playback.LostMwhByLoadPoint)
            {
                course.LostMwhByLoadPoint[loadPoint] = course.LostMwhByLoadPoint.GetValueOrDefault(loadPoint) + lostMwh;
            }

            now = next;
        } while (now < to);

        playback.Observer = null;
        return course;
    }

    /// <summary>Each time that a service is worse than in another course, in order of time.</summary>
    public IEnumerable<(double From, int Service, ServiceState State)> ServicesWorseThan(Course other)
    {
        foreach (var phase in Phases)
        {
            foreach (var otherPhase in other.Phases)
            {
                var from = Math.Max(phase.From, otherPhase.From);
                if (Math.Min(phase.To, otherPhase.To) - from < ShortestHours)
                {
                    continue;
                }

                foreach (
                    var (service, state) in phase
                        .Services.Index()
                        .Where(own => own.Item > otherPhase.Services[own.Index])
                )
                {
                    yield return (from, service, state);
                }
            }
        }
    }

    /// <summary>Each time that a grid sheds more than in another course, in order of time.</summary>
    /// <returns>With each, what the other sheds meanwhile, which is null for nothing.</returns>
    public IEnumerable<(double From, Shed Own, Shed? Other)> ShedsMoreThan(Course other)
    {
        var others = other._shed.Spells;
        var next = 0;
        foreach (var (from, to, shed) in _shed.Spells)
        {
            var now = from;
            while (now < to)
            {
                while (next < others.Count && others[next].To <= now)
                {
                    next++;
                }

                var hasBegun = next < others.Count && others[next].From <= now;
                var end = to;
                if (next < others.Count)
                {
                    end = Math.Min(to, hasBegun ? others[next].To : others[next].From);
                }

                var meanwhile = hasBegun ? others[next].Shed : null;
                if (end - now >= ShortestHours && shed.TotalMw > (meanwhile?.TotalMw ?? 0) + Shed.ThresholdMw)
                {
                    yield return (now, shed, meanwhile);
                }

                now = end;
            }
        }
    }
}
