using Columns = DigitalTwin.Import.Tables.InventoryColumns;

namespace DigitalTwin.Import.Tables;

/// <summary>Turns tables of devices and links into an ICT network. Each row may be either. It is used once.</summary>
/// <param name="kindsByRole">
/// The kinds that the user has given to roles, which win over any guess. The keys are simplified as by
/// <see cref="CsvTable.Simplify"/>. A null kind drops the devices with that role.
/// </param>
/// <param name="known">The ids of the nodes that the model has already, which links may name too.</param>
public sealed class InventoryImport(IReadOnlyDictionary<string, ComponentKind?> kindsByRole, IEnumerable<string> known)
{
    private readonly Draft _draft = new();

    /// <summary>The links that the model has already, so that a new cable with the same label replaces none.</summary>
    public IReadOnlyList<KnownLink> KnownLinks { get; init; } = [];

    /// <summary>Reads CSV files and workbooks, in any order. A link may name a device from another file.</summary>
    /// <exception cref="InputException">Names the row that cannot be read.</exception>
    public Draft Read(IEnumerable<string> paths)
    {
        const string ColumnsNeeded = "the columns name and kind (or role), or from and to";
        var files = paths.Select(path => TableFile.Read(path, IsHeader, ColumnsNeeded)).ToList();
        RefuseCablesWithoutDevices(files.SelectMany(file => file.Tables));
        var rows = files.SelectMany(file => file.Rows).ToList();

        // All devices come first, because a link is dropped with either of its ends.
        var deviceRows = rows.FindAll(row => !IsLink(row));
        var devices = new DeviceList(deviceRows, kindsByRole, known, _draft);
        var tracer = new CableTracer(_draft);
        foreach (var (row, device) in deviceRows.Zip(devices.Devices))
        {
            AddUplink(row, device, devices, tracer);
        }

        var ends = new CableEnds(devices);
        foreach (var row in rows.Where(IsLink))
        {
            AddCable(row, ends, tracer);
        }

        var links = new LinkWriter(_draft, KnownLinks);
        tracer.Trace().ForEach(links.Add);
        files.ForEach(_draft.NoteUnused);
        return _draft;
    }

    private static bool IsHeader(string[] header) =>
        Columns.CanHoldLinks(header) || Columns.CanHoldDevices(header) || Columns.HasOnlyPorts(header);

    private static void RefuseCablesWithoutDevices(IEnumerable<Table> tables)
    {
        if (tables.FirstOrDefault(table => Columns.HasOnlyPorts(table.Names)) is { } cables)
        {
            throw Draft.Refusal(
                cables.At,
                "This export of cables names no devices. Export the columns Device A and Device B too."
            );
        }
    }

    /// <summary>In a table that has ends, a row is a link unless it has a name and a role, and no end.</summary>
    private static bool IsLink(Row row)
    {
        if (!row.Table.Has(Columns.From) || !row.Table.Has(Columns.To))
        {
            return false;
        }

        var hasEnd = row[Columns.From] is not null || row[Columns.To] is not null;
        var hasNameAndRole = row[Columns.IdOrName] is not null && row[Columns.Role] is not (null or "link");
        return hasEnd || !hasNameAndRole;
    }

    private void AddUplink(Row row, Device device, DeviceList devices, CableTracer tracer)
    {
        if (device.Sort == DeviceSort.Dropped || row[Columns.Uplink] is not { } name)
        {
            return;
        }

        var uplink = devices.Find(name, row[Columns.Site], row.At);
        if (Array.Find([device, uplink], end => end.Sort == DeviceSort.Panel) is { Id: { } panel })
        {
            throw Draft.Refusal(
                row.At,
                $"An uplink names no ports, so those of the patch panel '{panel}' cannot be paired. "
                    + "Name the device beyond it."
            );
        }

        if (uplink.Sort == DeviceSort.Dropped)
        {
            NoteDropped(row);
            return;
        }

        // The row's latency and failure data are the device's, so the link gets only the row's place.
        tracer.Add(row with { Cells = [] }, [new CableEnd(device.Id)], [new CableEnd(uplink.Id)]);
    }

    private void AddCable(Row row, CableEnds ends, CableTracer tracer)
    {
        if (CableEnds.IsForPowerOrConsole(row))
        {
            _draft.Note("Dropped power and console cables, on lines", $"{row.At.Line}");
            return;
        }

        var carriesData = !Columns.IsOutOfService(row);
        var sideA = carriesData ? ends.Read(row, "a") : [];
        var sideB = carriesData ? ends.Read(row, "b") : [];
        if (sideA.Length == 0 || sideB.Length == 0)
        {
            NoteDropped(row);
            return;
        }

        tracer.Add(row, sideA, sideB);
    }

    private void NoteDropped(Row row) =>
        _draft.Note("Dropped links that are not in service, or lack a device at one end, on lines", $"{row.At.Line}");
}
