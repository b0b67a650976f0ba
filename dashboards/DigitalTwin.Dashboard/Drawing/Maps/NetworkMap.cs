using System.Runtime.CompilerServices;

namespace DigitalTwin.Dashboard.Drawing;

/// <summary>
/// What the diagram of a model holds: which components stand together at a site, which run between sites, and the
/// areas. It has no positions and no state. It is built once for each model, and all viewers share it.
/// </summary>
internal sealed class NetworkMap
{
    private static readonly ConditionalWeakTable<CompiledModel, Lazy<NetworkMap>> Cache = [];

    private readonly BusSites _buses;
    private readonly List<Site> _sites = [];
    private readonly List<WireSwitch> _switches = [];
    private readonly List<Wire> _wires = [];

    // By component: the site in which it stands, or the two between which it runs.
    private readonly Site[][] _sitesOf;

    private NetworkMap(CompiledModel model)
    {
        Model = model;
        _buses = new BusSites(model.Source, _sites);
        _sitesOf = [.. model.Components.Select(_ => Array.Empty<Site>())];

        var nodeSites = new NodeSites(model, _buses, _sites).Find();
        foreach (var (index, component) in model.Components.Index())
        {
            Add(index, component, nodeSites);
        }

        var bothWays = _wires.Concat(_wires.Select(wire => wire with { From = wire.To, To = wire.From }));
        WiresFrom = bothWays.ToLookup(wire => wire.From);
        Areas = new AreaFinder(this).AssignAreas();
        Document = MapDocument.For(this);
    }

    public CompiledModel Model { get; }

    public IReadOnlyList<Site> Sites => _sites;

    public IReadOnlyList<Wire> Wires => _wires;

    /// <summary>The wires at each site, turned so that they start there.</summary>
    public ILookup<Site, Wire> WiresFrom { get; }

    public IReadOnlyList<WireSwitch> Switches => _switches;

    public IReadOnlyList<MapArea> Areas { get; }

    /// <summary>The map as browsers fetch it.</summary>
    public MapDocument Document { get; }

    public static NetworkMap For(CompiledModel model) =>
        Cache.GetValue(model, key => new Lazy<NetworkMap>(() => new NetworkMap(key))).Value;

    /// <summary>The site of a component, or the two at its ends. A risk group has none.</summary>
    public IReadOnlyList<Site> SitesOf(int component) => _sitesOf[component];

    public Site SiteOfGridBus(string bus) => _buses.OnGrid(bus);

    public Site SiteOfFeederBus(string bus) => _buses.OnFeeder(bus);

    private void Add(int index, Component component, Site[] nodeSites)
    {
        switch (component)
        {
            case IctNode:
                Stand(index, nodeSites[index]);
                break;
            case IctLink link:
                Join(index, nodeSites[Model.IndexOf(link.From)], nodeSites[Model.IndexOf(link.To)]);
                break;
            case Branch branch:
                Join(index, _buses.OnGrid(branch.From), _buses.OnGrid(branch.To));
                break;
            case Section section:
                Join(index, _buses.OnFeeder(section.From), _buses.OnFeeder(section.To));
                break;
            case PowerSwitch powerSwitch:
                AddSwitch(index, powerSwitch);
                break;
            default:
                if (_buses.SiteOf(component) is { } site)
                {
                    Stand(index, site);
                }

                break;
        }
    }

    private void Stand(int component, Site site)
    {
        site.Components.Add(component);
        _sitesOf[component] = [site];
    }

    // What has both ends in one site, such as a transformer or a patch cable, stands in it and makes no wire.
    private Wire? Join(int index, Site from, Site to)
    {
        if (from == to)
        {
            Stand(index, from);
            return null;
        }

        var component = Model.Components[index];
        var isNormallyOpen = component is Branch { Open: true } or { Kind: ComponentKind.Tie };
        var wire = new Wire(index, from, to, IsIct: component is IctLink, isNormallyOpen);
        _wires.Add(wire);
        _sitesOf[index] = [from, to];
        return wire;
    }

    private void AddSwitch(int index, PowerSwitch powerSwitch)
    {
        var end = _buses.SiteOf(powerSwitch)!;
        if (powerSwitch.Section is null)
        {
            if (Join(index, end, _buses.OnFeeder(powerSwitch.To!)) is { } ownWire)
            {
                _switches.Add(new WireSwitch(index, ownWire, End: null));
            }

            return;
        }

        // The model lists sections before switches, so the section's wire is there already.
        var section = Model.IndexOf(powerSwitch.Section);
        var place = _wires.FindLastIndex(wire => wire.Component == section);
        if (place < 0)
        {
            Stand(index, end);
            return;
        }

        if (powerSwitch.Kind == ComponentKind.Tie)
        {
            _wires[place] = _wires[place] with { IsNormallyOpen = true };
        }

        _switches.Add(new WireSwitch(index, _wires[place], end));
        _sitesOf[index] = [end];
    }
}
