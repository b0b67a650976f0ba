namespace DigitalTwin.Reliability;

/// <summary>How much longer a node's battery lasts.</summary>
/// <param name="IsReported">Whether an agent says so. Otherwise it follows from the model.</param>
internal readonly record struct BatteryLevel(int Node, double Hours, bool IsReported);

/// <summary>What batteries and storage hold at hour 0, where that is not their usual charge. Immutable.</summary>
/// <param name="StorageMwh">By component.</param>
internal sealed record BackupLevels(BatteryLevel[] Batteries, Dictionary<int, double> StorageMwh)
{
    // Each change of demand on the way costs a power flow, so faults are played only from this far back. An older one
    // has long since emptied what it drains, even where one battery's end starts the next.
    private const double LeastHoursBack = 2 * 24;
    private const double HoursBackWithStorage = 14 * 24;
    private const int BatteriesInARow = 4;

    public static BackupLevels Usual { get; } = new([], []);

    /// <summary>
    /// The levels that are reported. For the rest it plays the present faults again from when each began, which shows
    /// for how long each battery and storage has been in use.
    /// </summary>
    public static BackupLevels Of(Scenario scenario)
    {
        var modelled = AfterPresentFaults(scenario);
        var batteries = modelled.Batteries.ToDictionary(level => level.Node);
        foreach (var node in scenario.BatteryNodes)
        {
            if (scenario.Known(node) is { Readings.BatteryLeft: { } left } known)
            {
                batteries[node] = new BatteryLevel(node, Math.Max(0, left.Hours - known.Age.Hours), IsReported: true);
            }
        }

        var storageMwh = new Dictionary<int, double>(modelled.StorageMwh);
        foreach (var (index, storage) in scenario.Model.Source.Grid.Storage.Index())
        {
            if (scenario.StartingState.Components.GetValueOrDefault(storage.Id) is { Readings.Charge: { } share } known)
            {
                // Since a report that has grown old, it may have given what the faults ask for.
                var component = scenario.Model.Network.FirstStorage + index;
                var mostMwh =
                    known.Age.Hours > 0
                        ? storageMwh.GetValueOrDefault(component, storage.CapacityMwh)
                        : storage.CapacityMwh;
                storageMwh[component] = Math.Min(share * storage.CapacityMwh, mostMwh);
            }
        }

        return new BackupLevels([.. batteries.Values], storageMwh);
    }

    private static BackupLevels AfterPresentFaults(Scenario scenario)
    {
        var mostHoursBack = MostHoursBack(scenario);
        double HoursAgo(int fault) => Math.Min(mostHoursBack, scenario.DownFor(fault));

        var components = Enumerable.Range(0, scenario.Model.Components.Count);
        var faults = components.Where(component => !Mode.Works(scenario.Start[component]));
        int[] oldestFirst = [.. faults.OrderByDescending(HoursAgo)];
        if (oldestFirst.Length == 0 || HoursAgo(oldestFirst[0]) == 0)
        {
            return Usual;
        }

        var hours = HoursAgo(oldestFirst[0]);
        var before = new Scenario(scenario.Model, StateBefore(scenario, oldestFirst, hours), scenario.Network);
        var state = new PathState(before, new StructureFunction(before));
        var backup = new BackupPower(before, state, seed: null, hours);
        backup.Rewind();
        backup.Begin(sample: 0, Usual, until: 0);
        var now = 0.0;
        foreach (
            var together in oldestFirst.GroupBy(fault => hours - HoursAgo(fault)).Where(group => group.Key < hours)
        )
        {
            PassUntil(backup, now, together.Key);
            now = together.Key;
            foreach (var fault in together)
            {
                state.Set(fault, scenario.Start[fault]);
            }
        }

        PassUntil(backup, now, hours);
        return LevelsIn(backup, scenario.Model);
    }

    private static double MostHoursBack(Scenario scenario)
    {
        var longestBattery = scenario.Model.Source.Ict.Nodes.Max(node => node.PoweredBy?.Battery.Hours) ?? 0;
        return Math.Max(BatteriesInARow * longestBattery, scenario.HasStorage ? HoursBackWithStorage : LeastHoursBack);
    }

    private static StartingState StateBefore(Scenario scenario, int[] faults, double hoursAgo)
    {
        var start = scenario.StartingState;
        ComponentStart Earlier(string id, ComponentStart known)
        {
            var readings = known.Readings with
            {
                BatteryLeft = null,
                MeasuredAt = known.Readings.MeasuredAt ?? start.Time,
            };
            var isFault = known.Health != Health.Up && faults.Contains(scenario.Model.IndexOf(id));
            return new ComponentStart { Health = isFault ? Health.Up : known.Health, Readings = readings };
        }

        return new StartingState
        {
            Time = start.Time - TimeSpan.FromHours(hoursAgo),
            Components = start.Components.ToDictionary(known => known.Key, known => Earlier(known.Key, known.Value)),
        };
    }

    private static void PassUntil(BackupPower backup, double now, double until)
    {
        backup.Update(now, until);
        while (backup.NextHours < until)
        {
            backup.Update(backup.NextHours, until);
        }

        backup.Update(until, until);
    }

    // Only what the faults have drained counts. A storage that is usually part full is not taken to have filled up.
    private static BackupLevels LevelsIn(BackupPower backup, CompiledModel model)
    {
        var batteries = backup.Batteries.Active.Select(battery => new BatteryLevel(
            battery.Node,
            battery.HoursLeft,
            IsReported: false
        ));
        Dictionary<int, double> storageMwh = [];
        foreach (var (index, storage) in model.Source.Grid.Storage.Index())
        {
            if (backup.Storage is { } fleet && fleet.EnergyMwh(index) < storage.UsualMwh)
            {
                storageMwh[fleet.ComponentOf(index)] = fleet.EnergyMwh(index);
            }
        }

        return new BackupLevels([.. batteries], storageMwh);
    }
}
