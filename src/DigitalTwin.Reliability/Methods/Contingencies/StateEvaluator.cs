namespace DigitalTwin.Reliability;

/// <summary>Finds the outcome of states that differ from a base case in a few variables. One per thread.</summary>
internal sealed class StateEvaluator
{
    private readonly BaseCase _base;
    private readonly CompiledModel _model;
    private readonly StructureFunction _structure;
    private readonly GridCondition _condition;
    private readonly OpfOperator _opf;
    private readonly CyberOutcome _baseCyber;

    // The base case's state, to which each evaluation applies its changes and from which it then removes them.
    private readonly int[] _state;

    // The same with the members of failed risk groups down.
    private readonly int[] _shown;

    // Found when the first state that leaves the grid as it is needs them.
    private SubjectLoss[][]? _baseLosses;

    public StateEvaluator(BaseCase baseCase)
    {
        _base = baseCase;
        _model = baseCase.Scenario.Model;
        _structure = new StructureFunction(baseCase.Scenario);
        _condition = new GridCondition(baseCase.Scenario);
        _opf = baseCase.KnownLosses.CreateOperator();
        _state = [.. baseCase.State];
        _shown = _model.Risks.Show(_state);
        _baseCyber = _structure.Evaluate(_shown, key: default);
    }

    /// <summary>The outcome of the base case's state after some changes.</summary>
    /// <param name="changes">At most one for each variable.</param>
    public StateOutcome Evaluate(ReadOnlySpan<Change> changes)
    {
        // The key holds only the differences from the base case, whose own key is therefore the empty one.
        var cyberKey = default(StateKey);
        var changesGridElement = false;
        foreach (var change in changes)
        {
            if (change.State == _state[change.Variable])
            {
                continue;
            }

            _state[change.Variable] = change.State;
            changesGridElement |= change.Variable >= _model.Graph.Count;
            if (StructureFunction.Reads(_model, change.Variable) || _model.Risks.IsGroup(change.Variable))
            {
                cyberKey ^= change.Key;
            }
        }

        var cyber = _structure.Evaluate(_model.Risks.Show(_state, _shown), cyberKey);
        var losses = changesGridElement || ChangesControl(cyber) ? FindLosses(cyber) : BaseLosses(cyber);
        foreach (var change in changes)
        {
            _state[change.Variable] = _base.State[change.Variable];
        }

        return new StateOutcome(cyber.Services, losses);
    }

    // Whether the ICT takes out other elements than in the base case, or lets a reserve arrive at another time.
    private bool ChangesControl(CyberOutcome cyber) =>
        cyber.GridEffect != _baseCyber.GridEffect || !cyber.ReserveFrom.SequenceEqual(_baseCyber.ReserveFrom);

    private SubjectLoss[][] BaseLosses(CyberOutcome cyber)
    {
        _baseLosses ??= FindLosses(cyber);
        return _baseLosses;
    }

    // By demand case. From one case to the next, the grid's condition changes only if a reserve arrives.
    private SubjectLoss[][] FindLosses(CyberOutcome cyber)
    {
        var cases = _base.Cases;
        var losses = new SubjectLoss[cases.Count][];
        SubjectLoss[][] byMix = [];
        var arrivedBefore = -1;
        for (var demandCase = 0; demandCase < losses.Length; demandCase++)
        {
            var arrived = CountArrived(cyber.ReserveFrom, cases.HoursOf[demandCase]);
            if (arrived != arrivedBefore && _base.Scenario.HasLoads)
            {
                arrivedBefore = arrived;
                _condition.Set(_shown, cyber, cases.HoursOf[demandCase]);
                byMix = _base.KnownLosses.Of(_condition, _opf);
            }

            losses[demandCase] = byMix.Length == 0 ? [] : byMix[cases.MixOf[demandCase]];
        }

        return losses;
    }

    private static int CountArrived(double[] arrivals, double hours)
    {
        var arrived = 0;
        foreach (var arrival in arrivals)
        {
            arrived += hours >= arrival - LoadSchedule.Instant ? 1 : 0;
        }

        return arrived;
    }
}
