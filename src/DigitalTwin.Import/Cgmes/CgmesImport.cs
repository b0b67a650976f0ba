namespace DigitalTwin.Import.Cgmes;

/// <summary>Turns a CGMES model of version 2.4.15 or 3.0 into a grid. Ids are the objects' names.</summary>
public static class CgmesImport
{
    /// <summary>Reads all profiles together, from XML files, archives and folders, in any order.</summary>
    /// <exception cref="InputException">Names the object that cannot be read.</exception>
    public static Draft Read(IReadOnlyList<string> paths)
    {
        var at = new SourceLocation(paths[0], 0);
        var grid = new GridDraft(CimBranches.BaseMva, at);
        var model = new CimModel();
        var files = new CgmesFiles(grid.Draft, model.Add);
        foreach (var path in paths)
        {
            files.Read(path);
        }

        var lines = model.All(CimBranches.LineClasses);
        var transformers = model.All("PowerTransformer");
        var switches = model.All(CimTopology.SwitchClasses);
        var loads = model.All(CimInjections.LoadClasses);
        var generators = model.All(CimInjections.GeneratorClasses);
        var equivalents = model.All("EquivalentInjection");
        var converters = model.All(CimInjections.ConverterClasses);
        CimObject[] equipment =
        [
            .. lines,
            .. transformers,
            .. switches,
            .. loads,
            .. generators,
            .. equivalents,
            .. converters,
        ];
        var topology = new CimTopology(model, equipment, grid.Draft);
        AddBuses(topology, equipment, grid, at);

        var ids = CimModel.IdsOf(equipment);
        var branches = new CimBranches(topology, ids, grid);
        Array.ForEach(lines, branches.AddLine);
        Array.ForEach(transformers, branches.AddTransformer);
        Array.ForEach(switches, branches.AddSwitch);

        var injections = new CimInjections(topology, ids, grid);
        var withBothSides = BoundariesWithBothSides(topology, [.. lines, .. transformers, .. switches]);
        Array.ForEach(loads, injections.AddLoad);
        Array.ForEach(generators, injections.AddGenerator);
        Array.ForEach(equivalents, equivalent => injections.AddEquivalent(equivalent, withBothSides));
        injections.AddConverters(converters);

        model.MarkUsed([
            "PowerTransformerEnd",
            .. CimBranches.LimitClasses,
            .. CimTaps.Classes,
            .. CimInjections.ClassesOfParts,
        ]);
        grid.Draft.NoteAll("Did not use these classes", model.UnusedClasses);
        return grid.Finish();
    }

    private static void AddBuses(CimTopology topology, CimObject[] equipment, GridDraft grid, SourceLocation at)
    {
        if (equipment.All(item => CimTopology.TerminalsOf(item).Length == 0))
        {
            throw Draft.Refusal(
                at,
                "These files hold no equipment with terminals. Import the equipment profile (EQ) too."
            );
        }

        if (topology.Buses.All(CimTopology.IsBoundary))
        {
            throw Draft.Refusal(
                at,
                "These files do not say what each terminal is connected to. Import the topology profile (TP) too."
            );
        }

        foreach (var bus in topology.Buses)
        {
            var isDescribed = bus.Class.Length > 0;
            grid.AddBus(topology.IdOf(bus), isDescribed ? bus.At : at, topology.PlaceOf(bus));
            if (!isDescribed)
            {
                grid.Draft.Note("Kept as buses the nodes that only the boundary set describes", topology.IdOf(bus));
            }
        }
    }

    private static HashSet<CimObject> BoundariesWithBothSides(CimTopology topology, CimObject[] branches)
    {
        var ends = branches.SelectMany(CimTopology.TerminalsOf).Select(topology.NodeOf).OfType<CimObject>();
        return
        [
            .. ends.CountBy(bus => bus)
                .Where(bus => bus.Value > 1 && CimTopology.IsBoundary(bus.Key))
                .Select(bus => bus.Key),
        ];
    }
}
