namespace DigitalTwin.Dashboard.Drawing;

/// <summary>Chooses the mark of each component in one snapshot. Where several would apply, the gravest wins.</summary>
internal sealed class StatusMarker(Snapshot snapshot, Incident incident)
{
    // A component looks slow once its latency is above this, and also this many times what the model gives it.
    private const double LeastSlowLatencyMs = 50;
    private const double SlowFactor = 5;

    private readonly HashSet<string> _serviceCauses = [.. snapshot.Services.SelectMany(service => service.Causes)];
    private readonly HashSet<string> _outOfControl = [.. snapshot.OutOfControl];
    private readonly HashSet<string> _discharging = [.. (snapshot.Discharging ?? []).Select(storage => storage.Id)];
    private readonly HashSet<int> _singlePoints = [.. SinglePoints.ToMark(snapshot, incident.State)];
    private readonly Dictionary<string, NodeOnBattery> _onBattery = (snapshot.OnBattery ?? []).ToDictionary(node =>
        node.Id
    );

    /// <summary>Returns null for a component that is simply up.</summary>
    /// <param name="index">The component's place in the model.</param>
    public StatusMark? MarkFor(int index)
    {
        var component = snapshot.Model.Components[index];
        var view = snapshot.Components[index];
        return FaultOf(index, view) ?? EffectOn(index, component, view) ?? CaveatOn(index, component, view);
    }

    private static bool IsSlow(Component component, ComponentView view) =>
        view.LatencyMs > LeastSlowLatencyMs
        && component is IctComponent ict
        && view.LatencyMs > SlowFactor * ict.Latency.Milliseconds;

    private StatusMark? FaultOf(int index, ComponentView view)
    {
        if (view.Status is ComponentStatus.Down or ComponentStatus.Corrupt)
        {
            return view.Status == ComponentStatus.Down ? StatusMark.Down : StatusMark.Corrupt;
        }

        if (incident.State.FailedGroupsOf(index).Any())
        {
            return StatusMark.DownWithGroup;
        }

        if (_onBattery.GetValueOrDefault(view.Id) is { HasStopped: true })
        {
            return StatusMark.BatteryEmpty;
        }

        if (view.IsInDoubt && view.Health != Health.Up)
        {
            return StatusMark.FaultyInDoubt;
        }

        // Nobody reports a risk group. It is down if the faults of its members say so.
        return incident.State.Works(index) ? null : StatusMark.Down;
    }

    private StatusMark? EffectOn(int index, Component component, ComponentView view)
    {
        if (snapshot.ShedMw.ContainsKey(view.Id))
        {
            return StatusMark.LoadShed;
        }

        if (_onBattery.ContainsKey(view.Id))
        {
            return StatusMark.OnBattery;
        }

        if (_discharging.Contains(view.Id))
        {
            return StatusMark.Discharging;
        }

        if (_outOfControl.Contains(view.Id))
        {
            return StatusMark.NoControl;
        }

        if (incident.CutOff.Contains(index))
        {
            return StatusMark.CutOff;
        }

        if (view.IsInDoubt)
        {
            return StatusMark.InDoubt;
        }

        // An ICT component that is up and yet degrades a service does so by its latency.
        var degradesService = component is IctComponent && _serviceCauses.Contains(view.Id);
        return degradesService || IsSlow(component, view) ? StatusMark.Slow : null;
    }

    private StatusMark? CaveatOn(int index, Component component, ComponentView view)
    {
        if (_singlePoints.Contains(index))
        {
            return StatusMark.SinglePoint;
        }

        return view.Status == ComponentStatus.Unmonitored && component is IctNode ? StatusMark.Unmonitored : null;
    }
}
