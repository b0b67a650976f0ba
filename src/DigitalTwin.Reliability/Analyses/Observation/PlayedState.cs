namespace DigitalTwin.Reliability;

/// <summary>The state at one instant of a <see cref="Playback"/>, and its fingerprint. One per thread.</summary>
/// <param name="scenario">This is its sole owner, and keeps it up to date.</param>
internal sealed class PlayedState(Scenario scenario) : IPathState
{
    private static readonly ComponentStart Up = new();

    private readonly StructureFunction _structure = new(scenario);

    // By component: what it was last set to, and how many reasons there are to hold it down all the same.
    private readonly ComponentStart?[] _known = new ComponentStart?[scenario.Model.Components.Count];
    private readonly int[] _holds = new int[scenario.Model.Components.Count];

    // Null from a change that may alter it until it is next asked for.
    private CyberOutcome? _outcome;
    private bool _latenciesChanged;

    public int[] Shown => scenario.Shown;

    public StateKey GridKey { get; private set; }

    public CyberOutcome Outcome
    {
        get
        {
            if (_latenciesChanged)
            {
                _structure.LatenciesChanged();
                _latenciesChanged = false;
            }

            _outcome ??= _structure.Evaluate(scenario.Shown);
            return _outcome;
        }
    }

    /// <summary>What a component was last set to, whatever holds it down.</summary>
    public ComponentStart Known(int component) => _known[component] ?? Up;

    /// <summary>All that has been set, as a state to start from.</summary>
    public StartingState ToStart(DateTimeOffset? time)
    {
        var components = Enumerable.Range(0, _known.Length).Where(component => _known[component] is not null);
        return new StartingState
        {
            Time = time,
            Components = components.ToDictionary(component => scenario.Model.Components[component].Id, Known),
        };
    }

    /// <inheritdoc cref="Playback.Set"/>
    public void Set(int component, ComponentStart condition)
    {
        _known[component] = condition;
        Show(component);
    }

    public void AddHolds(int variable, int count)
    {
        _holds[variable] += count;
        Show(variable);
    }

    private void Show(int component)
    {
        var known = Known(component);
        var condition = _holds[component] > 0 ? known with { Health = Health.Down } : known;
        if (scenario.Model.Risks.IsGroup(component))
        {
            ReplaceGroup(component, condition);
            return;
        }

        var oldMode = scenario.Shown[component];
        if (component < scenario.Model.Graph.Count)
        {
            ReplaceIct(component, condition);
        }
        else
        {
            ReplaceElement(component, condition);
        }

        if (oldMode != scenario.Shown[component] && StructureFunction.Reads(scenario.Model, component))
        {
            _outcome = null;
        }
    }

    private void ReplaceIct(int component, ComponentStart condition)
    {
        var oldMs = scenario.LatencyMs[component];
        var oldSlowMs = scenario.SlowLatencyMs[component];
        scenario.Replace(component, condition);
        if (oldMs != scenario.LatencyMs[component] || oldSlowMs != scenario.SlowLatencyMs[component])
        {
            _latenciesChanged = true;
            _outcome = null;
        }
    }

    private void ReplaceGroup(int group, ComponentStart condition)
    {
        var elements = Array.FindAll(scenario.Model.Risks.MembersOf(group), member =>
            member >= scenario.Model.Graph.Count
        );
        Array.ForEach(elements, element => GridKey ^= KeyOf(element));
        scenario.Replace(group, condition);
        Array.ForEach(elements, element => GridKey ^= KeyOf(element));
        _outcome = null;
    }

    // The first exclusive or takes the element's old part out of the fingerprint, and the second puts its new part in.
    private void ReplaceElement(int component, ComponentStart condition)
    {
        GridKey ^= KeyOf(component);
        scenario.Replace(component, condition);
        GridKey ^= KeyOf(component);
    }

    private StateKey KeyOf(int component)
    {
        var key = default(StateKey);
        var load = component - scenario.Model.Network.FirstLoad;
        if (load >= 0 && load < scenario.LoadCount)
        {
            // A negative index cannot be that of a variable.
            key = StateKey.Of(~component, BitConverter.DoubleToInt64Bits(scenario.DemandMw[load]));
        }

        var levels = scenario.Model.Variables.LevelVariablesOf(component);
        foreach (var variable in (ReadOnlySpan<int>)[component, levels.Units, levels.Level, levels.Participation])
        {
            if (variable != LevelVariables.Absent)
            {
                key ^= StateKey.Of(variable, scenario.Shown[variable]);
            }
        }

        return key;
    }
}
