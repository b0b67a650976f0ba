namespace DigitalTwin.Reliability;

/// <summary>A branch that takes over a part of the flow of another, which is out.</summary>
/// <param name="Branch">The id of the branch that takes it over.</param>
/// <param name="From">The id of the branch that is out.</param>
/// <param name="Share">The part of that branch's flow, from 0 to 1: the size of the outage distribution factor.</param>
public sealed record FlowShift(string Branch, string From, double Share);

/// <summary>
/// How the networks stand in one state: what works, what is energised, and how the switches are set. Not safe to share
/// between threads.
/// </summary>
public sealed class NetworkState
{
    private readonly Scenario _scenario;
    private readonly GridNetwork _grid;
    private readonly HashSet<int> _takenOut;

    // By branch: whether it is out or normally open.
    private readonly bool[] _branchOut;
    private readonly OperatingMode[] _gridModes;

    // Both are null unless the model has a distribution system.
    private readonly Switching? _switching;
    private readonly Configuration? _feeders;

    /// <summary>Finds the islands of the grid, and does the switching of the feeders.</summary>
    /// <param name="model">The model to which the state belongs.</param>
    /// <param name="state">The components as they are known.</param>
    /// <param name="takenOut">The ids that <see cref="Assessment.TakenOut"/> gives for the same state.</param>
    /// <exception cref="InputException">The state names something that the model lacks.</exception>
    public NetworkState(CompiledModel model, StartingState state, IEnumerable<string> takenOut)
    {
        _scenario = new Scenario(model, state);
        _grid = model.Network;
        _takenOut = [.. takenOut.Select(model.Require)];
        _branchOut =
        [
            .. _grid.Branches.Select((line, branch) => line.Open || !IsInService(_grid.FirstBranch + branch)),
        ];
        _gridModes = FindGridModes();
        if (model.Feeders is { } network)
        {
            _switching = new Switching(network, new ProtectionSampler(network, seed: null), HeldSwitches.In(_scenario));
            _switching.Begin(_scenario.Shown, _scenario.ShownDownFor, now: 0);
            _feeders = _switching.Reconfigure(now: 0, _scenario.Shown, ControlState.Of(network, _scenario.Shown));
        }
    }

    /// <summary>Whether the component with this index works. A member of a failed risk group does not.</summary>
    public bool Works(int component) => Mode.Works(_scenario.Shown[component]);

    /// <summary>The indices of the failed risk groups that hold down the component with this index.</summary>
    public IEnumerable<int> FailedGroupsOf(int component) =>
        _scenario.Model.Risks.Exist ? _scenario.FailedGroupsOf(component) : [];

    /// <summary>
    /// How a bus of the grid is supplied. It is shut down if faults have parted it from every working generator, and an
    /// island if they have parted it from the larger part of its grid.
    /// </summary>
    /// <exception cref="KeyNotFoundException">The grid has no such bus.</exception>
    public OperatingMode ModeOfGridBus(string bus) => _gridModes[_grid.BusIndex[bus]];

    /// <summary>How a bus of the distribution system, which the model must have, is supplied.</summary>
    public OperatingMode ModeOfFeederBus(string bus) => _feeders!.Modes[_scenario.Model.Feeders!.Zones.OfBus(bus)];

    /// <summary>How a section of the distribution system, which the model must have, is supplied.</summary>
    public OperatingMode ModeOfSection(string id) => _feeders!.Modes[_scenario.Model.Feeders!.Zones.OfSection(id)];

    /// <summary>How the switch at this place in <see cref="DistributionSystem.Switches"/> stands.</summary>
    public SwitchPosition PositionOfSwitch(int place)
    {
        // The switching stops a fault at every fuse around it. In the field, only one that has fed the fault blows.
        var network = _scenario.Model.Feeders!;
        var (near, far) = network.Zones.Ends[place];
        var isUnfed = _feeders!.Modes[near] == OperatingMode.Shutdown && _feeders.Modes[far] == OperatingMode.Shutdown;
        var isIntactFuse = network.Switches[place].Part.Kind == ComponentKind.Fuse && isUnfed;
        return isIntactFuse || _switching!.IsClosed(place) ? SwitchPosition.Closed : SwitchPosition.Open;
    }

    /// <summary>Finds which branches take over the flow of one that is out, the largest share first.</summary>
    /// <remarks>
    /// To the rest of the grid, losing a branch that carried f from bus a to bus b is the same as injecting f at a and
    /// taking it out at b. DC flows are linear, so the flows that one megawatt of such a transfer drives in the
    /// rest of the grid are the shares, whatever the dispatch. If no path is left between a and b, there are none.
    /// </remarks>
    /// <param name="branches">The ids of branches that are out.</param>
    /// <param name="leastShare">Smaller shares are left out.</param>
    public IReadOnlyList<FlowShift> FlowShifts(IReadOnlyCollection<string> branches, double leastShare)
    {
        if (branches.Count == 0)
        {
            return [];
        }

        var lines = Enumerable.Range(0, _branchOut.Length);
        var flow = new DcPowerFlow(_grid);
        flow.Use([.. lines.Where(line => _branchOut[line] && !_grid.Branches[line].Open)]);
        if (!flow.IsSound)
        {
            return [];
        }

        var shifts = branches.SelectMany(branch => ShiftsFrom(branch, flow));
        return [.. shifts.Where(shift => shift.Share >= leastShare).OrderByDescending(shift => shift.Share)];
    }

    private bool IsInService(int component) => Works(component) && !_takenOut.Contains(component);

    private FlowShift[] ShiftsFrom(string branch, DcPowerFlow flow)
    {
        var lost = _grid.Branches[_scenario.Model.Require(branch) - _grid.FirstBranch];
        if (lost.Open || flow.IslandOf[lost.From] != flow.IslandOf[lost.To])
        {
            return [];
        }

        // Phase shifters drive flows without any injection, and those are no part of the transfer.
        var injectionsMw = new double[_grid.BusCount];
        flow.Solve(injectionsMw);
        double[] withoutTransfer = [.. flow.FlowsMw];
        injectionsMw[lost.From] += 1;
        injectionsMw[lost.To] -= 1;
        flow.Solve(injectionsMw);

        var all = _scenario.Model.Source.Grid.Branches;
        double ShareOf(int line) => Math.Abs(flow.FlowsMw[line] - withoutTransfer[line]);
        return [.. all.Select((other, line) => new FlowShift(other.Id, branch, ShareOf(line)))];
    }

    private OperatingMode[] FindGridModes()
    {
        var usual = _grid.Islands(Array.ConvertAll(_grid.Branches, line => line.Open), acrossDcLines: true);
        var present = _grid.Islands(_branchOut, acrossDcLines: true);
        var usuallyFed = _grid.Generators.Select(unit => usual.Find(unit.Bus)).ToHashSet();

        // Storage feeds its bus only while it discharges.
        var idleStorage = _scenario.HasStorage ? PresentBackup.Of(_scenario).Idle : [];
        bool Feeds(int component) => IsInService(component) && !idleStorage.Contains(component);

        var workingUnits = _grid.Generators.Where((_, unit) => Feeds(_grid.FirstGenerator + unit));
        var fed = workingUnits.Select(unit => present.Find(unit.Bus)).ToHashSet();

        var modes = new OperatingMode[_grid.BusCount];
        foreach (var usualIsland in Enumerable.Range(0, _grid.BusCount).GroupBy(usual.Find))
        {
            var largestPart = usualIsland.CountBy(present.Find).MaxBy(part => part.Value).Key;
            foreach (var bus in usualIsland)
            {
                var part = present.Find(bus);
                if (usuallyFed.Contains(usualIsland.Key) && !fed.Contains(part))
                {
                    modes[bus] = OperatingMode.Shutdown;
                }
                else if (part != largestPart)
                {
                    modes[bus] = OperatingMode.Island;
                }
            }
        }

        return modes;
    }
}
