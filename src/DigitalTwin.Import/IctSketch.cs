namespace DigitalTwin.Import;

/// <summary>A first guess at a grid's ICT network: a router and a sensor at each bus, fibre along the lines, and two servers.</summary>
internal static class IctSketch
{
    public static Draft Along(PowerGrid grid, SourceLocation at)
    {
        var draft = new Draft { Kinds = { ComponentKind.Router, ComponentKind.Sensor, ComponentKind.Server, ComponentKind.Link } };
        var routes = grid.Branches.Select(branch =>
            string.CompareOrdinal(branch.From, branch.To) < 0 ? (branch.From, branch.To) : (From: branch.To, To: branch.From)).Distinct().ToList();
        var neighbours = routes.Concat(routes.Select(route => (From: route.To, To: route.From))).ToLookup(route => route.From, route => route.To);
        var hubs = grid.Buses.OrderByDescending(bus => neighbours[bus].Count()).ToArray();

        // Parts of the grid that no line joins still report to the control centre.
        HashSet<string> reached = [];
        foreach (var first in hubs.Where(reached.Add))
        {
            routes.AddRange(first == hubs[0] ? [] : [(hubs[0], first)]);
            for (Stack<string> open = new([first]); open.TryPop(out var bus);)
            {
                neighbours[bus].Where(reached.Add).ToList().ForEach(open.Push);
            }
        }

        void Hang(string id, string kind, string bus)
        {
            draft.Add("ict.nodes", at, ("id", id), ("kind", kind));
            draft.Add("ict.links", at, ("id", $"{id}-drop"), ("from", $"router-{bus}"), ("to", id), ("mttf", "never"));
        }

        ListNode List(IEnumerable<string> items) => new(at, [.. items.Select(item => new ScalarNode(at, item))]);
        Hang("ems-1", "server", hubs[0]);
        Hang("ems-2", "server", hubs[Math.Min(1, hubs.Length - 1)]);
        foreach (var bus in grid.Buses)
        {
            draft.Add("ict.nodes", at, ("id", $"router-{bus}"), ("kind", "router"));
            Hang($"rtu-{bus}", "sensor", bus);
        }

        routes.ForEach(route =>
            draft.Add("ict.links", at, ("id", $"fibre-{route.From}~{route.To}"), ("from", $"router-{route.From}"), ("to", $"router-{route.To}")));
        var sensors = new ListNode(at,
            [.. grid.Buses.Select(bus => Draft.Map(at, ("node", $"rtu-{bus}"), ("bus", bus), ("measures", List(["injection", "flows"]))))]);
        draft.Add("services", at, ("id", "estimation"), ("name", "State estimation"),
            ("kind", "state-estimation"), ("hosts", List(["ems-1", "ems-2"])), ("sensors", sensors));
        draft.Add("agents", at, ("id", "control-room"), ("at", "ems-1"));
        draft.Note("This network is a guess. Correct it to match yours, give nodes an 'address' for the agent to probe, and add 'couplings' where a unit depends on ICT.");
        return draft;
    }
}
