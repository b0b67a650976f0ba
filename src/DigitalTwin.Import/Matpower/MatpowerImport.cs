using static DigitalTwin.Import.Draft;

namespace DigitalTwin.Import.Matpower;

/// <summary>Turns a MATPOWER case into a grid. Ids follow the bus numbers: b7, d7, g7, l7-8 and dc7-8.</summary>
public sealed class MatpowerImport
{
    private const int IsolatedBusType = 4;
    private const string KeptOpenNote = "Kept branches that are out of service as open";

    private static readonly string[] FieldsRead =
    [
        "version",
        "baseMVA",
        "bus",
        "bus_name",
        "gen",
        "branch",
        "dcline",
        "switch",
        "storage",
    ];

    private readonly string _path;
    private readonly Dictionary<string, Matrix> _fields;
    private readonly List<int> _adjustmentLines = [];
    private readonly GridDraft _grid;
    private readonly int _areaCount;

    /// <summary>The id of each bus by its number. It is null for an isolated bus, which is dropped.</summary>
    private readonly Dictionary<double, string?> _busIds = [];

    private MatpowerImport(string path)
    {
        _path = path;
        if (MatFile.IsBinary(path))
        {
            _fields = MatFile.ReadCase(path);
        }
        else
        {
            var script = new CaseScript(path, TextFile.ReadOrThrow(path));
            _fields = script.Fields;
            _adjustmentLines = script.AdjustmentLines;
        }

        if (_fields.GetValueOrDefault("baseMVA") is not { IsScalar: true } baseMva)
        {
            throw MissingField("baseMVA");
        }

        var buses = _fields.GetValueOrDefault("bus")?.Rows ?? [];
        _areaCount = buses.DistinctBy(row => row.ElementAtOrDefault(BusColumn.Area)).Count();
        _grid = new GridDraft(baseMva.Scalar, new SourceLocation(path, baseMva.Lines[0]));
    }

    private bool HasSeveralAreas => _areaCount > 1;

    /// <summary>Reads a case file, which is a MATLAB program or a binary .mat file.</summary>
    /// <exception cref="InputException">Names the line that cannot be read.</exception>
    public static Draft Read(string path) => new MatpowerImport(path).Read();

    private Draft Read()
    {
        foreach (var line in _adjustmentLines)
        {
            _grid.Draft.Note("Applied the statements that change its matrices, on lines", $"{line}");
        }

        ForEachRow("bus", BusColumn.Demand, AddBus);
        ForEachRow("gen", GeneratorColumn.MostOutput, AddGenerator);
        ForEachRow("branch", BranchColumn.Status, AddBranch);
        if (_fields.ContainsKey("dcline"))
        {
            ForEachRow("dcline", DcLineColumn.MostFlow, AddDcLine);
        }

        if (_fields.ContainsKey("switch"))
        {
            ForEachRow("switch", SwitchColumn.Status, AddSwitch);
        }

        if (_fields.ContainsKey("storage"))
        {
            ForEachRow("storage", StorageColumn.ThermalRating, AddStorage);
        }

        _grid.Draft.NoteAll("Did not use these fields", _fields.Keys.Except(FieldsRead));

        return _grid.Finish();
    }

    private void AddBus(double[] row, SourceLocation at)
    {
        var number = Number(row[BusColumn.Number]);
        var id = row[BusColumn.Type] == IsolatedBusType ? null : $"b{number}";
        if (!_busIds.TryAdd(row[BusColumn.Number], id))
        {
            throw Refusal(at, $"Bus {number} is listed twice. Renumber one.");
        }

        if (id is null)
        {
            _grid.Draft.Note("Dropped isolated buses, with all that is at them", number);
        }
        else
        {
            _grid.AddBus(id, at, PlaceOf(row, index: _busIds.Count - 1));
            _grid.AddLoad($"d{number}", at, id, row[BusColumn.Demand]);
        }

        if (row.ElementAtOrDefault(BusColumn.ShuntConductance) != 0)
        {
            _grid.Draft.Note("Dropped the active power of shunts, at buses", number);
        }
    }

    private Place PlaceOf(double[] row, int index)
    {
        var names = _fields.GetValueOrDefault("bus_name")?.Texts ?? [];
        return new Place
        {
            Name = names.Count == _fields["bus"].Height ? names[index] : null,
            Area = HasSeveralAreas ? Number(row[BusColumn.Area]) : null,
        };
    }

    // PowerModels adds this matrix to the format. A closed switch makes its two buses one.
    private void AddSwitch(double[] row, SourceLocation at)
    {
        if (PlaceBranch("sw", row, SwitchColumn.Status, at) is { } place)
        {
            var isOpen = place.IsOpen || row[SwitchColumn.State] == 0;
            var tie = new AcBranch(Reactance: 0, row[SwitchColumn.Rating], CanFail: false);
            _grid.AddAcBranch(place with { IsOpen = isOpen }, tie);
        }
    }

    // PowerModels adds this matrix too. Its versions differ in their losses, and all end with the status.
    private void AddStorage(double[] row, SourceLocation at)
    {
        var id = $"s{Number(row[StorageColumn.Bus])}";
        var bus = FindBus(row[StorageColumn.Bus], at);
        if (row.Length >= StorageColumn.FewestWithStatus && row[^1] == 0)
        {
            _grid.Draft.Note("Dropped storage that is out of service, on lines", $"{at.Line}");
            return;
        }

        var thermalMw =
            row[StorageColumn.ThermalRating] > 0 ? row[StorageColumn.ThermalRating] : double.PositiveInfinity;
        var powerMw = Math.Min(row[StorageColumn.DischargeRating], thermalMw);
        var chargeEfficiency = row[StorageColumn.ChargeEfficiency];
        var dischargeEfficiency = row[StorageColumn.DischargeEfficiency];
        if (Math.Min(row[StorageColumn.ChargeRating], thermalMw) != powerMw || chargeEfficiency != dischargeEfficiency)
        {
            _grid.Draft.Note("Took storage to charge with the power and efficiency with which it discharges", id);
        }

        if (bus is not null)
        {
            var store = new StoredEnergy(
                powerMw,
                row[StorageColumn.EnergyRating],
                row[StorageColumn.Energy],
                Efficiency: dischargeEfficiency
            );
            _grid.AddStorage(id, at, bus, store);
        }
    }

    private void AddGenerator(double[] row, SourceLocation at)
    {
        var bus = FindBus(row[GeneratorColumn.Bus], at);
        var isInService = row[GeneratorColumn.Status] > 0;
        if (!isInService)
        {
            _grid.Draft.Note("Dropped generators that are out of service, on lines", $"{at.Line}");
            return;
        }

        // MATPOWER writes a dispatchable load as a generator whose output can only be negative.
        var capacityMw = row[GeneratorColumn.MostOutput];
        if (capacityMw <= 0 && row.ElementAtOrDefault(GeneratorColumn.LeastOutput) < 0)
        {
            _grid.Draft.Note("Dropped dispatchable loads, on lines", $"{at.Line}");
        }

        if (bus is not null)
        {
            _grid.AddGenerator($"g{Number(row[GeneratorColumn.Bus])}", at, bus, capacityMw);
        }
    }

    private void AddBranch(double[] row, SourceLocation at)
    {
        if (PlaceBranch("l", row, BranchColumn.Status, at) is not { } place)
        {
            return;
        }

        // In MATPOWER's DC model the susceptance is 1 / (x · tap), and a tap of 0 means 1.
        var tap = row[BranchColumn.Tap] == 0 ? 1 : row[BranchColumn.Tap];
        var reactance = row[BranchColumn.Reactance] * tap;

        // A negative rating is refused like a missing one.
        var ratingMw = row[BranchColumn.Rating] >= 0 ? row[BranchColumn.Rating] : double.NaN;
        _grid.AddAcBranch(place, new AcBranch(reactance, ratingMw, row[BranchColumn.ShiftDegrees]));
    }

    private void AddDcLine(double[] row, SourceLocation at)
    {
        if (PlaceBranch("dc", row, DcLineColumn.Status, at) is { } place)
        {
            _grid.AddDcLine(place, row[DcLineColumn.LeastFlow], row[DcLineColumn.MostFlow]);
        }
    }

    /// <summary>Reads the ends and status of a branch or DC line. Null if one end is isolated.</summary>
    private BranchPlace? PlaceBranch(string idPrefix, double[] row, int statusColumn, SourceLocation at)
    {
        var fromNumber = row[BranchColumn.FromBus];
        var toNumber = row[BranchColumn.ToBus];
        var id = $"{idPrefix}{Number(fromNumber)}-{Number(toNumber)}";
        var isOpen = row[statusColumn] == 0;
        if (isOpen)
        {
            _grid.Draft.Note(KeptOpenNote, id);
        }

        var from = FindBus(fromNumber, at);
        var to = FindBus(toNumber, at);
        return from is null || to is null ? null : new BranchPlace(id, at, from, to, isOpen);
    }

    /// <summary>The id of the bus with a number, or null if it is isolated.</summary>
    private string? FindBus(double number, SourceLocation at)
    {
        if (!_busIds.TryGetValue(number, out var id))
        {
            throw Refusal(at, $"There is no bus {Number(number)}. Add it to the bus matrix, or correct this row.");
        }

        return id;
    }

    /// <summary>Visits the rows of a required matrix, once it is known to be wide enough.</summary>
    private void ForEachRow(string field, int lastColumnNeeded, Action<double[], SourceLocation> add)
    {
        var matrix = _fields.GetValueOrDefault(field) ?? throw MissingField(field);
        var widthNeeded = lastColumnNeeded + 1;
        if (matrix.Height > 0 && matrix.Width < widthNeeded)
        {
            throw Refusal(
                new SourceLocation(_path, matrix.Lines[0]),
                $"The {field} matrix has {matrix.Width} columns, and needs at least {widthNeeded}. Add the rest."
            );
        }

        foreach (var (row, line) in matrix.Rows.Zip(matrix.Lines))
        {
            add(row, new SourceLocation(_path, line));
        }
    }

    private InputException MissingField(string field) =>
        Refusal(
            new SourceLocation(_path, 0),
            $"This is not a MATPOWER case: it sets no mpc.{field}. Name a case file, such as case9.m."
        );

    // The columns are those of MATPOWER's caseformat, but counted from 0. Powers are in MW.
    private static class BusColumn
    {
        public const int Number = 0;
        public const int Type = 1;
        public const int Demand = 2;
        public const int ShuntConductance = 4;
        public const int Area = 6;
    }

    private static class GeneratorColumn
    {
        public const int Bus = 0;
        public const int Status = 7;
        public const int MostOutput = 8;
        public const int LeastOutput = 9;
    }

    private static class BranchColumn
    {
        public const int FromBus = 0;
        public const int ToBus = 1;
        public const int Reactance = 3;
        public const int Rating = 5;
        public const int Tap = 8;
        public const int ShiftDegrees = 9;
        public const int Status = 10;
    }

    private static class StorageColumn
    {
        public const int Bus = 0;
        public const int Energy = 3;
        public const int EnergyRating = 4;
        public const int ChargeRating = 5;
        public const int DischargeRating = 6;
        public const int ChargeEfficiency = 7;
        public const int DischargeEfficiency = 8;
        public const int ThermalRating = 9;
        public const int FewestWithStatus = 16;
    }

    /// <summary>A switch has its buses in the same columns as a branch.</summary>
    private static class SwitchColumn
    {
        public const int State = 4;
        public const int Rating = 5;
        public const int Status = 6;
    }

    /// <summary>A DC line has its buses in the same columns as a branch.</summary>
    private static class DcLineColumn
    {
        public const int Status = 2;
        public const int LeastFlow = 9;
        public const int MostFlow = 10;
    }
}
