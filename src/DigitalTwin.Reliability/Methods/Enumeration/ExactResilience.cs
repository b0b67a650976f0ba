namespace DigitalTwin.Reliability;

/// <summary>Finds the transition probabilities of services exactly, from every state of a small model.</summary>
/// <remarks>
/// The probability that a service goes from state a to state b is the sum, over the system's states in which it is a,
/// of their probability times that of its being b one step later. The blocks are independent, so the system's step
/// matrix is the Kronecker product of theirs. It is never formed, but applied block by block. A state of the system is
/// numbered with one digit for each block, and the first block's digit is the lowest.
/// </remarks>
internal sealed class ExactResilience
{
    // The most states of the system that are examined.
    private const int MostStatesOfProjection = 1 << 14;
    private const int MostStatesOfStudy = 1 << 17;
    private const int MostStatesOfChosenMethod = 1 << 20;

    // A state counts as one up to these sizes of the problem, and in proportion beyond them.
    private const double UsualIctComponents = 100;
    private const double UsualServiceSteps = 500;

    private readonly Block[] _blocks;
    private readonly int _systemStates;

    // By service, then by state of the system.
    private readonly ServiceState[][] _serviceStates;

    private ExactResilience(Scenario scenario, Block[] blocks, int systemStates)
    {
        _blocks = blocks;
        _systemStates = systemStates;
        _serviceStates = [.. scenario.Model.Services.Select(_ => new ServiceState[systemStates])];
        var structure = new StructureFunction(scenario);
        int[] state = [.. scenario.Start];
        int[] shown = [.. scenario.Start];
        for (var index = 0; index < systemStates; index++)
        {
            var digits = index;
            foreach (var block in blocks)
            {
                block.Write(block.States[digits % block.States.Length], state);
                digits /= block.States.Length;
            }

            var services = structure.Evaluate(scenario.Model.Risks.Show(state, shown)).Services;
            for (var service = 0; service < services.Length; service++)
            {
                _serviceStates[service][index] = services[service];
            }
        }
    }

    /// <summary>The exact figures of every service, or null if the model has too many states or needs paths.</summary>
    /// <param name="steps">In the long run one is enough.</param>
    public static ServiceProjection[]? TryProject(Scenario scenario, EngineSettings settings, int steps)
    {
        if (scenario.Model.Services.Length > 0 && PathNeeds.OfServices(scenario) is not null)
        {
            return null;
        }

        var mostStates = MostStates(scenario, settings.Method, steps);
        var blocks = TryFindBlocks(scenario, mostStates);
        if (blocks is null)
        {
            return null;
        }

        var systemStates = blocks.Aggregate(1.0, (count, block) => count * block.States.Length);
        if (systemStates > mostStates)
        {
            return null;
        }

        var exact = new ExactResilience(scenario, blocks, (int)systemStates);
        return exact.Project(scenario.Model.Source, settings.Step.Hours, steps);
    }

    // Services that nothing can change have one state, and are exact even where sampling was asked for.
    private static double MostStates(Scenario scenario, Method method, int steps)
    {
        var usual = method switch
        {
            Method.Sample => 0,
            Method.Auto => scenario.IsLongRun ? MostStatesOfStudy : MostStatesOfProjection,
            _ => MostStatesOfChosenMethod,
        };
        var model = scenario.Model;
        var cost = Math.Max(model.Graph.Count / UsualIctComponents, steps * model.Services.Length / UsualServiceSteps);
        return Math.Max(1, usual / Math.Max(1, cost));
    }

    // The blocks that bear on any service. It gives up as soon as their states are seen to be too many.
    private static Block[]? TryFindBlocks(Scenario scenario, double mostStates)
    {
        var supports = new Supports(scenario);
        HashSet<int> relevant = [];
        for (var service = 0; service < scenario.Model.Services.Length; service++)
        {
            relevant.UnionWith(supports.OfService(service));
            relevant.UnionWith(GroupsThatServicesRead(scenario));
            if (Block.CountCombinations(scenario, relevant) > mostStates)
            {
                return null;
            }
        }

        try
        {
            return Block.Holding(scenario, relevant, supports);
        }
        catch (MethodNotValidException)
        {
            return null;
        }
    }

    // A member that never fails by itself is in no service's support, so the groups are not found from those.
    private static IEnumerable<int> GroupsThatServicesRead(Scenario scenario)
    {
        var model = scenario.Model;
        bool IsRead(int group) => model.Risks.MembersOf(group).Any(member => StructureFunction.Reads(model, member));

        return model.Risks.Groups.Where(group => scenario.IsRandom(group) && IsRead(group));
    }

    // Adds up a number for each state of the system by the state that a service has in it.
    private static double[] SumByServiceState(double[] values, ServiceState[] serviceStates)
    {
        var sums = new double[MetricTable.States];
        for (var index = 0; index < values.Length; index++)
        {
            sums[(int)serviceStates[index]] += values[index];
        }

        return sums;
    }

    private static StateProbabilities ProbabilitiesAt(double hours, double[] joint, ServiceState[] serviceStates)
    {
        var sums = SumByServiceState(joint, serviceStates);
        Estimate ChanceOf(ServiceState state) => Estimate.Exact(Math.Min(1, sums[(int)state]));
        return new StateProbabilities(
            hours,
            ChanceOf(ServiceState.Normal),
            ChanceOf(ServiceState.Limited),
            ChanceOf(ServiceState.Failed)
        );
    }

    // The distribution of the system's state is the product of the blocks'. It is built in place, one block at a time.
    private static void FillJointDistribution(double[] joint, double[][][] marginals, int step)
    {
        joint[0] = 1;
        var filled = 1;
        foreach (var marginal in marginals)
        {
            // Digit zero overwrites the entries that all digits read, so it comes last.
            for (var digit = marginal.Length - 1; digit >= 0; digit--)
            {
                for (var index = 0; index < filled; index++)
                {
                    joint[(digit * filled) + index] = joint[index] * marginal[digit][step];
                }
            }

            filled *= marginal.Length;
        }
    }

    private ServiceProjection[] Project(TwinModel model, double stepHours, int steps)
    {
        double[] hours = [.. Enumerable.Range(0, steps + 1).Select(step => step * stepHours)];
        var marginals = Array.ConvertAll(_blocks, block => block.Probabilities(hours));
        var curves = Array.ConvertAll(_serviceStates, _ => new StateProbabilities[steps + 1]);
        var joint = new double[_systemStates];

        // The distribution from which a transition starts, averaged over the steps. None starts at the horizon.
        var origin = new double[_systemStates];
        for (var step = 0; step <= steps; step++)
        {
            FillJointDistribution(joint, marginals, step);
            if (step < steps)
            {
                for (var index = 0; index < _systemStates; index++)
                {
                    origin[index] += joint[index] / steps;
                }
            }

            foreach (var (service, states) in _serviceStates.Index())
            {
                curves[service][step] = ProbabilitiesAt(hours[step], joint, states);
            }
        }

        var table = new MetricTable(model.Weights);
        var stepMatrices = Array.ConvertAll(_blocks, block => block.StepMatrix(stepHours));
        var projections = new ServiceProjection[_serviceStates.Length];
        foreach (var (service, states) in _serviceStates.Index())
        {
            var metrics = table.Exact(model.Services[service].Id, Transitions(states, origin, stepMatrices));
            projections[service] = new ServiceProjection(metrics) { Probabilities = curves[service] };
        }

        return projections;
    }

    private double[] Transitions(ServiceState[] serviceStates, double[] origin, double[][][] stepMatrices)
    {
        var transitions = new double[MetricTable.Transitions];
        foreach (var to in Enum.GetValues<ServiceState>())
        {
            var isThere = Array.ConvertAll(serviceStates, state => state == to ? 1.0 : 0);
            var chanceToArrive = ExpectedAfterOneStep(isThere, stepMatrices);
            var byOrigin = SumByServiceState(Vectors.Product(origin, chanceToArrive), serviceStates);
            foreach (var from in Enum.GetValues<ServiceState>())
            {
                transitions[MetricTable.Transition(from, to)] = byOrigin[(int)from];
            }
        }

        return transitions;
    }

    // For each state of the system: the mean, one step later, of a function of the state. The values are overwritten.
    private double[] ExpectedAfterOneStep(double[] values, double[][][] stepMatrices)
    {
        var next = new double[_systemStates];
        var stride = 1;
        foreach (var matrix in stepMatrices)
        {
            for (var index = 0; index < _systemStates; index++)
            {
                var digit = index / stride % matrix.Length;
                var sum = 0.0;
                for (var to = 0; to < matrix.Length; to++)
                {
                    sum += matrix[digit][to] * values[index + ((to - digit) * stride)];
                }

                next[index] = sum;
            }

            (values, next) = (next, values);
            stride *= matrix.Length;
        }

        return values;
    }
}
