namespace DigitalTwin.Reliability;

/// <summary>Says what the next hours hold for services and supply, from a state of the system.</summary>
public static class Projector
{
    /// <summary>
    /// Projects from one state. The result is a pure function of the arguments, unless <paramref name="control"/> ends
    /// the run early.
    /// </summary>
    /// <exception cref="InputException">
    /// The settings or the start do not fit the model, or the method asked for cannot be applied.
    /// </exception>
    public static Projection Project(
        CompiledModel model,
        StartingState start,
        EngineSettings settings,
        RunControl? control = null
    )
    {
        // Counting the steps rejects a bad horizon before any work is done.
        settings.CountSteps();
        settings.CheckMethodFor(model);
        if (start.Planned.Count > 0)
        {
            if (settings.Method is not (Method.Auto or Method.Sample))
            {
                throw new InputException("Only sampling can follow planned outages. Use the method auto or sample.");
            }

            settings = settings with { Method = Method.Sample };
        }

        var scenario = new Scenario(model, start, settings.Network);
        return new ProjectionRun(scenario, settings, control ?? RunControl.Unlimited).Run();
    }

    /// <summary>Projects from many states at once, each on one thread.</summary>
    /// <param name="take">Is given the results one at a time and in their order, from any thread.</param>
    /// <param name="interrupt">Leaves out the states that have not been handed over yet.</param>
    /// <exception cref="InputException">As for <see cref="Project"/>.</exception>
    public static void ProjectEach(
        CompiledModel model,
        IReadOnlyList<StartingState> starts,
        EngineSettings settings,
        Action<Projection> take,
        CancellationToken interrupt = default
    )
    {
        // Each projection is a batch of one sample, whose number is the index of its start.
        var onOneThread = settings with { Threads = 1, Workers = null };
        var control = new RunControl { Interrupt = interrupt };
        Job JobAt(long index) => new(JobKind.Projection, starts[(int)index], onOneThread);
        Batch<Projection> CreateWorker() => (index, _) => Project(model, starts[(int)index], onOneThread, control);
        bool HandOver(Projection projection, long countSoFar)
        {
            take(projection);
            return false;
        }

        var runner = new BatchRunner<Projection>(batchSize: 1, settings with { Samples = starts.Count }, control)
        {
            Remote = starts.Count > 0 ? new RemoteBatches<Projection>(model, JobAt, ExactJson.Read<Projection>) : null,
        };
        runner.Run(CreateWorker, HandOver);
    }
}
