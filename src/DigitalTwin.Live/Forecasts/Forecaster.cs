namespace DigitalTwin.Live;

/// <summary>
/// Keeps projections following the state: a quick one after each change, then the slower work while nothing changes. A quick
/// one is never abandoned, so a stream of changes cannot starve it.
/// </summary>
internal sealed class Forecaster(Twin twin, EngineSettings settings, TimeProvider clock)
{
    private static readonly TimeSpan QuickBudget = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan FullBudget = TimeSpan.FromSeconds(10);

    // Profiles move on and unknown components age, even when nothing is reported.
    private static readonly TimeSpan RefreshAfter = TimeSpan.FromMinutes(1);

    private Snapshot? _healthyFor;

    public async Task RunAsync(CancellationToken stop)
    {
        Snapshot? projected = null;
        await foreach (var snapshot in twin.Snapshots.WatchAsync(stop))
        {
            if (snapshot.Revision == projected?.Revision && (snapshot.Time - projected.Time).Duration() < RefreshAfter)
            {
                continue;
            }

            var isRefresh = snapshot.Revision == projected?.Revision;
            projected = snapshot;
            using var outdated = CancellationTokenSource.CreateLinkedTokenSource(stop);
            var watching = CancelOnChangeAsync(snapshot, outdated);
            await Task.Factory.StartNew(() => Forecast(snapshot, isRefresh, outdated.Token, stop), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            await outdated.CancelAsync();
            await watching;
        }
    }

    private async Task CancelOnChangeAsync(Snapshot snapshot, CancellationTokenSource outdated)
    {
        await foreach (var newer in twin.Snapshots.WatchAsync(outdated.Token))
        {
            if (newer.Revision != snapshot.Revision)
            {
                await outdated.CancelAsync();
            }
        }
    }

    private void Forecast(Snapshot snapshot, bool isRefresh, CancellationToken outdated, CancellationToken stop)
    {
        try
        {
            var start = snapshot.ToStart();
            var wasCut = true;
            if (!isRefresh)
            {
                (var quick, wasCut) = Project(snapshot, start, QuickBudget, stop);
                Publish(snapshot, quick);
            }

            RefreshHealthy(snapshot, stop);
            if (wasCut && !outdated.IsCancellationRequested && Project(snapshot, start, FullBudget, outdated) is var (full, _) && !outdated.IsCancellationRequested)
            {
                Publish(snapshot, full);
            }

            twin.Post(core => core.SetTrouble("projection", null));
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            twin.Post(core => core.SetTrouble("projection", $"The projection failed: {error.Message}"));
        }
    }

    private void Publish(Snapshot snapshot, Projection projection) =>
        twin.Post(core => core.SetProjection(snapshot.Model, new TaggedProjection(projection, snapshot.Revision, snapshot.Time)));

    // Healthy means no faults. Weather and demand stay as they are, or the comparison would not be fair.
    private void RefreshHealthy(Snapshot snapshot, CancellationToken stop)
    {
        static IEnumerable<ComponentView> Conditions(Snapshot of) => of.Components.Where(view => view.State is not null || view.PowerMw is not null);
        if (_healthyFor is { } known && known.Model == snapshot.Model
            && (snapshot.Time - known.Time).Duration() < (Conditions(known).SequenceEqual(Conditions(snapshot)) ? RefreshAfter : RefreshAfter / 12))
        {
            return;
        }

        _healthyFor = snapshot;
        var start = ComponentView.ToStart(Conditions(snapshot).Select(view => view with { Health = Health.Up, UnitsDown = null }), snapshot.Time);
        var (healthy, _) = Project(snapshot, start, 5 * QuickBudget, stop);
        twin.Post(core => core.SetHealthy(snapshot.Model, Figures.Of(healthy) with { LolpCurve = healthy.Adequacy?.Lolp }));
    }

    private (Projection Projection, bool WasCut) Project(Snapshot snapshot, StartingState start, TimeSpan time, CancellationToken interrupt)
    {
        using var budget = new CancellationTokenSource(time, clock);
        var projection = Projector.Project(snapshot.Model, start, settings, new RunControl { Budget = budget.Token, Interrupt = interrupt });
        return (projection, budget.IsCancellationRequested);
    }
}
