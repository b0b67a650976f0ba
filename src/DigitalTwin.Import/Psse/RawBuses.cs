namespace DigitalTwin.Import.Psse;

/// <summary>A bus of a RAW file.</summary>
/// <param name="BaseKv">Zero if the file gives none.</param>
/// <param name="IsIsolated">Such a bus is dropped, with all that is at it.</param>
internal sealed record RawBus(int Number, double BaseKv, bool IsIsolated, int Area, SourceLocation At)
{
    public string Id => $"b{Number}";

    public Place Place { get; set; } = new();
}

/// <summary>
/// The buses of a RAW file. Later sections refer to them by number, and give them areas and substations.
/// </summary>
internal sealed class RawBuses
{
    private const int IsolatedType = 4;

    private readonly Dictionary<int, RawBus> _byNumber = [];
    private readonly Dictionary<int, string> _areaNames = [];

    /// <exception cref="InputException">A bus is listed twice.</exception>
    public RawBuses(IEnumerable<RawRecord> records)
    {
        foreach (var record in records)
        {
            var isIsolated = record.Integer(3, "IDE", 1) == IsolatedType;
            var bus = new RawBus(
                record.Integer(0, "I"),
                record.Number(2, "BASKV", 0),
                isIsolated,
                record.Integer(4, "AREA", 1),
                record.At
            )
            {
                Place = new Place { Name = record.Text(1) },
            };
            if (!_byNumber.TryAdd(bus.Number, bus))
            {
                throw Draft.Refusal(record.At, $"Bus {bus.Number} is listed twice. Renumber one.");
            }
        }
    }

    /// <summary>The bus whose number is in a field. A minus sign only marks the metered end.</summary>
    /// <exception cref="InputException">There is none.</exception>
    public RawBus At(RawRecord record, int field)
    {
        var number = int.CreateSaturating(Math.Abs(record.Number(field, "The number of a bus")));
        return _byNumber.GetValueOrDefault(number)
            ?? throw Draft.Refusal(
                record.At,
                $"There is no bus {number}. Add it to the bus data, or correct this line."
            );
    }

    public void NameArea(RawRecord area) => _areaNames[area.Integer(0, "I")] = area.Text(4);

    /// <summary>Reads one substation's block, which goes on with its nodes, its switches and its terminals.</summary>
    /// <returns>How many switches it has.</returns>
    public int ReadSubstation(RawRecord substation, RawFile file)
    {
        var latitude = substation.Number(2, "LATI", 0);
        var longitude = substation.Number(3, "LONG", 0);
        var isLocated = latitude != 0 || longitude != 0;
        foreach (var bus in file.Section().Select(node => At(node, 2)))
        {
            bus.Place = bus.Place with
            {
                Substation = substation.Text(1),
                Latitude = isLocated ? latitude : null,
                Longitude = isLocated ? longitude : null,
            };
        }

        var switches = file.Section().Count();
        _ = file.Section().Count();
        return switches;
    }

    /// <summary>Adds the buses, once all sections have been read.</summary>
    public void AddTo(GridDraft grid)
    {
        var hasSeveralAreas = _byNumber.Values.DistinctBy(bus => bus.Area).Count() > 1;
        foreach (var bus in _byNumber.Values)
        {
            if (bus.IsIsolated)
            {
                grid.Draft.Note("Dropped isolated buses, with all that is at them", $"{bus.Number}");
                continue;
            }

            var number = hasSeveralAreas ? $"{bus.Area}" : null;
            var area = _areaNames.GetValueOrDefault(bus.Area) is { Length: > 0 } name ? name : number;
            grid.AddBus(bus.Id, bus.At, bus.Place with { Area = area });
        }
    }
}
