using DigitalTwin.Model.Input;

namespace DigitalTwin.Model.Reading;

/// <summary>An entry that names others of its list, such as a service or a risk group.</summary>
/// <param name="Names">Their ids. One that is not in the list is ignored.</param>
internal sealed record Dependent(string Id, IReadOnlyList<string> Names, SourceLocation Location);

/// <summary>Reports entries that depend on each other in a cycle.</summary>
/// <remarks>
/// A depth-first search keeps the path from its root to the present entry. A dependency that is already on that path
/// closes a cycle. The path is a list and not the call stack, so a very long line of entries cannot overflow it.
/// </remarks>
internal static class DependencyCycles
{
    public static void Report(IReadOnlyList<Service> services, DiagnosticBag diagnostics) =>
        Report(
            [.. services.Select(service => new Dependent(service.Id, service.DependsOn, service.Location))],
            key: "dependsOn",
            diagnostics
        );

    /// <param name="key">The key under which an entry names the others.</param>
    public static void Report(IReadOnlyList<Dependent> entries, string key, DiagnosticBag diagnostics)
    {
        var entriesById = entries.DistinctBy(entry => entry.Id).ToDictionary(entry => entry.Id);
        HashSet<string> visited = [];
        foreach (var root in entries)
        {
            if (visited.Add(root.Id))
            {
                SearchFrom(root, entriesById, visited, key, diagnostics);
            }
        }
    }

    private static void SearchFrom(
        Dependent root,
        Dictionary<string, Dependent> entriesById,
        HashSet<string> visited,
        string key,
        DiagnosticBag diagnostics
    )
    {
        List<Step> path = [new Step(root)];
        while (path.Count > 0)
        {
            var current = path[^1];
            if (!current.PendingDependencies.TryDequeue(out var nextId))
            {
                path.RemoveAt(path.Count - 1);
                continue;
            }

            var cycleStart = path.FindIndex(step => step.Entry.Id == nextId);
            if (cycleStart >= 0)
            {
                var cycle = path[cycleStart..].Select(step => step.Entry.Id).Append(nextId);
                diagnostics.Error(
                    current.Entry.Location,
                    $"Dependency cycle: {string.Join(" -> ", cycle)}. Remove one of these from '{key}'."
                );
            }
            else if (entriesById.TryGetValue(nextId, out var dependency) && visited.Add(nextId))
            {
                path.Add(new Step(dependency));
            }
        }
    }

    /// <summary>An entry on the path, with the ids of its dependencies that are still to be followed.</summary>
    private sealed record Step(Dependent Entry)
    {
        public Queue<string> PendingDependencies { get; } = new(Entry.Names);
    }
}
