namespace DigitalTwin.Reliability;

/// <summary>What a scenario's present state means for a distribution system. One per thread.</summary>
internal sealed class MicrogridAssessor
{
    // Clearing a fault of blame costs one run of the switching, so only this many are tried.
    private const int MostFaultsTried = 200;
    private const int MostCausesNamed = 3;

    // The present is followed as a stretch of this many hours.
    private const double InstantHours = PathLedger.Overrun;

    private readonly Scenario _scenario;
    private readonly FeederNetwork _network;
    private readonly FeederPlayback _playback;
    private readonly Configuration _present;
    private readonly ControlState _control;

    public MicrogridAssessor(Scenario scenario)
    {
        _scenario = scenario;
        _network = scenario.Model.Feeders!;
        _playback = new FeederPlayback(scenario);
        var losses = _playback.Follow(0, InstantHours);
        ShedMw = losses.ToDictionary(loss => loss.Load, loss => loss.Share(_network) * loss.DemandMwh / InstantHours);
        _present = _playback.History[0].Now;
        _control = ControlState.Of(_network, scenario.Shown);
    }

    /// <summary>The load shed now, by load point.</summary>
    public Dictionary<int, double> ShedMw { get; }

    /// <summary>The components whose controller cannot be reached.</summary>
    public IEnumerable<int> OutOfControl => _control.OutOfReach.Order();

    /// <param name="area">The microgrid's index.</param>
    public MicrogridAssessment Assess(int area)
    {
        var microgrid = _network.System.Microgrids[area];
        var name = microgrid.Name ?? microgrid.Id;
        var allZones = Enumerable.Range(0, _network.Zones.Count);
        int[] zones = [.. allZones.Where(zone => _network.Zones.AreaOfZone[zone] == area)];
        var isPartial = zones.DistinctBy(zone => _present.Modes[zone]).Count() > 1;
        var causes = CausesOfModes(zones);
        return new MicrogridAssessment(
            microgrid.Id,
            name,
            _present.MicrogridModes[area],
            IsAbnormal: causes.Length > 0,
            Reason(isPartial ? $"Part of {name}" : name, area, causes),
            [
                .. causes
                    .SelectMany(_scenario.FaultsBehind)
                    .Distinct()
                    .Select(cause => _scenario.Model.Components[cause].Id),
            ]
        )
        {
            IsPartial = isPartial,
            ShedMw = ShedMw.Where(shed => _network.AreaOf(shed.Key) == area).Sum(shed => shed.Value),
            Storage = StorageIn(zones),
            Endurance = new EnduranceFinder(_network, _playback.Timetable, _present, ChargeMwh).Find(area),
        };
    }

    private static string DescribeMode(OperatingMode mode) =>
        mode switch
        {
            OperatingMode.Normal => "is on the grid",
            OperatingMode.Joint => "is in joint operation",
            OperatingMode.Island => "is islanded",
            _ => "is shut down",
        };

    // A minimal set of the present faults that by itself puts the zones in their present modes.
    private int[] CausesOfModes(int[] zones)
    {
        bool Explain(int[] faults)
        {
            var configuration = ConfigurationWithOnly(faults);
            return zones.All(zone => configuration.Modes[zone] == _present.Modes[zone]);
        }

        if (Explain([]))
        {
            return [];
        }

        var components = Enumerable.Range(0, _network.FaultZones.Length);
        int[] faults = [.. components.Where(component => !Mode.Works(_scenario.Shown[component]) || IsHeld(component))];
        return FaultSets.Reduce(faults, faults.Take(MostFaultsTried), Explain);
    }

    private bool IsHeld(int component) => _scenario.Known(component)?.Readings.HeldIn is not null;

    private Configuration ConfigurationWithOnly(int[] faults)
    {
        var state = new int[_scenario.Shown.Length];
        foreach (var fault in faults)
        {
            state[fault] = _scenario.Shown[fault];
        }

        var held = HeldSwitches.In(_scenario, faults.Contains);
        var switching = new Switching(_network, new ProtectionSampler(_network, seed: null), held);
        switching.Begin(state, _scenario.ShownDownFor, 0);
        return switching.Reconfigure(0, state, ControlState.Of(_network, state));
    }

    private StoredEnergy? StorageIn(int[] zones)
    {
        var all = _network.Stores;
        int[] stores = [.. Enumerable.Range(0, all.Length).Where(store => zones.Contains(all[store].Zone))];
        if (stores.Length == 0)
        {
            return null;
        }

        return new StoredEnergy(
            Mwh: stores.Sum(ChargeMwh),
            CapacityMwh: stores.Sum(store => all[store].Part.CapacityMwh),
            IsReported: stores.All(store => ReportedShare(store) is not null)
        );
    }

    private double? ReportedShare(int store) => _scenario.Known(_network.Stores[store].Index)?.Readings.Charge;

    private double ChargeMwh(int store) =>
        ReportedShare(store) is { } share
            ? share * _network.Stores[store].Part.CapacityMwh
            : _playback.Dispatcher.Charge(store, 0);

    private string Reason(string subject, int area, int[] causes)
    {
        var opening = $"{subject} {DescribeMode(_present.MicrogridModes[area])}";
        if (causes.Length == 0)
        {
            return $"{opening}.";
        }

        var named = string.Join(" and ", causes.Take(MostCausesNamed).Select(DescribeFault));
        var more = causes.Length > MostCausesNamed ? $", with {causes.Length - MostCausesNamed} more" : "";
        return $"{opening}: {named}{more}, so {DescribeEffect(area, causes)}.";
    }

    private string DescribeFault(int component)
    {
        var fault = _scenario.Known(component)?.Readings.HeldIn switch
        {
            SwitchPosition.Open => "open",
            SwitchPosition.Closed => "closed",
            _ => _scenario.Shown[component] == Mode.Down ? "down" : "corrupt",
        };
        return $"{_scenario.Model.Components[component].Describe()} is {fault}";
    }

    // Several of these may be true at once. The first that applies is the one that decides the microgrid's mode.
    private string DescribeEffect(int area, int[] causes)
    {
        var controlLoss = _control.Losses[area];
        if (controlLoss == ControlLoss.Controller)
        {
            return "it has no controller";
        }

        if (causes.Any(cause => IsElectricalFaultIn(area, cause)))
        {
            return "it has a fault";
        }

        var isRunning = _present.MicrogridModes[area] != OperatingMode.Shutdown;
        if (isRunning && controlLoss == ControlLoss.Dms)
        {
            return "there is no DMS";
        }

        if (isRunning && controlLoss == ControlLoss.LinkToDms)
        {
            return "its controller cannot reach the DMS";
        }

        if (_control.IsUpstreamLost)
        {
            return "the DMS cannot reach the upstream grid";
        }

        return isRunning ? "it is cut off from the supply" : "it is cut off from every source";
    }

    private bool IsElectricalFaultIn(int area, int component)
    {
        var zone = _network.FaultZones[component];
        return zone >= 0 && _network.Zones.AreaOfZone[zone] == area;
    }
}
