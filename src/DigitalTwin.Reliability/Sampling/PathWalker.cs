using DigitalTwin.Reliability.Markov;
using DigitalTwin.Reliability.Structure;

namespace DigitalTwin.Reliability.Sampling;

/// <summary>Sequential Monte Carlo (Narayan et al. 2023, eq. 1): one history of the system, from event to event. One per thread.</summary>
internal sealed class PathWalker
{
    private readonly Scenario _scenario;
    private readonly StructureFunction _structure;
    private readonly double _horizon;
    private readonly double _begin;
    private readonly Source[] _sources;
    private readonly RandomStream[] _streams;
    private readonly double[] _due;
    private readonly PriorityQueue<int, double> _events = new();
    private readonly IndirectRates? _indirect;
    private readonly OutagePlan? _plan;
    private readonly double[]? _leastRepair;

    // What each variable would be in without the planned outages.
    private readonly int[] _own;
    private CyberOutcome? _outcome;
    private StateKey _cyberKey;

    public PathWalker(Scenario scenario, long seed, double horizon)
    {
        (_scenario, _horizon) = (scenario, horizon);
        _structure = new StructureFunction(scenario);
        _indirect = IndirectRates.For(scenario);
        _begin = scenario.IsLongRun ? -(_indirect?.SettlingHours ?? 0) : 0;
        (State, _own) = ([.. scenario.Start], [.. scenario.Start]);
        _plan = scenario.Planned.Count > 0 ? new OutagePlan(scenario) : null;
        _leastRepair = scenario.Model.Feeders?.LeastRepairHours;
        _streams = new RandomStream[State.Length];
        _due = new double[State.Length];
        _sources =
        [
            .. scenario.RandomVariables.Select(variable => new Source(
                variable,
                RandomStream.KeyOf(seed, scenario.Model.Variables.All[variable].Name),
                scenario.Ages[variable] > 0 ? scenario.InitialDistribution(variable) : null,
                -double.ExpM1(-scenario.Chain(variable).ExitRate(scenario.Start[variable]) * horizon) * (1 + 1e-9))),
        ];
    }

    public int[] State { get; }

    /// <summary>Fingerprints the variables of grid elements.</summary>
    public StateKey GridKey { get; private set; }

    public CyberOutcome Outcome => _outcome ??= _structure.Evaluate(State, _cyberKey);

    /// <summary>The hour of the next event; infinite if none is left before the horizon.</summary>
    public double NextEvent => _plan?.NextHours <= _horizon ? Math.Min(_plan.NextHours, NextRandomEvent) : NextRandomEvent;

    private double NextRandomEvent
    {
        get
        {
            while (_events.TryPeek(out var variable, out var hours))
            {
                if (_due[variable] == hours)
                {
                    return hours;
                }

                _events.Dequeue();
            }

            return double.PositiveInfinity;
        }
    }

    /// <summary>Roughly how many events a path has, to size batches by.</summary>
    public static double EventsPerPath(Scenario scenario, double horizon) => scenario.RandomVariables.Sum(variable =>
        1 + (horizon * scenario.Chain(variable).From(scenario.Start[variable], horizon).Select((chance, state) => chance * scenario.Chain(variable).ExitRate(state)).Sum()));

    public void Start(long sample)
    {
        _events.Clear();
        foreach (var component in _plan?.Rewind() ?? [])
        {
            Set(component, _scenario.Start[component]);
        }

        foreach (var (variable, key, aged, chanceOfEvent) in _sources)
        {
            ref var stream = ref _streams[variable];
            stream = new RandomStream(key, sample);
            var wait = stream.Next();

            // The age has a stream of its own, so that a component keeps its luck when it is no longer known for sure.
            Set(variable, aged is null ? _scenario.Start[variable] : Vectors.Pick(aged, new RandomStream(~key, sample).Next()));
            if (aged is not null || _indirect is not null || wait < chanceOfEvent || _own[variable] == Mode.Down)
            {
                Schedule(variable, _begin, wait, spent: aged is null && _own[variable] == Mode.Down ? _scenario.DownFor(variable) : double.PositiveInfinity);
            }
        }

        _indirect?.Reset();
        ApplyIndirect(_begin);
        while (NextEvent < 0)
        {
            Advance();
        }
    }

    public void Advance()
    {
        if (_plan?.NextHours is { } planned && planned <= NextRandomEvent)
        {
            var component = _plan.Advance();
            Set(component, _own[component]);
            ApplyIndirect(planned);
            return;
        }

        _events.TryDequeue(out var variable, out var now);
        var (chain, from) = (_scenario.Chain(variable), _own[variable]);
        var exits = chain.Exits(from);
        var (choice, last) = (_streams[variable].Next() * chain.ExitRate(from), 0);
        while (last < exits.Length - 1 && (choice -= exits[last].Rate) >= 0)
        {
            last++;
        }

        Set(variable, exits[last].To);
        Schedule(variable, now, _streams[variable].Next(), _indirect?.Factor(variable, _own[variable]) ?? 1);
        ApplyIndirect(now);
    }

    private void Set(int variable, int state)
    {
        _own[variable] = state;
        state = _plan?.Holds(variable) == true ? Mode.Down : state;
        if (State[variable] == state)
        {
            return;
        }

        var change = StateKey.Of(variable, State[variable]) ^ StateKey.Of(variable, state);
        State[variable] = state;
        if (StructureFunction.Reads(_scenario.Model, variable))
        {
            (_cyberKey, _outcome) = (_cyberKey ^ change, null);
        }

        if (variable >= _scenario.Model.Graph.Count)
        {
            GridKey ^= change;
        }
    }

    private void Schedule(int variable, double now, double uniform, double rateFactor = 1, double spent = 0)
    {
        var rate = _scenario.Chain(variable).ExitRate(_own[variable]) * rateFactor;
        var least = _own[variable] == Mode.Down && variable < _leastRepair?.Length ? _leastRepair[variable] : 0;
        SetDue(variable, rate > 0 ? now + Math.Max(0, least - spent) - (Math.Log(1 - uniform) * (1 - (least * rate)) / rate) : double.PositiveInfinity);
    }

    private void SetDue(int variable, double hours)
    {
        _due[variable] = hours;
        if (hours <= _horizon)
        {
            _events.Enqueue(variable, hours);
        }
    }

    // An exponential wait whose rate changes has what is left of it rescaled.
    private void ApplyIndirect(double now)
    {
        foreach (var element in _indirect?.Elements ?? [])
        {
            var before = _indirect!.Factor(element, _own[element]);
            _indirect.Update(element, Outcome);
            if (_indirect.Factor(element, _own[element]) is var after && after != before)
            {
                SetDue(element, now + ((_due[element] - now) * before / after));
            }
        }
    }

    /// <param name="Aged">Its distribution at hour 0, where that is uncertain.</param>
    /// <param name="ChanceOfEvent">Most variables do nothing in a short horizon; this spares them a logarithm.</param>
    private readonly record struct Source(int Variable, ulong Key, double[]? Aged, double ChanceOfEvent);
}
