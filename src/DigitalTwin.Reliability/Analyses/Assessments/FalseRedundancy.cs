namespace DigitalTwin.Reliability;

/// <summary>
/// Finds the risk groups that defeat a redundancy: a service survives each member's failure, but not the group's.
/// </summary>
internal static class FalseRedundancy
{
    /// <summary>One warning for each such group.</summary>
    public static IEnumerable<Diagnostic> Warnings(CompiledModel model)
    {
        if (!model.Risks.Exist)
        {
            yield break;
        }

        var scenario = new Scenario(model, StartingState.Healthy);
        var structure = new StructureFunction(scenario);
        CyberOutcome Without(int component)
        {
            int[] state = [.. scenario.Start];
            state[component] = Mode.Down;
            return structure.Evaluate(model.Risks.Show(state));
        }

        var healthy = structure.Evaluate(scenario.Start);
        foreach (var group in model.Risks.Groups)
        {
            var members = Array.FindAll(model.Risks.MembersOf(group), member => StructureFunction.Reads(model, member));
            string[] defeated = [.. Defeated(model, Without(group), [healthy, .. members.Select(Without)])];
            if (defeated.Length > 0)
            {
                var others = defeated.Length > 1 ? $" and {defeated.Length - 1} more" : "";
                var shared = model.Components[group];
                yield return new Diagnostic(
                    Severity.Warning,
                    shared.Location,
                    $"The redundant paths of {defeated[0]}{others} share the risk group '{shared.Id}', "
                        + "whose failure does what that of no single member does. "
                        + "Keep one path out of it, or accept the risk."
                );
            }
        }
    }

    private static IEnumerable<string> Defeated(CompiledModel model, CyberOutcome ofGroup, CyberOutcome[] ofSingles)
    {
        var services = Enumerable
            .Range(0, model.Services.Length)
            .Where(service => ofSingles.All(single => single.Services[service] < ofGroup.Services[service]))
            .Select(service => $"the service '{model.Source.Services[service].Id}'");
        var elements = ofGroup
            .TakenOut.Where(element => ofSingles.All(single => !single.TakenOut.Contains(element)))
            .Select(element => $"the control of '{model.Components[element].Id}'");
        return services.Concat(elements);
    }
}
