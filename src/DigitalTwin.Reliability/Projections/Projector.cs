using DigitalTwin.Reliability.Curtailment;
using DigitalTwin.Reliability.Customers;
using DigitalTwin.Reliability.Enumeration;
using DigitalTwin.Reliability.Markov;
using DigitalTwin.Reliability.Sampling;
using DigitalTwin.Reliability.Spreading;
using DigitalTwin.Reliability.Structure;

namespace DigitalTwin.Reliability;

public static class Projector
{
    /// <summary>A pure function of its arguments, unless <paramref name="control"/> ends it early.</summary>
    /// <exception cref="InputException">The settings or the start do not fit the model, or the method asked for cannot be applied.</exception>
    public static Projection Project(CompiledModel model, StartingState start, EngineSettings settings, RunControl? control = null)
    {
        control ??= RunControl.Unlimited;
        var steps = settings.CountSteps();
        settings.CheckMethodFor(model);
        if (start.Planned.Count > 0)
        {
            settings = settings.Method is Method.Auto or Method.Sample
                ? settings with { Method = Method.Sample }
                : throw new InputException("Only sampling can follow planned outages. Use the method auto or sample.");
        }

        var scenario = new Scenario(model, start, settings.Network);
        var schedule = scenario.HasLoads ? new LoadSchedule(scenario, settings.Horizon.Hours) : null;
        var instants = schedule is null ? null : new Lazy<Instants>(() => Instants.ForProjection(scenario, schedule, settings.Step.Hours, steps));

        var services = start.Planned.Count > 0 ? null : ExactResilience.TryProject(scenario, settings, steps);
        var adequacy = instants is null || settings.Method == Method.Sample ? null : ExactAdequacy.Solve(scenario, instants.Value, settings, control);
        SamplingReport? report = null;
        Projection Assemble(AdequacyProjection? figures, SamplingReport? sampling) => new()
        {
            HorizonHours = settings.Horizon.Hours,
            StepHours = settings.Step.Hours,
            Services = services!.Length > 0 ? WithPresentStates(services, scenario) : null,
            Adequacy = figures,
            Sampling = sampling,
        };

        if (services is null || (schedule is not null && adequacy is null))
        {
            (var sampledServices, var sampledAdequacy, report) = new ProjectionSampler(
                scenario, settings, services is null, adequacy is null ? schedule : null).Run(control);
            services ??= sampledServices;
            if (sampledAdequacy is not null && report.StoppedBy == StopReason.Precision
                && start.Planned.Count == 0 && RareEventSampler.IsNeededFor(sampledAdequacy))
            {
                control.Interim?.Invoke(Assemble(sampledAdequacy.ToProjection(model.Source, settings.Step.Hours), report));
                sampledAdequacy = RareEventSampler.Sharpen(sampledAdequacy, scenario, instants!.Value, settings, control);
            }

            adequacy ??= sampledAdequacy;
        }

        var (customers, customersReport) = model.Feeders is null ? default : new CustomerProjector(scenario, settings).Run(control);
        return Assemble(adequacy?.ToProjection(model.Source, settings.Step.Hours) ?? customers,
            report?.StoppedBy > StopReason.Samples ? report : customersReport ?? report);
    }

    /// <summary>Projects from many states, each on one thread, and hands over the results in their order. An interrupt leaves out the rest.</summary>
    /// <exception cref="InputException">As for <see cref="Project"/>.</exception>
    public static void ProjectEach(CompiledModel model,
        IReadOnlyList<StartingState> starts, EngineSettings settings, Action<Projection> take, CancellationToken interrupt = default)
    {
        var (single, control) = (settings with { Threads = 1, Workers = null }, new RunControl { Interrupt = interrupt });
        var spread = new Spread<Projection>(model, place => new Job(JobKind.Projection, starts[(int)place], single), ExactJson.Read<Projection>);
        new BatchRunner<Projection>(1, settings with { Samples = starts.Count }, control) { Spread = starts.Count > 0 ? spread : null }.Run(
            () => (place, _) => Project(model, starts[(int)place], single, control),
            (projection, _) =>
            {
                take(projection);
                return false;
            });
    }

    // The coefficient e of eq. 5 asks for recovery after absorption. A sample may lack one by chance, so the model decides.
    private static ServiceProjection[] WithPresentStates(ServiceProjection[] services, Scenario scenario)
    {
        var structure = new StructureFunction(scenario);
        var present = structure.Evaluate(scenario.Start).Services;
        var repaired = structure.Evaluate(
            [.. scenario.Start.Select((state, variable) =>
                StructureFunction.Reads(scenario.Model, variable) && scenario.IsRandom(variable) ? Mode.Up : state)]).Services;
        var zero = Estimate.Exact(0);
        return
        [
            .. services.Select((service, i) => present[i] == ServiceState.Limited && repaired[i] != ServiceState.Normal
                ? service with
                {
                    State = present[i],
                    R = zero,
                    WithoutRobustness = service.WithoutRobustness is { } rest ? rest with { R = zero } : null,
                    Note = "R is 0 because the service is limited and no repair in the model restores it.",
                }
                : service with { State = present[i] }),
        ];
    }
}
