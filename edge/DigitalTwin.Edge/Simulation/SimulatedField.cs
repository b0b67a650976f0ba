using DigitalTwin.Edge.Reporting;

namespace DigitalTwin.Edge.Simulation;

/// <summary>The true state of a simulated component, which an agent may or may not be able to see.</summary>
internal enum Condition
{
    Up,
    Slow,
    Corrupt,
    Down,
}

/// <summary>
/// Stands in for real devices and the agents that probe them. Like a real agent, a simulated one finds "down" whatever
/// it cannot reach, and the members of a risk group that is down. Threads may share it.
/// </summary>
internal sealed class SimulatedField
{
    /// <summary>The latency that slowness adds to a component for which the model gives no slow mode.</summary>
    private const double UsualSlowdownMs = 120;

    /// <summary>Rounding to this many decimals hides the noise of converting a latency from hours.</summary>
    private const int LatencyDecimals = 6;

    private const int SpoolBytes = 1024 * 1024;

    private readonly Lock _gate = new();
    private readonly string _site;
    private readonly Component[] _components;
    private readonly Dictionary<string, int> _indices;
    private readonly Condition[] _conditions;
    private readonly IctGraph _graph;
    private readonly IReadOnlyDictionary<Agent, int[]> _watched;
    private readonly Dictionary<Agent, Reporter> _reporters = [];

    /// <summary>Starts with everything up. A model without agents is given one that sees everything.</summary>
    public SimulatedField(TwinModel model)
    {
        if (model.Agents.Count == 0)
        {
            model = model with { Agents = [new Agent("simulator", At: null, Agent.DefaultHeartbeat)] };
        }

        _site = model.Site;
        _components = [.. model.Components];
        _indices = _components.Index().ToDictionary(entry => entry.Item.Id, entry => entry.Index);
        _conditions = new Condition[_components.Length];
        _graph = new IctGraph(model.Ict);
        _watched = AgentShares.Of(model);
    }

    /// <summary>The agents that have something to watch.</summary>
    public IEnumerable<Agent> Agents => _watched.Keys.Where(agent => _watched[agent].Length > 0);

    /// <summary>The true state of the component with this id.</summary>
    public Condition this[string id] => _conditions[_indices[id]];

    /// <summary>Changes a component's state. Each running agent then reports what it sees of the change.</summary>
    public void Set(string id, Condition condition)
    {
        lock (_gate)
        {
            _conditions[_indices[id]] = condition;
            foreach (var (agent, reporter) in _reporters)
            {
                reporter.Update(Reports(agent));
            }
        }
    }

    /// <summary>What an agent finds at present, for each component that it watches.</summary>
    public IReadOnlyList<HealthReport> Reports(Agent agent)
    {
        var conditions = WithFailedGroups();
        var isCutOff = FindCutOff(agent, conditions);
        return Array.ConvertAll(_watched[agent], index =>
            Report(_components[index], isCutOff[index] ? Condition.Down : conditions[index])
        );
    }

    /// <summary>Runs every agent until it is stopped, each with its own connection to the broker.</summary>
    public Task PublishAsync(BrokerAddress broker, Action<string> log, CancellationToken stop) =>
        TaskGroup.RunAsync(Agents.Select(agent => AgentRunner(agent, broker, log)), stop);

    private static HealthReport Report(Component component, Condition seen)
    {
        if (seen == Condition.Down)
        {
            return new HealthReport(component.Id, ReportStatus.Down);
        }

        if (seen == Condition.Corrupt)
        {
            return new HealthReport(component.Id, ReportStatus.Corrupt);
        }

        return new HealthReport(component.Id, ReportStatus.Up)
        {
            LatencyMs = component is IctComponent ict ? Math.Round(LatencyMs(ict, seen), LatencyDecimals) : null,
            StateOfCharge = component is Storage storage ? storage.UsualMwh / storage.CapacityMwh : null,
        };
    }

    private static double LatencyMs(IctComponent component, Condition condition)
    {
        if (condition != Condition.Slow)
        {
            return component.Latency.Milliseconds;
        }

        return component.Slow?.Latency.Milliseconds ?? (component.Latency.Milliseconds + UsualSlowdownMs);
    }

    /// <summary>The conditions, with the members of each failed group down too. A member may be a group.</summary>
    private Condition[] WithFailedGroups()
    {
        Condition[] conditions = [.. _conditions];
        Stack<RiskGroup> failed = new(_components.OfType<RiskGroup>().Where(group => this[group.Id] == Condition.Down));
        while (failed.TryPop(out var group))
        {
            foreach (var member in group.Members.Select(id => _indices[id]))
            {
                conditions[member] = Condition.Down;
                if (_components[member] is RiskGroup inner)
                {
                    failed.Push(inner);
                }
            }
        }

        return conditions;
    }

    /// <summary>
    /// For each component, whether a fault hides it from an agent. What the agent could not reach over the modelled
    /// network even without faults, it is taken to learn of in some other way.
    /// </summary>
    private bool[] FindCutOff(Agent agent, Condition[] conditions)
    {
        var isCutOff = new bool[_components.Length];
        if (agent.At is null)
        {
            return isCutOff;
        }

        var origin = _indices[agent.At];
        var reachedNow = _graph.ReachedFrom(origin, blocked: index => conditions[index] == Condition.Down);
        var reachedWhenHealthy = _graph.ReachedFrom(origin, blocked: _ => false);

        // An agent at a router or switch is plugged into it, and reaches nothing while that is down.
        var isUnplugged = conditions[origin] == Condition.Down && _graph.Forwards(origin);
        for (var index = 0; index < _graph.Count; index++)
        {
            isCutOff[index] = reachedWhenHealthy[index] && (isUnplugged || !reachedNow[index]);
        }

        return isCutOff;
    }

    private Func<CancellationToken, Task> AgentRunner(Agent agent, BrokerAddress broker, Action<string> log) =>
        stop => RunAgentAsync(agent, broker, log, stop);

    private async Task RunAgentAsync(Agent agent, BrokerAddress broker, Action<string> log, CancellationToken stop)
    {
        using var spool = new Spool(folder: null, SpoolBytes, log);
        using var sent = new Spool(folder: null, SpoolBytes, log: _ => { });
        var identity = new AgentIdentity(_site, agent.Id, broker, agent.Heartbeat.ToTimeSpan());
        var reporter = new Reporter(identity, spool, sent, log);
        lock (_gate)
        {
            _reporters[agent] = reporter;
            reporter.Update(Reports(agent));
        }

        await reporter.RunAsync(stop);
    }
}
