namespace DigitalTwin.Reliability;

/// <summary>A branch as seen from one of its buses.</summary>
internal readonly record struct BranchEnd(int Branch, int OtherBus);

/// <summary>Where a generator is, and what one of its units can give.</summary>
internal readonly record struct NetworkGenerator(int Bus, double CapacityMw);

/// <summary>Where a load is, and its priority. The lowest priority is shed first.</summary>
internal readonly record struct NetworkLoad(int Bus, int Priority);

/// <summary>The loads that a demand response relieves, and by what share of their demand at its full level.</summary>
internal readonly record struct NetworkResponse(int[] Loads, double Share);

/// <summary>The power grid with its ids resolved to indices. Safe to share between threads.</summary>
/// <remarks>
/// Buses, branches, generators, loads and demand responses are each numbered from 0 here. Among the model's components
/// the ICT comes first, and then the branches, generators, storage, loads, winds and demand responses. The
/// <c>First…</c> properties say where each kind begins there.
/// </remarks>
internal sealed class GridNetwork
{
    /// <param name="ictCount">How many ICT components come before the grid's.</param>
    public GridNetwork(PowerGrid grid, int ictCount)
    {
        BusIndex = grid.Buses.Index().ToDictionary(bus => bus.Item, bus => bus.Index);
        var elements = new BranchElements(grid, BusIndex);
        Branches = elements.Lines;
        FreeFlows = elements.FreeFlows;
        BranchesAt = FindBranchesByBus();

        Generators =
        [
            .. grid.Generators.Select(generator => new NetworkGenerator(
                BusIndex[generator.Bus],
                generator.Capacity.Megawatts
            )),
            .. grid.Storage.Select(storage => new NetworkGenerator(BusIndex[storage.Bus], storage.Power.Megawatts)),
        ];
        SupplyBuses = [.. Generators.Select(generator => generator.Bus).Distinct()];

        Loads = [.. grid.Loads.Select(load => new NetworkLoad(BusIndex[load.Bus], load.Priority))];
        var allLoads = Enumerable.Range(0, Loads.Length);
        var byPriority = allLoads.GroupBy(load => Loads[load].Priority).OrderBy(loads => loads.Key);
        LoadsByRisingPriority = [.. byPriority.Select(loads => loads.ToArray())];
        LoadsAt = allLoads.ToLookup(load => Loads[load].Bus);
        Responses = ResolveResponses(grid);

        FirstBranch = ictCount;
        FirstGenerator = FirstBranch + Branches.Length;
        FirstStorage = FirstGenerator + grid.Generators.Count;
        FirstLoad = FirstGenerator + Generators.Length;
        FirstResponse = FirstLoad + Loads.Length + grid.Winds.Count;
    }

    /// <summary>The index of each bus, by its id.</summary>
    public Dictionary<string, int> BusIndex { get; }

    public int BusCount => BusIndex.Count;

    public Line[] Branches { get; }

    /// <inheritdoc cref="BranchElements.FreeFlows"/>
    public FreeFlow[] FreeFlows { get; }

    /// <summary>The buses that have a generator.</summary>
    public int[] SupplyBuses { get; }

    /// <summary>The loads in sets of equal priority, in the order in which they are shed.</summary>
    public int[][] LoadsByRisingPriority { get; }

    /// <summary>By bus.</summary>
    public BranchEnd[][] BranchesAt { get; }

    /// <summary>The generators and then the storage, which at one instant is a generator like any other.</summary>
    public NetworkGenerator[] Generators { get; }

    public NetworkLoad[] Loads { get; }

    /// <summary>By bus.</summary>
    public ILookup<int, int> LoadsAt { get; }

    public NetworkResponse[] Responses { get; }

    public int FirstBranch { get; }

    public int FirstGenerator { get; }

    public int FirstStorage { get; }

    public int FirstLoad { get; }

    public int FirstResponse { get; }

    /// <summary>It is found when a power flow first needs it.</summary>
    public EliminationOrder Elimination => field ??= new EliminationOrder(BusCount, Branches);

    /// <summary>The sets of buses that the branches in service connect.</summary>
    /// <param name="branchOut">By branch. The normally open ones must be marked too.</param>
    /// <param name="acrossDcLines">Whether a DC line connects. If not, these are the synchronous islands.</param>
    public DisjointSets Islands(bool[] branchOut, bool acrossDcLines)
    {
        var islands = new DisjointSets(BusCount);
        for (var branch = 0; branch < Branches.Length; branch++)
        {
            if (!branchOut[branch] && (acrossDcLines || !Branches[branch].IsDc))
            {
                islands.Join(Branches[branch].From, Branches[branch].To);
            }
        }

        return islands;
    }

    private static NetworkResponse[] ResolveResponses(PowerGrid grid)
    {
        var loadIndex = grid.Loads.Index().ToDictionary(load => load.Item.Id, load => load.Index);
        NetworkResponse Resolve(DemandResponse response)
        {
            // A demand response that names no load relieves all of them.
            var loads = response.Loads.Count > 0 ? response.Loads.Select(id => loadIndex[id]) : loadIndex.Values;
            return new NetworkResponse([.. loads], response.Share);
        }

        return [.. grid.DemandResponse.Select(Resolve)];
    }

    private BranchEnd[][] FindBranchesByBus()
    {
        var byBus = Enumerable.Range(0, BusCount).Select(_ => new List<BranchEnd>()).ToArray();
        foreach (var (branch, line) in Branches.Index())
        {
            byBus[line.From].Add(new BranchEnd(branch, line.To));
            byBus[line.To].Add(new BranchEnd(branch, line.From));
        }

        return Array.ConvertAll(byBus, ends => ends.ToArray());
    }
}
