namespace DigitalTwin.Reliability;

/// <summary>What a state would cost if it held for the whole horizon.</summary>
/// <param name="Services">The state of each service.</param>
/// <param name="Supply">The risk hours from lost load.</param>
/// <param name="Total">The risk hours from lost load and from services together.</param>
internal sealed record Harm(ServiceState[] Services, double Supply, double Total)
{
    /// <summary>Fewer risk hours than these are the rounding of sums.</summary>
    public const double Rounding = 1e-7;

    /// <summary>For how long load is lost. It is not set by <see cref="SeverityEvaluator.After"/>.</summary>
    public double LostHours { get; init; }

    /// <summary>The energy lost. It is not set by <see cref="SeverityEvaluator.After"/>.</summary>
    public double LostMwh { get; init; }

    public bool ShedsMoreThan(Harm other) => Supply > other.Supply + Rounding;
}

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

    public SeverityEvaluator(CompiledModel model, StartingState start, EngineSettings settings)
    {
        _model = model;

        // A playback counts in times, so a state that has none is given any.
        _from = start.Time ?? DateTimeOffset.UnixEpoch;
        _to = _from + settings.Horizon.ToTimeSpan() - TimeSpan.FromHours(LoadSchedule.Instant);
        _playback = new Playback(model, _from, _to, profileTime: start.Time);
        _scale = new RiskScale(new Scenario(model, start), settings.Horizon.Hours);

        var up = new ComponentStart();
        _conditions = [.. model.Components.Select(component => start.Components.GetValueOrDefault(component.Id, up))];
        foreach (var component in start.Components.Keys.Select(model.IndexOf))
        {
            _playback.Set(component, _conditions[component]);
        }

        Present = Measure();
    }

    /// <summary>The harm of the state as it is.</summary>
    public Harm Present { get; }

    public ComponentStart PresentCondition(int component) => _conditions[component];

    /// <summary>The harm that is left after some repairs.</summary>
    public Harm Repairing(IReadOnlyList<int> components)
    {
        Repair(components);
        var harm = Measure();
        Restore(components);
        return harm;
    }

    /// <summary>The harm after one more failure, and any repairs.</summary>
    public Harm Failing(PossibleFailure failure, params IReadOnlyList<int> repaired)
    {
        Repair(repaired);
        _playback.Set(failure.Component, failure.After);
        var harm = Measure();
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
    public Harm After(FailureEffect effect) => ToHarm(effect.Services, Present.Supply + effect.AddedRisk);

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

    private Harm Measure()
    {
        ServiceState[] states = [.. _playback.States];
        var (hours, mwh) = _playback.Lost(_from, _to);
        return ToHarm(states, supplyRisk: hours + _scale.OfEnergy(mwh)) with { LostHours = hours, LostMwh = mwh };
    }

    private Harm ToHarm(ServiceState[] states, double supplyRisk)
    {
        var serviceRisk = states.Sum(_scale.OfState) * (_to - _from).TotalHours;
        return new Harm(states, supplyRisk, Total: supplyRisk + serviceRisk);
    }
}
