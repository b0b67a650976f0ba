namespace DigitalTwin.Reliability;

/// <summary>
/// Chooses a method for each part of one projection. Services are enumerated, or else sampled by paths. Lost load is
/// found by an exact method, or else by sampling states, or else on the same paths as the services.
/// </summary>
internal sealed class ProjectionRun(Scenario scenario, EngineSettings settings, RunControl control)
{
    private readonly LoadSchedule? _schedule = scenario.HasLoads
        ? new LoadSchedule(scenario, settings.Horizon.Hours)
        : null;
    private readonly bool _hasPlan = scenario.Planned.Count > 0;

    // Null until some method has projected the services.
    private ServiceProjection[]? _services;

    // The report that stands for all sampling so far. Null while there was none.
    private SamplingReport? _report;

    private Instants Instants =>
        field ??= Instants.ForProjection(scenario, _schedule!, settings.Step.Hours, settings.CountSteps());

    public Projection Run()
    {
        _services = _hasPlan ? null : ExactResilience.TryProject(scenario, settings, settings.CountSteps());
        var figures = _schedule is null ? null : FindAdequacy(scenario);
        SampleServicesIfUnknown();
        if (figures is not null && scenario.Unsolved.WereMet)
        {
            figures = figures.UpTo(FindAdequacy(scenario.WithUpperBounds()));
        }

        if (scenario.Model.Feeders is null)
        {
            return Assemble(figures?.ToProjection(scenario.Model.Source, settings.Step.Hours), _report);
        }

        var (customers, customersReport) = new CustomerProjector(scenario, settings).Run(control);
        return Assemble(customers, ReportToShow(customersReport, _report));
    }

    // A report of a part that was cut short must not hide behind that of one which was not.
    private static SamplingReport ReportToShow(SamplingReport usual, SamplingReport? other)
    {
        var wasCutShort = other?.StoppedBy is StopReason.Budget or StopReason.Interrupted;
        return wasCutShort && other!.StoppedBy >= usual.StoppedBy ? other : usual;
    }

    private static ServiceProjection WithoutResilience(ServiceProjection service)
    {
        var zero = Estimate.Exact(0);
        return service with
        {
            R = zero,
            E = 0,
            WithoutRobustness = service.WithoutRobustness is { } disturbed ? disturbed with { R = zero } : null,
            Note = Recovery.NeverRecovers,
        };
    }

    private void AddReport(SamplingReport report) => _report = _report is null ? report : ReportToShow(_report, report);

    // The bounded scenario is this run's own, or the same with unsolved states at their upper bound.
    private AdequacyFigures FindAdequacy(Scenario bounded)
    {
        var exact = settings.Method == Method.Sample ? null : ExactAdequacy.Solve(bounded, Instants, settings, control);
        if (exact is not null)
        {
            return exact;
        }

        return CanSampleStates(bounded) ? SampleStates(bounded) : SamplePaths(bounded);
    }

    // A number of samples that was asked for is a number of paths.
    private bool CanSampleStates(Scenario sampled) =>
        settings.Samples is null && !_hasPlan && Departures.CanFactorise(sampled);

    private AdequacyFigures FindControlVariate(Scenario endless)
    {
        var (figures, report) = AdequacyEstimator.Run(endless, Instants, Precision.OfPart, settings, control);
        if (report.StoppedBy is StopReason.Budget or StopReason.Interrupted)
        {
            AddReport(report);
        }

        return figures;
    }

    private AdequacyFigures SampleStates(Scenario bounded)
    {
        // The services come first, so that an interim projection can show them.
        SampleServicesIfUnknown();
        var showsInterim = control.Interim is not null && !bounded.Unsolved.TakesUpperBound;
        var (figures, report) = AdequacyEstimator.Run(
            bounded,
            Instants,
            Precision.OfProjection,
            settings,
            control,
            showsInterim ? ShowInterim : null
        );
        AddReport(report);
        return figures;
    }

    private void ShowInterim(AdequacyFigures rough, SamplingReport soFar)
    {
        var adequacy = rough.ToProjection(scenario.Model.Source, settings.Step.Hours);
        control.Interim!(Assemble(adequacy, soFar));
    }

    private AdequacyFigures SamplePaths(Scenario bounded)
    {
        var endless = bounded.WithEndlessBackup();
        var hasControlVariate = bounded.HasBackup && CanSampleStates(endless);
        var sampler = new ProjectionSampler(bounded, settings, withServices: _services is null, _schedule)
        {
            WithEndlessBackup = hasControlVariate ? new(() => FindControlVariate(endless)) : null,
        };
        var sampled = sampler.Run(control);
        _services ??= sampled.Services;
        AddReport(sampled.Report);
        return sampled.Adequacy!;
    }

    private void SampleServicesIfUnknown()
    {
        if (_services is not null)
        {
            return;
        }

        var sampled = new ProjectionSampler(scenario, settings, withServices: true, schedule: null).Run(control);
        _services = sampled.Services;
        AddReport(sampled.Report);
    }

    private Projection Assemble(AdequacyProjection? adequacy, SamplingReport? sampling) =>
        new()
        {
            HorizonHours = settings.Horizon.Hours,
            StepHours = settings.Step.Hours,
            Services = _services is { Length: > 0 } ? WithPresentStates(_services) : null,
            Adequacy = adequacy,
            Sampling = sampling,
            WhySampled = sampling is null ? null : WhySampled(),
        };

    private string? WhySampled()
    {
        var ofAdequacy = scenario.HasLoads ? PathNeeds.AgainstExactAdequacy(scenario) : null;
        var ofServices = scenario.Model.Services.Length > 0 ? PathNeeds.OfServices(scenario) : null;
        var reason = ofAdequacy ?? ofServices;
        return reason is null ? null : $"No exact method gives all figures, because {reason}.";
    }

    private ServiceProjection[] WithPresentStates(ServiceProjection[] services)
    {
        var shown = PresentBackup.Of(scenario).Show(scenario);
        var present = new StructureFunction(scenario).Evaluate(shown).Services;
        var canRecover = Recovery.IsPossible(scenario);

        ServiceProjection Complete(ServiceProjection projection, int service)
        {
            var note = projection.R.Value == 0 ? Recovery.AlwaysFailed : null;
            var withState = projection with { State = present[service], Note = note };
            return canRecover[service] ? withState : WithoutResilience(withState);
        }

        return [.. services.Select(Complete)];
    }
}
