using System.Threading.Channels;

namespace DigitalTwin.Edge.Probes;

/// <summary>Runs every probe at its interval, and reports each component by its confirmed findings.</summary>
/// <param name="plans">The probes. Several may be of one component.</param>
/// <param name="report">Called after every run, whether anything has changed or not, and from any thread.</param>
/// <param name="log">Told whenever the status that a probe finds has changed, or a warning has begun.</param>
internal sealed class ProbeLoop(IReadOnlyList<ProbePlan> plans, Action<HealthReport> report, Action<string> log)
{
    /// <summary>More probes than this start spread over their interval, so that they do not run in bursts.</summary>
    private const int MostProbesStartedTogether = 50;

    /// <summary>The median of these is reported, so that one slow answer does not make a service late.</summary>
    private const int LatenciesKept = 3;

    /// <summary>A change is confirmed by running again after at most this, and not after a whole interval.</summary>
    private static readonly TimeSpan LongestRetryPause = TimeSpan.FromMilliseconds(250);

    // By probe: holds at most one signal that it is to run, so any number of them cause one run.
    private readonly Dictionary<ProbePlan, Channel<bool>> _due = plans
        .Distinct()
        .ToDictionary(plan => plan, _ => Channel.CreateBounded<bool>(capacity: 1));

    /// <summary>
    /// A run that takes this much longer than its timeout makes its probe unknown until it ends. Otherwise the
    /// heartbeat would go on repeating the last finding as if it were fresh.
    /// </summary>
    public TimeSpan OverdueAfter { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>
    /// Probes until it is stopped, and then ends without an exception. If reporting or logging throws, all probing
    /// ends with that exception.
    /// </summary>
    public Task RunAsync(CancellationToken stop)
    {
        List<Func<CancellationToken, Task>> watches = [];
        foreach (var ofComponent in plans.Index().GroupBy(entry => entry.Item.Component))
        {
            var findings = new ComponentFindings(ofComponent.Key, ofComponent.Count(), report);
            foreach (var (indexInComponent, entry) in ofComponent.Index())
            {
                void Record(Finding finding) => findings.Record(indexInComponent, finding);
                watches.Add(ending => WatchAsync(entry.Item, StartDelay(entry.Index), Record, ending));
            }
        }

        return TaskGroup.RunAsync(watches, stop);
    }

    /// <summary>Runs a probe without waiting for its interval. If it is running, it runs once more.</summary>
    public void RunSoon(ProbePlan plan) => _due[plan].Writer.TryWrite(item: true);

    /// <summary>Ends quietly when stopped. Even a pause of zero ends on the pool, and so frees the caller.</summary>
    private static Task PauseAsync(TimeSpan time, CancellationToken stop) =>
        Task.Delay(time, stop).ContinueWith(_ => { }, TaskScheduler.Default);

    /// <summary>Adds a latency to the recent ones, and gives their median. Of two, that is the lower.</summary>
    private static double Smooth(Queue<double> recentLatencies, double newest)
    {
        recentLatencies.Enqueue(newest);
        if (recentLatencies.Count > LatenciesKept)
        {
            recentLatencies.Dequeue();
        }

        return recentLatencies.Order().ElementAt((recentLatencies.Count - 1) / 2);
    }

    private TimeSpan StartDelay(int planIndex)
    {
        var shareOfInterval = (double)planIndex / plans.Count;
        return plans.Count > MostProbesStartedTogether ? plans[planIndex].Interval * shareOfInterval : TimeSpan.Zero;
    }

    private async Task WatchAsync(ProbePlan plan, TimeSpan startDelay, Action<Finding> record, CancellationToken stop)
    {
        await PauseAsync(startDelay, stop);

        // Completing the channel ends the wait for the next run without an exception.
        var due = _due[plan];
        await using var timer = new Timer(
            _ => due.Writer.TryWrite(item: true),
            state: null,
            plan.Interval,
            plan.Interval
        );
        await using var stopping = stop.Register(() => due.Writer.TryComplete());
        Finding? present = null;
        Queue<double> recentLatencies = [];
        void Accept(Finding finding)
        {
            LogIfNews(plan, present, finding);
            present = finding;
            var latencyMs = finding.LatencyMs is { } newest ? Smooth(recentLatencies, newest) : (double?)null;
            record(finding with { LatencyMs = latencyMs });
        }

        do
        {
            due.Reader.TryRead(out _);
            var finding = await RunAndConfirmAsync(plan, present?.Status, whenOverdue: Accept, stop);
            if (finding is null)
            {
                return;
            }

            Accept(finding);
        } while (await due.Reader.WaitToReadAsync(CancellationToken.None));
    }

    /// <summary>Runs a probe until it has a finding that counts. Null if it is stopped first.</summary>
    private async Task<Finding?> RunAndConfirmAsync(
        ProbePlan plan,
        ReportStatus? status,
        Action<Finding> whenOverdue,
        CancellationToken stop
    )
    {
        var retryPause = plan.Interval < LongestRetryPause ? plan.Interval : LongestRetryPause;
        var confirmation = new Confirmation(status, plan.Confirm);
        while (await RunOnceAsync(plan, whenOverdue, stop) is { } result)
        {
            if (confirmation.Add(result) is { } finding)
            {
                return finding;
            }

            await PauseAsync(retryPause, stop);
        }

        return null;
    }

    /// <summary>
    /// Null if it is stopped. A run that hangs is waited for, since a probe must not run twice at once.
    /// </summary>
    private async Task<Finding?> RunOnceAsync(ProbePlan plan, Action<Finding> whenOverdue, CancellationToken stop)
    {
        var running = plan.RunOnceAsync(stop);
        var longest = plan.Timeout + OverdueAfter;
        await WaitQuietlyAsync(running, longest, stop);
        if (!running.IsCompleted && !stop.IsCancellationRequested)
        {
            whenOverdue(Finding.Unable($"it has not finished after {Duration.FromTimeSpan(longest)}"));
            await WaitQuietlyAsync(running, Timeout.InfiniteTimeSpan, stop);
        }

        return stop.IsCancellationRequested ? null : await running;
    }

    private static async Task WaitQuietlyAsync(Task task, TimeSpan longest, CancellationToken stop) =>
        await task.WaitAsync(longest, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private void LogIfNews(ProbePlan plan, Finding? before, Finding finding)
    {
        // A device that is up from the start is not worth a line.
        var hasChanged = finding.Status != (before?.Status ?? ReportStatus.Up);
        var beginsWarning = finding.IsWarning && before is not { IsWarning: true };
        if (hasChanged || beginsWarning)
        {
            var why = finding.Detail is null ? "" : $": {finding.Detail}";
            log($"{plan.Component} is {finding.Verdict} ({plan.Probe.Target}{why}).");
        }
    }
}
