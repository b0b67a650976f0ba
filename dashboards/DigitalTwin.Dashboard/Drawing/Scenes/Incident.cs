using System.Runtime.CompilerServices;

namespace DigitalTwin.Dashboard.Drawing;

/// <summary>
/// What the faults of one state do to the networks: what they cut off, and what carries traffic and power in place of
/// them. It is only read once it is built, so viewers share it.
/// </summary>
internal sealed class Incident
{
    // The whole of what a fault reroutes can span the network. The nodes just behind it show the way round.
    private const int MostDetoursOfFault = 6;

    // Each branch that is out costs a power flow.
    private const int MostBranchesFollowed = 20;
    private const int MostShiftsOfBranch = 10;
    private const double LeastShiftedShare = 0.15;

    private static readonly ComponentStart Down = new() { Health = Health.Down };
    private static readonly ConditionalWeakTable<IReadOnlyList<ComponentView>, Incident> Cache = [];

    private readonly CompiledModel _model;
    private readonly IReadOnlyList<string> _outOfControl;
    private readonly DateTimeOffset _time;
    private readonly HashSet<int> _cutOff = [];
    private readonly HashSet<int> _detours = [];

    private Incident(Snapshot snapshot, StartingState start)
    {
        _model = snapshot.Model;
        _outOfControl = snapshot.OutOfControl;
        _time = snapshot.Time;
        State = new NetworkState(_model, start, _outOfControl);
        Shifts = FindShifts();
        if (Enumerable.Range(0, _model.Graph.Count).All(State.Works))
        {
            return;
        }

        foreach (var hearing in Hearing.AllOf(NetworkMap.For(_model)))
        {
            Follow(hearing);
        }
    }

    public NetworkState State { get; }

    /// <summary>The ICT nodes that work, but that faults have parted from the working hosts which need them.</summary>
    public IReadOnlySet<int> CutOff => _cutOff;

    /// <summary>The links that carry traffic round a fault.</summary>
    public IReadOnlySet<int> Detours => _detours;

    /// <summary>The branches that take over most of the flow of those that are out, the largest share first.</summary>
    public IReadOnlyList<FlowShift> Shifts { get; }

    public static Incident Of(Snapshot snapshot)
    {
        if (Cache.TryGetValue(snapshot.Components, out var known) && known.HoldsFor(snapshot))
        {
            return known;
        }

        var incident = new Incident(snapshot, StartOf(snapshot));
        Cache.AddOrUpdate(snapshot.Components, incident);
        return incident;
    }

    /// <summary>The incident that there would be if one more component were down.</summary>
    public static Incident After(Snapshot snapshot, string failure) =>
        new(snapshot, StartOf(snapshot).With(failure, Down));

    // Nothing reports a node whose battery is empty by the model, and yet it carries no traffic.
    private static StartingState StartOf(Snapshot snapshot)
    {
        var stopped = (snapshot.OnBattery ?? []).Where(node => node.HasStopped);
        return stopped.Aggregate(snapshot.ToStart(), (start, node) => start.With(node.Id, Down));
    }

    // Crews switch and batteries run out while no report changes.
    private bool HoldsFor(Snapshot snapshot)
    {
        var changesWithTime = _model.Source.Distribution is not null || snapshot.OnBattery is not null;
        var isOutdated = changesWithTime && (snapshot.Time - _time).Duration() >= TimeSpan.FromSeconds(1);
        return !isOutdated && _outOfControl.SequenceEqual(snapshot.OutOfControl);
    }

    private FlowShift[] FindShifts()
    {
        var branches = _model.Source.Grid.Branches.Select(branch => branch.Id);
        var lost = branches.Where(id => !State.Works(_model.IndexOf(id))).Union(_outOfControl.Intersect(branches));
        var shifts = State.FlowShifts([.. lost.Take(MostBranchesFollowed)], LeastShiftedShare);
        var largest = shifts.GroupBy(shift => shift.From).SelectMany(ofBranch => ofBranch.Take(MostShiftsOfBranch));
        return [.. largest.OrderByDescending(shift => shift.Share).DistinctBy(shift => shift.Branch)];
    }

    private void Follow(Hearing hearing)
    {
        // Without any host, it is the service that is lost, and its nodes are not cut off.
        if (!hearing.Hosts.Any(State.Works))
        {
            return;
        }

        var present = new IctPaths(_model, hearing.Hosts, State.Works);
        var listening = hearing.Nodes.Where(node => State.Works(node) && hearing.UsualPaths.Reaches(node));
        _cutOff.UnionWith(listening.Where(node => !present.Reaches(node)));

        var rerouted = listening.Where(present.Reaches).Select(node => NearestFault(node, hearing)).OfType<Rerouting>();
        foreach (var ofFault in rerouted.GroupBy(rerouting => rerouting.Fault))
        {
            foreach (var rerouting in ofFault.OrderBy(rerouting => rerouting.Steps).Take(MostDetoursOfFault))
            {
                var newParts = present.PathFrom(rerouting.Node).Except(hearing.UsualPaths.PathFrom(rerouting.Node));
                _detours.UnionWith(newParts.Where(component => component >= _model.Graph.NodeCount));
            }
        }
    }

    // Null if the node's usual path is whole. A spare host that takes over is no detour either.
    private Rerouting? NearestFault(int node, Hearing hearing)
    {
        foreach (var (steps, component) in hearing.UsualPaths.PathFrom(node).Index())
        {
            if (!State.Works(component))
            {
                return hearing.Hosts.Contains(component) ? null : new Rerouting(node, component, steps);
            }
        }

        return null;
    }

    /// <summary>A node whose usual path is broken, and how many steps along that path the fault lies.</summary>
    private sealed record Rerouting(int Node, int Fault, int Steps);
}
