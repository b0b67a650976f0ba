namespace DigitalTwin.Live;

/// <summary>
/// Answers "what if this fails now?" with a snapshot of its own, which is what the twin would show if an agent reported
/// the failure. It only reads the live snapshot, so the live twin is never affected. Immutable.
/// </summary>
/// <param name="Present">The live snapshot from which it starts.</param>
/// <param name="After">The same moment with the failure. It has no agents, alarms or events.</param>
public sealed record FailureTrial(string Component, Snapshot Present, Snapshot After)
{
    /// <summary>Its entry in the present N-1 list. Null if it has none, or that means a smaller failure.</summary>
    public Contingency? Listed
    {
        get
        {
            var index = After.Model.IndexOf(Component);
            var losesWholeFarm =
                After.Model.Components[index] is Generator { Units: > 1 }
                && After.Components[index].Health == Health.Down;
            var entry = Present.Contingencies?.Failures.FirstOrDefault(failure => failure.Component == Component);
            return losesWholeFarm ? null : entry;
        }
    }

    /// <summary>Whether both snapshots have a projection.</summary>
    public bool IsProjected => Present.Projection is not null && After.Projection is not null;

    /// <summary>Finds the immediate effect. Of the live forecasts, only those for this very state are kept.</summary>
    /// <param name="oneUnit">Whether a generator of several units loses only one more, as in the N-1 list.</param>
    /// <exception cref="InputException">The model has no such component.</exception>
    public static FailureTrial Begin(Snapshot live, string component, bool oneUnit = false)
    {
        var index = live.Model.Require(component);
        ComponentView[] views = [.. live.Components];
        views[index] = Failed(views[index], live.Model.Components[index], oneUnit, live.Time);

        var after = Situation.Assess(live.Model, views, live.Blind, live.Revision, live.Time) with
        {
            Expectations = live.Expectations,
            Healthy = live.Healthy,
        };
        var present = live with
        {
            Projection = live.Projection?.Revision == live.Revision ? live.Projection : null,
            Contingencies = live.Contingencies?.Revision == live.Revision ? live.Contingencies : null,
        };
        return new FailureTrial(component, present, after);
    }

    /// <summary>Projects both snapshots, except one whose projection is as precise as it needs to be.</summary>
    /// <param name="budget">How long each may take before it settles for a wider interval.</param>
    /// <exception cref="OperationCanceledException">It was interrupted.</exception>
    public FailureTrial Project(EngineSettings settings, TimeSpan budget, CancellationToken interrupt)
    {
        Snapshot Projected(Snapshot snapshot)
        {
            if (snapshot.Projection is { Sampling: null or { StoppedBy: not StopReason.Budget } })
            {
                return snapshot;
            }

            using var deadline = new CancellationTokenSource(budget);
            var control = new RunControl { Budget = deadline.Token, Interrupt = interrupt };
            var projection = Projector.Project(snapshot.Model, snapshot.ToStart(), settings, control);
            interrupt.ThrowIfCancellationRequested();
            var isBetter = !(projection.Sampling?.Samples < snapshot.Projection?.Sampling?.Samples);
            var tagged = new TaggedProjection(projection, snapshot.Revision, snapshot.Time);
            return isBetter ? snapshot with { Projection = tagged } : snapshot;
        }

        return this with
        {
            Present = Projected(Present),
            After = Projected(After),
        };
    }

    /// <summary>Adds the N-1 list that would hold after the failure, and that of the present if it has none.</summary>
    /// <exception cref="OperationCanceledException">It was interrupted.</exception>
    public FailureTrial WithContingencies(EngineSettings settings, CancellationToken interrupt)
    {
        Snapshot Listed(Snapshot snapshot)
        {
            if (snapshot.Contingencies is not null)
            {
                return snapshot;
            }

            var list = ContingencyAnalysis.Run(snapshot.Model, snapshot.ToStart(), settings, interrupt);
            return snapshot with { Contingencies = TaggedContingencies.Of(list, snapshot.Revision, snapshot.Time) };
        }

        return this with
        {
            Present = Listed(Present),
            After = Listed(After),
        };
    }

    private static ComponentView Failed(ComponentView view, Component component, bool oneUnit, DateTimeOffset now)
    {
        var reported = view with { Since = now, FaultySince = null, KnownAt = null, Agent = null, Detail = null };
        if (oneUnit && component is Generator { Units: > 1 } farm)
        {
            var unitsDown = Math.Min(farm.Units, (view.UnitsDown ?? 0) + 1);
            return reported with { Status = ComponentView.StatusOf(view.Health), UnitsDown = unitsDown };
        }

        return reported with
        {
            Status = ComponentStatus.Down,
            Health = Health.Down,
        };
    }
}
