using DigitalTwin.Model.Input;

namespace DigitalTwin.Model.Reading;

/// <summary>Checks the risk groups, hazards, crews and repair times of a model in which every id is known.</summary>
internal static class RiskChecks
{
    public static void Run(TwinModel model, DiagnosticBag diagnostics)
    {
        Component[] components = [.. model.Components];
        CheckGroups(model, diagnostics);
        CheckCrews(model, components, diagnostics);
        foreach (var hazard in model.Hazards)
        {
            WarnOfUnaffected(
                [.. hazard.Exposed.Among(components)],
                $"hazard '{hazard.Id}'",
                hazard.Location,
                diagnostics
            );
        }

        foreach (var component in components.Where(component => component.Outage.Repair is not null))
        {
            CheckRepair(component, diagnostics);
        }
    }

    private static void CheckGroups(TwinModel model, DiagnosticBag diagnostics)
    {
        var nesting = model.RiskGroups.Select(group => new Dependent(group.Id, group.Members, group.Location));
        DependencyCycles.Report([.. nesting], key: "members", diagnostics);

        var winds = model.Grid.Winds.Select(wind => wind.Id).ToHashSet();
        foreach (var group in model.RiskGroups)
        {
            foreach (var wind in group.Members.Where(winds.Contains))
            {
                diagnostics.Error(
                    group.Location,
                    $"The risk group '{group.Id}' cannot take down the wind '{wind}'. Name its generators instead."
                );
            }
        }
    }

    private static void CheckCrews(TwinModel model, Component[] components, DiagnosticBag diagnostics)
    {
        Dictionary<string, CrewPool> poolOf = [];
        foreach (var pool in model.Crews)
        {
            Component[] served = [.. pool.Served.Among(components)];
            if (Array.Find(served, component => poolOf.ContainsKey(component.Id)) is { } twice)
            {
                diagnostics.Error(
                    pool.Location,
                    $"Both the crews '{poolOf[twice.Id].Id}' and '{pool.Id}' repair '{twice.Id}'. "
                        + "Leave it to one of them."
                );
            }

            foreach (var component in served)
            {
                poolOf[component.Id] = pool;
            }

            WarnOfUnaffected(served, $"crew '{pool.Id}'", pool.Location, diagnostics);
        }
    }

    private static void WarnOfUnaffected(
        Component[] set,
        string subject,
        SourceLocation location,
        DiagnosticBag diagnostics
    )
    {
        if (set.Length == 0)
        {
            diagnostics.Warn(
                location,
                $"The {subject} has no component, as the model has none of its 'kinds'. Check them."
            );
        }
        else if (Array.Find(set, HasLevels) is { } multiState)
        {
            diagnostics.Warn(
                location,
                $"The {subject} has no effect on the units or states of '{multiState.Id}' and its like. "
                    + "List units one by one, each with 'mttf' and 'mttr'."
            );
        }
    }

    private static bool HasLevels(Component component) =>
        component is Wind or Generator { Units: > 1 } or Generator { Output: not null };

    private static void CheckRepair(Component component, DiagnosticBag diagnostics)
    {
        var subject = $"The {component.Kind.Word()} '{component.Id}'";
        if (component.Outage.Mttr is null)
        {
            diagnostics.Error(component.Location, $"{subject} has 'repair' but no 'mttr', which is its mean. Add one.");
        }
        else if (component is Generator { Units: > 1 })
        {
            diagnostics.Warn(
                component.Location,
                $"{subject} has several units, whose repairs stay exponential. "
                    + "List them one by one for 'repair' to apply."
            );
        }
    }
}
