namespace DigitalTwin.Dashboard.Drawing;

/// <summary>How an area is shaded, and the words under its name that say why.</summary>
/// <param name="CssClass">"calm", "exposed", "warning" or "danger".</param>
internal sealed record AreaRisk(string CssClass, string Reason);

/// <summary>
/// Judges the areas of a map. What is lost now outweighs what is limited, and that outweighs what is only more likely
/// than with everything healthy.
/// </summary>
internal sealed class AreaRisks
{
    // A chance of loss counts once it is above this, and also this many times that of the healthy system.
    private const double LeastChance = 0.01;
    private const double RaisedFactor = 2;

    private static readonly AreaRisk Calm = new("calm", "");

    private readonly Snapshot _snapshot;
    private readonly NetworkMap _map;
    private readonly ILookup<MapArea?, double> _lostMw;
    private readonly ILookup<MapArea?, double> _lolps;
    private readonly ILookup<MapArea?, ServiceState> _degradedServices;
    private readonly ILookup<MapArea?, int> _singlePoints;

    public AreaRisks(Snapshot snapshot)
    {
        _snapshot = snapshot;
        _map = NetworkMap.For(snapshot.Model);
        _lostMw = snapshot.ShedMw.ToLookup(shed => AreaOf(shed.Key), shed => shed.Value);
        _singlePoints = SinglePoints.All(snapshot).ToLookup(AreaOf);

        var loads = snapshot.Projection?.Adequacy?.Loads ?? [];
        _lolps = loads.ToLookup(load => AreaOf(load.Id), load => load.Peak().Value);

        var services = snapshot.Services.Zip(snapshot.Model.Source.Services);
        _degradedServices = services
            .Where(service => service.First.State != ServiceState.Normal)
            .SelectMany(service => AreasHit(service.First, service.Second), (service, area) => (area, service.First))
            .ToLookup(hit => hit.area, hit => hit.First.State);
    }

    public AreaRisk Of(MapArea area) => PresentHarm(area) ?? RaisedRisk(area) ?? Calm;

    // The forecasts may still be those of the model before a reload, and name what this one lacks.
    private MapArea? AreaOf(string id)
    {
        var component = _snapshot.Model.IndexOf(id);
        return component < 0 ? null : AreaOf(component);
    }

    private MapArea? AreaOf(int component) => _map.SitesOf(component) is [var site, ..] ? site.Area : null;

    // An estimator says which buses it has lost. Any other service belongs to the area that holds most of its nodes.
    private IEnumerable<MapArea?> AreasHit(ServiceView view, Service service)
    {
        if (view.Unobservable is { Buses: [_, ..] buses })
        {
            return buses.Select(bus => _map.SiteOfGridBus(bus).Area).Distinct();
        }

        MapArea?[] areas = [.. service.FieldNodes.Select(AreaOf)];
        return areas.GroupBy(area => area).Where(nodes => 2 * nodes.Count() > areas.Length).Select(nodes => nodes.Key);
    }

    private AreaRisk? PresentHarm(MapArea area)
    {
        if (_lostMw[area].Any())
        {
            return new AreaRisk("danger", $"{AdviceWords.Megawatts(_lostMw[area].Sum())} lost");
        }

        var failedCount = _degradedServices[area].Count(state => state == ServiceState.Failed);
        if (failedCount > 0)
        {
            return new AreaRisk("danger", $"{Words.Count(failedCount, "service")} failed");
        }

        if (area.Microgrid is { } index && _snapshot.Microgrids?[index] is { IsAbnormal: true } microgrid)
        {
            var cssClass = microgrid.Mode == OperatingMode.Shutdown ? "danger" : "warning";
            return new AreaRisk(cssClass, MicrogridWords.Mode(microgrid).ToLowerInvariant());
        }

        var limitedCount = _degradedServices[area].Count();
        return limitedCount > 0 ? new AreaRisk("warning", $"{Words.Count(limitedCount, "service")} limited") : null;
    }

    private AreaRisk? RaisedRisk(MapArea area)
    {
        var lolp = _lolps[area].DefaultIfEmpty().Max();
        var isCurrent = _snapshot.Projection?.Revision == _snapshot.Revision;
        if (isCurrent && lolp >= LeastChance && lolp > RaisedFactor * _snapshot.Healthy?.Lolp?.Value)
        {
            return new AreaRisk("exposed", $"{Math.Round(100 * lolp)} % chance of lost load");
        }

        var count = _singlePoints[area].Count();
        return count > 0 ? new AreaRisk("exposed", Words.Count(count, "new single point")) : null;
    }
}
