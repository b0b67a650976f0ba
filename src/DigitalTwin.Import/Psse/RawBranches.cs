namespace DigitalTwin.Import.Psse;

/// <summary>
/// Adds what joins buses in a RAW file, besides transformers: lines, switches, series devices and DC lines.
/// </summary>
internal sealed class RawBranches(RawFile file, RawBuses buses, GridDraft grid)
{
    private const string ScheduleAsLimitNote = "Took the scheduled power of DC lines as their limit";
    private const int ControlsCurrent = 2;
    private const double KwPerMw = 1000;

    /// <summary>Adds an AC branch, unless one of its ends is isolated.</summary>
    public void Add(string id, SourceLocation at, RawBus from, RawBus to, bool isOpen, AcBranch branch)
    {
        if (PlaceOf(id, at, from, to, isOpen) is { } place)
        {
            grid.AddAcBranch(place, branch);
        }
    }

    public void AddLine(RawRecord line)
    {
        // Version 34 added a name, and nine more ratings.
        var rating = line.Number(file.Version >= 34 ? 7 : 6, "RATE1", 0);
        var status = line.Integer(file.Version >= 34 ? 23 : 13, "STAT", 1);
        AddBetweenFirstFields("l", line, isOpen: status == 0, new AcBranch(line.Number(4, "X"), rating));
    }

    // Its reactance is only a small number that stands for none.
    public void AddSwitch(RawRecord device)
    {
        var tie = new AcBranch(Reactance: 0, device.Number(4, "RATE1", 0), CanFail: false);
        AddBetweenFirstFields("sw", device, isOpen: device.Integer(16, "STAT", 1) == 0, tie);
    }

    /// <summary>Adds a FACTS device if it lies between two buses. Returns whether it does.</summary>
    public bool AddIfInSeries(RawRecord device)
    {
        var isInSeries = device.Number(2, "J", 0) != 0;
        if (isInSeries)
        {
            var from = buses.At(device, 1);
            var to = buses.At(device, 2);
            var branch = new AcBranch(device.Number(13, "LINX", 0.05), RatingMw: device.Number(12, "IMX", 0));
            grid.Draft.Note("Took FACTS devices in series as plain reactances", device.Text(0));
            Add(
                $"facts{from.Number}-{to.Number}",
                device.At,
                from,
                to,
                isOpen: device.Integer(3, "MODE", 1) == 0,
                branch
            );
        }

        return isInSeries;
    }

    /// <summary>Power flows only from the rectifier, which is in the next record, to the inverter.</summary>
    public void AddTwoTerminalDc(RawRecord line)
    {
        var rectifier = buses.At(file.Take(), 0);
        var inverter = buses.At(file.Take(), 0);
        var mode = line.Integer(1, "MDC", 0);
        var setting = Math.Abs(line.Number(3, "SETVL"));
        var limitMw = mode == ControlsCurrent ? setting * line.Number(4, "VSCHD") / KwPerMw : setting;
        if (
            PlaceOf($"dc{rectifier.Number}-{inverter.Number}", line.At, rectifier, inverter, isOpen: mode == 0) is
            { } place
        )
        {
            grid.Draft.Note(ScheduleAsLimitNote, place.Id);
            grid.AddDcLine(place, leastMw: 0, limitMw);
        }
    }

    public void AddVoltageSourceDc(RawRecord line)
    {
        const int ControlsPower = 2;
        RawRecord[] converters = [file.Take(), file.Take()];
        var from = buses.At(converters[0], 0);
        var to = buses.At(converters[1], 0);
        var isOpen = line.Integer(1, "MDC", 1) == 0 || converters.Any(converter => converter.Integer(1, "TYPE") == 0);
        if (PlaceOf($"dc{from.Number}-{to.Number}", line.At, from, to, isOpen) is not { } place)
        {
            return;
        }

        var limitMw = converters
            .Select(converter => converter.Number(8, "SMAX", 0))
            .Where(mva => mva > 0)
            .DefaultIfEmpty()
            .Min();
        if (limitMw == 0)
        {
            grid.Draft.Note(ScheduleAsLimitNote, place.Id);
            var scheduled = converters.Where(converter => converter.Integer(1, "TYPE") == ControlsPower);
            limitMw = scheduled.Sum(converter => Math.Abs(converter.Number(3, "DCSET")));
        }

        grid.AddDcLine(place, -limitMw, limitMw);
    }

    /// <summary>The converters that hold the voltage have that as their setting, and balance all the others.</summary>
    public void AddMultiTerminalDc(RawRecord line)
    {
        RawRecord[] TakeCountedIn(int field, string name) =>
            [.. Enumerable.Range(0, Math.Clamp(line.Integer(field, name), 0, byte.MaxValue)).Select(_ => file.Take())];

        var converters = TakeCountedIn(1, "NCONV");
        TakeCountedIn(2, "NDCBS");
        TakeCountedIn(3, "NDCLN");
        var mode = line.Integer(4, "MDC", 0);
        int[] balancingBuses = [line.Integer(5, "VCONV"), line.Integer(7, "VCONVN", 0)];
        bool Balances(RawRecord converter) => balancingBuses.Contains(converter.Integer(0, "IB"));
        static double Setting(RawRecord converter) => Math.Abs(converter.Number(12, "SETVL"));

        var kilovolts = converters.Where(Balances).Select(Setting).FirstOrDefault();
        var mwPerUnit = mode == ControlsCurrent ? kilovolts / KwPerMw : 1;
        var totalMw = mwPerUnit * converters.Where(converter => !Balances(converter)).Sum(Setting);
        double LimitMw(RawRecord converter) => Balances(converter) ? totalMw : mwPerUnit * Setting(converter);

        var id = $"dc-{Draft.Tidy(line.Text(0))}";
        var connected = converters.Where(converter => !buses.At(converter, 0).IsIsolated);
        grid.Draft.Note(ScheduleAsLimitNote, id);
        grid.AddDcStar(
            id,
            line.At,
            connected.Select(converter => (buses.At(converter, 0).Id, LimitMw(converter))),
            isOpen: mode == 0
        );
    }

    private void AddBetweenFirstFields(string prefix, RawRecord record, bool isOpen, AcBranch branch)
    {
        var from = buses.At(record, 0);
        var to = buses.At(record, 1);
        Add(
            PsseImport.WithCircuit($"{prefix}{from.Number}-{to.Number}", record.Text(2)),
            record.At,
            from,
            to,
            isOpen,
            branch
        );
    }

    private BranchPlace? PlaceOf(string id, SourceLocation at, RawBus from, RawBus to, bool isOpen)
    {
        if (from.IsIsolated || to.IsIsolated)
        {
            return null;
        }

        if (isOpen)
        {
            grid.Draft.Note("Kept branches that are out of service as open", id);
        }

        return new BranchPlace(id, at, from.Id, to.Id, isOpen);
    }
}
