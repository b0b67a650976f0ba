namespace DigitalTwin.Reliability;

/// <summary>Finds the customer indices of a distribution system, from independent years in the steady state.</summary>
internal sealed class CustomerStudy(Scenario scenario, EngineSettings settings, StudyYear year)
{
    // Sampling stops when ENS, SAIFI and SAIDI all have this relative error.
    private const double Aim = 0.02;
    private const int FewestYears = 200;
    private const long MostYears = 10_000_000;

    // Without microgrids a year costs microseconds, so a finer aim is pursued for this many events.
    private const double FinerAim = 0.005;
    private const double EventsForFinerAim = 5e7;

    // A run can stop only between batches, so they are kept short.
    private const int YearsPerBatchWithMicrogrids = 10;
    private const double EventsPerCheapBatch = 100_000;
    private const int MostYearsPerBatch = 2000;

    // A relative error beyond this only says that hardly anything was seen yet.
    private const double LargestErrorShown = 10;
    private const double KwhPerMwh = 1000;

    private static readonly double[] QuantileShares = [0.1, 0.25, 0.5, 0.75, 0.9, 0.99, 1];

    private readonly FeederNetwork _network = scenario.Model.Feeders!;
    private readonly YearCells _cells = new(scenario.Model.Feeders!);

    private readonly bool _isCertain = scenario.IsCertain;

    private bool IsCheap => _network.MicrogridCount == 0;

    /// <returns>The indices, and the headline figures of each year as for <see cref="StudyResult.Years"/>.</returns>
    public (DistributionIndices Indices, Dictionary<Figure, List<double>> Years) Run(RunControl control)
    {
        var eventsPerYear = PathWalker.EventsPerPath(scenario, year.SimulatedHours) + 1;
        var batchSize = IsCheap
            ? (int)Math.Clamp(EventsPerCheapBatch / eventsPerYear, 1, MostYearsPerBatch)
            : YearsPerBatchWithMicrogrids;
        var job = new Job(JobKind.CustomerYears, scenario.StartingState, settings);
        var runner = new BatchRunner<CustomerSums>(batchSize, settings, control)
        {
            MostSamples = MostYears,
            Remote = job.AsRemoteBatches(scenario.Model, _cells.NewSums),
        };

        var total = _cells.NewSums();
        bool Merge(CustomerSums batch, long years)
        {
            total.Merge(batch);
            var error = _cells.OfSystemHeadlines.Max(cell => Intervals.RelativeError(Mean(total, cell, years)));
            control.Progress?.Invoke(DescribeProgress(years, error));
            var aim = IsCheap && years * eventsPerYear < EventsForFinerAim ? FinerAim : Aim;
            return (years >= FewestYears || error == 0) && error <= aim;
        }

        var report = runner.Run(CreateWorker, Merge);
        return (ToIndices(total, report), HeadlinesByYear(total));
    }

    /// <summary>Returns what draws batches on one thread.</summary>
    public Batch<CustomerSums> CreateWorker()
    {
        var path = new FeederPath(scenario, settings.Seed, year.SimulatedHours);
        var ledger = new YearLedger(_network);
        return Draw;

        CustomerSums Draw(long first, int count)
        {
            var sums = _cells.NewSums();
            for (var sample = first; sample < first + count; sample++)
            {
                path.Play(sample, ledger);
                ledger.EndYear(sums, year.PerYear);
            }

            return sums;
        }
    }

    private static string DescribeProgress(long years, double error) =>
        error < LargestErrorShown
            ? FormattableString.Invariant($"{years} years, ENS, SAIFI and SAIDI ±{error * 100:0.0} %")
            : FormattableString.Invariant($"{years} years");

    private static YearQuantile[] Quantiles(List<double> energyByYear)
    {
        var sorted = energyByYear.Order().ToArray();
        YearQuantile At(double share) => new(share, sorted[(int)Math.Ceiling(share * sorted.Length) - 1]);
        return Array.ConvertAll(QuantileShares, At);
    }

    // The estimate after 10, 30, 100, 300 years and so on, and after the last.
    private static IEnumerable<ConvergencePoint> Convergence(List<double> energyByYear)
    {
        var tally = default(Tally);
        var nextShown = 10;
        for (var years = 1; years <= energyByYear.Count; years++)
        {
            tally.Add(energyByYear[years - 1]);
            if (years == nextShown || years == energyByYear.Count)
            {
                nextShown = years % 3 == 0 ? years / 3 * 10 : 3 * years;
                yield return new ConvergencePoint(years, tally.Unbounded(unseenSize: 0, years));
            }
        }
    }

    private DistributionIndices ToIndices(CustomerSums sums, SamplingReport report)
    {
        var years = report.Samples;
        CustomerIndices[] IndicesOfAreas(IReadOnlyList<Area> areas, int firstArea) =>
            [.. areas.Select((area, i) => IndicesOfArea(sums, firstArea + i, years) with { Id = area.Id })];

        var loads = Enumerable.Range(0, _network.Loads.Length);
        var energyByYear = sums.Series[YearCells.EnergySeries];
        return new DistributionIndices(IndicesOfArea(sums, _cells.WholeSystem, years))
        {
            Microgrids = IndicesOfAreas(_network.System.Microgrids, firstArea: 0),
            Feeders = IndicesOfAreas(_network.System.Feeders, firstArea: _network.MicrogridCount),
            LoadPoints = [.. loads.Select(load => IndicesOfLoad(sums, load, years))],
            Spread = Quantiles(energyByYear),
            Convergence = [.. Convergence(energyByYear)],
            Sampling = report,
        };
    }

    private Dictionary<Figure, List<double>> HeadlinesByYear(CustomerSums sums)
    {
        double customers = CustomersIn(_cells.WholeSystem);
        List<double> PerCustomer(int series) => sums.Series[series].ConvertAll(sum => sum / customers);

        var headlines = new Dictionary<Figure, List<double>>
        {
            [Figure.OfSystem(Figure.Ens)] = sums.Series[YearCells.EnergySeries],
            [Figure.OfSystem(Figure.Saifi)] = PerCustomer(YearCells.InterruptionsSeries),
            [Figure.OfSystem(Figure.Saidi)] = PerCustomer(YearCells.HoursSeries),
        };
        foreach (var (area, microgrid) in _network.System.Microgrids.Index())
        {
            headlines.Add(new Figure(Figure.Ens, microgrid.Id), sums.Series[YearCells.FirstMicrogridSeries + area]);
        }

        return headlines;
    }

    private IEnumerable<int> LoadsIn(int area) =>
        Enumerable
            .Range(0, _network.Loads.Length)
            .Where(load => area == _cells.WholeSystem || _network.AreaOf(load) == area);

    private long CustomersIn(int area) => LoadsIn(area).Sum(load => (long)_network.Loads[load].Part.Customers);

    private Estimate Mean(CustomerSums sums, int cell, long years)
    {
        var tally = sums.Cells[cell];
        if (_isCertain)
        {
            return Estimate.Exact(tally.Sum / years);
        }

        // What was never seen is taken to be as large as the most energy that was lost in any year.
        var systemEnergy = sums.Cells[_cells.OfArea(_cells.WholeSystem) + YearCells.Energy];
        var unseenSize = tally.Hits > 0 ? 0 : Math.Max(1, systemEnergy.Largest);
        return tally.Unbounded(unseenSize, years);
    }

    private LoadPointIndices IndicesOfLoad(CustomerSums sums, int load, long years)
    {
        var block = _cells.OfLoad(load);
        return new LoadPointIndices(
            _network.Loads[load].Part.Id,
            Mean(sums, block + YearCells.Interruptions, years),
            Mean(sums, block + YearCells.Hours, years),
            Mean(sums, block + YearCells.Energy, years)
        );
    }

    private CustomerIndices IndicesOfArea(CustomerSums sums, int area, long years)
    {
        var block = _cells.OfArea(area);
        var perCustomer = 1.0 / Math.Max(1, CustomersIn(area));
        var saidi = Mean(sums, block + YearCells.Hours, years).Times(perCustomer);
        var energy = Mean(sums, block + YearCells.Energy, years);
        var levels = LoadsIn(area).SelectMany(load => _network.Segments[load]).Select(segment => segment.Level);
        return new CustomerIndices
        {
            Saifi = Mean(sums, block + YearCells.Interruptions, years).Times(perCustomer),
            Saidi = saidi,
            Caidi = sums.Durations[area].IsDefined ? sums.Durations[area].Positive() : null,
            Asai = Availability(saidi),
            AensKwhPerYear = energy.Times(KwhPerMwh * perCustomer),
            EnsMwhPerYear = energy,
            InterruptionCostPerYear = Mean(sums, block + YearCells.Cost, years),
            EnsByMode = EnergyByModeIn(sums, block, years),
            Segments = [.. levels.Distinct().Order().Select(level => IndicesOfSegment(sums, area, level, years))],
        };
    }

    private Estimate Availability(Estimate saidi)
    {
        double Available(double hoursLost) => 1 - (hoursLost / year.Hours);
        return new Estimate(Available(saidi.Value), Math.Max(0, Available(saidi.High)), Available(saidi.Low));
    }

    private SegmentIndices IndicesOfSegment(CustomerSums sums, int area, int level, long years)
    {
        var block = _cells.OfSegment(area, level);
        return new SegmentIndices(
            _network.Costs[level],
            Mean(sums, block + YearCells.Energy, years),
            EnergyByModeIn(sums, block, years),
            Mean(sums, block + YearCells.Ibgc, years),
            Mean(sums, block + YearCells.Sber, years)
        );
    }

    private EnergyByMode EnergyByModeIn(CustomerSums sums, int block, long years)
    {
        Estimate LostIn(OperatingMode mode) => Mean(sums, block + YearCells.EnergyIn(mode), years);
        return new EnergyByMode(
            LostIn(OperatingMode.Normal),
            LostIn(OperatingMode.Joint),
            LostIn(OperatingMode.Island),
            LostIn(OperatingMode.Shutdown)
        );
    }
}
