namespace DigitalTwin.History;

/// <summary>
/// Infers failed risk groups through a replay, as the live twin does: see <see cref="SharedCauses"/>. One thread at a
/// time may use it.
/// </summary>
internal sealed class GroupInference
{
    private readonly CompiledModel _model;
    private readonly int[] _groups;

    // By component: the views of the groups and their members, which are all that the inference reads.
    private readonly Dictionary<int, ComponentView> _views = [];

    public GroupInference(CompiledModel model)
    {
        _model = model;
        _groups = [.. model.Source.RiskGroups.Select(group => model.IndexOf(group.Id))];
        foreach (var id in model.Source.RiskGroups.SelectMany(group => group.Members.Append(group.Id)))
        {
            _views[model.IndexOf(id)] = new ComponentView(id, ComponentStatus.Unmonitored);
        }
    }

    /// <summary>Takes in a moment, and returns the condition of every group if any of them may have changed.</summary>
    public (int Group, ComponentStart Condition)[] Update(StateChange moment)
    {
        var hasNews = false;
        foreach (var (index, view) in moment.Changes)
        {
            if (_views.TryGetValue(index, out var before))
            {
                // A group's own view replaces what was inferred of it, even if that view is the same as before.
                hasNews |= view.Status != before.Status || view.Health != before.Health || _groups.Contains(index);
                _views[index] = view;
            }
        }

        if (!hasNews)
        {
            return [];
        }

        var known = SharedCauses.Attribute(_model, ComponentView.ToStart(_views.Values, moment.Time)).Components;
        return Array.ConvertAll(_groups, group => (group, known.GetValueOrDefault(_views[group].Id) ?? new()));
    }

    /// <summary>A state of the present moment, with its failures put down to the groups that explain them.</summary>
    public StartingState Attribute(StartingState state, DateTimeOffset time)
    {
        // The state may leave out members that work, and one of those rules its group out.
        var known = new Dictionary<string, ComponentStart>(ComponentView.ToStart(_views.Values, time).Components);
        foreach (var (id, condition) in state.Components)
        {
            known[id] = condition;
        }

        return SharedCauses.Attribute(_model, state with { Components = known });
    }
}
