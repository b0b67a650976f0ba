namespace DigitalTwin.Reliability;

/// <summary>What a state of the components means at this instant. Not safe to share between threads.</summary>
/// <remarks>
/// A node whose supply has been off for longer than its battery lasts counts as down, unless the state lists it as
/// working now. Storage serves load as long as it holds any energy.
/// </remarks>
public sealed class Assessment
{
    private readonly Scenario _scenario;
    private readonly StructureFunction _structure;
    private readonly CyberOutcome _outcome;
    private readonly PresentBackup _backup;

    /// <summary>Finds the states of the services. All else is worked out only when it is asked for.</summary>
    /// <exception cref="InputException">The state names something that the model lacks.</exception>
    public Assessment(CompiledModel model, StartingState state)
    {
        _scenario = new Scenario(model, state);
        _backup = PresentBackup.Of(_scenario);
        foreach (var component in _backup.Stopped.Concat(_backup.Idle))
        {
            _scenario.Replace(component, new ComponentStart { Health = Health.Down });
        }

        _structure = new StructureFunction(_scenario);
        _outcome = _structure.Evaluate(_scenario.Shown);
    }

    /// <summary>The storage of the grid that serves load now, that which will be empty soonest first.</summary>
    public IReadOnlyList<Discharge> Discharging => _backup.Discharging;

    /// <summary>The state of each service, in the model's order.</summary>
    public IReadOnlyList<ServiceState> States => _outcome.Services;

    /// <summary>The ids of the grid elements that are out because they have lost control.</summary>
    public IEnumerable<string> TakenOut
    {
        get
        {
            var components = _outcome.TakenOut.Concat(Feeders?.OutOfControl ?? []);
            return components.Select(component => _scenario.Model.Components[component].Id);
        }
    }

    /// <summary>Whether <see cref="Shed"/> found no dispatch, and so gave only the least that is shed.</summary>
    public bool ShedIsLowerBound => _scenario.Unsolved.WereMet;

    // Null unless the model has a distribution system.
    private MicrogridAssessor? Feeders =>
        field ??= _scenario.Model.Feeders is null ? null : new MicrogridAssessor(_scenario);

    /// <summary>How each microgrid is running and why, in the model's order.</summary>
    public IReadOnlyList<MicrogridAssessment> Microgrids()
    {
        var count = _scenario.Model.Feeders?.MicrogridCount ?? 0;
        return [.. Enumerable.Range(0, count).Select(area => Feeders!.Assess(area))];
    }

    /// <summary>The state of each service with its reason and its causes, in the model's order.</summary>
    public IReadOnlyList<ServiceAssessment> Explain()
    {
        var explainer = new Explainer(_scenario);
        return [.. Enumerable.Range(0, States.Count).Select(explainer.Explain)];
    }

    /// <summary>The nodes that are off their supply and not known to be down, the soonest to stop first.</summary>
    public IReadOnlyList<BatteryCountdown> Countdowns()
    {
        if (_backup.OffSupply.Length == 0)
        {
            return [];
        }

        int[] state = [.. _scenario.Shown];
        foreach (var node in _backup.Stopped)
        {
            state[node] = Mode.Up;
        }

        var model = _scenario.Model;
        var before = _structure.Evaluate(state).Services;
        List<BatteryCountdown> countdowns = [];
        foreach (var battery in _backup.OffSupply)
        {
            state[battery.Node] = Mode.Down;
            var after = _structure.Evaluate(state).Services;
            var worsened = Enumerable.Range(0, after.Length).Where(service => after[service] > before[service]);
            var moves = worsened.Select(service => new ServiceMove(model.Source.Services[service].Id, after[service]));
            var id = model.Components[battery.Node].Id;
            countdowns.Add(new BatteryCountdown(id, battery.HoursLeft, [.. moves]) { HasStopped = battery.HasStopped });
            before = after;
        }

        return countdowns;
    }

    /// <summary>The load shed now, by the id of the load. Loads that are fully served are absent.</summary>
    public IReadOnlyDictionary<string, Power> Shed() => Feeders is null ? ShedOnGrid() : ShedOnFeeders(Feeders);

    private Dictionary<string, Power> ShedOnFeeders(MicrogridAssessor feeders)
    {
        var loads = _scenario.Model.Feeders!.Loads;
        var shedding = feeders.ShedMw.Where(shed => shed.Value > 0);
        return shedding.ToDictionary(shed => loads[shed.Key].Part.Id, shed => new Power(shed.Value));
    }

    private Dictionary<string, Power> ShedOnGrid()
    {
        if (!_scenario.HasLoads)
        {
            return [];
        }

        // The meter sees only this one state, so any fingerprint will do.
        var meter = new ShedMeter(_scenario, new LoadSchedule(_scenario, 0));
        var shedding = meter.At(_scenario.Shown, _outcome, default, 0)?.Loads ?? [];
        var loads = _scenario.Model.Source.Grid.Loads;
        return shedding.ToDictionary(shed => loads[shed.Load].Id, shed => new Power(shed.Mw));
    }
}
