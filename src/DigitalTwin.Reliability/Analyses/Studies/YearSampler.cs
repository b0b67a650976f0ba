namespace DigitalTwin.Reliability;

/// <summary>Simulates independent years of services and a grid, each from the steady state.</summary>
/// <remarks>
/// With a control variate, each year is measured twice: with the network, and on a copper plate. Only the difference is
/// averaged, and the exact mean of the copper plate is added to it. The result is still unbiased, but only what the
/// network adds is left to chance.
/// </remarks>
/// <param name="schedule">Null to leave load shed out.</param>
internal sealed class YearSampler(
    Scenario scenario,
    EngineSettings settings,
    StudyYear year,
    bool withServices,
    LoadSchedule? schedule
)
{
    // The errors at which sampling stops.
    private const double ErrorOfR = 0.002;
    private const double RelativeErrorOfAdequacy = 0.02;
    private const double RelativeErrorOfFrequency = 0.1;
    private const int FewestYears = 100;

    // Frequency is secondary, and is not worth more events than this.
    private const double MostEventsForFrequency = 1e7;

    // Losses are rare if, after so many years, fewer than one in so many had any, and none had them for so long.
    private const int FewestYearsToCallRare = 1000;
    private const int YearsPerRareLoss = 50;
    private const double MostHoursOfRareLoss = 1000;

    // A run can stop only between batches, so each is kept to about this many events.
    private const double EventsPerBatch = 20_000;
    private const int MostYearsPerBatch = 200;
    private const double DemandChangesWorthOneEvent = 20;

    // If no year has had a loss, one is taken to last as long as the longest repair, and at least this long.
    private const double LeastHoursOfUnseenLoss = 24;

    // A relative error beyond this only says that hardly anything was seen yet.
    private const double LargestErrorShown = 10;

    // The demand this long before the end of a year stands for that just before its start.
    private const double LastInstantHours = 1e-6;

    private readonly MetricTable _table = new(scenario.Model.Source.Weights);
    private readonly int _services = withServices ? scenario.Model.Services.Length : 0;
    private readonly double _eventsPerYear =
        PathWalker.EventsPerPath(scenario, year.SimulatedHours)
        + ((schedule?.Ends.Length ?? 1) / DemandChangesWorthOneEvent);

    /// <summary>The exact figures on a copper plate, or null to sample plainly.</summary>
    public AdequacyFigures? ControlVariate { get; init; }

    /// <summary>False if an exact method has LOLE and EENS, and only frequency and duration are wanted.</summary>
    public bool EstimatesAdequacy { get; init; }

    /// <summary>Whether so few years lose load that importance sampling should take over.</summary>
    public static bool LossesAreRare(YearSums sums, long years) =>
        years >= FewestYearsToCallRare
        && sums.Events[^1].Hits < years / YearsPerRareLoss
        && sums.WorstHours < MostHoursOfRareLoss;

    public (YearSums Sums, SamplingReport Report) Run(RunControl control)
    {
        var job = new Job(JobKind.Years, scenario.StartingState, settings)
        {
            WithServices = withServices,
            WithLoads = schedule is not null,
            WithControlVariate = ControlVariate is not null,
        };
        var batchSize = (int)Math.Clamp(EventsPerBatch / _eventsPerYear, 1, MostYearsPerBatch);
        var runner = new BatchRunner<YearSums>(batchSize, settings, control)
        {
            Remote = job.AsRemoteBatches(scenario.Model, NewSums),
        };

        var total = NewSums();
        bool Merge(YearSums batch, long years)
        {
            total.Merge(batch);
            var errorsOfR = total.Services.Select(service => service.Estimate(MetricTable.R).Error());
            var errorOfR = errorsOfR.DefaultIfEmpty().Max();
            control.Progress?.Invoke(DescribeProgress(total, years, errorOfR));
            return years >= FewestYears && errorOfR <= ErrorOfR && (schedule is null || LossesAreKnown(total, years));
        }

        var report = runner.Run(() => CreateWorker(job.WithControlVariate), Merge);
        return (total, report);
    }

    /// <summary>The LOLP and EENS that some simulated years give.</summary>
    public AdequacyFigures Figures(YearSums sums, long years)
    {
        var controlVariate = ControlVariate is null ? "" : " with the exact copper-plate figures as control variate";
        var subjects = Enumerable.Range(0, scenario.SubjectCount);
        return new AdequacyFigures(
            Method.Sample,
            $"sequential Monte Carlo{controlVariate}, 95 % intervals",
            [.. subjects.Select(subject => new[] { Lolp(sums, subject, years) })],
            [.. subjects.Select(subject => Energy(sums, subject, years))]
        );
    }

    /// <summary>Returns what draws batches on one thread.</summary>
    /// <param name="withControlVariate">A worker on another machine is told this, but not the exact figures.</param>
    public Batch<YearSums> CreateWorker(bool withControlVariate)
    {
        var counts = new TransitionCounts(_services, year.SimulatedHours, settings.Step.Hours);
        var losses = schedule is null ? null : new YearLosses(scenario.SubjectCount);
        var copperPlateLosses =
            schedule is not null && withControlVariate ? new YearLosses(scenario.SubjectCount) : null;
        var playYear =
            schedule is null && StepRaster.Suits(scenario, counts, _eventsPerYear)
                ? new StepRaster(scenario, settings.Seed, year.SimulatedHours, counts).Play
                : CreateWalk(counts, losses, copperPlateLosses);
        return Draw;

        YearSums Draw(long first, int count)
        {
            var sums = NewSums();
            for (var sample = first; sample < first + count; sample++)
            {
                playYear(sample);
                for (var service = 0; service < _services; service++)
                {
                    sums.AddService(service, counts.Of(service), counts.Steps);
                }

                if (losses is not null)
                {
                    sums.AddLosses(losses, copperPlateLosses, year.PerYear);
                }
            }

            return sums;
        }
    }

    // Returns what plays the year with a given number from event to event, and leaves it in the counts and losses.
    private Action<long> CreateWalk(TransitionCounts counts, YearLosses? losses, YearLosses? copperPlateLosses)
    {
        YearLosses[] observers = [.. new[] { losses, copperPlateLosses }.OfType<YearLosses>()];
        ObservedMeter MeterFor(YearLosses observer)
        {
            var metered = observer == copperPlateLosses ? scenario.OnCopperPlate() : scenario;
            return new ObservedMeter(new ShedMeter(metered, schedule!), observer);
        }

        var meters = Array.ConvertAll(observers, MeterFor);
        var meterOfGrid = losses is null ? null : meters[0].Meter;
        var walker = new PathWalker(scenario, settings.Seed, year.SimulatedHours, meter: meterOfGrid);
        var lastInstant = year.SimulatedHours - LastInstantHours;
        return Walk;

        void Walk(long sample)
        {
            walker.Start(sample);
            for (var i = 0; i < meters.Length; i++)
            {
                var shedBefore = meters[i].Meter.At(walker.State, walker.Outcome, walker.GridKey, lastInstant);
                observers[i].Begin(shedBefore);
            }

            walker.Play(counts, meters);
        }
    }

    private YearSums NewSums() => new(_table, _services, subjects: schedule is null ? 0 : scenario.SubjectCount);

    private string DescribeProgress(YearSums sums, long years, double errorOfR)
    {
        var progress = FormattableString.Invariant($"{years} years");
        if (errorOfR > 0)
        {
            progress += FormattableString.Invariant($", R ±{errorOfR:0.0000}");
        }

        var errorOfEnergy = EstimatesAdequacy
            ? Intervals.RelativeError(Energy(sums, scenario.SystemSubject, years))
            : 0;
        if (errorOfEnergy is > 0 and < LargestErrorShown)
        {
            progress += FormattableString.Invariant($", EENS ±{errorOfEnergy * 100:0.0} %");
        }

        return progress;
    }

    private bool LossesAreKnown(YearSums sums, long years)
    {
        var isFrequencyKnown =
            years * _eventsPerYear > MostEventsForFrequency
            || Intervals.RelativeError(sums.Frequency(scenario.SystemSubject, years)) <= RelativeErrorOfFrequency;
        if (!EstimatesAdequacy)
        {
            return isFrequencyKnown;
        }

        // More years would hardly help, and the study goes on with sampled states.
        if (LossesAreRare(sums, years))
        {
            return true;
        }

        return isFrequencyKnown
            && Intervals.RelativeError(Energy(sums, scenario.SystemSubject, years)) <= RelativeErrorOfAdequacy
            && Intervals.RelativeError(Lolp(sums, scenario.SystemSubject, years)) <= RelativeErrorOfAdequacy;
    }

    private Estimate Lolp(YearSums sums, int subject, long years)
    {
        var exactHours = ControlVariate?.Lolp[subject][0].Times(year.Hours);
        var unseenHours = sums.WorstHours > 0 ? sums.WorstHours : HoursOfUnseenLoss();
        var lolp = MeanPerYear(sums.Hours[subject], exactHours, unseenHours, years).Times(1 / year.Hours);
        return new Estimate(Math.Min(1, lolp.Value), Math.Min(1, lolp.Low), Math.Min(1, lolp.High));
    }

    private Estimate Energy(YearSums sums, int subject, long years)
    {
        var unseenMwh = sums.WorstEnergyMwh > 0 ? sums.WorstEnergyMwh : HoursOfUnseenLoss() * schedule!.PeakMw();
        return MeanPerYear(sums.Energy[subject], ControlVariate?.EnergyMwh[subject], unseenMwh, years);
    }

    private double HoursOfUnseenLoss()
    {
        var repairHours = scenario.Model.Components.Select(component => component.Outage.Mttr?.Hours ?? 0);
        return Math.Min(year.Hours, repairHours.Append(LeastHoursOfUnseenLoss).Max());
    }

    // The mean of what was sampled, plus the exact part that the control variate took out of each year.
    private Estimate MeanPerYear(Tally tally, Estimate? exactPart, double unseenSize, long years)
    {
        var isCertain = scenario.RandomVariables.Length == 0;
        var sampled = isCertain ? Estimate.Exact(tally.Sum / years) : tally.Unbounded(unseenSize, years);
        var exact = exactPart ?? Estimate.Exact(0);
        return new Estimate(
            Math.Max(0, sampled.Value + exact.Value),
            Math.Max(0, sampled.Low + exact.Low),
            Math.Max(0, sampled.High + exact.High)
        );
    }
}
