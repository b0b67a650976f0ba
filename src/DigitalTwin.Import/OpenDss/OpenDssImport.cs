namespace DigitalTwin.Import.OpenDss;

/// <summary>Turns an OpenDSS circuit into a distribution system. Ids are class and name, as in line-650632.</summary>
/// <remarks>Where a property is not set, it has the default that OpenDSS documents.</remarks>
public sealed class OpenDssImport
{
    private const string AssumedSun = "sun";

    private static readonly string[] ClassesAtBuses = ["load", "generator", "pvsystem", "storage"];

    private readonly Draft _draft = new()
    {
        CoveredLists =
        {
            "distribution.supplies",
            "distribution.sections",
            "distribution.switches",
            "distribution.loadPoints",
            "distribution.units",
            "distribution.storage",
            "distribution.buses",
        },
    };

    private readonly DssScript _script;
    private readonly DssNetwork _network;
    private readonly DssShapes _shapes;
    private double _totalKw;

    private OpenDssImport(string path)
    {
        _script = new DssScript(path, _draft);
        _network = new DssNetwork(_script, _draft);
        _shapes = new DssShapes(_script, _draft);
    }

    /// <summary>Reads a script and those that it redirects to.</summary>
    /// <exception cref="InputException">Names the line that cannot be followed.</exception>
    public static Draft Read(string path) => new OpenDssImport(path).Read(new SourceLocation(path, 0));

    private static string Kilowatts(double value) => Draft.Number(value, "kW");

    // A load is given in one of four ways, and the last that was used counts.
    private static double DemandKw(DssElement load)
    {
        var powerFactor = Math.Abs(load.Number("pf") ?? 0.88);
        return load.LastOf("kw", "kva", "xfkva", "kwh") switch
        {
            "kva" => load.Number("kva")!.Value * powerFactor,
            "xfkva" => load.Number("xfkva")!.Value * (load.Number("allocationfactor") ?? 0.5) * powerFactor,
            "kwh" => load.Number("kwh")!.Value / (24 * (load.Number("kwhdays") ?? 30)) * (load.Number("cfactor") ?? 4),
            _ => load.Number("kw") ?? 10,
        };
    }

    private Draft Read(SourceLocation file)
    {
        if (_script.Find("vsource.source") is null || !_script.Elements.Any(element => element.Class == "load"))
        {
            throw Draft.Refusal(
                file,
                "This script defines no circuit, or no load. Import the master file, which has New Circuit."
            );
        }

        _network.AddAll();
        foreach (var element in _script.Elements.Where(element => ClassesAtBuses.Contains(element.Class)))
        {
            AddAtBus(element);
        }

        foreach (var (bus, place) in _script.Places.Where(place => _network.Buses.Contains(place.Key)))
        {
            _draft.Add("distribution.buses", file, [("id", bus), .. Draft.KeysOf(place)]);
        }

        if (!_draft.Entries.ContainsKey("distribution.loadPoints"))
        {
            throw Draft.Refusal(
                file,
                "No load of this circuit is enabled and at a bus that a line reaches. Check their buses."
            );
        }

        _draft.Summary.Add($"{_network.Buses.Count} buses, and a load of {Draft.Number(_totalKw)} kW.");
        string[] used = [.. ClassesAtBuses, .. DssNetwork.Classes, "loadshape"];
        var unused = _script.Elements.Where(element => !used.Contains(element.Class)).CountBy(element => element.Class);
        _draft.NoteAll("Did not use these classes", unused.Select(group => $"{group.Key} ({group.Value})"));
        _draft.NoteAll("Did not run these commands", _script.SkippedCommands);
        _draft.Note("Phases, impedances, voltages, ratings and reactive power are not modelled.");
        return _draft;
    }

    private void AddAtBus(DssElement element)
    {
        if (!element.IsEnabled || element.IsOpen || element.Bus("bus1") is not { } bus || !_network.Buses.Contains(bus))
        {
            _draft.Note("Dropped what is disabled, or at a bus that no line reaches", element.Id);
            return;
        }

        if (element.Class == "load")
        {
            AddLoad(element, bus);
            return;
        }

        _draft.Note("Units and storage serve load only in a microgrid, which you must declare under 'microgrids'.");
        if (element.Class == "storage")
        {
            AddStorage(element, bus);
        }
        else
        {
            AddUnit(element, bus);
        }
    }

    private void AddLoad(DssElement load, string bus)
    {
        var demandKw = DemandKw(load) * _script.LoadFactor;
        if (demandKw < 0)
        {
            _draft.Note("Dropped negative loads", load.Id);
            return;
        }

        _totalKw += demandKw;
        var customers = load.Number("numcust") is >= 1 and { } count ? Draft.Number(Math.Round(count)) : Draft.KeepKey;
        _draft.Add(
            "distribution.loadPoints",
            load.At,
            ("id", load.Id),
            ("bus", bus),
            ("demand", Kilowatts(demandKw)),
            ("customers", customers),
            ("profile", _shapes.ProfileOf(load))
        );
    }

    private void AddUnit(DssElement unit, string bus)
    {
        var isSolar = unit.Class == "pvsystem";
        var kind = isSolar ? ComponentKind.Solar : ComponentKind.Diesel;
        var capacityKw = isSolar
            ? Math.Min(unit.Number("pmpp") ?? 500, unit.Number("kva") ?? double.MaxValue)
            : unit.Number("kw") ?? 1000;
        var profile = isSolar ? _shapes.ProfileOf(unit) ?? AssumeSun(unit) : Draft.KeepKey;
        if (!isSolar)
        {
            _draft.Note("Took generators as diesel units, which can always give their kW", unit.Id);
        }

        _draft.Kinds.Add(kind);
        _draft.Add(
            "distribution.units",
            unit.At,
            ("id", unit.Id),
            ("kind", kind.Word()),
            ("bus", bus),
            ("capacity", Kilowatts(Math.Max(0, capacityKw))),
            ("profile", profile)
        );
    }

    private string AssumeSun(DssElement unit)
    {
        if (!_draft.Assumptions.Exists(assumed => assumed.List == "profiles"))
        {
            string[] values = ["0", "0", "0.2", "0.7", "0.7", "0.2", "0", "0"];
            _draft.Assumptions.Add(
                ("profiles", Draft.Map(at: default, ("id", AssumedSun), ("step", "3h"), ("values", values)))
            );
        }

        _draft.Note($"Assumed the profile '{AssumedSun}' for solar units without a shape", unit.Id);
        return AssumedSun;
    }

    private void AddStorage(DssElement storage, string bus)
    {
        var capacityKwh = storage.Number("kwhrated") ?? 50;
        var leastKwh = capacityKwh * (storage.Number("%reserve") ?? 20) / 100;
        var usualKwh =
            storage.LastOf("kwhstored", "%stored") == "kwhstored"
                ? storage.Number("kwhstored")!.Value
                : capacityKwh * (storage.Number("%stored") ?? 100) / 100;

        // The model has one efficiency for both ways. This one keeps that of a round trip.
        var efficiency =
            Math.Sqrt((storage.Number("%effcharge") ?? 90) * (storage.Number("%effdischarge") ?? 90)) / 100;
        _draft.Kinds.Add(ComponentKind.Storage);
        _draft.Add(
            "distribution.storage",
            storage.At,
            ("id", storage.Id),
            ("bus", bus),
            ("power", Kilowatts(storage.Number("kwrated") ?? 25)),
            ("capacity", Draft.Number(capacityKwh, "kWh")),
            ("least", Draft.Number(leastKwh, "kWh")),
            ("usual", Draft.Number(Math.Max(leastKwh, Math.Min(usualKwh, capacityKwh)), "kWh")),
            ("efficiency", Draft.Number(efficiency))
        );
    }
}
