namespace DigitalTwin.Dashboard.Drawing;

/// <summary>What the diagram lights up when a viewer picks a service or an entry of the N-1 list.</summary>
/// <param name="Caption">Says what is lit, or why nothing is.</param>
/// <param name="Lit">The indices of the components.</param>
internal sealed record Highlight(string Caption, IReadOnlySet<int> Lit, IReadOnlyList<Callout> Callouts)
{
    private const string CssClass = "lit";
    private const string SupposedClass = "supposed";
    private const int MostCalloutsOfKind = 4;

    /// <summary>
    /// A service's hosts, the nodes that they must hear and the paths that now lead there, with the same for every
    /// service on which it depends.
    /// </summary>
    public static Highlight OfService(Snapshot snapshot, string id)
    {
        var model = snapshot.Model;
        var services = model.Source.Services.ToDictionary(service => service.Id);
        if (!services.TryGetValue(id, out var picked))
        {
            return Nothing($"There is no service “{id}”. {Spelling.Suggest(id, services.Keys, "")}");
        }

        List<Service> needed = [picked];
        for (var next = 0; next < needed.Count; next++)
        {
            needed.AddRange([.. needed[next].DependsOn.Select(other => services[other]).Except(needed)]);
        }

        var state = Incident.Of(snapshot).State;
        HashSet<int> lit = [.. needed.SelectMany(service => PartsOf(service, model, state))];
        var others = needed.Skip(1).Select(service => service.Name ?? service.Id);
        var through = needed.Count > 1 ? $", also through {Words.List(others)}" : "";
        var hosts = picked.Hosts.Select(host => new Callout(model.IndexOf(host), $"host {host}", CssClass));
        return new Highlight($"What {picked.Name ?? id} depends on{through}.", lit, [.. hosts]);
    }

    /// <summary>
    /// One further failure, the present faults that make it matter, what it would cut off, and what would take over.
    /// </summary>
    public static Highlight OfFailure(Snapshot snapshot, string id)
    {
        var model = snapshot.Model;
        var index = model.IndexOf(id);
        if (index < 0)
        {
            var ids = model.Components.Select(component => component.Id);
            return Nothing($"There is no component “{id}”. {Spelling.Suggest(id, ids, "")}");
        }

        var failure = model.Components[index].Id;
        var entry = snapshot.Contingencies?.Failures.FirstOrDefault(other => other.Component == failure);
        var now = Incident.Of(snapshot);
        var after = Incident.After(snapshot, failure);
        var all = Enumerable.Range(0, model.Components.Count);
        int[] failing = [.. all.Where(other => now.State.Works(other) && !after.State.Works(other))];
        int[] cutOff = [.. after.CutOff.Except(now.CutOff)];
        int[] loads = [.. (entry?.Loads ?? []).Select(model.IndexOf)];
        var causes = (entry?.Causes ?? []).Select(model.IndexOf);
        var shifted = after.Shifts.Where(shift => shift.From == failure).Select(shift => model.IndexOf(shift.Branch));

        IEnumerable<Callout> Call(int[] components, string fate, string cssClass = CssClass) =>
            components
                .Take(MostCalloutsOfKind)
                .Select(other => new Callout(other, $"{model.Components[other].Id} {fate}", cssClass));

        return new Highlight(
            $"If {failure} fails: {Consequences(snapshot, entry, cutOff.Length)}.",
            new HashSet<int>([
                index,
                .. failing,
                .. cutOff,
                .. loads,
                .. causes,
                .. shifted,
                .. after.Detours.Except(now.Detours),
            ]),
            [
                .. Call(failing, "supposed down", SupposedClass),
                .. Call(loads, "would lose load"),
                .. Call(cutOff, "would be cut off"),
            ]
        );
    }

    private static Highlight Nothing(string why) => new(why, new HashSet<int>(), []);

    // A node that is cut off has no path now. Its usual one shows where the fault lies.
    private static IEnumerable<int> PartsOf(Service service, CompiledModel model, NetworkState state)
    {
        int[] hosts = [.. service.Hosts.Select(model.IndexOf)];
        var present = new IctPaths(model, hosts, state.Works);
        var usual = new IctPaths(model, hosts, works: _ => true);
        IEnumerable<int> PathFrom(int node) => present.Reaches(node) ? present.PathFrom(node) : usual.PathFrom(node);

        int[] nodes = [.. service.FieldNodes.Select(model.IndexOf)];
        return hosts.Concat(nodes).Concat(nodes.SelectMany(PathFrom));
    }

    private static string Consequences(Snapshot snapshot, Contingency? entry, int cutOffCount)
    {
        List<string> consequences = [];
        if (entry?.ShedMw > 0)
        {
            consequences.Add($"{AdviceWords.Megawatts(entry.ShedMw)} would be lost");
        }

        foreach (var move in entry?.Worsens ?? [])
        {
            var name = snapshot.Services.First(service => service.Id == move.Service).Name;
            consequences.Add(move.To == ServiceState.Failed ? $"{name} would fail" : $"{name} would be limited");
        }

        if (cutOffCount > 0)
        {
            consequences.Add($"{Words.Count(cutOffCount, "device")} would be cut off");
        }

        var isListCurrent = snapshot.Contingencies?.Revision == snapshot.Revision;
        if (consequences.Count > 0)
        {
            var delay = entry?.AfterHours is { } hours ? $", after {Words.Span(TimeSpan.FromHours(hours))}" : "";
            var note = isListCurrent ? "" : " (updating)";
            return Words.List(consequences) + delay + note;
        }

        return isListCurrent ? "the N-1 list has no harm from it" : "the N-1 list is being worked out";
    }
}
