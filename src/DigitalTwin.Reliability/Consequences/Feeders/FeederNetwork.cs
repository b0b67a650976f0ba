namespace DigitalTwin.Reliability;

/// <summary>A component of a distribution system, with the ids that it names resolved to indices.</summary>
/// <param name="Index">Its index among the model's components.</param>
/// <param name="Zone">The zone in which it lies. A switch has the zone at its first end.</param>
/// <param name="Controller">The ICT node that controls it, or -1.</param>
/// <param name="Profile">The profile that it follows, or -1.</param>
internal sealed record Placed<T>(T Part, int Index, int Zone, int Controller = -1, int Profile = -1)
    where T : Component;

/// <summary>The share of a load point's demand whose interruption has one cost.</summary>
/// <param name="Level">The place of that cost in <see cref="FeederNetwork.Costs"/>.</param>
internal readonly record struct LevelShare(int Level, double Share);

/// <summary>
/// A <see cref="DistributionSystem"/> with its ids resolved to indices, and the caches that all its paths share. Safe
/// to share between threads.
/// </summary>
internal sealed class FeederNetwork
{
    private readonly List<string> _profileIds;

    public FeederNetwork(CompiledModel model, DistributionSystem system)
    {
        Model = model;
        System = system;
        Zones = new Zones(system);
        FirstComponent = model.Components.Count - system.Components.Count();
        _profileIds = [.. model.Source.Profiles.Select(profile => profile.Id)];
        Curves = [.. model.Source.Profiles.Select(profile => new Curve(profile))];
        PriceProfile = IndexOfProfile(system.Dispatch.PriceProfile);

        var transformers = system.Transformers.ToDictionary(transformer => transformer.Id);
        string BusOf(LoadPoint load) => load.Bus ?? transformers[load.Transformer!].Bus;

        Supplies = [.. system.Supplies.Select(supply => Place(supply, Zones.OfBus(supply.Bus)))];
        Switches = [.. system.Switches.Select((powerSwitch, index) => Place(powerSwitch, Zones.Ends[index].A))];
        Ties = [.. Enumerable.Range(0, Switches.Length).Where(index => Switches[index].Part.Kind == ComponentKind.Tie)];
        Loads = [.. system.LoadPoints.Select(load => Place(load, Zones.OfBus(BusOf(load)), load.Profile))];
        Units = [.. system.Units.Select(unit => Place(unit, Zones.OfBus(unit.Bus), unit.Profile))];
        Stores = [.. system.Storage.Select(store => Place(store, Zones.OfBus(store.Bus)))];

        FaultZones = [.. model.Components.Select(FaultZoneOf)];
        LeastRepairHours = FindLeastRepairHours();

        var allSegments = system.LoadPoints.SelectMany(load => load.Segments);
        Costs = [.. allSegments.Select(segment => segment.Cost).Distinct().Order()];
        Segments = [.. system.LoadPoints.Select(SharesByLevel)];
    }

    public CompiledModel Model { get; }

    public DistributionSystem System { get; }

    public Zones Zones { get; }

    /// <summary>The index of the system's first component. Its components come last in the model.</summary>
    public int FirstComponent { get; }

    public Placed<Supply>[] Supplies { get; }

    public Placed<PowerSwitch>[] Switches { get; }

    /// <summary>The entries of <see cref="Switches"/> that are normally open.</summary>
    public int[] Ties { get; }

    public Placed<LoadPoint>[] Loads { get; }

    public Placed<LocalUnit>[] Units { get; }

    public Placed<Storage>[] Stores { get; }

    /// <summary>By component: the zone that its failure is a fault in, or -1.</summary>
    public int[] FaultZones { get; }

    /// <summary>
    /// By component: the least time that a repair takes, because a crew must isolate the fault first.
    /// </summary>
    public double[] LeastRepairHours { get; }

    /// <summary>The distinct costs of interruption, rising. A segment's <i>level</i> is its place here.</summary>
    public double[] Costs { get; }

    /// <summary>Load whose interruption costs at least this much is critical. By default only the dearest is.</summary>
    public double CriticalCost => System.Dispatch.CriticalCost ?? Costs[^1];

    /// <summary>By load: how its demand is split among the levels of cost.</summary>
    public LevelShare[][] Segments { get; }

    /// <summary>By profile.</summary>
    public Curve[] Curves { get; }

    /// <summary>The profile that the market's price follows, or -1.</summary>
    public int PriceProfile { get; }

    public int MicrogridCount => System.Microgrids.Count;

    /// <summary>
    /// Areas are numbered with the microgrids first, then the feeders, and last one for all the rest.
    /// </summary>
    public int AreaCount => MicrogridCount + System.Feeders.Count + 1;

    /// <summary>By switch: how many times an hour a single failure needs it to operate.</summary>
    public double[] DemandRates => field ??= Switching.DemandRates(this);

    public ConcurrentCache<ControlState> Controls { get; } = new(capacity: 20_000);

    public ConcurrentCache<Configuration> Configurations { get; } = new(capacity: 20_000);

    public ConcurrentCache<NormalDay> Days { get; } = new(capacity: 10_000);

    public ConcurrentCache<Period[]> Plans { get; } = new(capacity: 5000);

    /// <summary>The area in which an entry of <see cref="Loads"/> lies.</summary>
    public int AreaOf(int load) => Zones.AreaOfZone[Loads[load].Zone];

    /// <summary>Whether the two ends of a switch lie in different areas.</summary>
    public bool JoinsTwoAreas(int switchIndex)
    {
        var (a, b) = Zones.Ends[switchIndex];
        return Zones.AreaOfZone[a] != Zones.AreaOfZone[b];
    }

    /// <summary>
    /// Whether in a state some switch may fail to obey, so that a crew takes a random time to work it.
    /// </summary>
    public bool MayNeedCrew(int[] state)
    {
        var control = ControlState.Of(this, state);
        bool MayDisobey(Placed<PowerSwitch> powerSwitch) =>
            powerSwitch.Part.Outage.Mttf is not null
            || state[powerSwitch.Index] != Mode.Up
            || control.CannotLocateAt(powerSwitch.Index);

        return Array.Exists(Switches, MayDisobey);
    }

    private Placed<T> Place<T>(T part, int zone, string? profile = null)
        where T : Component
    {
        var controller = part is ControlledComponent { Controller: { } id } ? Model.IndexOf(id) : -1;
        return new Placed<T>(part, Model.IndexOf(part.Id), zone, controller, IndexOfProfile(profile));
    }

    private int IndexOfProfile(string? id) => id is null ? -1 : _profileIds.IndexOf(id);

    private int FaultZoneOf(Component component) =>
        component switch
        {
            Supply supply => Zones.OfBus(supply.Bus),
            Section section => Zones.OfSection(section.Id),
            Transformer { Fused: false } transformer => Zones.OfBus(transformer.Bus),
            _ => -1,
        };

    // A repair takes the slowest manual switching and then a random time, with the same mean in all. The fixed part
    // is at most half of that mean, so that a random part remains.
    private double[] FindLeastRepairHours()
    {
        var manualSwitches = System.Switches.Where(powerSwitch => powerSwitch.IsManual);
        var switchingHours = manualSwitches.Select(manual => manual.SwitchingTime.Hours).DefaultIfEmpty().Max();
        var leastHours = new double[FaultZones.Length];
        foreach (var (index, component) in Model.Components.Index())
        {
            if (FaultZones[index] >= 0 && component.Outage.Mttr is { } mttr)
            {
                leastHours[index] = Math.Min(switchingHours, mttr.Hours / 2);
            }
        }

        return leastHours;
    }

    private LevelShare[] SharesByLevel(LoadPoint load)
    {
        var byLevel = load.Segments.GroupBy(segment => Costs.IndexOf(segment.Cost));
        return [.. byLevel.Select(level => new LevelShare(level.Key, level.Sum(segment => segment.Share)))];
    }
}
