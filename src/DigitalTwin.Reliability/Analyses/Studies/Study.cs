namespace DigitalTwin.Reliability;

/// <summary>Finds a model's long-run figures: exactly where it can, and otherwise from simulated years.</summary>
/// <remarks>
/// The coefficient e of Narayan et al. 2023, eq. 5, is 1 for all of them. In the steady state a service that can go
/// from normal to limited can also come back, even if a sample happens to show only one of the two.
/// </remarks>
public sealed class Study
{
    // The error of a control variate goes straight into the result, so it must be far below that of the sampling.
    private const double ToleranceOfControlVariate = 0.002;

    private readonly Scenario _scenario;
    private readonly EngineSettings _settings;
    private readonly RunControl _control;
    private readonly StudyYear _year;

    // Null if the model has no grid with loads.
    private readonly Instants? _instants;

    /// <param name="takesUpperBounds">Whether a state that cannot be solved sheds the most that it might.</param>
    private Study(CompiledModel model, EngineSettings settings, RunControl control, bool takesUpperBounds = false)
    {
        settings.CheckMethodFor(model);
        _settings = settings;
        _control = control;
        _year = StudyYear.For(model.Source);
        var scenario = new Scenario(model, StartingState.Healthy, settings.Network, longRun: true);
        _scenario = takesUpperBounds ? scenario.WithUpperBounds() : scenario;
        if (_scenario.HasLoads)
        {
            var schedule = new LoadSchedule(_scenario, _year.SimulatedHours);
            _instants = Instants.ForLongRun(schedule, _year.SimulatedHours, _year.Hours);
        }

        var stepsPerYear = _year.SimulatedHours / settings.Step.Hours;
        if (stepsPerYear is < 1 or > int.MaxValue)
        {
            throw new InputException(
                $"A step of {settings.Step} does not suit a study of whole years. Use one from 1 s to 1 y."
            );
        }
    }

    /// <summary>
    /// Studies a model. The result is a pure function of the arguments, unless <paramref name="control"/> ends the run
    /// early.
    /// </summary>
    /// <exception cref="InputException">
    /// The settings do not fit the model, or the method asked for cannot be applied.
    /// </exception>
    public static StudyResult Run(CompiledModel model, EngineSettings settings, RunControl? control = null) =>
        new Study(model, settings, control ?? RunControl.Unlimited).Run(withFrequency: true);

    /// <summary>The same, without the simulated years that only frequency and duration would need.</summary>
    internal static StudyResult RunHeadlines(CompiledModel model, EngineSettings settings, RunControl control) =>
        new Study(model, settings, control).Run(withFrequency: false);

    // A loss begins now and then only if load is lost neither never nor always.
    private static bool CanBegin(Estimate lolp) => lolp is { High: > 0, Low: < 1 };

    private StudyResult Run(bool withFrequency)
    {
        var findings = StudyServicesAndGrid(withFrequency);
        var result = new StudyResult
        {
            Name = _scenario.Model.Source.Name,
            StepHours = _settings.Step.Hours,
            YearHours = _year.Hours,
            Services = findings.Services.Length > 0 ? findings.Services : null,
            Adequacy = ToAdequacy(findings, withFrequency),
            Sampling = findings.Sampling,
            Years = findings.Years,
        };
        if (_scenario.Model.Feeders is null)
        {
            return result;
        }

        var (indices, years) = new CustomerStudy(_scenario, _settings, _year).Run(_control);
        return result with
        {
            Distribution = indices,
            Sampling = indices.Sampling,
            Years = result.Years.Concat(years).ToDictionary(),
        };
    }

    private Findings StudyServicesAndGrid(bool withFrequency)
    {
        var exactServices = ExactResilience.TryProject(_scenario, _settings, steps: 1)?.ToArray<ResilienceMetrics>();
        AdequacyFigures? exactAdequacy = null;
        if (_instants is not null && _settings.Method != Method.Sample)
        {
            exactAdequacy = ExactAdequacy.Solve(_scenario, _instants, _settings, _control);
        }

        // No exact method gives the frequency of losses.
        var needsAdequacy = _instants is not null && exactAdequacy is null;
        var needsFrequency = withFrequency && exactAdequacy is not null && CanBegin(exactAdequacy.SystemLolp[0]);
        var needsLosses = needsAdequacy || needsFrequency;
        if (exactServices is not null && !needsLosses)
        {
            return new Findings(exactServices, exactAdequacy);
        }

        var schedule = needsLosses ? _instants!.Schedule : null;
        var sampler = new YearSampler(_scenario, _settings, _year, withServices: exactServices is null, schedule)
        {
            EstimatesAdequacy = needsAdequacy,
            ControlVariate = needsAdequacy ? FindControlVariate() : null,
        };
        var (sums, report) = sampler.Run(_control);
        var byYears = needsAdequacy ? sampler.Figures(sums, report.Samples) : null;
        var byStates = byYears is null ? null : ByStatesIfBetter(byYears, sums, report);
        return new Findings(exactServices ?? SampledServices(sums), exactAdequacy ?? byStates ?? byYears)
        {
            Losses = needsLosses ? sums : null,
            Sampling = report,
            Years = HeadlinesByYear(sums, withAdequacy: byYears is not null && byStates is null),
        };
    }

    private ResilienceMetrics[] SampledServices(YearSums sums) =>
        [.. sums.Services.Zip(_scenario.Model.Source.Services, (tally, service) => tally.Metrics(service.Id))];

    private Dictionary<Figure, List<double>> HeadlinesByYear(YearSums sums, bool withAdequacy)
    {
        Dictionary<Figure, List<double>> headlines = [];
        for (var service = 0; service < sums.Services.Length; service++)
        {
            var id = _scenario.Model.Source.Services[service].Id;
            headlines.Add(new Figure(Figure.R, id), sums.RByYear[service]);
            headlines.Add(new Figure(Figure.RMop, id), sums.RMopByYear[service]);
        }

        if (withAdequacy)
        {
            headlines.Add(Figure.OfSystem(Figure.Lole), sums.SystemHoursByYear);
            headlines.Add(Figure.OfSystem(Figure.Eens), sums.SystemEnergyByYear);
        }

        return headlines;
    }

    // Years can seem precise on frequent small losses and never meet a rare large one. A few sampled states show
    // whether they did. Returns null if the figures of the years are to be kept.
    private AdequacyFigures? ByStatesIfBetter(AdequacyFigures byYears, YearSums sums, SamplingReport report)
    {
        if (report.StoppedBy != StopReason.Precision || !Departures.CanFactorise(_scenario))
        {
            return null;
        }

        if (YearSampler.LossesAreRare(sums, report.Samples))
        {
            var byStates = SampleStates(Precision.OfStudy);
            return byStates.SystemLolp[0].Error() <= byYears.SystemLolp[0].Error() ? byStates : null;
        }

        var check = SampleStates(Precision.OfCheck);
        var yearsMissedSome = check.SystemEnergyMwh.Low > byYears.SystemEnergyMwh.High;
        return yearsMissedSome ? SampleStates(Precision.OfStudy) : null;
    }

    private AdequacyFigures SampleStates(Precision precision) =>
        AdequacyEstimator.Run(_scenario, _instants!, precision, _settings, _control).Figures;

    private AdequacyFigures? FindControlVariate()
    {
        // Where the network cannot matter, sampling is left plain, so that it stays an independent check on Lz.
        if (
            !Curtailer.NetworkCanMatter(_scenario, _instants!.Schedule)
            || PathNeeds.AgainstExactAdequacy(_scenario) is not null
        )
        {
            return null;
        }

        var copperPlate = _scenario.OnCopperPlate();
        var effort = Effort.For(_scenario, _instants, new EngineSettings(), _control);
        return ExactAdequacy.Try(() => LzEngine.Solve(copperPlate, _instants, effort), ToleranceOfControlVariate);
    }

    private LongRunAdequacy? ToAdequacy(Findings findings, bool withFrequency)
    {
        if (findings.Adequacy is not { } figures)
        {
            return null;
        }

        if (_scenario.Unsolved.WereMet)
        {
            var atUpperBounds = new Study(_scenario.Model, _settings, _control, takesUpperBounds: true);
            figures = figures.UpTo(atUpperBounds.StudyServicesAndGrid(withFrequency: false).Adequacy!);
        }

        var loads = _scenario.Model.Source.Grid.Loads;
        LossIndices IndicesOf(int subject)
        {
            var lolp = figures.Lolp[subject][0];
            var neverBegins = lolp is { High: 0 } or { Low: 1 };
            return new LossIndices
            {
                Id = subject < loads.Count ? loads[subject].Id : null,
                Lolp = lolp,
                LoleHoursPerYear = lolp.Times(_year.Hours),
                EensMwhPerYear = figures.EnergyMwh[subject],
                LolfPerYear = withFrequency && neverBegins ? Estimate.Exact(0) : findings.Frequency(subject),
                LoldHours = findings.MeanDuration(subject),
            };
        }

        return new LongRunAdequacy(IndicesOf(loads.Count))
        {
            Method = figures.Method,
            Detail = figures.Detail,
            Loads = [.. Enumerable.Range(0, loads.Count).Select(IndicesOf)],
        };
    }

    /// <summary>What one run found about services and the grid, with one bound on unsolved states.</summary>
    /// <param name="Adequacy">Null if the model has no grid with loads.</param>
    private sealed record Findings(ResilienceMetrics[] Services, AdequacyFigures? Adequacy)
    {
        /// <summary>The sums of the simulated years, if they measured lost load.</summary>
        public YearSums? Losses { get; init; }

        public SamplingReport? Sampling { get; init; }

        /// <inheritdoc cref="StudyResult.Years"/>
        public Dictionary<Figure, List<double>> Years { get; init; } = [];

        public Estimate? Frequency(int subject) => Losses?.Frequency(subject, Sampling!.Samples);

        public Estimate? MeanDuration(int subject) =>
            Losses?.Durations[subject] is { IsDefined: true } durations ? durations.Positive() : null;
    }
}
