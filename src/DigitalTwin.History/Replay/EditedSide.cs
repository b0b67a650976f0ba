namespace DigitalTwin.History;

/// <summary>Feeds the what-if's tally with the edited moments, and with those that the edits alone make.</summary>
/// <remarks>
/// Reports say what a node did in the supply that it really had, so they need not hold once an edit changes that
/// supply. A report that it runs beats the model only where its supply was really lost too. And an outage that began
/// for want of power is left out if the node has power in the what-if.
/// Likewise the charge that a storage really had does not count while the what-if asks more of it.
/// </remarks>
internal sealed class EditedSide(WhatIfOverlay overlay, SideTally tally, SideTally actual)
{
    // The nodes that can lose their supply on both sides: by index in the edited model, the index in the actual one.
    private readonly Dictionary<int, int> _poweredNodes = PoweredNodes(tally.Model, actual.Model);

    // The nodes whose present outage is left out.
    private readonly HashSet<int> _spared = [];
    private readonly HashSet<int> _down = [];

    public SideTally Tally => tally;

    /// <summary>Adds a moment that the actual side has just been given.</summary>
    public void Add(StateChange happened)
    {
        AddEditsBefore(happened.Time);
        var edited = overlay.Apply(happened);
        if (_poweredNodes.Count == 0 && tally.Model.Source.Grid.Storage.Count == 0)
        {
            tally.Add(edited);
            return;
        }

        tally.PassUntil(edited.Time);
        var changes = Array.ConvertAll(edited.Changes, change =>
            (change.Index, ViewGivenSupply(change.Index, change.View))
        );
        foreach (var (node, actualNode) in _poweredNodes)
        {
            tally.SetSeenRunning(node, actual.IsSeenRunning(actualNode) && actual.IsOffSupply(actualNode));
        }

        tally.Add(edited with { Changes = changes });
    }

    public ReplaySide Finish(DateTimeOffset end)
    {
        AddEditsBefore(end);
        return tally.Finish();
    }

    private static Dictionary<int, int> PoweredNodes(CompiledModel edited, CompiledModel actual)
    {
        var ids = edited.Source.Ict.Nodes.Where(node => node.PoweredBy is not null).Select(node => node.Id);
        return ids.Where(id => actual.IndexOf(id) >= 0).ToDictionary(edited.IndexOf, actual.IndexOf);
    }

    private ComponentView ViewGivenSupply(int component, ComponentView view)
    {
        if (!_poweredNodes.TryGetValue(component, out var actualNode))
        {
            var isDrainedByEdits = tally.StorageNeededMw > actual.StorageNeededMw;
            return isDrainedByEdits ? view with { StateOfCharge = null } : view;
        }

        if (view.Health != Health.Down || view.Agent == WhatIfOverlay.Author)
        {
            _down.Remove(component);
            _spared.Remove(component);
            return view;
        }

        var beginsNow = _down.Add(component);
        if (beginsNow && actual.IsOffSupply(actualNode) && !tally.IsOffSupply(component))
        {
            _spared.Add(component);
        }

        return _spared.Contains(component) ? new ComponentView(view.Id, ComponentStatus.Unmonitored) : view;
    }

    private void AddEditsBefore(DateTimeOffset time)
    {
        foreach (var moment in overlay.TakeMomentsBefore(time))
        {
            tally.Add(moment);
        }
    }
}
