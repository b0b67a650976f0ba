namespace DigitalTwin.Dashboard.Drawing;

/// <summary>
/// Gives every bus its site. Buses of the grid share one if they name the same substation, or else have the same
/// coordinates. Each bus of a feeder has its own, because the switches between them must be seen.
/// </summary>
internal sealed class BusSites
{
    private readonly TwinModel _model;
    private readonly List<Site> _sites;
    private readonly Dictionary<string, Site> _onGrid = [];
    private readonly Dictionary<string, Site> _onFeeders = [];
    private readonly Dictionary<string, Component> _components;

    /// <param name="sites">The new sites are added to this.</param>
    public BusSites(TwinModel model, List<Site> sites)
    {
        _model = model;
        _sites = sites;
        _components = model.Components.ToDictionary(component => component.Id);
        AddGridBuses();
        if (model.Distribution is { } system)
        {
            AddFeederBuses(system);
        }
    }

    /// <summary>Equal for places in the same substation, or at the same coordinates. Null without either.</summary>
    public static Place? WhereIs(Place? place) =>
        place switch
        {
            { Substation: { } substation } => new Place { Substation = substation },
            { Latitude: not null, Longitude: not null } or { X: not null, Y: not null } => place with
            {
                Name = null,
                Area = null,
            },
            _ => null,
        };

    public Site OnGrid(string bus) => _onGrid[bus];

    public Site OnFeeder(string bus) => _onFeeders[bus];

    /// <summary>Where a power component stands, or where it starts. Null for other components.</summary>
    public Site? SiteOf(Component component) =>
        component switch
        {
            Branch branch => OnGrid(branch.From),
            Generator generator => OnGrid(generator.Bus),
            Load load => OnGrid(load.Bus),
            Wind wind => SiteOfFirst(_model.Grid.Generators.Where(generator => generator.Wind == wind.Id)),
            DemandResponse { Loads: [var first, ..] } => SiteOf(_components[first]),
            DemandResponse => SiteOfFirst(_model.Grid.Loads),
            Supply supply => OnFeeder(supply.Bus),
            Section section => OnFeeder(section.From),
            PowerSwitch { From: { } bus } => OnFeeder(bus),
            PowerSwitch powerSwitch => SiteOf(_components[powerSwitch.Section!]),
            Transformer transformer => OnFeeder(transformer.Bus),
            LoadPoint { Bus: { } bus } => OnFeeder(bus),
            LoadPoint load => SiteOf(_components[load.Transformer!]),
            LocalUnit unit => OnFeeder(unit.Bus),
            Storage storage => _onFeeders.GetValueOrDefault(storage.Bus) ?? OnGrid(storage.Bus),
            _ => null,
        };

    private Site? SiteOfFirst(IEnumerable<Component> components) => components.Select(SiteOf).FirstOrDefault();

    private void AddGridBuses()
    {
        var places = _model.Grid.Places;
        foreach (var buses in _model.Grid.Buses.GroupBy(bus => (object?)WhereIs(places.GetValueOrDefault(bus)) ?? bus))
        {
            var first = places.GetValueOrDefault(buses.First());
            var site = new Site(_sites.Count, first?.Substation ?? first?.Name ?? buses.First());
            _sites.Add(site);
            foreach (var bus in buses)
            {
                AddBus(site, bus, places.GetValueOrDefault(bus));
                _onGrid[bus] = site;
            }
        }
    }

    private void AddFeederBuses(DistributionSystem system)
    {
        string?[] named =
        [
            .. system.Supplies.Select(supply => supply.Bus),
            .. system.Sections.SelectMany(section => new[] { section.From, section.To }),
            .. system.Switches.SelectMany(powerSwitch => new[] { powerSwitch.From, powerSwitch.To }),
        ];
        foreach (var bus in named.OfType<string>().Distinct())
        {
            var place = system.Places.GetValueOrDefault(bus);
            var site = new Site(_sites.Count, place?.Name ?? bus) { IsOnFeeder = true };
            _sites.Add(site);
            AddBus(site, bus, place);
            _onFeeders[bus] = site;
        }
    }

    private static void AddBus(Site site, string bus, Place? place)
    {
        site.Buses.Add(bus);
        if (place is not null)
        {
            site.Places.Add(place);
        }
    }
}
