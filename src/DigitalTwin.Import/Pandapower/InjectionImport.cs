namespace DigitalTwin.Import.Pandapower;

/// <summary>Adds the elements that take or give active power at one bus, as loads, generators and storage.</summary>
internal sealed class InjectionImport(ElementTables tables, GridDraft grid, SourceLocation at)
{
    public void AddAll()
    {
        AddLoads("load", BalancedMw);
        AddLoads("asymmetric_load", ThreePhaseMw);
        AddLoads("motor", MotorMw);
        AddLoads("ward", WardMw);
        AddLoads("xward", WardMw);
        AddGenerators("gen", BalancedMw);
        AddGenerators("sgen", BalancedMw);
        AddGenerators("asymmetric_sgen", ThreePhaseMw);
        AddExternalGrids();
        AddStorage();
    }

    private static double BalancedMw(Element element) => ScaledSum(element, "p_mw");

    private static double ThreePhaseMw(Element element) => ScaledSum(element, "p_a_mw", "p_b_mw", "p_c_mw");

    /// <summary>The electrical power that a motor needs for its mechanical load.</summary>
    private static double MotorMw(Element motor) =>
        ScaledSum(motor, "pn_mech_mw") * motor["loading_percent"] / motor["efficiency_percent"];

    /// <summary>A ward equivalent's constant power, plus what its constant impedance takes at rated voltage.</summary>
    private static double WardMw(Element ward) => ScaledSum(ward, "ps_mw", "pz_mw");

    private static double ScaledSum(Element element, params string[] columns) =>
        columns.Sum(column => element[column]) * (element.Number("scaling") ?? 1);

    private void AddLoads(string table, Func<Element, double> demandMw)
    {
        foreach (var (load, bus) in Connected(table))
        {
            grid.AddLoad(load.Id, at, bus, demandMw(load));
        }
    }

    private void AddGenerators(string table, Func<Element, double> outputMw)
    {
        foreach (var (generator, bus) in Connected(table))
        {
            var capacityMw = CapacityMw(generator, outputMw);
            if (capacityMw < 0)
            {
                grid.Draft.Note("Took generators that only consume as loads", generator.Id);
                grid.AddLoad(generator.Id, at, bus, -capacityMw);
            }
            else
            {
                grid.AddGenerator(generator.Id, at, bus, capacityMw);
            }
        }
    }

    private double CapacityMw(Element generator, Func<Element, double> outputMw)
    {
        if (generator.Number("max_p_mw") is { } limitMw)
        {
            return limitMw;
        }

        // The slack generator gives whatever balances the grid, so its set point says nothing of its size.
        grid.Draft.Note(PandapowerImport.OutputAsCapacityNote, generator.Id);
        return generator.IsTrue("slack") ? double.PositiveInfinity : outputMw(generator);
    }

    private void AddExternalGrids()
    {
        foreach (var (source, bus) in Connected("ext_grid"))
        {
            grid.AddGenerator(source.Id, at, bus, source.Number("max_p_mw") ?? double.PositiveInfinity);
        }
    }

    // Its powers count as a load's do, so the most that it gives is its least power, with the sign turned.
    private void AddStorage()
    {
        foreach (var (storage, bus) in Connected("storage"))
        {
            var mostGivenMw = -storage.Number("min_p_mw");
            var powerMw = mostGivenMw > 0 ? mostGivenMw : storage.Number("sn_mva");
            if (powerMw is null)
            {
                grid.Draft.Note(
                    "Took the present power of storage as its limit where min_p_mw and sn_mva are absent",
                    storage.Id
                );
            }

            var capacityMwh = storage["max_e_mwh"];
            var store = new StoredEnergy(
                powerMw ?? Math.Abs(BalancedMw(storage)),
                capacityMwh,
                StoredMwh: capacityMwh * storage["soc_percent"] / 100,
                LeastMwh: storage.Number("min_e_mwh") ?? 0
            );
            grid.AddStorage(storage.Id, at, bus, store);
        }
    }

    /// <summary>The elements of a table that are in service at a bus that is in service.</summary>
    private List<Connection> Connected(string table)
    {
        List<Connection> connections = [];
        foreach (var element in tables.InService(table))
        {
            var bus = tables.BusOf(element, "bus");
            if (bus.IsInService)
            {
                connections.Add(new Connection(element, bus.Id));
            }
        }

        return connections;
    }

    private readonly record struct Connection(Element Element, string BusId);
}
