using DigitalTwin.Model.Input;

namespace DigitalTwin.Model.Reading;

/// <summary>Reads the equipment of the <c>distribution</c> section.</summary>
/// <remarks>
/// Its buses need entries only to say where they are. A supply, a section or a switch declares the buses at its ends by
/// naming them, and all other equipment must be at one of those.
/// </remarks>
internal sealed class DistributionReader(IdTable ids, ComponentReader components)
{
    /// <summary>The category of these buses' ids, which are apart from those of the grid's buses.</summary>
    private const string FeederBus = "feeder bus";

    private const int MostCustomers = 100_000_000;

    /// <summary>How far from 1 the sum of a sector's shares may be, because they are written rounded.</summary>
    private const double ShareTolerance = 1e-6;

    private static readonly Duration DefaultSwitchingTime = new(Hours: 1);

    /// <summary>The units in which a length may be written, each with its size in kilometres.</summary>
    private static readonly UnitTable LengthUnits = new(
        quantity: "a length",
        example: "0.75km",
        [new("m", 0.001), new("km", 1), new("ft", 0.0003048), new("mi", 1.609344)]
    );

    private static readonly ComponentKind[] SwitchKinds =
    [
        ComponentKind.Breaker,
        ComponentKind.Fuse,
        ComponentKind.Disconnect,
        ComponentKind.Tie,
    ];

    private static readonly ComponentKind[] UnitKinds =
    [
        ComponentKind.Diesel,
        ComponentKind.Microturbine,
        ComponentKind.WindTurbine,
        ComponentKind.Solar,
    ];

    public DistributionSystem Read(Fields fields)
    {
        var conductors = fields.List("conductors", "conductor", ReadConductor);
        var sectors = fields.List("sectors", "sector", ReadSector);
        var switchingTime = fields.Optional("switchingTime")?.AsDuration(zeroAllowed: true) ?? DefaultSwitchingTime;
        var operation = new OperationReader(ids);
        Dictionary<string, Place> places = [];
        fields.List("buses", "bus", bus => PlaceReader.ReadBus(bus, ids.Use(bus.Required("id"), FeederBus), places));
        return new DistributionSystem
        {
            Places = places,
            Supplies = fields.List("supplies", "supply", ReadSupply),
            Sections = fields.List("sections", "section", entry => ReadSection(entry, conductors)),
            Switches = fields.List("switches", "switch", entry => ReadSwitch(entry, switchingTime)),
            Transformers = fields.List("transformers", "transformer", ReadTransformer),
            LoadPoints = fields.List(
                "loadPoints",
                "load point",
                entry => ReadLoadPoint(entry, sectors),
                required: true
            ),
            Units = fields.List("units", "unit", ReadUnit),
            Storage = fields.List("storage", "storage", ReadStorage),
            Microgrids = fields.List("microgrids", "microgrid", ReadMicrogrid),
            Feeders = fields.List("feeders", "feeder", ReadArea),
            Control = fields.Section("control", operation.ReadControl) ?? new(),
            Protection = fields.Section("protection", OperationReader.ReadProtection) ?? new(),
            Dispatch = fields.Section("dispatch", operation.ReadDispatch) ?? new(),
        };
    }

    private Conductor ReadConductor(Fields fields) =>
        new(
            Id: ids.Declare(fields, "conductor"),
            FailureRatePerKm: fields.Required("failureRatePerKm")?.AsRate() ?? default,
            Mttr: fields.Required("mttr")?.AsDuration()
        );

    private Sector ReadSector(Fields fields)
    {
        var segments = fields.List("segments", "a segment", ReadSegment, required: true);
        var totalShare = segments.Sum(segment => segment.Share);
        if (segments.Count > 0 && Math.Abs(totalShare - 1) > ShareTolerance)
        {
            fields.Error("segments", $"The shares of {fields.Subject} do not add up to 1. Correct them.");
        }

        return new Sector(ids.Declare(fields, "sector"), segments);
    }

    // A bad share becomes NaN, so that the sum of the shares does not raise a second error.
    private static LoadSegment ReadSegment(Fields fields) =>
        new(
            Share: fields.Required("share")?.AsFraction() ?? double.NaN,
            Cost: fields.Required("cost")?.AsPrice(zeroAllowed: false) ?? 1
        );

    private Supply ReadSupply(Fields fields)
    {
        var supply = new Supply(DeclareBus(fields, "bus"))
        {
            Id = ids.Declare(fields, "supply"),
            Rating = fields.Optional("rating")?.AsPower(),
        };
        return components.WithTraits(supply, fields);
    }

    private Section ReadSection(Fields fields, IReadOnlyList<Conductor> conductors)
    {
        var from = DeclareBus(fields, "from");
        var to = DeclareBus(fields, "to");
        var section = new Section(from, to) { Id = ids.Declare(fields, "section") };
        return components.WithTraits(section, fields, ReadOutageFromLength(fields, conductors));
    }

    /// <summary>The outages that follow from a section's length and conductor. Null if it lacks either.</summary>
    private FailureMode? ReadOutageFromLength(Fields fields, IReadOnlyList<Conductor> conductors)
    {
        var length = fields.Optional("length");
        var conductorId = ids.UseIfGiven(fields.Optional("conductor"), "conductor");
        if (conductors.Count == 0)
        {
            length?.Error(
                "a length needs a failure rate per km. "
                    + "Add one under 'conductors', or give the section its own 'mttf'."
            );
        }

        // A section that names no conductor takes the first.
        var conductor = conductors.FirstOrDefault(known => conductorId is null || known.Id == conductorId);
        var kilometres = length?.AsQuantity(LengthUnits, zeroAllowed: true);
        if (conductor is null || kilometres is null)
        {
            return null;
        }

        var failuresPerHour = kilometres.Value * conductor.FailureRatePerKm.PerHour;
        Duration? mttf = failuresPerHour > 0 ? new Duration(1 / failuresPerHour) : null;
        return new FailureMode(mttf, conductor.Mttr);
    }

    private PowerSwitch ReadSwitch(Fields fields, Duration usualSwitchingTime)
    {
        var kind = fields.Required("kind")?.AsKind(SwitchKinds) ?? ComponentKind.Breaker;
        var powerSwitch = new PowerSwitch(kind)
        {
            Id = ids.Declare(fields, "switch"),
            Section = ids.UseIfGiven(fields.Optional("section"), "section"),
            Controller = UseController(fields),
            Sensor = ids.UseIfGiven(fields.Optional("sensor"), "node"),
            SwitchingTime = fields.Optional("switchingTime")?.AsDuration(zeroAllowed: true) ?? usualSwitchingTime,
            Rating = fields.Optional("rating")?.AsPower(zeroAllowed: true),
        };
        if (powerSwitch.Section is null)
        {
            powerSwitch = powerSwitch with { From = DeclareBus(fields, "from"), To = DeclareBus(fields, "to") };
        }
        else
        {
            powerSwitch = powerSwitch with { From = ids.UseIfGiven(fields.Optional("at"), FeederBus) };
        }

        return components.WithTraits(powerSwitch, fields);
    }

    private Transformer ReadTransformer(Fields fields)
    {
        var transformer = new Transformer(UseBus(fields))
        {
            Id = ids.Declare(fields, "transformer"),
            Fused = fields.Flag("fused", otherwise: false),
        };
        return components.WithTraits(transformer, fields);
    }

    private LoadPoint ReadLoadPoint(Fields fields, IReadOnlyList<Sector> sectors)
    {
        var load = new LoadPoint
        {
            Id = ids.Declare(fields, "load point"),
            Transformer = ids.UseIfGiven(fields.Optional("transformer"), "transformer"),
            Bus = fields.Has("transformer") ? null : UseBus(fields),
            Demand = fields.Required("demand")?.AsPower(zeroAllowed: true) ?? default,
            Profile = ids.UseIfGiven(fields.Optional("profile"), "profile"),
            Customers = fields.Optional("customers")?.AsInteger(least: 1, MostCustomers) ?? 1,
            Controller = UseController(fields),
        };
        var sectorId = ids.UseIfGiven(fields.Optional("sector"), "sector");
        if (sectors.FirstOrDefault(known => known.Id == sectorId) is { } sector)
        {
            load = load with { Segments = sector.Segments };
        }

        return components.WithTraits(load, fields);
    }

    private LocalUnit ReadUnit(Fields fields)
    {
        var kind = fields.Required("kind")?.AsKind(UnitKinds) ?? ComponentKind.Diesel;
        var bus = UseBus(fields);
        var capacity = fields.Required("capacity")?.AsPower(zeroAllowed: true) ?? default;
        var isRenewable = kind is ComponentKind.WindTurbine or ComponentKind.Solar;
        var unit = new LocalUnit(kind, bus, capacity)
        {
            Id = ids.Declare(fields, "unit"),
            Profile = isRenewable ? ids.Use(fields.Required("profile"), "profile") : null,
            Ramp = isRenewable ? null : fields.Optional("ramp")?.AsPower(),
            Cost = fields.Optional("cost")?.AsPrice() ?? 0,
            Controller = UseController(fields),
        };
        return components.WithTraits(unit, fields);
    }

    private Storage ReadStorage(Fields fields)
    {
        var storage = components.ReadStorageAt(UseBus(fields), fields) with
        {
            ChargeCost = fields.Optional("chargeCost")?.AsPrice() ?? 0,
            DischargeCost = fields.Optional("dischargeCost")?.AsPrice() ?? 0,
            Controller = UseController(fields),
        };
        return components.WithTraits(storage, fields);
    }

    private Area ReadMicrogrid(Fields fields)
    {
        var area = ReadArea(fields);
        return area with { Controllers = ids.UseAll(fields.Values("controllers"), "node") };
    }

    private Area ReadArea(Fields fields)
    {
        var id = ids.Declare(fields, "area");
        return new Area(id, UseBus(fields)) { Name = fields.Optional("name")?.Text, Location = fields.Location };
    }

    private string DeclareBus(Fields fields, string key) => ids.DeclareByMention(fields.Required(key), FeederBus);

    private string UseBus(Fields fields) => ids.Use(fields.Required("bus"), FeederBus);

    private string? UseController(Fields fields) => ids.UseIfGiven(fields.Optional("controller"), "node");

    /// <summary>A type of line or cable, from which sections take their failure data by their length.</summary>
    private sealed record Conductor(string Id, Rate FailureRatePerKm, Duration? Mttr);

    /// <summary>A class of customers, from which load points take their costs of interruption.</summary>
    private sealed record Sector(string Id, IReadOnlyList<LoadSegment> Segments);
}
