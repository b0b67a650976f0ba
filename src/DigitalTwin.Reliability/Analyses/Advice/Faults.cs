namespace DigitalTwin.Reliability;

/// <summary>What is wrong in a state, and that state with nothing wrong. Immutable.</summary>
internal sealed class Faults
{
    public Faults(CompiledModel model, StartingState start)
    {
        var states = new InitialConditions(model, start).States;
        var usualStates = new InitialConditions(model, StartingState.Healthy).States;
        var degrading = CausesIfLatenciesMatter(model, start);
        List<int> faults = [];
        var conditions = new Dictionary<string, ComponentStart>(start.Components);
        foreach (var (index, component) in model.Components.Index())
        {
            var isOnBattery = conditions.GetValueOrDefault(component.Id)?.Readings.BatteryLeft is not null;
            if (IsDegraded(model, index, states, usualStates) || isOnBattery || degrading.Contains(component.Id))
            {
                faults.Add(index);
                conditions[component.Id] = Repaired(component, conditions.GetValueOrDefault(component.Id) ?? new());
            }
        }

        Components = [.. faults];
        Healthy = start with { Components = conditions };
    }

    /// <summary>The faulty components, in the model's order.</summary>
    public int[] Components { get; }

    /// <summary>The state with every fault repaired. Demand and weather stay as they are.</summary>
    public StartingState Healthy { get; }

    /// <summary>A component's condition after its repair. Only readings that show no fault are kept.</summary>
    public static ComponentStart Repaired(Component component, ComponentStart known)
    {
        var readings = known.Readings with { Latency = null, UnitsDown = null, BatteryLeft = null };
        if (component is Generator { Output.Chain: { } chain })
        {
            readings = readings with { Power = null, State = chain.States.MaxBy(state => state.Level)!.Id };
        }

        return new ComponentStart { Readings = readings };
    }

    // Down, corrupt, in a slow spell, short of some units, or derated. A unit that the model starts below its
    // best, such as a turbine in a moderate wind, has nothing to repair until it falls lower than that.
    private static bool IsDegraded(CompiledModel model, int component, int[] states, int[] usualStates)
    {
        if (model.Components[component] is not Generator)
        {
            // It is no fault for a branch to be out if it is normally open.
            return states[component] != Mode.Up && model.Components[component] is not Branch { Open: true };
        }

        bool IsBelowUsual(int variable)
        {
            var levels = variable == LevelVariables.Absent ? [] : model.Variables.All[variable].Levels;
            return levels.Length > 0 && levels[states[variable]] < levels[usualStates[variable]];
        }

        var own = model.Variables.LevelVariablesOf(component);
        return states[component] != Mode.Up || IsBelowUsual(own.Units) || IsBelowUsual(own.Level);
    }

    // A measured latency is a fault only where it degrades a service, so the causes of degradation must be found.
    private static HashSet<string> CausesIfLatenciesMatter(CompiledModel model, StartingState start)
    {
        var hasLatencies = start.Components.Values.Any(known => known.Readings.Latency is not null);
        if (!model.LatencyMatters || !hasLatencies)
        {
            return [];
        }

        var causes = new Assessment(model, start).Explain().SelectMany(service => service.Causes);
        return [.. causes.Where(start.Components.ContainsKey)];
    }
}
