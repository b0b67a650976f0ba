namespace DigitalTwin.Reliability;

/// <summary>Projects a distribution system's loss of load by paths from the starting state.</summary>
/// <remarks>
/// The LOLP at a step is the share of the paths that are short of supply then. It is found for each subject of
/// <see cref="PathLedger"/>: the load points, the microgrids and the whole system.
/// </remarks>
internal sealed class CustomerProjector(Scenario scenario, EngineSettings settings)
{
    // Fewer paths may have seen too few failures to judge their own precision.
    private const int FewestPaths = 2000;

    // A batch is whole blocks of strata. Without microgrids to dispatch, a path is cheap enough for this many.
    private const int BlocksPerCheapBatch = 20;

    private readonly FeederNetwork _network = scenario.Model.Feeders!;
    private readonly int _steps = settings.CountSteps();
    private readonly bool _isCertain = scenario.IsCertain;

    private int BatchSize => Strata.Block * (_network.MicrogridCount > 0 ? 1 : BlocksPerCheapBatch);

    private double PathHours => settings.Horizon.Hours + PathLedger.Overrun;

    public (AdequacyProjection Adequacy, SamplingReport Report) Run(RunControl control)
    {
        var job = new Job(JobKind.CustomerPaths, scenario.StartingState, settings);
        var runner = new BatchRunner<Sums>(BatchSize, settings, control)
        {
            Remote = job.AsRemoteBatches(scenario.Model, NewSums),
        };

        var total = new Total(NewSums());
        bool Merge(Sums batch, long paths)
        {
            total.Add(batch, paths);
            return paths >= FewestPaths
                && LolpCurve(total, PathLedger.SystemSubject(_network))
                    .All(point => ProjectionSampler.IsPrecise(point.ToEstimate()));
        }

        var report = runner.Run(CreateWorker, Merge);
        return (ToProjection(total), report);
    }

    /// <summary>Returns what draws batches on one thread.</summary>
    public Batch<Sums> CreateWorker()
    {
        var path = new FeederPath(scenario, settings.Seed, PathHours);
        var ledger = new PathLedger(_network, _steps, settings.Step.Hours);
        return Draw;

        Sums Draw(long first, int count)
        {
            var sums = NewSums();
            for (var sample = first; sample < first + count; sample++)
            {
                ledger.Play(path, sample);
                foreach (var (subject, step) in ledger.Shortages)
                {
                    sums.PathsWithLoss[IndexOf(subject, step)]++;
                }

                foreach (var (subject, mwh) in ledger.EnergyMwh)
                {
                    sums.EnergyMwh[subject].Add(mwh);
                }
            }

            return sums;
        }
    }

    private int IndexOf(int subject, int step) => (subject * (_steps + 1)) + step;

    private Sums NewSums()
    {
        var subjects = PathLedger.SystemSubject(_network) + 1;
        return new Sums(new int[subjects * (_steps + 1)], new Tally[subjects]);
    }

    private AdequacyProjection ToProjection(Total total)
    {
        var timetable = FeederPlayback.TimetableOf(scenario);
        var allLoads = Enumerable.Range(0, _network.Loads.Length).ToArray();
        LoadProjection Project(string id, int subject, IEnumerable<int> loads) =>
            new(id, LolpCurve(total, subject), Energy(total, subject, loads.Sum(timetable.PeakMw)));
        LoadProjection ProjectMicrogrid(Area microgrid, int area)
        {
            var loads = allLoads.Where(load => _network.AreaOf(load) == area);
            return Project(microgrid.Id, PathLedger.MicrogridSubject(_network, area), loads);
        }

        var system = Project("", PathLedger.SystemSubject(_network), allLoads);
        return new AdequacyProjection
        {
            Method = Method.Sample,
            Detail = "sequential Monte Carlo with protection and dispatch, 95 % intervals",
            Lolp = system.Lolp,
            EensMwh = system.EensMwh,
            Loads = [.. allLoads.Select(load => Project(_network.Loads[load].Part.Id, load, [load]))],
            Microgrids = _network.MicrogridCount == 0 ? null : [.. _network.System.Microgrids.Select(ProjectMicrogrid)],
        };
    }

    private Estimate Energy(Total total, int subject, double peakMw)
    {
        var tally = total.Sums.EnergyMwh[subject];
        return _isCertain ? Estimate.Exact(tally.Sum / total.Paths) : tally.Between(0, PathHours * peakMw, total.Paths);
    }

    private LolpPoint[] LolpCurve(Total total, int subject)
    {
        var curve = new LolpPoint[_steps + 1];
        for (var step = 0; step <= _steps; step++)
        {
            var lolp = Lolp(total, IndexOf(subject, step));
            curve[step] = new LolpPoint(step * settings.Step.Hours, lolp.Value, lolp.Low, lolp.High);
        }

        return curve;
    }

    private Estimate Lolp(Total total, int index)
    {
        var pathsWithLoss = total.Sums.PathsWithLoss[index];
        var share = (double)pathsWithLoss / total.Paths;
        if (_isCertain)
        {
            return Estimate.Exact(share);
        }

        var effectivePaths = Strata.EffectivePaths(pathsWithLoss, total.Squares[index], total.Paths, total.Batches);
        return Intervals.Proportion(share, effectivePaths);
    }

    /// <summary>The sums of some paths.</summary>
    /// <param name="PathsWithLoss">By subject, then by step: how many of them were short of supply.</param>
    /// <param name="EnergyMwh">By subject: what each of them lost.</param>
    public sealed record Sums(int[] PathsWithLoss, Tally[] EnergyMwh) : ISums
    {
        public void Transfer(SumsSerializer serializer)
        {
            serializer.Values(PathsWithLoss);
            serializer.Values(EnergyMwh);
        }
    }

    /// <summary>The sums of all batches so far, and how the batches differ from each other.</summary>
    private sealed class Total(Sums sums)
    {
        public Sums Sums => sums;

        /// <summary>For each count of paths with a loss, what <see cref="Strata.EffectivePaths"/> needs.</summary>
        public double[] Squares { get; } = new double[sums.PathsWithLoss.Length];

        public long Paths { get; private set; }

        public int Batches { get; private set; }

        public void Add(Sums batch, long pathsSoFar)
        {
            var pathsInBatch = pathsSoFar - Paths;
            Paths = pathsSoFar;
            Batches++;
            Tally.MergeAll(sums.EnergyMwh, batch.EnergyMwh);
            for (var i = 0; i < Squares.Length; i++)
            {
                sums.PathsWithLoss[i] += batch.PathsWithLoss[i];
                Squares[i] += (double)batch.PathsWithLoss[i] * batch.PathsWithLoss[i] / pathsInBatch;
            }
        }
    }
}
