namespace DigitalTwin.Import.Psse;

/// <summary>
/// Turns a PSS/E RAW file into a grid. Ids follow the bus numbers: b7, d7, g7, l7-8, t7-8, sw7-8 and dc7-8.
/// </summary>
public sealed class PsseImport
{
    // PSS/E writes this for a machine whose greatest output is not known.
    private const double UnknownLimitMw = 9999;

    private readonly RawFile _file;
    private readonly double _baseMva;
    private readonly GridDraft _grid;
    private readonly RawBuses _buses;
    private readonly List<string> _unusedSections = [];

    private PsseImport(string path)
    {
        _file = new RawFile(path);
        _baseMva = _file.Header.Number(1, "SBASE", 100);
        _grid = new GridDraft(_baseMva, _file.Header.At);
        _buses = new RawBuses(_file.Section());

        // The buses are added last, when their areas are known, but should come first in the model.
        _grid.Draft.Entries.Add("grid.buses", []);
    }

    /// <summary>Reads a file of version 32 to 35.</summary>
    /// <exception cref="InputException">Names the line that cannot be read.</exception>
    public static Draft Read(string path) => new PsseImport(path).Read();

    /// <summary>Adds the file's own name for one of several circuits or machines, unless it is the first.</summary>
    internal static string WithCircuit(string id, string circuit) =>
        circuit is "" or "1" ? id : $"{id}.{Draft.Tidy(circuit)}";

    private Draft Read()
    {
        var branches = new RawBranches(_file, _buses, _grid);
        ReadSection(AddLoad);
        SkipSection("fixed shunts");
        ReadSection(AddGenerator);
        ReadSection(branches.AddLine);
        if (_file.Version >= 34)
        {
            ReadSection(branches.AddSwitch);
        }

        ReadSection(new RawTransformers(_file, _buses, branches, _grid, _baseMva).Add);
        ReadSection(_buses.NameArea);
        ReadSection(branches.AddTwoTerminalDc);
        ReadSection(branches.AddVoltageSourceDc);
        SkipSection("impedance correction tables");
        ReadSection(branches.AddMultiTerminalDc);
        SkipSection("multi-section line groupings");
        SkipSection("zones");
        SkipSection("inter-area transfers");
        SkipSection("owners");
        NoteUnused("FACTS devices at one bus", _file.Section().Count(device => !branches.AddIfInSeries(device)));
        SkipSection("switched shunts");
        SkipSection("GNE devices");
        ReadSection(AddInductionMachine);
        var switches = _file.Section().Sum(substation => _buses.ReadSubstation(substation, _file));
        NoteUnused("switches within substations, whose buses are taken as the bus data give them", switches);
        return Finish();
    }

    private Draft Finish()
    {
        _buses.AddTo(_grid);
        if (_grid.Draft.Entries["grid.buses"].Count == 0)
        {
            throw Draft.Refusal(_file.Header.At, "This case has no bus in service. Check that it is the right file.");
        }

        if (_file.LacksEnd)
        {
            _grid.Draft.Note("The file does not end with Q. Check that it was not cut short.");
        }

        _grid.Draft.NoteAll("Did not use these records", _unusedSections);
        return _grid.Finish();
    }

    private void ReadSection(Action<RawRecord> add)
    {
        foreach (var record in _file.Section())
        {
            add(record);
        }
    }

    private void SkipSection(string name) => NoteUnused(name, _file.Section().Count());

    private void NoteUnused(string name, int count)
    {
        if (count > 0)
        {
            _unusedSections.Add($"{name} ({count})");
        }
    }

    // At nominal voltage, the parts of constant power, current and admittance add up.
    private void AddLoad(RawRecord load)
    {
        var grossMw = load.Number(5, "PL", 0) + load.Number(7, "IP", 0) + load.Number(9, "YP", 0);
        var hasOwnGeneration = _file.Version >= 34 && load.Integer(16, "DGENF", 0) == 1;
        var ownMw = hasOwnGeneration ? load.Number(14, "DGENP", 0) : 0;
        if (ownMw != 0)
        {
            _grid.Draft.Note("Took distributed generation off its load, on lines", $"{load.At.Line}");
        }

        AddIfInService("d", load, statusField: 2, (id, bus) => _grid.AddLoad(id, load.At, bus, grossMw - ownMw));
    }

    private void AddInductionMachine(RawRecord machine) =>
        AddIfInService("m", machine, statusField: 2, (id, bus) =>
            _grid.AddLoad(id, machine.At, bus, machine.Number(13, "PSET", 0))
        );

    private void AddGenerator(RawRecord machine)
    {
        // Version 35 put a field before these.
        var shift = _file.Version >= 35 ? 1 : 0;

        void Add(string id, string bus)
        {
            var capacityMw = machine.Number(16 + shift, "PT", UnknownLimitMw);
            if (capacityMw == UnknownLimitMw)
            {
                _grid.Draft.Note("Took the larger of MBASE and PG as the capacity where PT is 9999", id);
                capacityMw = Math.Max(machine.Number(8 + shift, "MBASE", _baseMva), machine.Number(2, "PG", 0));
            }

            _grid.AddGenerator(id, machine.At, bus, capacityMw);
        }

        AddIfInService("g", machine, statusField: 14 + shift, Add);
    }

    /// <param name="add">Is given its id and that of its bus.</param>
    private void AddIfInService(string prefix, RawRecord record, int statusField, Action<string, string> add)
    {
        var bus = _buses.At(record, 0);
        var id = WithCircuit($"{prefix}{bus.Number}", record.Text(1));
        if (record.Integer(statusField, "STAT", 1) == 0)
        {
            _grid.Draft.Note("Dropped loads and generators that are out of service", id);
        }
        else if (!bus.IsIsolated)
        {
            add(id, bus.Id);
        }
    }
}
