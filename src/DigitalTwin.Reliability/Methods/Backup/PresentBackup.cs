namespace DigitalTwin.Reliability;

/// <summary>What the backup power of a scenario is doing at hour 0.</summary>
/// <param name="OffSupply">The batteries that are in use or empty, the emptiest first.</param>
/// <param name="Discharging">The storage that gives power.</param>
/// <param name="Idle">The components of all other storage of the grid.</param>
internal sealed record PresentBackup(Battery[] OffSupply, Discharge[] Discharging, int[] Idle)
{
    /// <summary>The nodes that have stopped for want of power.</summary>
    public IEnumerable<int> Stopped => OffSupply.Where(battery => battery.HasStopped).Select(battery => battery.Node);

    /// <summary>
    /// Settles the present instant. A report beats the model, so a node that is seen to work has not stopped, even if
    /// its battery should be empty.
    /// </summary>
    public static PresentBackup Of(Scenario scenario)
    {
        if (!scenario.HasBackup)
        {
            return new PresentBackup([], [], []);
        }

        var state = new PathState(scenario, new StructureFunction(scenario));
        var backup = new BackupPower(scenario, state, seed: null, horizon: 0);
        var model = scenario.Model;
        var seenRunning = scenario.BatteryNodes.Where(node =>
            scenario.StartingState.IsSeenWorking(model.Components[node].Id)
        );
        backup.Batteries.SeenRunning.UnionWith(seenRunning);
        backup.Rewind();
        backup.Begin(sample: 0, BackupLevels.Of(scenario), until: 0);

        var offSupply = backup.Batteries.Active.Where(battery =>
            battery.IsOffSupply && Mode.Works(scenario.Shown[battery.Node])
        );
        List<Discharge> discharging = [];
        List<int> idle = [];
        foreach (var (index, storage) in model.Source.Grid.Storage.Index())
        {
            if (backup.Storage is { } fleet && fleet.OutputMw(index) > 0)
            {
                discharging.Add(
                    new Discharge(storage.Id, fleet.OutputMw(index), fleet.EnergyMwh(index), fleet.HoursLeft(index))
                );
            }
            else
            {
                idle.Add(model.Network.FirstStorage + index);
            }
        }

        return new PresentBackup(
            [.. offSupply.OrderBy(battery => battery.HoursLeft)],
            [.. discharging.OrderBy(discharge => discharge.HoursLeft)],
            [.. idle]
        );
    }

    /// <summary>A scenario's shown states, in a new array, with the stopped nodes and the idle storage down.</summary>
    public int[] Show(Scenario scenario)
    {
        int[] shown = [.. scenario.Shown];
        foreach (var component in Stopped.Concat(Idle))
        {
            shown[component] = Mode.Down;
        }

        return shown;
    }
}
