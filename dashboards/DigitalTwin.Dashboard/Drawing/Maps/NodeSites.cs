using System.Text.RegularExpressions;

namespace DigitalTwin.Dashboard.Drawing;

/// <summary>Finds the site in which each ICT node stands. It is used once.</summary>
/// <remarks>
/// Few models say so outright, so the evidence is taken from the strongest to the weakest:
/// <list type="number">
/// <item>The node names a substation, or has the coordinates of a bus.</item>
/// <item>It measures at a bus, or controls or is powered by equipment there.</item>
/// <item>It forwards, and most of the devices plugged into it stand at one site.</item>
/// <item>It forwards, and has the number of a bus, in a model that numbers its other routers that way.</item>
/// <item>It forwards nothing, and stands with the node that it is plugged into.</item>
/// </list>
/// Any other node is a site of its own.
/// </remarks>
/// <param name="sites">The sites of the buses. Those of nodes that stand alone are added to it.</param>
internal sealed partial class NodeSites(CompiledModel model, BusSites buses, List<Site> sites)
{
    private const int FewestAgreeingNumbers = 3;
    private const double LeastShareOfAgreeingNumbers = 0.8;

    private readonly IReadOnlyList<IctNode> _nodes = model.Source.Ict.Nodes;
    private readonly Site?[] _siteOf = new Site?[model.Graph.NodeCount];

    private IEnumerable<int> Unplaced => Enumerable.Range(0, _siteOf.Length).Where(node => _siteOf[node] is null);

    /// <summary>Returns the sites by node.</summary>
    public Site[] Find()
    {
        PlaceAsStated(node => node.Place?.Substation is not null);
        PlaceByRole();
        PlaceAsStated(node => node.Place is not null);
        foreach (var node in Unplaced.Where(model.Graph.Forwards))
        {
            _siteOf[node] = SiteOfMostDevices(node);
        }

        PlaceByNumber();
        foreach (var node in Unplaced.Where(model.Graph.Forwards))
        {
            _siteOf[node] = NewSite(node);
        }

        foreach (var node in Unplaced)
        {
            var routers = Neighbours(node).Where(model.Graph.Forwards);
            _siteOf[node] = routers.Select(router => _siteOf[router]).FirstOrDefault() ?? NewSite(node);
        }

        foreach (var (index, node) in _nodes.Index().Where(node => node.Item.Place is not null))
        {
            _siteOf[index]!.Places.Add(node.Place!);
        }

        return _siteOf!;
    }

    [GeneratedRegex(@"[0-9]+$")]
    private static partial Regex NumberAtEnd();

    private static string NumberOf(string id) => NumberAtEnd().Match(id).Value;

    private int[] Neighbours(int node) => [.. model.Graph.Neighbours(node).ToArray().Select(link => link.Node)];

    private Site NewSite(int node)
    {
        var place = _nodes[node].Place;
        var site = new Site(sites.Count, place?.Substation ?? place?.Name ?? _nodes[node].Id);
        sites.Add(site);
        return site;
    }

    private void PlaceAsStated(Func<IctNode, bool> applies)
    {
        Dictionary<Place, Site> known = [];
        foreach (var site in sites)
        {
            // A node may name a bus as its substation, and may give only the coordinates of a named one.
            var byName = site.Buses.Append(site.Name).Select(name => new Place { Substation = name });
            var byCoordinates = site.Places.Select(place => place with { Substation = null });
            foreach (var where in site.Places.Concat(byName).Concat(byCoordinates).Select(BusSites.WhereIs))
            {
                if (where is not null)
                {
                    known.TryAdd(where, site);
                }
            }
        }

        foreach (var node in Unplaced.Where(node => applies(_nodes[node])))
        {
            if (BusSites.WhereIs(_nodes[node].Place) is { } where)
            {
                _siteOf[node] = known.GetValueOrDefault(where) ?? NewSite(node);
                known[where] = _siteOf[node]!;
            }
        }
    }

    // A node with roles at several sites, such as one server that controls many plants, stands at none of them.
    private void PlaceByRole()
    {
        var roles = Roles().Where(role => role is { Node: not null, Site: not null });
        foreach (var ofNode in roles.GroupBy(role => model.IndexOf(role.Node!), role => role.Site))
        {
            if (ofNode.Distinct().ToArray() is [var only])
            {
                _siteOf[ofNode.Key] ??= only;
            }
        }
    }

    private IEnumerable<(string? Node, Site? Site)> Roles()
    {
        var source = model.Source;
        Site? SiteOf(string id) => buses.SiteOf(model.Components[model.IndexOf(id)]);

        foreach (var sensor in source.Services.OfType<StateEstimationService>().SelectMany(service => service.Sensors))
        {
            yield return (sensor.Node, buses.OnGrid(sensor.Bus));
        }

        foreach (var coupling in source.Couplings)
        {
            yield return (coupling.Controller, SiteOf(coupling.Element));
        }

        foreach (var controlled in model.Components.OfType<ControlledComponent>())
        {
            yield return (controlled.Controller, buses.SiteOf(controlled));
            yield return ((controlled as PowerSwitch)?.Sensor, buses.SiteOf(controlled));
        }

        foreach (var node in _nodes.Where(node => node.PoweredBy is not null))
        {
            yield return (node.Id, SiteOf(node.PoweredBy!.Load));
        }
    }

    private Site? SiteOfMostDevices(int router)
    {
        var devices = Neighbours(router).Where(node => !model.Graph.Forwards(node));
        Site[] deviceSites = [.. devices.Select(device => _siteOf[device]).OfType<Site>()];
        var votes = deviceSites.CountBy(site => site).OrderByDescending(vote => vote.Value).ToArray();
        if (votes.Length == 0)
        {
            return null;
        }

        // Along a feeder one cabinet often serves the next bus too, so a draw between two is no reason to stand apart.
        var (site, count) = votes[0];
        var hasEnough = site.IsOnFeeder ? 2 * count >= deviceSites.Length : 2 * count > deviceSites.Length;
        return hasEnough ? site : null;
    }

    private void PlaceByNumber()
    {
        var numbered = sites.SelectMany(site => site.Buses, (site, bus) => (Number: NumberOf(bus), Site: site));
        var byNumber = numbered.Where(bus => bus.Number.Length > 0).ToLookup(bus => bus.Number, bus => bus.Site);
        Site? Namesake(int node) => byNumber[NumberOf(_nodes[node].Id)].ToArray() is [var only] ? only : null;

        var routers = Enumerable.Range(0, _siteOf.Length).Where(model.Graph.Forwards);
        int[] placed = [.. routers.Where(node => _siteOf[node] is not null)];
        var agreeing = placed.Count(node => Namesake(node) == _siteOf[node]);
        if (agreeing < FewestAgreeingNumbers || agreeing < LeastShareOfAgreeingNumbers * placed.Length)
        {
            return;
        }

        foreach (var node in Unplaced.Where(model.Graph.Forwards))
        {
            _siteOf[node] = Namesake(node);
        }
    }
}
