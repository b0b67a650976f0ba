using System.Globalization;

namespace DigitalTwin.Import.Cgmes;

/// <summary>Finds the buses of a CGMES model, and the bus of each terminal.</summary>
/// <remarks>
/// Where the topology profile is given, a bus is one of its topological nodes. Otherwise it is a set of connectivity
/// nodes that closed switches join. A node that only the boundary set describes becomes a bus without that set too.
/// </remarks>
internal sealed class CimTopology
{
    public static readonly string[] SwitchClasses =
    [
        "Switch",
        "Breaker",
        "Disconnector",
        "LoadBreakSwitch",
        "DisconnectingCircuitBreaker",
        "ProtectedSwitch",
        "Fuse",
        "Jumper",
        "Recloser",
        "Sectionaliser",
    ];

    // A connectivity node that has been merged into another points towards the one that stands for them all.
    private readonly Dictionary<CimObject, CimObject> _mergedInto = [];
    private readonly Dictionary<CimObject, string> _ids;
    private readonly Dictionary<CimObject, double?> _kilovoltsByLevel = [];
    private readonly Draft _draft;

    /// <param name="equipment">All that will be imported. Only boundary nodes that it touches become buses.</param>
    public CimTopology(CimModel model, CimObject[] equipment, Draft draft)
    {
        _draft = draft;
        model.MarkUsed(
            "Terminal",
            "ConnectivityNode",
            "BaseVoltage",
            "VoltageLevel",
            "Bay",
            "Substation",
            "SubGeographicalRegion",
            "Location",
            "PositionPoint",
            "BoundaryPoint"
        );
        foreach (var closed in model.All(SwitchClasses).Where(IsClosed))
        {
            var nodes = Array.ConvertAll(TerminalsOf(closed), NodeOf);
            if (
                nodes is [{ Class: "ConnectivityNode" } first, { Class: "ConnectivityNode" } second]
                && !nodes.Any(IsBoundary)
            )
            {
                Merge(first, second);
            }
        }

        var touched = equipment.SelectMany(TerminalsOf).Select(NodeOf).OfType<CimObject>();
        Buses = [.. model.All("TopologicalNode").Where(node => !IsBoundary(node)).Union(touched)];
        _ids = CimModel.IdsOf(Array.FindAll(Buses, bus => !IsBoundary(bus)));

        // These have the same ids with and without the boundary set, which alone has their names.
        var boundaryIds = new UniqueIds();
        foreach (var bus in Buses.Where(IsBoundary))
        {
            _ids[bus] = boundaryIds.Claim($"boundary~{CimModel.ShortKey(bus)}");
        }
    }

    public CimObject[] Buses { get; }

    /// <summary>In the order of their sequence numbers.</summary>
    public static CimObject[] TerminalsOf(CimObject equipment) =>
        [
            .. equipment
                .ReferredToAs("ConductingEquipment")
                .Where(other => other.Class == "Terminal")
                .OrderBy(terminal => terminal.Number("sequenceNumber")),
        ];

    public static bool IsInService(CimObject equipment) =>
        !equipment.Is("inService", false) && !TerminalsOf(equipment).Any(terminal => terminal.Is("connected", false));

    public static bool IsClosed(CimObject powerSwitch) =>
        IsInService(powerSwitch)
        && !powerSwitch.Is(powerSwitch.Values.ContainsKey("open") ? "open" : "normalOpen", true);

    /// <summary>Whether a node lies between two operators' models.</summary>
    public static bool IsBoundary(CimObject? node)
    {
        static bool IsMarked(CimObject one) =>
            one.Class == ""
            || one.Is("boundaryPoint", true)
            || one.Referrers.Exists(other => other.Class == "BoundaryPoint");
        return node is not null
            && (
                IsMarked(node)
                || node.ReferredToAs("TopologicalNode")
                    .Any(part => part.Class != "Terminal" && part.Class != "SvVoltage" && IsMarked(part))
            );
    }

    /// <summary>A node's nominal voltage in kV, or null if the files do not give it.</summary>
    public double? NominalKv(CimObject node)
    {
        if ((node["BaseVoltage"] ?? VoltageLevelOf(node)?["BaseVoltage"]) is not { } level)
        {
            return null;
        }

        if (!_kilovoltsByLevel.TryGetValue(level, out var kilovolts))
        {
            kilovolts = level.Number("nominalVoltage") ?? InferKv(level);
            _kilovoltsByLevel[level] = kilovolts;
        }

        return kilovolts;
    }

    /// <summary>The bus of a terminal, or null if it is connected to nothing.</summary>
    public CimObject? NodeOf(CimObject terminal)
    {
        var connectivity = terminal["ConnectivityNode"];
        var node = terminal["TopologicalNode"] ?? connectivity?["TopologicalNode"] ?? connectivity;
        while (node is not null && _mergedInto.ContainsKey(node))
        {
            // Halving the path keeps a long chain of switches from being walked again and again.
            var next = _mergedInto[node];
            _mergedInto[node] = _mergedInto.GetValueOrDefault(next, next);
            node = _mergedInto[node];
        }

        return node;
    }

    public bool Has(CimObject bus) => _ids.ContainsKey(bus);

    public string IdOf(CimObject bus) => _ids[bus];

    public Place PlaceOf(CimObject bus)
    {
        var substation = VoltageLevelOf(bus)?["Substation"];
        var location = substation?["Location"] ?? substation?.ReferredToAs("PowerSystemResources").FirstOrDefault();
        var point = location?.ReferredToAs("Location").FirstOrDefault(other => other.Class == "PositionPoint");
        var x = point?.Number("xPosition");
        var y = point?.Number("yPosition");
        var place = new Place
        {
            Name = bus.Name == IdOf(bus) ? null : bus.Name,
            Substation = substation?.Name,
            Area = substation?["Region"]?.Name,
        };
        var areDegrees = x is >= -180 and <= 180 && y is >= -90 and <= 90;
        return areDegrees ? place with { Latitude = y, Longitude = x } : place with { X = x, Y = y };
    }

    // Base voltages are often in the boundary set. Flows do not depend on the choice of a base, so any figure near the
    // real voltage will do: it only enters the limits that are given in amperes.
    private double? InferKv(CimObject baseVoltage)
    {
        static double? FromName(CimObject level) =>
            double.TryParse(level.Name?.TrimEnd('k', 'V', ' '), CultureInfo.InvariantCulture, out var kilovolts)
                ? kilovolts
                : null;

        var users = baseVoltage.Referrers;
        var named = users.Where(user => user.Class == "VoltageLevel").Select(FromName);
        var rated = users.Where(user => user.Class == "PowerTransformerEnd").Select(end => end.Number("ratedU"));
        var solved = users
            .SelectMany(user => user.Referrers)
            .Where(other => other.Class == "SvVoltage")
            .Select(voltage => voltage.Number("v"));
        var measured = rated.Concat(solved).FirstOrDefault(kilovolts => kilovolts > 0);

        // A voltage level may be named by its voltage, or be merely numbered.
        const double LargestDeviation = 0.15;
        var inferred = named.FirstOrDefault(kilovolts => Math.Abs((kilovolts / measured ?? 0) - 1) < LargestDeviation)
            ?? measured;
        if (inferred is { } found)
        {
            _draft.Note("Inferred the base voltages that only the boundary set gives", Draft.Number(found, " kV"));
        }

        return inferred;
    }

    private static CimObject? VoltageLevelOf(CimObject node)
    {
        var container = node["ConnectivityNodeContainer"];
        return container?["VoltageLevel"] ?? container;
    }

    // The least mRID stands for the set, so that a bus keeps its id whatever the order of the file.
    private void Merge(CimObject first, CimObject second)
    {
        var order = string.CompareOrdinal(first.Key, second.Key);
        if (order != 0)
        {
            _mergedInto[order < 0 ? second : first] = order < 0 ? first : second;
        }
    }
}
