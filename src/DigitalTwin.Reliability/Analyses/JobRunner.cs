namespace DigitalTwin.Reliability;

/// <summary>A worker's side of a <see cref="Job"/>: it draws the very batches that the asking machine would.</summary>
internal static class JobRunner
{
    /// <summary>Returns what draws the job's batches and writes their sums as bytes. It is for one thread.</summary>
    public static Batch<byte[]> Prepare(this Job job, CompiledModel model)
    {
        if (job.Kind == JobKind.Projection)
        {
            return (_, count) => count == 0 ? [] : ExactJson.Write(Projector.Project(model, job.Start, job.Settings));
        }

        var isLongRun = job.Kind is JobKind.Years or JobKind.CustomerYears;
        var scenario = new Scenario(model, job.Start, job.Settings.Network, isLongRun);
        var draw = CreateSampler(job, scenario);
        return DrawAsBytes;

        byte[] DrawAsBytes(long first, int count)
        {
            var sums = draw(first, count);

            // The asking machine must meet an unsolved state itself, so that it widens its intervals. Failing the batch
            // makes it draw that batch again.
            if (scenario.Unsolved.WereMet)
            {
                throw new IOException(UnsolvedStates.Explanation);
            }

            return SumsSerializer.Write(sums);
        }
    }

    private static Batch<ISums> CreateSampler(Job job, Scenario scenario)
    {
        var settings = job.Settings;
        var year = StudyYear.For(scenario.Model.Source);
        var hours = scenario.IsLongRun ? year.SimulatedHours : settings.Horizon.Hours;
        var schedule = job.WithLoads ? new LoadSchedule(scenario, hours) : null;
        switch (job.Kind)
        {
            case JobKind.Paths:
                var paths = new ProjectionSampler(scenario, settings, job.WithServices, schedule);
                return paths.CreateWorker(job.WithControlVariate);
            case JobKind.Years:
                var years = new YearSampler(scenario, settings, year, job.WithServices, schedule);
                return years.CreateWorker(job.WithControlVariate);
            case JobKind.CustomerPaths:
                return new CustomerProjector(scenario, settings).CreateWorker();
            default:
                return new CustomerStudy(scenario, settings, year).CreateWorker();
        }
    }
}
