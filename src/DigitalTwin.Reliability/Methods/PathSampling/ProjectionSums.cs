namespace DigitalTwin.Reliability;

/// <summary>The mergeable sums of a batch of projected paths.</summary>
/// <param name="subjects">The number of loads, and one more for the whole system. Zero without load shed.</param>
internal sealed class ProjectionSums(MetricTable table, int services, int subjects, int steps, double stepHours)
    : IShedObserver,
        ISums
{
    // By subject: what the path that is being played has lost so far.
    private readonly double[] _pathEnergyMwh = new double[subjects];
    private bool _pathSheds;

    public ResilienceTally[] Services { get; } = ResilienceTally.ForEach(services, table);

    /// <summary>As for <see cref="TransitionCounts.Observe"/>.</summary>
    public long[] StateChanges { get; } = new long[services * MetricTable.States * (steps + 1)];

    /// <summary>By subject and step: the number of paths that shed. Null for a subject that never did.</summary>
    public long[]?[] Losses { get; } = new long[subjects][];

    /// <summary>By subject: the megawatt-hours that each path lost.</summary>
    public Tally[] Energy { get; } = new Tally[subjects];

    /// <summary>It stays empty unless the paths are also played with endless backup power.</summary>
    public RunOutSums RunOut { get; } = new(subjects, steps, stepHours);

    /// <summary>The first step that is observed at or after an hour, and at most the last.</summary>
    public static int FirstStepFrom(double hours, int steps, double stepHours) =>
        Math.Min(steps, (int)Math.Ceiling((hours - LoadSchedule.Instant) / stepHours));

    public void OnShed(double from, double to, Shed shed) =>
        Count(shed, FirstStepFrom(from), FirstStepFrom(to), to - from);

    /// <param name="atHorizon">The shed at the last instant, which belongs to no stretch.</param>
    public void EndPath(Shed? atHorizon)
    {
        if (atHorizon is not null)
        {
            Count(atHorizon, steps, steps + 1, hours: 0);
        }

        if (!_pathSheds)
        {
            return;
        }

        for (var subject = 0; subject < subjects; subject++)
        {
            Energy[subject].Add(_pathEnergyMwh[subject]);
            _pathEnergyMwh[subject] = 0;
        }

        _pathSheds = false;
    }

    public void Transfer(SumsSerializer serializer)
    {
        foreach (var service in Services)
        {
            service.Transfer(serializer);
        }

        RunOut.Transfer(serializer);
        serializer.Values(StateChanges);
        serializer.Values(Energy);
        for (var subject = 0; subject < subjects; subject++)
        {
            var hasLosses = serializer.Value(Losses[subject] is not null);
            if (hasLosses)
            {
                serializer.Values(LossesOf(subject));
            }
        }
    }

    public void Merge(ProjectionSums other)
    {
        AddCounts(StateChanges, other.StateChanges);
        Tally.MergeAll(Energy, other.Energy);
        RunOut.Merge(other.RunOut);
        ResilienceTally.MergeAll(Services, other.Services);
        for (var subject = 0; subject < subjects; subject++)
        {
            if (other.Losses[subject] is { } losses)
            {
                AddCounts(LossesOf(subject), losses);
            }
        }
    }

    private static void AddCounts(long[] into, long[] others)
    {
        for (var i = 0; i < into.Length; i++)
        {
            into[i] += others[i];
        }
    }

    private long[] LossesOf(int subject) => Losses[subject] ??= new long[steps + 1];

    private int FirstStepFrom(double hours) => FirstStepFrom(hours, steps, stepHours);

    private void Count(Shed shed, int firstStep, int endStep, double hours)
    {
        void Add(int subject, double mw)
        {
            _pathEnergyMwh[subject] += mw * hours;
            var losses = LossesOf(subject);
            for (var step = firstStep; step < endStep; step++)
            {
                losses[step]++;
            }
        }

        _pathSheds = true;
        Add(subjects - 1, shed.TotalMw);
        foreach (var (load, mw) in shed.Loads)
        {
            Add(load, mw);
        }
    }
}
