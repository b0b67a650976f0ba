namespace DigitalTwin.Model;

/// <summary>A power grid, its ICT network and the services between them.</summary>
/// <remarks>
/// The parts refer to each other by id. <see cref="ModelFile"/> gives only models in which all those references hold;
/// one that is built in code is not checked. A model is immutable, so threads may share it.
/// </remarks>
public sealed record TwinModel
{
    /// <summary>What operators call it. A model file without a <c>name</c> takes that of the file.</summary>
    public string Name { get; init; } = "Unnamed model";

    /// <summary>The level that sets this twin's MQTT topics apart from others'. It is "default" unless set.</summary>
    public string Site { get; init; } = "default";

    /// <summary>The zone of the profiles' clock and of the dashboard. The default is UTC.</summary>
    public TimeZoneInfo TimeZone { get; init; } = TimeZoneInfo.Utc;

    /// <summary>The communication network and its devices. It may be empty.</summary>
    public IctNetwork Ict { get; init; } = new();

    /// <summary>The transmission grid. It may be empty.</summary>
    public PowerGrid Grid { get; init; } = new();

    /// <summary>The feeders and microgrids, which take the place of the grid's loads. Null if there are none.</summary>
    public DistributionSystem? Distribution { get; init; }

    /// <summary>The functions of the control room that run on the ICT network, such as state estimation.</summary>
    public IReadOnlyList<Service> Services { get; init; } = [];

    /// <summary>The time series that loads, renewable units and prices follow.</summary>
    public IReadOnlyList<Profile> Profiles { get; init; } = [];

    /// <summary>The ways in which elements of the grid depend on ICT nodes and services.</summary>
    public IReadOnlyList<Coupling> Couplings { get; init; } = [];

    /// <summary>The risks that several components share.</summary>
    public IReadOnlyList<RiskGroup> RiskGroups { get; init; } = [];

    /// <summary>The storms and other threats that can be put in force.</summary>
    public IReadOnlyList<Hazard> Hazards { get; init; } = [];

    /// <summary>The crews whose number is limited. The repair of any other component begins at once.</summary>
    public IReadOnlyList<CrewPool> Crews { get; init; } = [];

    /// <summary>The agents from which the twin expects reports.</summary>
    public IReadOnlyList<Agent> Agents { get; init; } = [];

    /// <summary>The Sparkplug B metrics that count as reports. Null if the twin reads none.</summary>
    public SparkplugSettings? Sparkplug { get; init; }

    /// <summary>The alarm rules that are in force, by default <see cref="AlarmRule.Defaults"/>.</summary>
    public IReadOnlyList<AlarmRule> Alarms { get; init; } = AlarmRule.Defaults;

    /// <summary>Who is told of alarms, besides the dashboard.</summary>
    public IReadOnlyList<NotificationChannel> Notifications { get; init; } = [];

    /// <summary>The weights of R^MOP, by default 1 for normal, 0.5 for limited and 1 for failed.</summary>
    public ResilienceWeights Weights { get; init; } = new(Normal: 1, Limited: 0.5, Failed: 1);

    /// <summary>
    /// Every component: nodes, links, branches, generators, the grid's storage, loads, winds, demand response, risk
    /// groups and then those of the distribution system. A component's index is its place in this order. Each use
    /// builds the list anew.
    /// </summary>
    public IEnumerable<Component> Components =>
        [
            .. Ict.Nodes,
            .. Ict.Links,
            .. Grid.Branches,
            .. Grid.Generators,
            .. Grid.Storage,
            .. Grid.Loads,
            .. Grid.Winds,
            .. Grid.DemandResponse,
            .. RiskGroups,
            .. Distribution?.Components ?? [],
        ];

    /// <summary>Whether there is load to lose, in the grid or the distribution system.</summary>
    public bool HasLoad => Grid.Loads.Count > 0 || Distribution is not null;
}
