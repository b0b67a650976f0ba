namespace DigitalTwin.History;

/// <summary>Follows one service through a replay: how long it is in each state, and its observed R and R^MOP.</summary>
/// <remarks>
/// Those figures are defined on steps, so the state is observed at the window's start and after every step. The
/// observations are not made one by one. A spell that covers n of them adds one transition from the state observed
/// before it, and n - 1 transitions that stay in its own state. A step counts only if both its ends are known.
/// </remarks>
internal sealed class ServiceTrack(string id, ReplayRequest request)
{
    private static readonly string[] PhaseWords = [.. Enum.GetValues<Phase>().Select(phase => phase.Word())];

    private readonly long _stepTicks = Math.Max(1, request.Engine.Step.ToTimeSpan().Ticks);
    private readonly long[] _ticksByPhase = new long[PhaseWords.Length];
    private readonly TransitionCounts _transitions = new();
    private readonly SpellList _spells = new();
    private Phase? _phase;
    private DateTimeOffset _since;
    private Phase _lastObserved = Phase.Blind;
    private long _observations;

    /// <summary>A service's state, or the reason why that is not known.</summary>
    private enum Phase
    {
        Normal = ServiceState.Normal,
        Limited = ServiceState.Limited,
        Failed = ServiceState.Failed,
        Blind,
        Off,
    }

    /// <summary>Notes the state from a time on. It counts only while the twin is seeing.</summary>
    public void Enter(ServiceState state, Sight sight, DateTimeOffset time)
    {
        var phase = sight switch
        {
            Sight.Seeing => (Phase)state,
            Sight.Blind => Phase.Blind,
            _ => Phase.Off,
        };
        if (phase == _phase)
        {
            return;
        }

        // The division rounds up. An observation at this very time belongs to the new spell.
        var observationsBefore = ((time - request.From).Ticks + _stepTicks - 1) / _stepTicks;
        CloseSpell(time, observationsBefore);
        _phase = phase;
        _since = time;
        _spells.Add(new Spell(time, PhaseWords[(int)phase]));
    }

    /// <summary>Ends the last spell at the window's end, and sums up. To be called once.</summary>
    /// <param name="e">The factor e that the model gives at the window's end.</param>
    public ServiceHistory Finish(ResilienceWeights weights, int e)
    {
        var wholeSteps = (request.To - request.From).Ticks / _stepTicks;
        CloseSpell(request.To, observationsSoFar: wholeSteps + 1);

        var observed = Observed.Resilience(_transitions.Counts, weights);
        return new ServiceHistory(
            id,
            TimeIn(Phase.Normal).TotalHours,
            TimeIn(Phase.Limited).TotalHours,
            TimeIn(Phase.Failed).TotalHours,
            HoursUnknown: (TimeIn(Phase.Blind) + TimeIn(Phase.Off)).TotalHours,
            Exact(e * observed?.RWithoutE),
            Exact(observed?.RMop),
            ExplainZero(observed?.RWithoutE, e),
            _spells.Timeline
        )
        {
            E = e,
            RWithoutE = Exact(observed?.RWithoutE),
        };
    }

    private static string? ExplainZero(double? rWithoutE, int e) =>
        rWithoutE switch
        {
            null => null,
            0 => "R is 0 because the service had failed at one end or both of every step.",
            _ when e == 0 =>
                "R is 0 because its factor e is: the window ends with a fault that the model never repairs.",
            _ => null,
        };

    private static Estimate? Exact(double? value) => value is { } known ? Estimate.Exact(known) : null;

    private static bool IsKnown(Phase phase) => phase is not (Phase.Blind or Phase.Off);

    private TimeSpan TimeIn(Phase phase) => TimeSpan.FromTicks(_ticksByPhase[(int)phase]);

    /// <param name="observationsSoFar">How many lie between the window's start and the spell's end.</param>
    private void CloseSpell(DateTimeOffset end, long observationsSoFar)
    {
        if (_phase is not { } phase)
        {
            return;
        }

        _ticksByPhase[(int)phase] += (end - _since).Ticks;
        var observationsInSpell = observationsSoFar - _observations;
        if (observationsInSpell <= 0)
        {
            return;
        }

        if (IsKnown(phase))
        {
            var state = (ServiceState)phase;
            _transitions.Add(state, state, count: observationsInSpell - 1);
            if (IsKnown(_lastObserved))
            {
                _transitions.Add((ServiceState)_lastObserved, state);
            }
        }

        _lastObserved = phase;
        _observations = observationsSoFar;
    }
}
