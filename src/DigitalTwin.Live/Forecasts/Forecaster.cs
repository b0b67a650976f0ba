namespace DigitalTwin.Live;

/// <summary>
/// Keeps projections following the state. After each change it makes a quick one. Then, while nothing changes, it makes
/// a precise one, and the healthy figures with which both are compared.
/// </summary>
/// <remarks>A quick projection is never abandoned, so a stream of changes cannot starve it.</remarks>
public sealed class Forecaster(Twin twin, EngineSettings settings, TimeProvider clock)
{
    // Reports and the N-1 list come first, and advice after.
    private const int Niceness = 5;

    private static readonly TimeSpan QuickBudget = TimeSpan.FromMilliseconds(200);

    // Where the quick budget would not be enough anyway, a first look comes sooner, and the rest is left to the precise
    // projection.
    private static readonly TimeSpan FirstLookBudget = TimeSpan.FromMilliseconds(15);

    // Alarms wait for a model's first healthy figures, so rough ones come before the precise projection.
    private static readonly TimeSpan FirstHealthyBudget = 2 * QuickBudget;

    // The healthy figures grow old sooner once weather, demand or storage have been reported to differ.
    private static readonly TimeSpan HealthyLifeInOtherConditions = Revisions.RefreshAfter / 12;

    // The snapshot for which the healthy figures were last made, and whether a short budget cut them off.
    private Snapshot? _healthyFor;
    private bool _healthyIsRough;

    // The last precise projection took over half of the quick budget, and no change overtook it.
    private bool _wantsFirstLook;

    /// <summary>Runs until it is stopped. A calculation that fails becomes a trouble of the twin.</summary>
    public Task RunAsync(CancellationToken stop)
    {
        Task ForecastAsync(RevisionToWorkOn revision) =>
            BackgroundWork.InBackgroundAsync(() => Forecast(revision, stop), Niceness);

        return Revisions.FollowAsync(twin, "projection", ForecastAsync, stop);
    }

    private void Forecast(RevisionToWorkOn revision, CancellationToken stop)
    {
        var (snapshot, isRefresh, outdated) = revision;
        var start = snapshot.ToStart();

        // A refresh already has a projection on show, so it goes straight to the precise one.
        var needsPrecision = true;
        if (!isRefresh)
        {
            var quick = Project(snapshot, start, _wantsFirstLook ? FirstLookBudget : QuickBudget, stop);
            Publish(snapshot, quick.Projection);
            needsPrecision = quick.WasCutShort;
            _wantsFirstLook = false;
            if (_healthyFor?.Model != snapshot.Model)
            {
                ProjectHealthy(snapshot, FirstHealthyBudget, stop);
            }
        }

        if (needsPrecision && !outdated.IsCancellationRequested)
        {
            ProjectPrecisely(snapshot, start, outdated);
        }

        if (!outdated.IsCancellationRequested && !HasHealthyFiguresFor(snapshot))
        {
            ProjectHealthy(snapshot, Revisions.FullBudgetFor(snapshot), outdated);
        }
    }

    private void ProjectPrecisely(Snapshot snapshot, StartingState start, CancellationToken outdated)
    {
        // On a transmission grid the N-1 list is the first part of this work, and is wanted sooner.
        if (snapshot.Model.Source.Distribution is null)
        {
            Revisions.GiveWayToContingenciesAsync(twin, snapshot, outdated).Wait(CancellationToken.None);
        }

        var began = clock.GetTimestamp();
        var budget = Revisions.FullBudgetFor(snapshot);
        var precise = Project(snapshot, start, budget, outdated, interim => Publish(snapshot, interim));
        if (!outdated.IsCancellationRequested)
        {
            Publish(snapshot, precise.Projection);
            _wantsFirstLook = clock.GetElapsedTime(began) > QuickBudget / 2;
        }
    }

    private void Publish(Snapshot snapshot, Projection projection)
    {
        var tagged = new TaggedProjection(projection, snapshot.Revision, snapshot.Time);
        twin.Post(core => core.SetProjection(snapshot.Model, tagged));
    }

    private bool HasHealthyFiguresFor(Snapshot snapshot)
    {
        if (_healthyFor is not { } known || known.Model != snapshot.Model || _healthyIsRough)
        {
            return false;
        }

        var hasSameConditions = OperatingConditions(known).SequenceEqual(OperatingConditions(snapshot));
        var life = hasSameConditions ? Revisions.RefreshAfter : HealthyLifeInOtherConditions;
        return (snapshot.Time - known.Time).Duration() < life;
    }

    // Healthy means no faults. Weather and demand stay as they are, or the comparison would not be fair.
    private void ProjectHealthy(Snapshot snapshot, TimeSpan budget, CancellationToken interrupt)
    {
        var repaired = OperatingConditions(snapshot)
            .Select(view => view with { Health = Health.Up, UnitsDown = null, BatteryMinutes = null });
        var (healthy, wasCutShort) = Project(
            snapshot,
            ComponentView.ToStart(repaired, snapshot.Time),
            budget,
            interrupt
        );
        interrupt.ThrowIfCancellationRequested();
        _healthyFor = snapshot;
        _healthyIsRough = wasCutShort && budget < Revisions.FullBudget;

        var figures = Figures.Of(healthy) with { LolpCurve = healthy.Adequacy?.Lolp };
        twin.Post(core => core.SetHealthy(snapshot.Model, figures));
    }

    /// <summary>The components whose reports tell of weather, demand or stored energy.</summary>
    private static IEnumerable<ComponentView> OperatingConditions(Snapshot snapshot) =>
        snapshot.Components.Where(view =>
            view.State is not null || view.PowerMw is not null || view.StateOfCharge is not null
        );

    private BudgetedProjection Project(
        Snapshot snapshot,
        StartingState start,
        TimeSpan timeAllowed,
        CancellationToken interrupt,
        Action<Projection>? interim = null
    )
    {
        using var budget = new CancellationTokenSource(timeAllowed, clock);
        var control = new RunControl
        {
            Budget = budget.Token,
            Interrupt = interrupt,
            Interim = interim,
        };
        var projection = Projector.Project(snapshot.Model, start, settings, control);
        return new BudgetedProjection(projection, WasCutShort: budget.IsCancellationRequested);
    }

    private readonly record struct BudgetedProjection(Projection Projection, bool WasCutShort);
}
