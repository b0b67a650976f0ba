namespace DigitalTwin.Reliability;

/// <summary>What sampled paths say about a projection.</summary>
/// <param name="Services">Empty if services were left out.</param>
/// <param name="Adequacy">Null if load shed was left out.</param>
internal sealed record SampledProjection(
    ServiceProjection[] Services,
    AdequacyFigures? Adequacy,
    SamplingReport Report
);

/// <summary>Projects by independent paths from the starting state, until the figures are precise.</summary>
/// <remarks>A path is one possible future. The LOLP at a step is the share of the paths that shed load then.</remarks>
/// <param name="schedule">Null to leave load shed out.</param>
internal sealed class ProjectionSampler(
    Scenario scenario,
    EngineSettings settings,
    bool withServices,
    LoadSchedule? schedule
)
{
    // The errors at which sampling stops. A LOLP need meet only one of its two.
    private const double ErrorOfR = 0.005;
    private const double ErrorOfLolp = 0.002;
    private const double RelativeErrorOfLolp = 0.05;
    private const double RelativeErrorOfEnergy = 0.1;

    // A loss so rare that this many paths leave its energy uncertain is not worth more.
    private const int MostPathsForEnergy = 200_000;

    // Fewer paths may have seen too few failures to judge their own precision.
    private const int FewestPaths = 2000;

    // A run can stop only between batches, so each is kept to about this many events.
    private const double EventsPerBatch = 500_000;
    private const int MostPathsPerBatch = 250;

    // A raster of this many steps stays in the processor's cache.
    private const int MostStepsInRaster = 2000;

    private readonly int _steps = settings.CountSteps();
    private readonly MetricTable _table = new(scenario.Model.Source.Weights);
    private readonly int _services = withServices ? scenario.Model.Services.Length : 0;
    private readonly double _eventsPerPath = PathWalker.EventsPerPath(scenario, settings.Horizon.Hours);
    private readonly bool _startIsCertain = scenario.RandomVariables.All(variable => scenario.Ages[variable] == 0);

    /// <summary>
    /// The figures if backup power never ran out, as a control variate: see <see cref="RunOutSums"/>. They are asked
    /// for only if the first paths are not precise by themselves. Null samples plainly.
    /// </summary>
    public Lazy<AdequacyFigures>? WithEndlessBackup { get; init; }

    /// <summary>Whether a projected LOLP is known well enough to stop sampling.</summary>
    public static bool IsPrecise(Estimate lolp) =>
        lolp.Error() <= Math.Max(ErrorOfLolp, RelativeErrorOfLolp * lolp.Value);

    public SampledProjection Run(RunControl control)
    {
        var job = new Job(JobKind.Paths, scenario.StartingState, settings)
        {
            WithServices = withServices,
            WithLoads = schedule is not null,
            WithControlVariate = WithEndlessBackup is not null,
        };
        var workPerPath = _eventsPerPath + (schedule?.Ends.Length ?? 1);
        var batchSize = (int)Math.Clamp(EventsPerBatch / workPerPath, 1, MostPathsPerBatch);
        var runner = new BatchRunner<ProjectionSums>(batchSize, settings, control)
        {
            Remote = job.AsRemoteBatches(scenario.Model, NewSums),
        };

        var total = NewSums();
        bool Merge(ProjectionSums batch, long paths)
        {
            total.Merge(batch);
            return IsPreciseEnough(total, paths);
        }

        var report = runner.Run(() => CreateWorker(job.WithControlVariate), Merge);
        var services = Enumerable.Range(0, _services).Select(service => ProjectService(total, service, report.Samples));
        return new SampledProjection([.. services], BestAdequacy(total, report.Samples), report);
    }

    /// <summary>Returns what draws batches on one thread.</summary>
    /// <param name="withControlVariate">A worker on another machine is told this, but not the figures.</param>
    public Batch<ProjectionSums> CreateWorker(bool withControlVariate)
    {
        var horizon = settings.Horizon.Hours;
        var counts = new TransitionCounts(_services, horizon, horizon / _steps);
        var canRaster = schedule is null && StepRaster.Suits(scenario, counts, _eventsPerPath);
        return canRaster ? CreateRasterWorker(counts) : CreateWalkingWorker(counts, withControlVariate);
    }

    private ProjectionSums NewSums()
    {
        var subjects = schedule is null ? 0 : scenario.SubjectCount;
        return new ProjectionSums(_table, _services, subjects, _steps, settings.Step.Hours);
    }

    private Batch<ProjectionSums> CreateRasterWorker(TransitionCounts counts)
    {
        var pathsAtOnce = Math.Max(1, MostStepsInRaster / StepRaster.BitsPerPath(_steps));
        var raster = new StepRaster(scenario, settings.Seed, settings.Horizon.Hours, counts, pathsAtOnce);
        return Draw;

        ProjectionSums Draw(long first, int count)
        {
            var sums = NewSums();
            for (var path = 0; path < count; path++)
            {
                if (path % pathsAtOnce == 0)
                {
                    raster.Lay(first + path, Math.Min(pathsAtOnce, count - path));
                }

                raster.Count(path % pathsAtOnce, sums.StateChanges);
                AddServices(counts, sums);
            }

            return sums;
        }
    }

    private Batch<ProjectionSums> CreateWalkingWorker(TransitionCounts counts, bool withControlVariate)
    {
        var horizon = settings.Horizon.Hours;
        var meter = schedule is null ? null : new ShedMeter(scenario, schedule);
        var walker = new PathWalker(scenario, settings.Seed, horizon, meter: meter);
        var endlessWalker = withControlVariate
            ? new PathWalker(scenario.WithEndlessBackup(), settings.Seed, horizon, walker.Structure)
            : null;
        return Draw;

        ProjectionSums Draw(long first, int count)
        {
            var sums = NewSums();
            ObservedMeter[] meters = meter is null ? [] : [new ObservedMeter(meter, sums)];
            for (var path = first; path < first + count; path++)
            {
                walker.Start(path);
                walker.Play(counts, meters, sums.StateChanges);
                var shedAtHorizon = meter?.At(walker.State, walker.Outcome, walker.GridKey, horizon);
                sums.EndPath(shedAtHorizon);
                AddServices(counts, sums);

                // Few paths run out, and their states are remembered, so they are simply played again.
                if (endlessWalker is not null && walker.HasRunOutOfBackup)
                {
                    sums.RunOut.Add(walker.RecordShed(path, meter!), endlessWalker.RecordShed(path, meter!));
                }
            }

            return sums;
        }
    }

    private void AddServices(TransitionCounts counts, ProjectionSums sums)
    {
        for (var service = 0; service < _services; service++)
        {
            sums.Services[service].Add(counts.Of(service), _steps);
        }
    }

    private bool IsPreciseEnough(ProjectionSums sums, long paths)
    {
        if (paths < FewestPaths || !sums.Services.All(service => service.Estimate(MetricTable.R).Error() <= ErrorOfR))
        {
            return false;
        }

        if (schedule is null)
        {
            return true;
        }

        bool IsEnergyKnown(Estimate energy) =>
            energy.Error() <= RelativeErrorOfEnergy * energy.Value || paths >= MostPathsForEnergy;

        var arePreciseAlone =
            IsEnergyKnown(Energy(sums, scenario.SystemSubject, paths))
            && Lolp(sums.Losses[scenario.SystemSubject], paths).All(IsPrecise);
        if (arePreciseAlone || WithEndlessBackup is null)
        {
            return arePreciseAlone;
        }

        return WithControlVariate(sums, paths).ArePrecise(IsPrecise, IsEnergyKnown);
    }

    private RunOutFigures WithControlVariate(ProjectionSums sums, long paths) =>
        new(WithEndlessBackup!.Value, sums, schedule!, settings.Horizon.Hours, paths);

    private AdequacyFigures? BestAdequacy(ProjectionSums sums, long paths)
    {
        var alone = Adequacy(sums, paths);
        if (alone is null || WithEndlessBackup?.IsValueCreated != true)
        {
            return alone;
        }

        var joined = WithControlVariate(sums, paths).Join(alone);
        return joined.SystemEnergyMwh.Error() <= alone.SystemEnergyMwh.Error() ? joined : alone;
    }

    private Estimate ShareOfPaths(long count, long paths, int step)
    {
        var share = (double)count / paths;
        var isCertain = (step == 0 && _startIsCertain) || scenario.RandomVariables.Length == 0;
        return isCertain ? Estimate.Exact(share) : Intervals.Proportion(share, paths);
    }

    private IEnumerable<Estimate> Lolp(long[]? losses, long paths) =>
        Enumerable.Range(0, _steps + 1).Select(step => ShareOfPaths(losses?[step] ?? 0, paths, step));

    private ServiceProjection ProjectService(ProjectionSums sums, int service, long paths)
    {
        var pathsInState = new long[MetricTable.States];
        var probabilities = new StateProbabilities[_steps + 1];
        for (var step = 0; step <= _steps; step++)
        {
            for (var state = ServiceState.Normal; state <= ServiceState.Failed; state++)
            {
                var index = TransitionCounts.IndexOfChange(service, state, step, _steps);
                pathsInState[(int)state] += sums.StateChanges[index];
            }

            probabilities[step] = new StateProbabilities(
                step * settings.Step.Hours,
                ShareOfPaths(pathsInState[(int)ServiceState.Normal], paths, step),
                ShareOfPaths(pathsInState[(int)ServiceState.Limited], paths, step),
                ShareOfPaths(pathsInState[(int)ServiceState.Failed], paths, step)
            );
        }

        var metrics = sums.Services[service].ProjectedMetrics(scenario.Model.Source.Services[service].Id);
        return new ServiceProjection(metrics) { Probabilities = probabilities };
    }

    private AdequacyFigures? Adequacy(ProjectionSums sums, long paths)
    {
        if (schedule is null)
        {
            return null;
        }

        Estimate[][] lolp = [.. sums.Losses.Select(losses => Lolp(losses, paths).ToArray())];
        var subjects = Enumerable.Range(0, scenario.SubjectCount);
        Estimate[] energies = [.. subjects.Select(subject => Energy(sums, subject, paths))];

        // Each load's interval allows for a loss that no path has met, so the system's must allow for it too.
        var unseenMwh = energies.Max(energy => energy.High - energy.Value);
        var ofSystem = energies[scenario.SystemSubject];
        energies[scenario.SystemSubject] = ofSystem with { High = ofSystem.Value + unseenMwh };
        return new AdequacyFigures(Method.Sample, "sequential Monte Carlo, 95 % intervals", lolp, energies);
    }

    private Estimate Energy(ProjectionSums sums, int subject, long paths)
    {
        var tally = sums.Energy[subject];
        if (scenario.RandomVariables.Length == 0)
        {
            return Estimate.Exact(tally.Sum / paths);
        }

        var peakMw = subject == scenario.SystemSubject ? schedule!.PeakMw() : schedule!.PeakMw(subject);
        return tally.Between(0, settings.Horizon.Hours * peakMw, paths);
    }
}
