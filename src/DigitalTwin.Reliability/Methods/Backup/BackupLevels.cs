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

        return modelled with
        {
            Batteries = [.. batteries.Values],
        };
    }

    // The storage whose charge is known, each with the hours since.
    private static ChargeReport[] ChargeReports(Scenario scenario, double mostHoursBack)
    {
        List<ChargeReport> reports = [];
        foreach (var (index, storage) in scenario.Model.Source.Grid.Storage.Index())
        {
            if (scenario.StartingState.Components.GetValueOrDefault(storage.Id) is { Readings.Charge: { } share } known)
            {
                var component = scenario.Model.Network.FirstStorage + index;
                var hoursAgo = Math.Clamp(known.Age.Hours, 0, mostHoursBack);
                reports.Add(new ChargeReport(component, share * storage.CapacityMwh, hoursAgo));
            }
        }

        return [.. reports];
    }

    private static BackupLevels AfterPresentFaults(Scenario scenario)
    {
        var mostHoursBack = MostHoursBack(scenario);
        double HoursAgo(int fault) => Math.Min(mostHoursBack, scenario.DownFor(fault));

        var components = Enumerable.Range(0, scenario.Model.Components.Count);
        int[] faults = [.. components.Where(component => !Mode.Works(scenario.Start[component]))];
        var reports = ChargeReports(scenario, mostHoursBack);
        var reportedMwh = reports.ToDictionary(report => report.Component, report => report.Mwh);
        var hours = faults.Select(HoursAgo).DefaultIfEmpty().Max();
        if (hours == 0)
        {
            return new BackupLevels([], reportedMwh);
        }

        var before = new Scenario(scenario.Model, StateBefore(scenario, faults, hours), scenario.Network);
        var state = new PathState(before, new StructureFunction(before));
        var backup = new BackupPower(before, state, seed: null, hours);
        backup.Rewind();
        backup.Begin(sample: 0, Usual, until: 0);

        // The hours here count from the oldest fault. A report that is older still counts from then.
        var faultsByHour = faults.ToLookup(fault => hours - HoursAgo(fault));
        var reportsByHour = reports.ToLookup(report => Math.Max(0, hours - report.HoursAgo));
        var now = 0.0;
        foreach (
            var hour in faultsByHour
                .Select(group => group.Key)
                .Union(reportsByHour.Select(group => group.Key))
                .Append(hours)
                .Order()
        )
        {
            PassUntil(backup, now, hour);
            now = hour;
            foreach (var fault in faultsByHour[hour])
            {
                state.Set(fault, scenario.Start[fault]);
            }

            foreach (var report in reportsByHour[hour])
            {
                backup.Storage?.SetEnergy(report.Component, report.Mwh);
            }
        }

        return LevelsIn(backup, scenario.Model, reportedMwh);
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
            // Nothing says since when units have been down or derated, so that must not be dated back to another fault.
            var component = scenario.Model.IndexOf(id);
            var readings = known.Readings with
            {
                BatteryLeft = null,
                MeasuredAt = known.Readings.MeasuredAt ?? start.Time,
            };
            if (scenario.Model.Components[component] is Generator or Wind or DemandResponse)
            {
                readings = Readings.None;
            }

            var isFault = known.Health != Health.Up && faults.Contains(component);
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

    // Only what the faults have drained counts. A storage is not taken to have filled up beyond what was known of it.
    private static BackupLevels LevelsIn(BackupPower backup, CompiledModel model, Dictionary<int, double> reportedMwh)
    {
        var batteries = backup.Batteries.Active.Select(battery => new BatteryLevel(
            battery.Node,
            battery.HoursLeft,
            IsReported: false
        ));
        Dictionary<int, double> storageMwh = [];
        if (backup.Storage is { } fleet)
        {
            foreach (var (index, storage) in model.Source.Grid.Storage.Index())
            {
                var component = fleet.ComponentOf(index);
                storageMwh[component] = Math.Min(
                    fleet.EnergyMwh(index),
                    reportedMwh.GetValueOrDefault(component, storage.UsualMwh)
                );
            }
        }

        return new BackupLevels([.. batteries], storageMwh);
    }

    private readonly record struct ChargeReport(int Component, double Mwh, double HoursAgo);
}
