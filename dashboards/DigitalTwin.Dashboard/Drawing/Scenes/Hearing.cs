using System.Runtime.CompilerServices;

namespace DigitalTwin.Dashboard.Drawing;

/// <summary>Some hosts that are spares for each other, and all the ICT nodes that they must hear.</summary>
/// <param name="UsualPaths">With everything up.</param>
internal sealed record Hearing(int[] Hosts, int[] Nodes, IctPaths UsualPaths)
{
    private static readonly ConditionalWeakTable<NetworkMap, Hearing[]> Cache = [];

    /// <summary>Those of a model's services, couplings and microgrids, with one for each set of hosts.</summary>
    public static Hearing[] AllOf(NetworkMap map) => Cache.GetValue(map, Find);

    private static Hearing[] Find(NetworkMap map)
    {
        var model = map.Model;
        Hearing Combine(IEnumerable<Need> needs)
        {
            int[] hosts = [.. needs.First().Hosts.Select(model.IndexOf)];
            int[] nodes = [.. needs.SelectMany(need => need.Nodes).Distinct().Select(model.IndexOf)];
            return new Hearing(hosts, nodes, new IctPaths(model, hosts, works: _ => true));
        }

        var needs = NeedsOf(map).Where(need => need.Hosts.Count > 0);
        return [.. needs.GroupBy(need => string.Join('\n', need.Hosts)).Select(Combine)];
    }

    private static IEnumerable<Need> NeedsOf(NetworkMap map)
    {
        var model = map.Model.Source;
        var ofServices = model.Services.Select(service => new Need(service.Hosts, service.FieldNodes));
        var ofCouplings = model
            .Couplings.Where(coupling => coupling.Controller is not null)
            .SelectMany(coupling => coupling.Sources, (coupling, spares) => new Need(spares, [coupling.Controller!]));
        var ofFeeders = model.Distribution is { } system ? NeedsOfFeeders(map, system) : [];
        return ofServices.Concat(ofCouplings).Concat(ofFeeders);
    }

    // The DMS hears the upstream grid and each microgrid's controller, which in turn hears its own devices.
    private static IEnumerable<Need> NeedsOfFeeders(NetworkMap map, DistributionSystem system)
    {
        var dms = system.Control.Dms;
        yield return new Need(dms, system.Microgrids.SelectMany(microgrid => microgrid.Controllers));
        if (system.Control.Upstream is { } upstream)
        {
            yield return new Need(dms, [upstream]);
        }

        foreach (var device in system.Components.OfType<ControlledComponent>())
        {
            if (device.Controller is { } controller)
            {
                var site = map.SitesOf(map.Model.IndexOf(device.Id))[0];
                var local = site.Area?.Microgrid is { } microgrid ? system.Microgrids[microgrid].Controllers : [];
                yield return new Need(local.Count > 0 ? local : dms, [controller]);
            }
        }
    }

    private sealed record Need(IReadOnlyList<string> Hosts, IEnumerable<string> Nodes);
}
