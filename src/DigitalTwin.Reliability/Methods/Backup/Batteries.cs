namespace DigitalTwin.Reliability;

/// <summary>
/// Keeps the batteries of ICT nodes along one path, and holds down the nodes that have stopped. One per thread.
/// </summary>
internal sealed class Batteries
{
    private const int NoLoad = -1;

    private readonly IPathState _state;
    private readonly Dictionary<int, Battery> _byNode = [];
    private readonly ILookup<int, Battery> _byLoad;

    // Only these can change with time: the ones that have been off their supply on this path.
    private readonly List<Battery> _active = [];

    public Batteries(Scenario scenario, IPathState state)
    {
        _state = state;
        foreach (var node in scenario.BatteryNodes)
        {
            if (scenario.Model.Source.Ict.Nodes[node].PoweredBy is { } power)
            {
                var load = scenario.Model.IndexOf(power.Load);
                _byNode[node] = new Battery(node, load, power.Battery.Hours, power.Recharge.Hours);
            }
        }

        _byLoad = _byNode.Values.ToLookup(battery => battery.Load);
    }

    /// <summary>
    /// The nodes that are seen to run, and so do not stop whatever the model says of their batteries.
    /// </summary>
    public HashSet<int> SeenRunning { get; } = [];

    /// <summary>The batteries that have been in use on this path.</summary>
    public IReadOnlyList<Battery> Active => _active;

    /// <summary>Lets every node run on its supply with a full battery, as before a path begins.</summary>
    public void Rewind()
    {
        foreach (var battery in _active)
        {
            SetStopped(battery, false);
            battery.Reset();
        }

        _active.Clear();
    }

    /// <summary>Sets what a node's battery holds. <see cref="SetLostLoads"/> must have been called.</summary>
    /// <param name="isReported">Whether an agent says that the node is on it, whatever the model says.</param>
    public void SetHoursLeft(int node, double hours, bool isReported)
    {
        _byNode.TryAdd(node, new Battery(node, NoLoad, FullHours: 0, RechargeHours: 0));
        var battery = _byNode[node];
        battery.HoursLeft = hours;
        battery.IsCutOffLocally = isReported && !battery.HasLostLoad;
        Activate(battery);
    }

    /// <param name="lost">The loads that are lost whole, by their indices among the components.</param>
    public void SetLostLoads(HashSet<int> lost)
    {
        foreach (var load in lost)
        {
            foreach (var battery in _byLoad[load])
            {
                Activate(battery);
            }
        }

        foreach (var battery in _active)
        {
            battery.HasLostLoad = lost.Contains(battery.Load);
        }
    }

    /// <summary>Drains the batteries of the nodes that are off their supply, and recharges the others.</summary>
    public void Pass(double hours)
    {
        foreach (var battery in _active)
        {
            battery.Pass(hours);
        }
    }

    /// <summary>Starts the stopped nodes again: all of them, or only those whose supply is back.</summary>
    public void Restart(bool evenWithoutSupply)
    {
        foreach (var battery in _active)
        {
            if (evenWithoutSupply || !battery.IsOffSupply)
            {
                SetStopped(battery, false);
            }
        }
    }

    /// <summary>Stops the nodes that have neither supply nor battery, and returns whether there were any.</summary>
    public bool StopEmpty()
    {
        var hasStoppedAny = false;
        foreach (var battery in _active)
        {
            if (IsDraining(battery) && battery.HoursLeft <= LoadSchedule.Instant)
            {
                SetStopped(battery, true);
                hasStoppedAny = true;
            }
        }

        return hasStoppedAny;
    }

    /// <summary>How long it is until the next node stops. It may be infinite.</summary>
    public double HoursToNextStop()
    {
        var hours = double.PositiveInfinity;
        foreach (var battery in _active)
        {
            if (IsDraining(battery))
            {
                hours = Math.Min(hours, battery.HoursLeft);
            }
        }

        return hours;
    }

    private bool IsDraining(Battery battery) =>
        battery.IsOffSupply && !battery.HasStopped && !SeenRunning.Contains(battery.Node);

    private void Activate(Battery battery)
    {
        if (!battery.IsActive)
        {
            battery.IsActive = true;
            _active.Add(battery);
        }
    }

    private void SetStopped(Battery battery, bool hasStopped)
    {
        if (battery.HasStopped != hasStopped)
        {
            battery.HasStopped = hasStopped;
            _state.AddHolds(battery.Node, hasStopped ? 1 : -1);
        }
    }
}
