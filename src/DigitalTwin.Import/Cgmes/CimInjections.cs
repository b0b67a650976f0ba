namespace DigitalTwin.Import.Cgmes;

/// <summary>
/// Adds what takes or gives active power at one bus of a CGMES model, and the DC links between converters.
/// </summary>
/// <remarks>Every set point in CGMES counts as a load does: it is negative for a generator.</remarks>
internal sealed class CimInjections(CimTopology topology, Dictionary<CimObject, string> ids, GridDraft grid)
{
    public static readonly string[] LoadClasses =
    [
        "EnergyConsumer",
        "ConformLoad",
        "NonConformLoad",
        "StationSupply",
        "AsynchronousMachine",
        "EnergySource",
    ];

    public static readonly string[] GeneratorClasses =
    [
        "SynchronousMachine",
        "ExternalNetworkInjection",
        "PowerElectronicsConnection",
    ];

    public static readonly string[] ConverterClasses = ["CsConverter", "VsConverter"];

    public static readonly string[] ClassesOfParts =
    [
        "GeneratingUnit",
        "ThermalGeneratingUnit",
        "HydroGeneratingUnit",
        "NuclearGeneratingUnit",
        "WindGeneratingUnit",
        "SolarGeneratingUnit",
        "PhotoVoltaicUnit",
        "PowerElectronicsWindUnit",
        "ACDCConverterDCTerminal",
        "DCTerminal",
        "DCNode",
        "DCTopologicalNode",
        "DCLineSegment",
    ];

    public void AddLoad(CimObject load)
    {
        if (BusIfInService(load) is { } bus)
        {
            grid.AddLoad(ids[load], load.At, topology.IdOf(bus), SetPointMw(load));
        }
    }

    /// <summary>It stands for the grid beyond a boundary, and so is left out where the files hold both sides.</summary>
    public void AddEquivalent(CimObject injection, IReadOnlySet<CimObject> busesWithBothSides)
    {
        if (BusIfInService(injection) is not { } bus)
        {
            return;
        }

        if (busesWithBothSides.Contains(bus))
        {
            grid.Draft.Note(
                "Dropped equivalent injections at boundaries of which both sides are given",
                ids[injection]
            );
            return;
        }

        var megawatts = SetPointMw(injection);
        grid.Draft.Note(
            "Kept equivalent injections, such as those at the boundary, as loads or infeeds",
            $"{ids[injection]} ({Draft.Number(megawatts)} MW)"
        );
        grid.AddLoad(ids[injection], injection.At, topology.IdOf(bus), megawatts);
    }

    public void AddGenerator(CimObject machine)
    {
        if (BusIfInService(machine) is not { } bus)
        {
            return;
        }

        var electronicUnits = machine
            .ReferredToAs("PowerElectronicsConnection")
            .Append(machine["PowerElectronicsUnit"])
            .OfType<CimObject>()
            .Distinct()
            .ToArray();
        var batteries = Array.FindAll(electronicUnits, unit => unit.Class == "BatteryUnit");
        if (batteries.Length > 0)
        {
            AddStorage(machine, topology.IdOf(bus), batteries);
            if (batteries.Length < electronicUnits.Length)
            {
                grid.Draft.Note("Dropped units that share a converter with a battery", ids[machine]);
            }

            return;
        }

        // Machines that share a generating unit share its capacity.
        var unit = machine["GeneratingUnit"];
        var ofUnit =
            unit?.Number("maxOperatingP")
            / unit?.ReferredToAs("GeneratingUnit").Count(other => other.Class == machine.Class);
        var ofElectronics = electronicUnits.Length > 0 ? electronicUnits.Sum(one => one.Number("maxP")) : null;
        var capacityMw = ofUnit ?? machine.Number("maxP") ?? ofElectronics;
        if (capacityMw is null)
        {
            grid.Draft.Note("Took the present output as the capacity where none is given", ids[machine]);
        }

        var canFail = machine.Class != "ExternalNetworkInjection";
        grid.AddGenerator(
            ids[machine],
            machine.At,
            topology.IdOf(bus),
            capacityMw ?? -(machine.Number("p") ?? 0),
            canFail
        );
    }

    private void AddStorage(CimObject converter, string bus, CimObject[] batteries)
    {
        double Total(string property) => batteries.Sum(battery => battery.Number(property) ?? double.NaN);

        var powerMw = double.IsNaN(Total("maxP")) ? converter.Number("ratedS") ?? double.NaN : Total("maxP");
        grid.AddStorage(
            ids[converter],
            converter.At,
            bus,
            new StoredEnergy(powerMw, Total("ratedE"), Total("storedE"))
        );
    }

    /// <summary>
    /// Joins the converters that DC equipment connects. One whose partner is not in the files is an injection.
    /// </summary>
    public void AddConverters(CimObject[] converters)
    {
        HashSet<CimObject> seen = [];
        foreach (var first in converters.Where(converter => !seen.Contains(converter)))
        {
            var joined = JoinedTo(first, seen).Where(item => ConverterClasses.Contains(item.Class));
            var working = joined.Where(converter => BusIfInService(converter) is not null).ToArray();
            string BusOf(CimObject converter) => topology.IdOf(BusIfInService(converter)!);
            if (working is [var only])
            {
                grid.Draft.Note("Took converters without a partner as loads or infeeds", ids[only]);
                AddLoad(only);
            }
            else if (working is [var from, var to])
            {
                var limitMw = working.Min(LimitMw);
                grid.AddDcLine(
                    new BranchPlace($"{ids[from]}~{ids[to]}", from.At, BusOf(from), BusOf(to), IsOpen: false),
                    -limitMw,
                    limitMw
                );
            }
            else if (working.Length > 0)
            {
                grid.AddDcStar(
                    ids[working[0]],
                    first.At,
                    working.Select(converter => (BusOf(converter), LimitMw(converter))),
                    isOpen: false
                );
            }
        }
    }

    private static double SetPointMw(CimObject injection)
    {
        var solved = CimTopology
            .TerminalsOf(injection)
            .SelectMany(terminal => terminal.Referrers)
            .FirstOrDefault(other => other.Class == "SvPowerFlow");
        return injection.Number("p")
            ?? injection.Number("activePower")
            ?? solved?.Number("p")
            ?? injection.Number("pfixed")
            ?? throw injection.Fault("has no active power. Import the steady state hypothesis (SSH) too.");
    }

    private static double LimitMw(CimObject converter) =>
        new[] { converter.Number("maxP"), converter.Number("baseS") }.FirstOrDefault(limit => limit > 0)
        ?? Math.Abs(SetPointMw(converter));

    // A search from DC equipment to its terminals, to their nodes, and on to the other terminals there.
    private static List<CimObject> JoinedTo(CimObject converter, HashSet<CimObject> seen)
    {
        static IEnumerable<CimObject> Neighbours(CimObject item) =>
            item.Class is "DCTerminal" or "ACDCConverterDCTerminal"
                ? new[]
                {
                    item["DCConductingEquipment"],
                    item["DCTopologicalNode"] ?? item["DCNode"],
                }.OfType<CimObject>()
                : item.Referrers.Where(other =>
                    other.Class is "DCTerminal" or "ACDCConverterDCTerminal" && !other.Is("connected", false)
                );

        List<CimObject> found = [converter];
        seen.Add(converter);
        for (var next = 0; next < found.Count; next++)
        {
            found.AddRange(Neighbours(found[next]).Where(seen.Add));
        }

        return found;
    }

    private CimObject? BusIfInService(CimObject injection)
    {
        var bus = CimTopology.TerminalsOf(injection).Select(topology.NodeOf).FirstOrDefault();
        if (bus is not null && CimTopology.IsInService(injection))
        {
            return bus;
        }

        grid.Draft.Note("Dropped what is out of service or not connected", ids[injection]);
        return null;
    }
}
