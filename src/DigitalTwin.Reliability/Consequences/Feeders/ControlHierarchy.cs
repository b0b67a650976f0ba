namespace DigitalTwin.Reliability;

/// <summary>A unit, store or load point that is commanded through a controller.</summary>
/// <param name="Component">Its index among the model's components.</param>
/// <param name="Controller">The ICT node that controls it.</param>
/// <param name="Area">The microgrid or feeder in which it lies.</param>
internal readonly record struct ControlledDevice(int Component, int Controller, int Area);

/// <summary>
/// Who is in command of a distribution system in one state of the ICT network, and whom each of them reaches.
/// </summary>
/// <remarks>
/// The distribution management system (DMS) commands the microgrids' controllers, which command the controllers of
/// their devices. Under distributed control, the controllers below a failed one stand in for it while they all work, as
/// they do for one that is cut off from them. It reads the state that it was given, so it is valid only until that
/// changes.
/// </remarks>
internal sealed class ControlHierarchy
{
    /// <summary>Stands for an area without a controller of its own, which the DMS commands directly.</summary>
    public const int NoMicrogrid = -1;

    private readonly CompiledModel _model;
    private readonly DistributionSystem _system;
    private readonly int[] _state;

    // By microgrid: the nodes that lead it. Empty if it has lost them all, and null if it needs none.
    private readonly int[]?[] _leaders;

    // By microgrid and then by ICT component: whether its leaders reach it. Null if it needs no leader.
    private readonly bool[]?[] _reachedByLeaders;

    // The nodes that act as the DMS, and what they reach. The latter is null if the model has no DMS.
    private readonly int[] _actingDms = [];
    private readonly bool[]? _reachedByDms;

    public ControlHierarchy(FeederNetwork network, int[] state)
    {
        _model = network.Model;
        _system = network.System;
        _state = state;
        Devices =
        [
            .. Controlled(network.Units, network.Zones),
            .. Controlled(network.Stores, network.Zones),
            .. Controlled(network.Loads, network.Zones),
        ];

        int[] dmsHosts = [.. _system.Control.Dms.Select(_model.IndexOf)];
        _leaders = [.. Enumerable.Range(0, network.MicrogridCount).Select(area => FindLeaders(area, dmsHosts))];
        _reachedByLeaders = Array.ConvertAll(_leaders, leaders => leaders is null ? null : ReachedFrom(leaders));
        if (dmsHosts.Length > 0)
        {
            _actingDms = FindActingDms(dmsHosts);
            _reachedByDms = ReachedFrom(_actingDms);
        }
    }

    /// <summary>The units, stores and load points that have a controller.</summary>
    public ControlledDevice[] Devices { get; }

    /// <summary>Whether the model has a DMS, working or not.</summary>
    public bool HasDms => _reachedByDms is not null;

    /// <summary>Which level of control, if any, a microgrid has lost.</summary>
    public ControlLoss LossOf(int microgrid)
    {
        var leaders = _leaders[microgrid];
        if (leaders is [])
        {
            return ControlLoss.Controller;
        }

        if (_reachedByDms is null)
        {
            return ControlLoss.None;
        }

        if (_actingDms.Length == 0)
        {
            return ControlLoss.Dms;
        }

        var isLinked = leaders is null || leaders.Any(leader => _reachedByDms[leader]);
        return isLinked ? ControlLoss.None : ControlLoss.LinkToDms;
    }

    /// <summary>Whether a working DMS has lost its link to the upstream grid's control centre.</summary>
    public bool IsUpstreamLost()
    {
        if (_system.Control.Upstream is not { } upstream || _actingDms.Length == 0)
        {
            return false;
        }

        return !Hears(NoMicrogrid, _model.IndexOf(upstream));
    }

    /// <summary>
    /// Whether a node works and is reached by whoever commands an area: its own leaders, or else the DMS. Where the
    /// model has neither, it is enough that the node works.
    /// </summary>
    public bool Hears(int area, int node)
    {
        var reached = _reachedByLeaders.ElementAtOrDefault(area) ?? _reachedByDms;
        return Works(node) && (reached is null || reached[node]);
    }

    public bool Works(int component) => Mode.Works(_state[component]);

    private static IEnumerable<ControlledDevice> Controlled<T>(Placed<T>[] devices, Zones zones)
        where T : Component =>
        devices
            .Where(device => device.Controller >= 0)
            .Select(device => new ControlledDevice(device.Index, device.Controller, zones.AreaOfZone[device.Zone]));

    private int[]? FindLeaders(int microgrid, int[] dmsHosts)
    {
        var controllers = _system.Microgrids[microgrid].Controllers;
        if (controllers.Count == 0)
        {
            return null;
        }

        int[] working = [.. controllers.Select(_model.IndexOf).Where(Works)];
        int[] below = [.. Devices.Where(device => device.Area == microgrid).Select(device => device.Controller)];
        var inTouch = Array.FindAll(working, host => ReachesAny(host, [.. below, .. dmsHosts]));
        var canStandIn = _system.Control.Distributed && below.Length > 0 && below.All(Works);
        var reachesDevices = inTouch.Any(host => ReachesAny(host, below));
        if (canStandIn && !reachesDevices)
        {
            return [.. inTouch, .. below];
        }

        // A controller that reaches neither its devices nor the DMS still runs an island, while it has any link left.
        return inTouch.Length > 0 ? inTouch : Array.FindAll(working, host => !HasLostAllLinks(host));
    }

    private bool HasLostAllLinks(int host)
    {
        var links = _model.Graph.Neighbours(host).ToArray();
        return links.Length > 0 && !links.Any(link => Works(link.Link) && Works(link.Node));
    }

    // The microgrids stand in for the DMS only together, so each must have leaders that reach those of the others.
    private int[] FindActingDms(int[] hosts)
    {
        var working = Array.FindAll(hosts, Works);
        int[][] leaders = [.. _leaders.OfType<int[]>()];
        int[] allLeaders = [.. leaders.SelectMany(ofMicrogrid => ofMicrogrid)];
        if (!_system.Control.Distributed || working.Any(host => ReachesAny(host, allLeaders)))
        {
            return working;
        }

        bool ReachAllOthers(int[] ofOne) => leaders.All(ofOther => ofOne.Any(leader => ReachesAny(leader, ofOther)));
        return leaders.All(ReachAllOthers) ? [.. working, .. allLeaders] : working;
    }

    private bool ReachesAny(int host, int[] nodes)
    {
        var reached = ReachedFrom([host]);
        return nodes.Any(node => reached[node]);
    }

    // By ICT component: whether any of the hosts that work reaches it.
    private bool[] ReachedFrom(int[] hosts)
    {
        var reachedByAny = new bool[_model.Graph.Count];
        foreach (var host in hosts.Where(Works))
        {
            var reached = _model.Graph.ReachedFrom(host, component => !Works(component));
            foreach (var (component, isReached) in reached.Index())
            {
                reachedByAny[component] |= isReached;
            }
        }

        return reachedByAny;
    }
}
