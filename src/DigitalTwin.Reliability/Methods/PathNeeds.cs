namespace DigitalTwin.Reliability;

/// <summary>Says when only paths can follow a scenario, and why.</summary>
/// <remarks>
/// The exact methods and the sampling of states rest on independent Markov chains with constant rates. Hazards change
/// the rates, crews tie repairs together, and neither a repair with memory nor stored energy is a Markov chain. Each
/// counts only where it acts on a component that can bear on the figure. Every reason is a clause that can follow
/// "because".
/// </remarks>
internal static class PathNeeds
{
    /// <summary>Why the services need paths, or null.</summary>
    public static string? OfServices(Scenario scenario)
    {
        var model = scenario.Model;
        bool Bears(int variable) => StructureFunction.Reads(model, variable);

        return Reason(scenario, OrAsGroup(model, Bears), countsMemory: true);
    }

    /// <summary>Why lost load needs paths, or null.</summary>
    public static string? OfAdequacy(Scenario scenario)
    {
        if (scenario.HasStorage)
        {
            return $"the storage '{scenario.Model.Source.Grid.Storage[0].Id}' can run empty";
        }

        // The share of time that a component is down depends on its mean repair time alone, unless couplings change it.
        var countsMemory = !scenario.IsLongRun || IndirectRates.For(scenario) is not null;
        return Reason(
            scenario,
            OrAsGroup(scenario.Model, variable => BearsOnLoad(scenario.Model, variable)),
            countsMemory
        );
    }

    /// <summary>Why neither the Lz transform nor enumeration can find lost load, or null.</summary>
    public static string? AgainstExactAdequacy(Scenario scenario)
    {
        var model = scenario.Model;
        var bears = OrAsGroup(model, variable => BearsOnLoad(model, variable));
        var groups = model.Risks.Groups.Where(bears);
        return OfAdequacy(scenario)
            ?? groups
                .Select(group => $"the members of the risk group '{model.Components[group].Id}' fail together")
                .FirstOrDefault();
    }

    // Without couplings, the ICT has no bearing on load.
    private static bool BearsOnLoad(CompiledModel model, int variable) =>
        variable >= model.Graph.Count || model.Couplings.Length > 0;

    private static Func<int, bool> OrAsGroup(CompiledModel model, Func<int, bool> bears)
    {
        bool BearsItself(int variable) => !model.Risks.IsGroup(variable) && bears(variable);

        return variable => BearsItself(variable) || model.Risks.MembersOf(variable).Any(BearsItself);
    }

    private static string? Reason(Scenario scenario, Func<int, bool> bears, bool countsMemory)
    {
        var model = scenario.Model;
        bool Matters(int variable) => scenario.IsRandom(variable) && bears(variable);

        if (Array.FindAll(scenario.BatteryNodes, bears.Invoke) is [var node, ..])
        {
            return $"'{model.Components[node].Id}' can run out of power";
        }

        foreach (var (hazard, _) in scenario.Hazards)
        {
            if (model.IndicesOf(hazard.Exposed).Any(Matters))
            {
                return $"the hazard '{hazard.Id}' changes rates";
            }
        }

        foreach (var (pool, served) in model.Source.Crews.Zip(model.Crews))
        {
            if (served.Count(scenario.IsRandom) > pool.Count && served.Any(Matters))
            {
                return $"repairs may wait for the crew '{pool.Id}'";
            }
        }

        // The chains that an indirect coupling ties together are solved without the groups above them.
        if (model.Risks.Exist && IndirectRates.For(scenario) is not null)
        {
            return "risk groups and indirect couplings act together";
        }

        var withMemory = scenario.RandomVariables.Where(variable =>
            countsMemory && scenario.HasMemory(variable) && bears(variable)
        );
        return withMemory
            .Select(variable => $"the repair of '{model.Components[variable].Id}' is not exponential")
            .FirstOrDefault();
    }
}
