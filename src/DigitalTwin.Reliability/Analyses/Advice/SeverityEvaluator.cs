namespace DigitalTwin.Reliability;

/// <summary>
/// Tries changes to one state without sampling, to find the few options that are worth sampling. One per thread.
/// </summary>
internal sealed class SeverityEvaluator
{
    private readonly CompiledModel _model;
    private readonly Playback _playback;
    private readonly RiskScale _scale;
    private readonly DateTimeOffset _from;
    private readonly DateTimeOffset _to;
    private readonly ComponentStart[] _conditions;

    // Null if nothing can run out.
    private readonly BackupLevels? _levels;

    public SeverityEvaluator(CompiledModel model, StartingState start, EngineSettings settings)
    {
        _model = model;

        // A playback counts in times, so a state that has none is given any.
        _from = start.Time ?? DateTimeOffset.UnixEpoch;
        _to = _from + settings.Horizon.ToTimeSpan() - TimeSpan.FromHours(LoadSchedule.Instant);
        var scenario = new Scenario(model, start);
        _playback = new Playback(model, _from, _to, profileTime: start.Time, scenario.HasBackup, settings.Network);
        _scale = new RiskScale(scenario, settings.Horizon.Hours);
        _levels = scenario.HasBackup ? BackupLevels.Of(scenario) : null;

        var up = new ComponentStart();
        _conditions = [.. model.Components.Select(component => start.Components.GetValueOrDefault(component.Id, up))];
        foreach (var component in start.Components.Keys.Select(model.IndexOf))
        {
            _playback.Set(component, _conditions[component]);
        }

        Present = Measure();
        StoppedAtLast = [.. _playback.Stopped];
    }

    /// <summary>The harm of the state as it is.</summary>
    public Harm Present { get; }

    /// <summary>The nodes that have run out of power at the horizon, if the state holds.</summary>
    public int[] StoppedAtLast { get; }

    public ComponentStart PresentCondition(int component) => _conditions[component];

    /// <summary>The harm that is left after some repairs.</summary>
    public Harm Repairing(IReadOnlyList<int> components)
    {
        Repair(components);
        var harm = Measure(components);
        Restore(components);
        return harm;
    }

    /// <summary>The harm after one more failure, and any repairs.</summary>
    public Harm Failing(PossibleFailure failure, params IReadOnlyList<int> repaired)
    {
        Repair(repaired);
        _playback.Set(failure.Component, failure.After);
        var harm = Measure(repaired);
        Restore([.. repaired, failure.Component]);
        return harm;
    }

    /// <summary>The harm after some more failures.</summary>
    public Harm Failing(PossibleFailure[] failures)
    {
        foreach (var failure in failures)
        {
            _playback.Set(failure.Component, failure.After);
        }

        var harm = Measure();
        Restore([.. failures.Select(failure => failure.Component)]);
        return harm;
    }

    /// <summary>The harm after a failure whose effect is already known.</summary>
    public Harm After(FailureEffect effect) =>
        ToHarm(effect.Services, Present.Supply + effect.AddedRisk, Present.LaterRisk);

    public ServiceMove[] ServicesImprovedIn(Harm harm) => MovesWhere(harm, (now, then) => then < now);

    public ServiceMove[] ServicesWorsenedIn(Harm harm) => MovesWhere(harm, (now, then) => then > now);

    private ServiceMove[] MovesWhere(Harm harm, Func<ServiceState, ServiceState, bool> isListed)
    {
        List<ServiceMove> moves = [];
        foreach (var (service, state) in harm.Services.Index())
        {
            if (isListed(Present.Services[service], state))
            {
                moves.Add(new ServiceMove(_model.Source.Services[service].Id, state));
            }
        }

        return [.. moves];
    }

    private void Repair(IReadOnlyList<int> components)
    {
        foreach (var component in components)
        {
            _playback.Set(component, Faults.Repaired(_model.Components[component], _conditions[component]));
        }
    }

    private void Restore(IReadOnlyList<int> components)
    {
        foreach (var component in components)
        {
            _playback.Set(component, _conditions[component]);
        }
    }

    private Harm Measure(params IReadOnlyList<int> repaired)
    {
        if (_levels is null)
        {
            ServiceState[] states = [.. _playback.States];
            var (hours, mwh) = _playback.Lost(_from, _to);
            return ToHarm(states, supplyRisk: hours + _scale.OfEnergy(mwh), laterRisk: 0) with
            {
                LostHours = hours,
                LostMwh = mwh,
                LostMwhByLoadPoint = _playback.LostMwhByLoadPoint.ToDictionary(),
            };
        }

        // A node that is repaired is no longer on the battery that was reported of it.
        var batteries = Array.FindAll(_levels.Batteries, level => !level.IsReported || !repaired.Contains(level.Node));
        _playback.Restart(_levels with { Batteries = batteries });
        return HarmOf(Course.Follow(_playback, _from, _to));
    }

    private Harm HarmOf(Course course)
    {
        var first = course.Phases[0].Services;
        var firstRiskPerHour = first.Sum(_scale.OfState);
        var laterRisk = course.Phases.Sum(phase =>
            (phase.Services.Sum(_scale.OfState) - firstRiskPerHour) * (phase.To - phase.From)
        );
        return ToHarm(first, supplyRisk: course.LostHours + _scale.OfEnergy(course.LostMwh), laterRisk) with
        {
            LostHours = course.LostHours,
            LostMwh = course.LostMwh,
            LostMwhByLoadPoint = course.LostMwhByLoadPoint,
            Course = course,
        };
    }

    private Harm ToHarm(ServiceState[] states, double supplyRisk, double laterRisk)
    {
        var serviceRisk = states.Sum(_scale.OfState) * (_to - _from).TotalHours;
        return new Harm(states, supplyRisk, Total: supplyRisk + serviceRisk + laterRisk) { LaterRisk = laterRisk };
    }
}
