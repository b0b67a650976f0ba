namespace DigitalTwin.Reliability;

/// <summary>
/// Turns what is known of each component, its health and its readings, into the states of variables, latencies and
/// demands with which a <see cref="Scenario"/> begins. Whatever is not known is as modelled.
/// </summary>
internal sealed class InitialConditions
{
    // A time on the edge between two steps of a profile must not fall into the earlier one by rounding.
    private const double StepTolerance = 1e-9;

    private readonly CompiledModel _model;
    private readonly DateTimeOffset? _time;
    private readonly Dictionary<int, ComponentStart> _known = [];

    /// <exception cref="InputException">The start names a component or a state that the model lacks.</exception>
    public InitialConditions(CompiledModel model, StartingState start)
    {
        _model = model;
        _time = start.Time;
        States = [.. model.Variables.All.Select(variable => variable.Initial)];
        Ages = new double[States.Length];
        Latencies = new IctLatencies(model);
        DemandMw = [.. model.Source.Grid.Loads.Select(load => load.Demand.Megawatts)];
        foreach (var (id, known) in start.Components)
        {
            Apply(model.Require(id), known);
        }
    }

    /// <summary>By variable: its last known state.</summary>
    public int[] States { get; }

    /// <summary>By variable: the hours since it was known to be in that state.</summary>
    public double[] Ages { get; }

    public IctLatencies Latencies { get; }

    /// <summary>By load of the grid: its demand before its profile's factor is applied.</summary>
    public double[] DemandMw { get; }

    /// <summary>
    /// What was given for a component, or null. It is kept only where it is faulty or on battery, or there is a
    /// distribution system.
    /// </summary>
    public ComponentStart? Known(int component) => _known.GetValueOrDefault(component);

    /// <summary>Forgets what was known of a component, and applies this instead.</summary>
    public void Replace(int index, ComponentStart known)
    {
        var levels = _model.Variables.LevelVariablesOf(index);
        foreach (var variable in (ReadOnlySpan<int>)[levels.Units, levels.Level, levels.Participation])
        {
            if (variable >= 0)
            {
                States[variable] = _model.Variables.All[variable].Initial;
            }
        }

        if (_model.Components[index] is IctComponent)
        {
            Latencies.Reset(index);
        }
        else if (_model.Components[index] is Load load)
        {
            DemandMw[index - _model.Network.FirstLoad] = load.Demand.Megawatts;
        }

        Apply(index, known);
    }

    private void Apply(int index, ComponentStart known)
    {
        if (_model.Feeders is not null || known.Health != Health.Up || known.Readings.BatteryLeft is not null)
        {
            _known[index] = known;
        }
        else
        {
            _known.Remove(index);
        }

        // A generator's wind is left out, because that is a component of its own.
        var levels = _model.Variables.LevelVariablesOf(index);
        foreach (var variable in (ReadOnlySpan<int>)[index, levels.Units, levels.Level, levels.Participation])
        {
            if (variable >= 0)
            {
                Ages[variable] = Math.Max(0, known.Age.Hours);
            }
        }

        States[index] = known.Health switch
        {
            Health.Up => Mode.Up,
            Health.Down => Mode.Down,
            _ => Mode.Corrupt,
        };
        ApplyReadings(index, known);
    }

    private void ApplyReadings(int index, ComponentStart known)
    {
        var readings = known.Readings;
        var unitsVariable = _model.Variables.LevelVariablesOf(index).Units;
        switch (_model.Components[index])
        {
            case IctComponent when readings.Latency is { } latency:
                ApplyLatency(index, latency.Milliseconds);
                break;
            case Load load when readings.Power is { } demand:
                ApplyDemand(index, load, demand, readings.MeasuredAt ?? _time);
                break;
            case Generator generator when unitsVariable >= 0:
                States[unitsVariable] = Math.Clamp(readings.UnitsDown ?? 0, 0, generator.Units);
                break;
            case Generator { Output.Chain: { } chain } generator:
                // Where a wind scales the output too, a reading of power does not tell the generator's own state.
                ApplyLevel(index, chain, known, fullMw: generator.Wind is null ? generator.Capacity.Megawatts : null);
                break;
            case Wind wind:
                ApplyLevel(index, wind.Strength.Chain, known, fullMw: null);
                break;
            case DemandResponse { Reserve.Chain: { } chain }:
                ApplyLevel(index, chain, known, fullMw: null);
                break;
        }
    }

    private void ApplyLatency(int index, double measuredMs)
    {
        if (!Latencies.IsSlowSpell(index, measuredMs))
        {
            Latencies.UsualMs[index] = measuredMs;
            return;
        }

        Latencies.SlowMs[index] = measuredMs;
        if (States[index] == Mode.Up)
        {
            States[index] = Mode.Slow;
        }
    }

    // The profile keeps its shape, and is scaled to pass through the reading.
    private void ApplyDemand(int index, Load load, Power demand, DateTimeOffset? measuredAt)
    {
        var factor = ProfileFactor(load, measuredAt);
        if (factor > 0)
        {
            DemandMw[index - _model.Network.FirstLoad] = demand.Megawatts / factor;
        }
    }

    private double ProfileFactor(Load load, DateTimeOffset? time)
    {
        var profile = _model.Source.Profiles.FirstOrDefault(candidate => candidate.Id == load.Profile);
        if (profile is null)
        {
            return 1;
        }

        var steps = time is { } instant
            ? profile.PlaceAt(instant, _model.Source.TimeZone).Hours / profile.Step.Hours
            : 0;
        return profile.Values[(int)(steps + StepTolerance) % profile.Values.Count];
    }

    /// <summary>Sets the state of a component's own chain of levels.</summary>
    /// <param name="fullMw">Its output at level 1. Null if a reading of power says nothing about the level.</param>
    private void ApplyLevel(int index, Chain chain, ComponentStart known, double? fullMw)
    {
        var component = _model.Components[index];
        var levelVariable = _model.Variables.LevelVariablesOf(index).Level;
        var lowest = chain.States.Index().MinBy(state => state.Item.Level);

        // Without a repair time, only its chain says how it comes back, so being down means being in the lowest state.
        var isRepairedByChain = component.Outage.Mttr is null && (lowest.Item.Level == 0 || component is Wind);
        if (known is { Health: not Health.Up, BackIn: null } && isRepairedByChain)
        {
            States[index] = Mode.Up;
            States[levelVariable] = lowest.Index;
        }
        else if (known.Readings.State is { } name)
        {
            States[levelVariable] = RequireState(component, chain, name);
        }
        else if (known.Readings.Power is { } output && fullMw is { } full)
        {
            var nearest = chain.States.Index().MinBy(state => Math.Abs((state.Item.Level * full) - output.Megawatts));
            States[levelVariable] = nearest.Index;
        }
    }

    private static int RequireState(Component component, Chain chain, string name)
    {
        var state = chain.IndexOf(name);
        if (state < 0)
        {
            var choices = string.Join(", ", chain.States.Select(candidate => candidate.Id));
            throw new InputException($"'{component.Id}' has no state '{name}'. Use one of {choices}.");
        }

        return state;
    }
}
