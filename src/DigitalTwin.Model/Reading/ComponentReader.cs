using DigitalTwin.Model.Input;

namespace DigitalTwin.Model.Reading;

/// <summary>Reads the <c>ict</c> and <c>grid</c> sections.</summary>
/// <param name="ids">Receives the ids that components declare and use.</param>
/// <param name="chains">The model's chains.</param>
/// <param name="defaults">What the <c>defaults</c> section gives each kind.</param>
internal sealed class ComponentReader(
    IdTable ids,
    ChainReader chains,
    Dictionary<ComponentKind, ComponentTraits> defaults
)
{
    private const int MostUnits = 10_000;
    private const double DefaultBaseMva = 100;
    private const double LeastEfficiency = 0.01;

    private static readonly ComponentKind[] NodeKinds =
    [
        .. Enum.GetValues<ComponentKind>().Where(kind => kind.IsIctNode()),
    ];

    public IctNetwork ReadIct(Fields fields) =>
        new() { Nodes = fields.List("nodes", "node", ReadNode), Links = fields.List("links", "link", ReadLink) };

    public PowerGrid ReadGrid(Fields fields)
    {
        Dictionary<string, Place> places = [];
        return new PowerGrid
        {
            BaseMva = fields.Optional("baseMva")?.AsNumber() ?? DefaultBaseMva,
            Buses = fields.List("buses", "bus", bus => PlaceReader.ReadBus(bus, ids.Declare(bus, "bus"), places)),
            Places = places,
            Branches = fields.List("branches", "branch", ReadBranch),
            Generators = fields.List("generators", "generator", ReadGenerator),
            Storage = fields.List("storage", "storage", ReadGridStorage),
            Loads = fields.List("loads", "load", ReadLoad),
            Winds = fields.List("winds", "wind", ReadWind),
            DemandResponse = fields.List("demandResponse", "demand response", ReadDemandResponse),
        };
    }

    /// <summary>Completes a component with its location and its <see cref="ComponentTraits"/>.</summary>
    /// <param name="component">The component with the keys that only its kind has.</param>
    /// <param name="fields">Its entry in the file, whose keys win over any default.</param>
    /// <param name="usualOutage">If given, this takes the place of the default outages of its kind.</param>
    public T WithTraits<T>(T component, Fields fields, FailureMode? usualOutage = null)
        where T : Component
    {
        var usual = defaults.GetValueOrDefault(component.Kind, ComponentTraits.None);
        if (usualOutage is not null)
        {
            usual = usual with { Outage = usualOutage };
        }

        var traits = usual.Override(fields, component.Kind);
        Component completed = component with { Outage = traits.Outage, Location = fields.Location };
        if (completed is IctComponent ict)
        {
            completed = ict with { Latency = traits.Latency, Corruption = traits.Corruption, Slow = traits.Slow };
        }

        return (T)completed;
    }

    /// <summary>Reads the keys that storage has both on the grid and on a feeder, apart from its traits.</summary>
    public Storage ReadStorageAt(string bus, Fields fields)
    {
        // A bad capacity becomes infinite, so that the check below does not raise a second error.
        var capacityMwh = fields.Required("capacity")?.AsEnergy(zeroAllowed: false) ?? double.PositiveInfinity;
        var power = fields.Required("power")?.AsPower() ?? default;
        var storage = new Storage(bus, power, capacityMwh)
        {
            Id = ids.Declare(fields, "storage"),
            LeastMwh = fields.Optional("least")?.AsEnergy() ?? 0,
            UsualMwh = fields.Optional("usual")?.AsEnergy() ?? capacityMwh,
            Efficiency = fields.Optional("efficiency")?.AsFraction() ?? 1,
        };
        var levelsRise = storage.LeastMwh <= storage.UsualMwh && storage.UsualMwh <= capacityMwh;
        if (!levelsRise || storage.Efficiency < LeastEfficiency)
        {
            fields.Error(
                "least",
                $"The {fields.Subject} is impossible. 'least', 'usual' and 'capacity' must rise in that order, "
                    + "and 'efficiency' be at least 0.01."
            );
        }

        return storage;
    }

    private Storage ReadGridStorage(Fields fields)
    {
        var bus = ids.Use(fields.Required("bus"), "bus");
        return WithTraits(ReadStorageAt(bus, fields), fields);
    }

    private IctNode ReadNode(Fields fields)
    {
        var id = ids.Declare(fields, "node");
        var kind = fields.Required("kind")?.AsKind(NodeKinds) ?? ComponentKind.Router;
        var node = new IctNode(kind)
        {
            Id = id,
            Address = fields.Optional("address")?.Text,
            Place = PlaceReader.Read(fields),
            PoweredBy = ReadPower(fields),
        };
        return WithTraits(node, fields);
    }

    private NodePower? ReadPower(Fields fields)
    {
        var supply = fields.Single("poweredBy", required: fields.Has("battery"));
        var load = ids.UseIfGiven(supply, "load", "load point");
        var battery = fields.Single("battery", required: fields.Has("recharge"))?.AsDuration(zeroAllowed: true);
        var recharge = fields.Optional("recharge")?.AsDuration(zeroAllowed: true);
        return load is null ? null : new NodePower(load, battery ?? default, recharge ?? default);
    }

    private IctLink ReadLink(Fields fields)
    {
        var id = ids.Declare(fields, "link");
        var ends = ReadEnds(fields, "node");
        var link = new IctLink
        {
            Id = id,
            From = ends.From,
            To = ends.To,
        };
        return WithTraits(link, fields);
    }

    private Branch ReadBranch(Fields fields)
    {
        var id = ids.Declare(fields, "branch");
        var ends = ReadEnds(fields, "bus");
        var isDc = fields.Flag("dc", otherwise: false);
        var reactance = fields.Single("reactance", required: !isDc);
        var rating = fields.Single("rating", required: isDc);
        var reverseRating = fields.Optional("reverseRating");
        var phaseShift = fields.Optional("phaseShift");
        if (isDc)
        {
            reactance?.Error("a DC line has no reactance. Remove it, or remove 'dc'.");
            phaseShift?.Error("a DC line has no phase shift. Remove it, or remove 'dc'.");
        }
        else
        {
            reverseRating?.Error("only a DC line has a rating for each direction. Remove it, or add 'dc: true'.");
        }

        var branch = new Branch
        {
            Id = id,
            From = ends.From,
            To = ends.To,
            Reactance = reactance?.AsSignedNumber() ?? 0,
            PhaseShiftDegrees = phaseShift?.AsDegrees() ?? 0,
            IsDc = isDc,
            Rating = rating?.AsPower(zeroAllowed: isDc),
            ReverseRating = reverseRating?.AsPower(zeroAllowed: true),
            Open = fields.Flag("open", otherwise: false),
        };
        return WithTraits(branch, fields);
    }

    private Generator ReadGenerator(Fields fields)
    {
        var generator = new Generator
        {
            Id = ids.Declare(fields, "generator"),
            Bus = ids.Use(fields.Required("bus"), "bus"),
            Capacity = fields.Required("capacity")?.AsPower(zeroAllowed: true) ?? default,
            Units = fields.Optional("units")?.AsInteger(least: 1, MostUnits) ?? 1,
            Output = chains.Use(fields.Optional("chain"), fields.Optional("initial")),
            Wind = ids.UseIfGiven(fields.Optional("wind"), "wind"),
        };
        if (generator is { Units: > 1, Output: not null })
        {
            fields.Error(
                "units",
                $"The {fields.Subject} has both 'units' and 'chain'. "
                    + "List multi-state units one by one, or use 'wind' for a level that they share."
            );
        }

        return WithTraits(generator, fields);
    }

    private Load ReadLoad(Fields fields)
    {
        var load = new Load
        {
            Id = ids.Declare(fields, "load"),
            Bus = ids.Use(fields.Required("bus"), "bus"),
            Demand = fields.Required("demand")?.AsPower(zeroAllowed: true) ?? default,
            Profile = ids.UseIfGiven(fields.Optional("profile"), "profile"),
            Priority = fields.Optional("priority")?.AsInteger(least: 0) ?? 0,
        };
        return WithTraits(load, fields);
    }

    // The weather does not fail, so a wind has no traits.
    private Wind ReadWind(Fields fields) =>
        new()
        {
            Id = ids.Declare(fields, "wind"),
            Strength = chains.Use(fields.Required("chain"), fields.Optional("initial")) ?? ChainReader.Placeholder,
            Location = fields.Location,
        };

    private DemandResponse ReadDemandResponse(Fields fields)
    {
        var response = new DemandResponse
        {
            Id = ids.Declare(fields, "demand response"),
            Loads = ids.UseAll(fields.Values("loads"), "load"),
            Share = fields.Required("share")?.AsFraction() ?? 0,
            Reserve = chains.Use(fields.Optional("reserve"), fields.Optional("initialReserve")),
            Participation = chains.Use(fields.Optional("participation"), fields.Optional("initialParticipation")),
            ResponseTime = fields.Optional("responseTime")?.AsDuration(zeroAllowed: true) ?? default,
            CommitmentTime = fields.Optional("commitmentTime")?.AsDuration(zeroAllowed: true) ?? default,
        };
        return WithTraits(response, fields);
    }

    /// <summary>Reads the two different nodes or buses that a link or branch joins.</summary>
    private Ends ReadEnds(Fields fields, string category)
    {
        var from = ids.Use(fields.Required("from"), category);
        var to = ids.Use(fields.Required("to"), category);
        if (from == to && from.Length > 0)
        {
            fields.Error("to", $"The {fields.Subject} joins '{from}' to itself. Name two different ends.");
        }

        return new Ends(from, to);
    }

    private readonly record struct Ends(string From, string To);
}
