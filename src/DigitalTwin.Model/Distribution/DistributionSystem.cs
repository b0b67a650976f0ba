namespace DigitalTwin.Model;

/// <summary>Feeders with their protection, customers and microgrids.</summary>
/// <remarks>
/// There is no list of buses: a bus exists by being named. Costs and prices are per megawatt-hour, in any one currency.
/// </remarks>
public sealed record DistributionSystem
{
    /// <summary>The names and coordinates of those buses that have any, by their ids.</summary>
    public IReadOnlyDictionary<string, Place> Places { get; init; } = new Dictionary<string, Place>();

    /// <summary>Where power comes in from the upstream grid or from neighbouring feeders.</summary>
    public IReadOnlyList<Supply> Supplies { get; init; } = [];

    /// <summary>The lines and cables.</summary>
    public IReadOnlyList<Section> Sections { get; init; } = [];

    /// <summary>The breakers, fuses, disconnects and ties.</summary>
    public IReadOnlyList<PowerSwitch> Switches { get; init; } = [];

    /// <summary>The transformers between buses and load points.</summary>
    public IReadOnlyList<Transformer> Transformers { get; init; } = [];

    /// <summary>The customers and their demand.</summary>
    public IReadOnlyList<LoadPoint> LoadPoints { get; init; } = [];

    /// <summary>The generating units on the feeders.</summary>
    public IReadOnlyList<LocalUnit> Units { get; init; } = [];

    /// <summary>The batteries and other stores.</summary>
    public IReadOnlyList<Storage> Storage { get; init; } = [];

    /// <summary>The areas that can run as islands when they are cut off.</summary>
    public IReadOnlyList<Area> Microgrids { get; init; } = [];

    /// <summary>Further areas for which a study gives figures of their own.</summary>
    public IReadOnlyList<Area> Feeders { get; init; } = [];

    /// <summary>Which ICT nodes manage the system as a whole.</summary>
    public ControlSettings Control { get; init; } = new();

    /// <summary>What happens when a switch does not act.</summary>
    public ProtectionSettings Protection { get; init; } = new();

    /// <summary>How microgrids schedule their units and storage.</summary>
    public DispatchSettings Dispatch { get; init; } = new();

    /// <summary>Supplies, sections, switches, transformers, load points, units and storage, in that order.</summary>
    public IEnumerable<Component> Components =>
        [.. Supplies, .. Sections, .. Switches, .. Transformers, .. LoadPoints, .. Units, .. Storage];
}

/// <summary>A feeder or a microgrid. It holds all that lies beyond its first bus, up to the next area's.</summary>
/// <param name="Id">Unique among the feeders and microgrids.</param>
/// <param name="Bus">The name of its first bus, as seen from the supply.</param>
public sealed record Area(string Id, string Bus)
{
    /// <summary>What operators call it. Null means its id.</summary>
    public string? Name { get; init; }

    /// <summary>The ids of a microgrid's controller and its spares. With none, its control never fails.</summary>
    public IReadOnlyList<string> Controllers { get; init; } = [];

    /// <summary>Where the model file declares it.</summary>
    public SourceLocation Location { get; init; }
}
