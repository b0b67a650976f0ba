namespace DigitalTwin.Reliability;

/// <summary>The state of a path at one instant, and its fingerprints. One per thread.</summary>
/// <remarks>
/// A variable shows its own state, unless a planned outage, a failed risk group or <see cref="BackupPower"/> holds it
/// down.
/// </remarks>
internal sealed class PathState : IPathState
{
    private readonly CompiledModel _model;
    private readonly StructureFunction _structure;

    // By variable: how many of those hold it down.
    private readonly int[] _holds;

    // The fingerprint of the variables that the structure function reads, and its answer once that was asked for.
    private StateKey _cyberKey;
    private CyberOutcome? _outcome;

    public PathState(Scenario scenario, StructureFunction structure)
    {
        _model = scenario.Model;
        _structure = structure;

        // Keys count from the model's own initial state, so that paths with different starts agree on them.
        Own = Array.ConvertAll(_model.Variables.All, variable => variable.Initial);
        Shown = [.. Own];
        _holds = new int[Own.Length];
        foreach (var (variable, state) in scenario.Start.Index())
        {
            Set(variable, state);
        }
    }

    /// <summary>By variable: the state that its own events have left it in.</summary>
    public int[] Own { get; }

    /// <inheritdoc/>
    public int[] Shown { get; }

    /// <inheritdoc/>
    public StateKey GridKey { get; private set; }

    /// <inheritdoc/>
    public CyberOutcome Outcome => _outcome ??= _structure.Evaluate(Shown, _cyberKey);

    /// <summary>Changes a variable's own state.</summary>
    public void Set(int variable, int state)
    {
        Own[variable] = state;
        Show(variable);
    }

    /// <inheritdoc/>
    public void AddHolds(int variable, int count)
    {
        _holds[variable] += count;
        Show(variable);
    }

    private void Show(int variable)
    {
        var before = Shown[variable];
        var after = _holds[variable] > 0 ? Mode.Down : Own[variable];
        if (before == after)
        {
            return;
        }

        Shown[variable] = after;
        if (!_model.Risks.IsGroup(variable))
        {
            UpdateKeys(variable, before, after);
        }
        else if (before == Mode.Up || after == Mode.Up)
        {
            foreach (var member in _model.Risks.MembersOf(variable))
            {
                AddHolds(member, after == Mode.Up ? -1 : 1);
            }
        }
    }

    private void UpdateKeys(int variable, int from, int to)
    {
        var change = StateKey.Of(variable, from) ^ StateKey.Of(variable, to);
        if (StructureFunction.Reads(_model, variable))
        {
            _cyberKey ^= change;
            _outcome = null;
        }

        if (variable >= _model.Graph.Count)
        {
            GridKey ^= change;
        }
    }
}
