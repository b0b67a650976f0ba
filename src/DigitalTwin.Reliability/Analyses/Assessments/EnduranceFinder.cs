namespace DigitalTwin.Reliability;

/// <summary>Finds how long a microgrid's own working units and storage can carry its load.</summary>
/// <remarks>
/// Each connected part of the microgrid is taken as one node, without help from its neighbours. It is dispatched by
/// <see cref="Strategies.ByRule"/> in short slots, until one of them sheds load. The part that sheds first decides.
/// </remarks>
/// <param name="chargeMwh">Gives what a store holds now, by its index among the network's stores.</param>
internal sealed class EnduranceFinder(
    FeederNetwork network,
    Timetable timetable,
    Configuration present,
    Func<int, double> chargeMwh
)
{
    private const double SearchedHours = 48;

    // Ten minutes are short enough to tell when storage runs out.
    private const double SlotHours = 1 / 6.0;

    private static readonly int Slots = (int)Math.Round(SearchedHours / SlotHours);

    /// <summary>Null while no load of the microgrid is in a part that runs.</summary>
    public Endurance? Find(int area)
    {
        var isRunning = present.Groups.Any(group => group.Loads.Any(load => network.AreaOf(load.Load) == area));
        if (!isRunning)
        {
            return null;
        }

        // A microgrid that has no critical load takes its dearest as such.
        var criticalCost = Math.Min(network.CriticalCost, HighestCostIn(area));
        return new Endurance(HoursCarried(area, leastCost: 0), HoursCarried(area, criticalCost), SearchedHours);
    }

    // A slot by itself, with all sources as one and all demands as one, at a single node.
    private static DispatchProblem OneSlot(int slot, double hours, Source[] sources, Store[] stores, Demand[] demands)
    {
        var supply = new Source(Node: 0, MostMw: [sources.Sum(source => source.MostMw[slot])], Cost: [0]);
        var need = new Demand(Node: 0, Level: 0, Cost: 1, Mw: [demands.Sum(demand => demand.Mw[slot])]);
        return new DispatchProblem(Nodes: 1, [hours], [supply], stores, [need], Lines: []);
    }

    // Storage that lacks only energy lasts for a part of the slot. If it lacks power, load is shed from the start.
    private static double ShareOfSlotCarried(double dischargedMw, double shedMw, Store[] stores)
    {
        var neededMw = dischargedMw + shedMw;
        return neededMw <= stores.Sum(store => store.Part.Power.Megawatts) ? dischargedMw / neededMw : 0;
    }

    private double HighestCostIn(int area) =>
        network
            .Loads.Where((_, load) => network.AreaOf(load) == area)
            .SelectMany(load => load.Part.Segments)
            .Max(segment => segment.Cost);

    // The hours until load that costs at least so much is first shed. Null if that is later than was searched.
    private double? HoursCarried(int area, double leastCost) =>
        present
            .Groups.Where(group => group.AreaOfNode.Contains(area))
            .Min(group => HoursCarried(group, area, leastCost));

    private double? HoursCarried(ZoneGroup group, int area, double leastCost)
    {
        var parts = timetable.Cut(group.Profiles, instant: 0, Enumerable.Repeat(SlotHours, Slots));
        double[] slotHours = [.. parts.Select(part => part.Hours)];
        double[] charges = [.. group.Stores.Select(store => chargeMwh(store.Store))];
        var whole = DispatchProblem.Of(network, timetable, group, start: 0, slotHours, charges, before: null);

        // The group's units are the first of its sources. A firm load cannot be shed in part, so it always counts.
        bool IsInArea(int node) => group.AreaOfNode[node] == area;
        bool Counts(Demand demand) => demand.Cost >= leastCost || demand.FirmLoad >= 0;
        var sources = Array.FindAll(whole.Sources[..group.Units.Length], source => IsInArea(source.Node));
        var demands = Array.FindAll(whole.Demands, demand => IsInArea(demand.Node) && Counts(demand));
        var stores = Array.FindAll(whole.Stores, store => IsInArea(store.Node));

        var carriedHours = 0.0;
        foreach (var (slot, hours) in slotHours.Index())
        {
            var problem = OneSlot(slot, hours, sources, stores, demands);
            var schedule = Strategies.ByRule(problem);
            var shedMw = schedule.Shed[0][0];
            if (shedMw > Shed.ThresholdMw)
            {
                var dischargedMw = schedule.Discharging.Sum(bySlot => bySlot[0]);
                return carriedHours + (hours * ShareOfSlotCarried(dischargedMw, shedMw, stores));
            }

            Store AfterSlot(Store store, int index) =>
                store with
                {
                    ChargeMwh = store.ChargeMwh + (hours * schedule.Filling(problem, index, 0)),
                };
            stores = [.. stores.Select(AfterSlot)];
            carriedHours += hours;
        }

        return null;
    }
}
