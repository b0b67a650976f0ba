namespace DigitalTwin.Web;

/// <summary>The parts that a client of the stream of changes can ask for.</summary>
internal static class StateParts
{
    /// <summary>The part that every message has.</summary>
    public const string Time = "time";

    // Without these a client could not tell whether to believe the rest, so it gets them whatever it asks for.
    private static readonly string[] Always = ["revision", Time, "name", "blind", "troubles", "watchdog"];

    // The present state, and the headlines of the forecasts. Every figure of a whole forecast differs after a change,
    // so on a large grid its patch would be as large as the forecast itself.
    private static readonly string[] Default =
    [
        "components",
        "services",
        "microgrids",
        "shedMw",
        "outOfControl",
        "onBattery",
        "discharging",
        "briefAlarms",
        "holds",
        "expectations",
        "headlines",
    ];

    private static readonly StatePart[] Keyed =
    [
        new KeyedPart<ComponentView>("components", snapshot => snapshot.Components, component => component.Id),
        new KeyedPart<ServiceView>("services", snapshot => snapshot.Services, service => service.Id),
        new KeyedPart<MicrogridAssessment>("microgrids", snapshot => snapshot.Microgrids, microgrid => microgrid.Id),
        new KeyedPart<Alarm>("alarms", snapshot => snapshot.Alarms, alarm => alarm.Id),
        new KeyedPart<AgentView>("agents", snapshot => snapshot.Agents, agent => agent.Id),
    ];

    /// <summary>Each member of the snapshot's JSON, and the short forms of the large ones.</summary>
    public static IReadOnlyList<StatePart> All { get; } =
    [
        .. OfSnapshot(),
        new StatePart("headlines", Headlines.Of),
        new KeyedPart<BriefAlarm>("briefAlarms", BriefAlarm.AllOf, alarm => alarm.Id),
    ];

    /// <summary>The parts that a client's request names.</summary>
    /// <param name="request">Names between commas, which may be "default" and "all". Empty for the default.</param>
    /// <exception cref="InputException">There is no part of some name.</exception>
    public static StatePart[] Choose(string request)
    {
        var names = request.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        var known = All.Select(part => part.Name).ToArray();
        if (names.Except([.. known, "default", "all"]).FirstOrDefault() is { } unknown)
        {
            throw new InputException(
                $"There is no part '{unknown}'. Give 'default', 'all', or any of these: {string.Join(", ", known)}."
            );
        }

        HashSet<string> wanted = [.. Always, .. names];
        if (names.Length == 0 || names.Contains("default"))
        {
            wanted.UnionWith(Default);
        }

        return [.. All.Where(part => wanted.Contains("all") || wanted.Contains(part.Name))];
    }

    // They are read from the serialiser, so that a new member of the snapshot is a part too. One that it ignores has no
    // getter.
    private static IEnumerable<StatePart> OfSnapshot() =>
        from property in SnapshotJson.Lean.PartOptions.GetTypeInfo(typeof(Snapshot)).Properties
        where property.Get is not null
        select Array.Find(Keyed, part => part.Name == property.Name) ?? new StatePart(property.Name, property.Get!);
}
