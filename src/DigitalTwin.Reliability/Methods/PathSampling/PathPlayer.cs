namespace DigitalTwin.Reliability;

/// <summary>A meter of load shed, and who is told what it finds.</summary>
internal readonly record struct ObservedMeter(ShedMeter Meter, IShedObserver Observer);

/// <summary>Observes a sampled path from its start to its horizon.</summary>
internal static class PathPlayer
{
    /// <summary>
    /// Plays the path that the walker has started. Services are observed at each step, and load shed at every instant.
    /// </summary>
    /// <param name="counts">Is cleared, and then receives the transitions of the services.</param>
    /// <param name="stateChanges">As for <see cref="TransitionCounts.Observe"/>.</param>
    public static void Play(
        this PathWalker walker,
        TransitionCounts counts,
        ReadOnlySpan<ObservedMeter> meters,
        long[]? stateChanges = null
    )
    {
        counts.Clear();
        var nextStep = 0;
        var now = 0.0;
        while (true)
        {
            var nextEvent = walker.NextEvent;
            var lastStepBeforeEvent = (int)Math.Min(counts.Steps, Math.Ceiling(nextEvent / counts.StepHours) - 1);
            if (lastStepBeforeEvent >= nextStep && counts.Services > 0)
            {
                counts.Observe(walker.Outcome.Services, nextStep, lastStepBeforeEvent, stateChanges);
                nextStep = lastStepBeforeEvent + 1;
            }

            foreach (var (meter, observer) in meters)
            {
                var until = Math.Min(nextEvent, walker.Horizon);
                meter.Sweep(walker.State, walker.Outcome, walker.GridKey, now, until, observer);
            }

            if (double.IsInfinity(nextEvent))
            {
                return;
            }

            walker.Advance();
            now = nextEvent;
        }
    }

    /// <summary>Plays the path with this number, and returns all that it sheds.</summary>
    public static ShedRecord RecordShed(this PathWalker walker, long sample, ShedMeter meter)
    {
        var record = new ShedRecord();
        walker.Start(sample);
        walker.Play(
            new TransitionCounts(services: 0, walker.Horizon, walker.Horizon),
            [new ObservedMeter(meter, record)]
        );
        record.AtHorizon = meter.At(walker.State, walker.Outcome, walker.GridKey, walker.Horizon);
        return record;
    }
}
