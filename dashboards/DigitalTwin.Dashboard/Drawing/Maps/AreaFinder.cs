namespace DigitalTwin.Dashboard.Drawing;

/// <summary>
/// Puts the sites of a map into areas. Those of a distribution system are its microgrids and feeders. Those of a grid
/// are the ones that its places name, or else the ones that its state estimators cover. It is used once.
/// </summary>
internal sealed class AreaFinder(NetworkMap map)
{
    private readonly TwinModel _model = map.Model.Source;
    private readonly List<MapArea> _areas = [];

    public IReadOnlyList<MapArea> AssignAreas()
    {
        var named = NamedAreas();
        var ofGrid = named.Length > 1 ? named : EstimatedAreas();
        if (ofGrid.Length > 1)
        {
            foreach (var (name, sites) in ofGrid)
            {
                AddArea(name, sites);
            }

            Spread(map.Sites.Where(site => site.Area is not null), wire => !wire.To.IsOnFeeder);
        }

        if (_model.Distribution is { } system)
        {
            AssignFeederAreas(system);
        }

        return _areas;
    }

    // A bare number reads better with its noun.
    private static string AreaName(string name) => name.All(char.IsAsciiDigit) ? $"Area {name}" : name;

    // "State estimation in area 3" and its fellows differ only at their ends, which is what names the area.
    private static string[] WithoutCommonOpening(string[] names)
    {
        var words = Array.ConvertAll(names, name => name.Split(' '));
        var common = 0;
        while (words.All(name => name.Length > common + 1 && name[common] == words[0][common]))
        {
            common++;
        }

        return Array.ConvertAll(words, name => Words.Capital(AreaName(string.Join(' ', name[common..]))));
    }

    private (string Name, Site[] Sites)[] NamedAreas()
    {
        static string? NameAt(Site site) => site.Places.Select(place => place.Area).OfType<string>().FirstOrDefault();
        var named = map.Sites.Where(site => !site.IsOnFeeder && NameAt(site) is not null);
        return [.. named.GroupBy(site => NameAt(site)!).Select(area => (AreaName(area.Key), area.ToArray()))];
    }

    private (string Name, Site[] Sites)[] EstimatedAreas()
    {
        var estimators = _model.Services.OfType<StateEstimationService>().Where(service => service.Buses is [_, ..]);
        var names = estimators.Select(service => service.Name ?? service.Id).ToArray();
        if (names.Length == 0)
        {
            return [];
        }

        var sites = estimators.Select(service => service.Buses!.Select(map.SiteOfGridBus).ToArray());
        return [.. WithoutCommonOpening(names).Zip(sites)];
    }

    private void AddArea(string name, IEnumerable<Site> sites, int? microgrid = null)
    {
        Site[] free = [.. sites.Where(site => site.Area is null)];
        if (free.Length == 0)
        {
            return;
        }

        var area = new MapArea(_areas.Count, name, microgrid);
        _areas.Add(area);
        foreach (var site in free)
        {
            site.Area = area;
        }
    }

    // An area holds all that lies beyond its first bus as seen from the supplies, up to the next area's.
    private void AssignFeederAreas(DistributionSystem system)
    {
        foreach (var (index, area) in system.Microgrids.Concat(system.Feeders).Index())
        {
            var microgrid = index < system.Microgrids.Count ? index : (int?)null;
            AddArea(area.Name ?? area.Id, [map.SiteOfFeederBus(area.Bus)], microgrid);
        }

        static bool Conducts(Wire wire) => wire is { IsIct: false, IsNormallyOpen: false };
        var supplied = Spread(system.Supplies.Select(supply => map.SiteOfFeederBus(supply.Bus)), Conducts);
        var microgrids = system.Microgrids.Select(area => map.SiteOfFeederBus(area.Bus));
        Spread(microgrids.Where(site => !supplied.Contains(site)), Conducts);
    }

    /// <summary>Searches breadth first. A site in no area takes that of the site from which it is reached.</summary>
    /// <returns>The sites that were reached.</returns>
    private HashSet<Site> Spread(IEnumerable<Site> starts, Func<Wire, bool> follows)
    {
        HashSet<Site> reached = [.. starts];
        Queue<Site> pending = new(reached);
        while (pending.TryDequeue(out var site))
        {
            foreach (var wire in map.WiresFrom[site].Where(follows))
            {
                if (reached.Add(wire.To))
                {
                    wire.To.Area ??= site.Area;
                    pending.Enqueue(wire.To);
                }
            }
        }

        return reached;
    }
}
