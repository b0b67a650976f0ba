namespace DigitalTwin.Live;

/// <summary>Advice, and the revision that it is for.</summary>
internal sealed record TaggedAdvice(long Revision, DateTimeOffset Time, Advice Advice);

/// <summary>Keeps advice following the state, at a lower priority than projections. Outdated work is abandoned, unless advice is overdue.</summary>
internal sealed class AdviceLoop(Twin twin, EngineSettings settings, TimeProvider clock)
{
    private static readonly TimeSpan Overdue = TimeSpan.FromSeconds(3);

    public Task RunAsync(CancellationToken stop)
    {
        DateTimeOffset? waitingSince = null;
        return Revisions.FollowAsync(
            twin,
            "advice",
            (snapshot, _, outdated) => SideWork.InBackgroundAsync(() =>
            {
                waitingSince ??= clock.GetUtcNow();
                using var budget = new CancellationTokenSource(TimeSpan.FromSeconds(snapshot.Components.Count < 300 ? 0.6 : 2), clock);
                var control = new RunControl { Budget = budget.Token, Interrupt = clock.GetUtcNow() - waitingSince > Overdue ? stop : outdated };
                var advice = new TaggedAdvice(snapshot.Revision, snapshot.Time, Adviser.Advise(snapshot.Model, snapshot.ToStart(), settings, control));
                twin.Post(core => core.SetAdvice(snapshot.Model, advice));
                return waitingSince = null;
            }),
            stop);
    }
}
