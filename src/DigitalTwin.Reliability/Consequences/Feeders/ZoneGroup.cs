namespace DigitalTwin.Reliability;

/// <summary>A supply at a node of a group. Its rating is infinite if it has none.</summary>
internal readonly record struct GroupSupply(int Node, double RatingMw);

/// <summary>An entry of <see cref="FeederNetwork.Units"/> at a node of a group.</summary>
internal readonly record struct GroupUnit(int Unit, int Node);

/// <summary>An entry of <see cref="FeederNetwork.Stores"/> at a node of a group.</summary>
internal readonly record struct GroupStore(int Store, int Node);

/// <summary>An entry of <see cref="FeederNetwork.Loads"/> at a node of a group.</summary>
/// <param name="IsFirm">It cannot be shed in part.</param>
internal readonly record struct GroupLoad(int Load, int Node, bool IsFirm);

/// <summary>Zones that are connected and alive, and so are dispatched together. Immutable.</summary>
/// <remarks>
/// The dispatch sees a group as <i>nodes</i> joined by <i>lines</i>. A line is a closed switch that has a rating or
/// lies between two areas. Zones that other closed switches join form one node, which therefore lies in a single area.
/// </remarks>
internal sealed class ZoneGroup
{
    private const int Outside = -1;

    /// <param name="members">Its zones, in ascending order.</param>
    /// <param name="conducts">By switch: whether it is closed between two live zones.</param>
    /// <param name="parts">What works in the whole network.</param>
    public ZoneGroup(
        FeederNetwork network,
        OperatingMode mode,
        List<int> members,
        Func<int, bool> conducts,
        WorkingParts parts
    )
    {
        var zones = network.Zones;
        bool JoinsIntoNode(int switchIndex) =>
            conducts(switchIndex)
            && network.Switches[switchIndex].Part.Rating is null
            && !network.JoinsTwoAreas(switchIndex);

        var nodes = Connected(zones, members, JoinsIntoNode).ToArray();
        var nodeOf = NodeOfEachZone(nodes, zones.Count);
        Mode = mode;
        FirstZone = members[0];
        AreaOfNode = [.. nodes.Select(node => zones.AreaOfZone[node[0]])];

        var switches = Enumerable.Range(0, zones.Ends.Length);
        int[] conducting = [.. switches.Where(index => conducts(index) && nodeOf[zones.Ends[index].A] != Outside)];
        Lines = FindLines(network, conducting, nodeOf);

        GroupSupply PlaceSupply(Placed<Supply> supply) => new(nodeOf[supply.Zone], Limit(supply.Part.Rating));
        GroupUnit PlaceUnit(int unit) => new(unit, nodeOf[network.Units[unit].Zone]);
        GroupStore PlaceStore(int store) => new(store, nodeOf[network.Stores[store].Zone]);
        GroupLoad PlaceLoad(WorkingLoad load) => new(load.Load, nodeOf[network.Loads[load.Load].Zone], load.IsFirm);

        Supplies = [.. network.Supplies.Select(PlaceSupply).Where(supply => supply.Node != Outside)];
        Units = [.. parts.Units.Select(PlaceUnit).Where(unit => unit.Node != Outside)];
        Stores = [.. parts.Stores.Select(PlaceStore).Where(store => store.Node != Outside)];
        Loads = [.. parts.Loads.Select(PlaceLoad).Where(load => load.Node != Outside)];

        var ofLoads = Loads.Select(load => network.Loads[load.Load].Profile);
        var ofUnits = Units.Select(unit => network.Units[unit.Unit].Profile);
        Profiles = [.. ofLoads.Union(ofUnits).Where(profile => profile >= 0)];
        IsRated =
            Lines.Any(line => double.IsFinite(line.RatingMw))
            || Supplies.Any(supply => double.IsFinite(supply.RatingMw));
        Key = Fingerprint(members, conducting);
    }

    /// <summary>Equal for groups that have the same zones, mode, closed switches and working parts.</summary>
    public StateKey Key { get; }

    public OperatingMode Mode { get; }

    /// <summary>The lowest of its zones, by which it is followed from one configuration to the next.</summary>
    public int FirstZone { get; }

    /// <summary>By node: the area that it belongs to.</summary>
    public int[] AreaOfNode { get; }

    /// <summary>The switches between its nodes. A rating is infinite where there is none.</summary>
    public (int From, int To, double RatingMw)[] Lines { get; }

    public GroupSupply[] Supplies { get; }

    public GroupUnit[] Units { get; }

    public GroupStore[] Stores { get; }

    public GroupLoad[] Loads { get; }

    /// <summary>The profiles that its loads and units follow.</summary>
    public int[] Profiles { get; }

    /// <summary>Whether any line or supply has a rating, and so could be overloaded.</summary>
    public bool IsRated { get; }

    /// <summary>
    /// Each rated supply or line through which power comes in, with the nodes behind it, farthest from the supplies
    /// first. Every node is taken to be fed along the fewest lines from its nearest supply.
    /// </summary>
    public (double RatingMw, int[] Nodes)[] Bottlenecks => field ??= FindBottlenecks();

    /// <summary>Splits zones into the sets that conducting switches join. Each set is in ascending order.</summary>
    public static IEnumerable<List<int>> Connected(Zones zones, IEnumerable<int> members, Func<int, bool> conducts)
    {
        HashSet<int> seen = [];
        foreach (var first in members)
        {
            if (!seen.Add(first))
            {
                continue;
            }

            List<int> found = [first];
            for (var place = 0; place < found.Count; place++)
            {
                foreach (var (switchIndex, beyond) in zones.BorderSwitches[found[place]])
                {
                    if (conducts(switchIndex) && seen.Add(beyond))
                    {
                        found.Add(beyond);
                    }
                }
            }

            found.Sort();
            yield return found;
        }
    }

    /// <summary>False proves that the supplies, and each node's own fuelled units, can serve everything.</summary>
    /// <param name="demandMw">By entry of <see cref="FeederNetwork.Loads"/>.</param>
    public bool MayOverload(FeederNetwork network, Func<int, double> demandMw)
    {
        var needsMw = new double[AreaOfNode.Length];
        foreach (var load in Loads)
        {
            needsMw[load.Node] += demandMw(load.Load);
        }

        foreach (var member in Units)
        {
            var unit = network.Units[member.Unit];
            var isFuelled = unit.Profile < 0;
            if (isFuelled)
            {
                needsMw[member.Node] -= unit.Part.Capacity.Megawatts;
            }
        }

        double ImportMw(int[] nodes) => nodes.Sum(node => Math.Max(0, needsMw[node]));

        return Array.Exists(Bottlenecks, way => ImportMw(way.Nodes) > way.RatingMw + Schedule.RoundingMw);
    }

    private static double Limit(Power? rating) => rating?.Megawatts ?? double.PositiveInfinity;

    private static int[] NodeOfEachZone(List<int>[] nodes, int zoneCount)
    {
        var nodeOf = new int[zoneCount];
        Array.Fill(nodeOf, Outside);
        foreach (var (node, zones) in nodes.Index())
        {
            foreach (var zone in zones)
            {
                nodeOf[zone] = node;
            }
        }

        return nodeOf;
    }

    private static (int From, int To, double RatingMw)[] FindLines(
        FeederNetwork network,
        int[] conducting,
        int[] nodeOf
    )
    {
        List<(int From, int To, double RatingMw)> lines = [];
        foreach (var switchIndex in conducting)
        {
            var (a, b) = network.Zones.Ends[switchIndex];
            if (nodeOf[b] != Outside && nodeOf[a] != nodeOf[b])
            {
                lines.Add((nodeOf[a], nodeOf[b], Limit(network.Switches[switchIndex].Part.Rating)));
            }
        }

        return [.. lines];
    }

    private static IEnumerable<int> NodesBehind(List<Feed> tree, int place)
    {
        var children = Enumerable.Range(0, tree.Count).Where(child => tree[child].Parent == place);
        return children.SelectMany(child => NodesBehind(tree, child)).Prepend(tree[place].Node);
    }

    private StateKey Fingerprint(List<int> members, int[] conducting)
    {
        StateKey[] facts =
        [
            .. members.Select(zone => StateKey.Of(zone, FeederKeyTags.ZoneInMode + (int)Mode)),
            .. conducting.Select(switchIndex => StateKey.Of(switchIndex, FeederKeyTags.ConductingSwitch)),
            .. Units.Select(unit => StateKey.Of(unit.Unit, FeederKeyTags.WorkingUnit)),
            .. Stores.Select(store => StateKey.Of(store.Store, FeederKeyTags.WorkingStore)),
            .. Loads.Select(load =>
                StateKey.Of(load.Load, load.IsFirm ? FeederKeyTags.FirmLoad : FeederKeyTags.SheddableLoad)
            ),
        ];
        return facts.Aggregate((key, fact) => key ^ fact);
    }

    private (double RatingMw, int[] Nodes)[] FindBottlenecks()
    {
        var tree = FeedingTree();
        var ratedPlaces = Enumerable.Range(0, tree.Count).Where(place => double.IsFinite(tree[place].RatingMw));
        return [.. ratedPlaces.Reverse().Select(place => (tree[place].RatingMw, NodesBehind(tree, place).ToArray()))];
    }

    // A breadth-first search that starts from all supplies at once.
    private List<Feed> FeedingTree()
    {
        List<Feed> tree = [];
        foreach (var atNode in Supplies.GroupBy(supply => supply.Node))
        {
            tree.Add(new Feed(atNode.Key, Parent: -1, atNode.Sum(supply => supply.RatingMw)));
        }

        for (var place = 0; place < tree.Count; place++)
        {
            var node = tree[place].Node;
            foreach (var line in Lines.Where(line => line.From == node || line.To == node))
            {
                var farNode = line.From == node ? line.To : line.From;
                if (!tree.Exists(feed => feed.Node == farNode))
                {
                    tree.Add(new Feed(farNode, Parent: place, line.RatingMw));
                }
            }
        }

        return tree;
    }

    /// <summary>The way by which power reaches one node, and that way's rating.</summary>
    /// <param name="Parent">The place in the tree of the node that feeds it, or -1 if supplies do.</param>
    private readonly record struct Feed(int Node, int Parent, double RatingMw);
}
