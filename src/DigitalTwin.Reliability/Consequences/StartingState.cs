namespace DigitalTwin.Reliability;

/// <summary>What is known of the system now. A component that is not listed is up and as modelled.</summary>
public sealed record StartingState
{
    /// <summary>Everything is up and as modelled, and no outage is planned.</summary>
    public static StartingState Healthy { get; } = new();

    /// <summary>The last known condition of some components, by their ids.</summary>
    public IReadOnlyDictionary<string, ComponentStart> Components { get; init; } =
        new Dictionary<string, ComponentStart>();

    /// <summary>The time of hour 0, which places the load profiles. Null starts each at its first value.</summary>
    public DateTimeOffset? Time { get; init; }

    /// <summary>Outages to come. Only sampling can follow them.</summary>
    public IReadOnlyList<PlannedOutage> Planned { get; init; } = [];

    /// <summary>The hazards that are in force, or forecast. Only sampling can follow them.</summary>
    public IReadOnlyList<HazardWindow> Hazards { get; init; } = [];

    /// <summary>A state in which some components are down, and all others are up.</summary>
    /// <param name="ids">They are checked against the model only when the state is used. Repeats are ignored.</param>
    public static StartingState WithDown(params IEnumerable<string> ids)
    {
        var components = ids.Distinct().ToDictionary(id => id, _ => new ComponentStart { Health = Health.Down });
        return new StartingState { Components = components };
    }

    /// <summary>A copy of this state in which the condition of one component is added or replaced.</summary>
    /// <param name="id">The component's id.</param>
    /// <param name="start">All that is known of it.</param>
    public StartingState With(string id, ComponentStart start)
    {
        var components = new Dictionary<string, ComponentStart>(Components) { [id] = start };
        return this with { Components = components };
    }

    /// <summary>
    /// Whether a component is known, as of now, not to be down. One that is not listed is only taken to work.
    /// </summary>
    internal bool IsSeenWorking(string id) =>
        Components.GetValueOrDefault(id) is { Health: not Health.Down, Age.Hours: 0 };
}

/// <summary>A component is held down between two times. It may also fail by itself meanwhile.</summary>
/// <param name="Component">Its id.</param>
/// <param name="From">When the outage begins, counted from now.</param>
/// <param name="Until">When the outage ends, counted from now.</param>
public sealed record PlannedOutage(string Component, Duration From, Duration Until);

/// <summary>A hazard is in force between two times. The factors of hazards that overlap multiply.</summary>
/// <param name="Hazard">Its id.</param>
/// <param name="From">When it begins, counted from now. Zero or less if it has begun.</param>
/// <param name="Until">When it ends, counted from now.</param>
public sealed record HazardWindow(string Hazard, Duration From, Duration Until);

/// <summary>Whether a component works.</summary>
public enum Health
{
    /// <summary>It works, although it may be slow or derated.</summary>
    Up,

    /// <summary>It has failed, or has been taken out of service.</summary>
    Down,

    /// <summary>It gives wrong data, through a fault or an attack, and so cannot be used.</summary>
    Corrupt,
}

/// <summary>The last known condition of one component.</summary>
public sealed record ComponentStart
{
    /// <summary>Whether it worked when it was last heard of. The default is up.</summary>
    public Health Health { get; init; }

    /// <summary>How long ago that was. Since then it may have failed or been repaired, at its own rates.</summary>
    public Duration Age { get; init; }

    /// <summary>How long it has been faulty, which says how far crews have got with switching and repair.</summary>
    public Duration DownFor { get; init; }

    /// <summary>
    /// When it will work again, counted from now, if it is faulty. Null leaves that to its repair time.
    /// </summary>
    public Duration? BackIn { get; init; }

    /// <summary>What was measured on it.</summary>
    public Readings Readings { get; init; } = Readings.None;
}

/// <summary>
/// Measured values, which replace modelled ones. Each is null if it was not measured, and is ignored on the kinds of
/// component that do not have it.
/// </summary>
public sealed record Readings
{
    /// <summary>Nothing was measured.</summary>
    public static Readings None { get; } = new();

    /// <summary>
    /// The latency of an ICT component. It holds for the whole horizon, unless it is nearer to the component's slow
    /// latency. Then it is a slow spell, and ends like one.
    /// </summary>
    public Duration? Latency { get; init; }

    /// <summary>A load's demand, or what a multi-state unit can give.</summary>
    public Power? Power { get; init; }

    /// <summary>The id of the state that the chain of a multi-state unit, a wind or a reserve is in.</summary>
    public string? State { get; init; }

    /// <summary>
    /// Where a switch of a distribution system stays for the whole horizon, whatever protection and restoration want.
    /// </summary>
    public SwitchPosition? HeldIn { get; init; }

    /// <summary>How much longer an ICT node can run, if it is on its battery now.</summary>
    public Duration? BatteryLeft { get; init; }

    /// <summary>How many of a generator's units are down.</summary>
    public int? UnitsDown { get; init; }

    /// <summary>What a storage holds, as a share of its capacity from 0 to 1.</summary>
    public double? Charge { get; init; }

    /// <summary>When <see cref="Power"/> was measured, to place it in a load's profile. Null means now.</summary>
    public DateTimeOffset? MeasuredAt { get; init; }
}
