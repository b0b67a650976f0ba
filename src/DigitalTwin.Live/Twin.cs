using System.Collections.Concurrent;
using System.Diagnostics;

namespace DigitalTwin.Live;

/// <summary>Runs a <see cref="TwinCore"/> on a thread of its own. Any thread may hand in work.</summary>
/// <remarks>
/// Work is done in order, in batches. Each batch ends with at most one snapshot and one commit of the journal, and only
/// then are those who wait for the work acknowledged.
/// </remarks>
public sealed class Twin : IAsyncDisposable
{
    private const int LargestBatch = 2000;

    // While the journal fails, entries pile up in memory. Beyond this many they are given up, unacknowledged.
    private const int MostUnwritten = 200_000;

    // This much waiting work counts as a flood. It is more than the twin's own projections and advice ever leave.
    private const int FewestInFlood = 8;

    private static readonly TimeSpan TickEvery = TimeSpan.FromMilliseconds(250);

    // A snapshot that had to be put off is tried again this soon.
    private static readonly TimeSpan WaitWithUnpublishedNews = TimeSpan.FromMilliseconds(2);

    // A longer gap between two ticks means that the process did not run, as when its machine was suspended.
    private static readonly TimeSpan LongestGap = TimeSpan.FromSeconds(15);

    // A journal that fails slowly is tried less often, but at least this often.
    private static readonly TimeSpan LongestPauseOfCommits = TimeSpan.FromSeconds(5);

    private readonly BlockingCollection<WorkItem> _inbox = [];
    private readonly List<Action> _answers = [];
    private readonly List<TaskCompletionSource> _unacknowledged = [];
    private readonly TwinCore _core;
    private readonly TimeProvider _clock;
    private long _tickedAt;

    // When the last commit failed, by the monotonic clock, and how long to wait before the next. Null if it did not.
    private long? _commitFailedAt;
    private TimeSpan _pauseOfCommits;

    // A timestamp of the Stopwatch, before which no snapshot is built.
    private long _publishAfter;

    /// <summary>Restores the state from the journal, publishes a first snapshot and starts the thread.</summary>
    /// <param name="acceptsUnlisted">Whether agents that the model does not list are heard.</param>
    /// <param name="pair">Null unless it is one of a pair.</param>
    public Twin(
        CompiledModel model,
        IJournal journal,
        TimeProvider clock,
        Refusals refusals,
        bool acceptsUnlisted = true,
        PairSettings? pair = null
    )
    {
        _clock = clock;
        Refusals = refusals;
        _core = new TwinCore(model, journal, clock, refusals, acceptsUnlisted, pair);
        Snapshots = new Feed<Snapshot>(_core.Publish());
        _core.Commit();
        Completion = Task.Factory.StartNew(
            Loop,
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    /// <summary>The newest snapshot, and those that follow it.</summary>
    public Feed<Snapshot> Snapshots { get; }

    /// <summary>Where messages and reports that cannot be used are counted.</summary>
    public Refusals Refusals { get; }

    /// <summary>Ends on disposal, or faults if the twin cannot go on.</summary>
    public Task Completion { get; }

    /// <summary>Does work on the twin's thread, and completes once its changes are durable.</summary>
    /// <returns>
    /// A task that fails with whatever the work throws, or with an <see cref="IOException"/> if the twin is stopping or
    /// has given up waiting for the journal. While the journal fails, the work is still done at once.
    /// </returns>
    public Task RunAsync(Action<TwinCore> work)
    {
        var durable = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        if (!TryAdd(new WorkItem(work, durable)))
        {
            return Task.FromException(new IOException("The twin is stopping."));
        }

        return durable.Task;
    }

    /// <summary>
    /// Asks something on the twin's thread. The answer comes once the twin has tried to store all that it knew then,
    /// whether or not the journal took it.
    /// </summary>
    public Task<T> AskAsync<T>(Func<TwinCore, T> question, CancellationToken stop)
    {
        var answered = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        Post(core =>
        {
            var answer = question(core);
            _answers.Add(() => answered.SetResult(answer));
        });
        return answered.Task.WaitAsync(stop);
    }

    /// <summary>
    /// Takes in what the partner of a pair says, and gives this twin's own state. The journal may be failing.
    /// </summary>
    /// <exception cref="InputException">It is no partner for this twin.</exception>
    public async Task<PartnerState> HearPartnerAsync(PartnerState partner, bool isAnswer, CancellationToken stop)
    {
        InputException? refusal = null;
        PartnerState Hear(TwinCore core)
        {
            try
            {
                core.Pair!.Hear(partner, isAnswer);
            }
            catch (InputException error)
            {
                refusal = error;
            }

            return core.Pair!.Describe();
        }

        var own = await AskAsync(Hear, stop);
        return refusal is null ? own : throw refusal;
    }

    /// <summary>
    /// Hands in work without waiting for it. It is dropped if the twin is stopping, and it ends the twin if it throws.
    /// </summary>
    public void Post(Action<TwinCore> work) => TryAdd(new WorkItem(work, Durable: null));

    /// <summary>Finishes the work that was handed in, and records that the twin has stopped.</summary>
    public async ValueTask DisposeAsync()
    {
        _inbox.CompleteAdding();
        await Completion.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private bool TryAdd(WorkItem item)
    {
        try
        {
            return _inbox.TryAdd(item);
        }
        catch (InvalidOperationException)
        {
            // The inbox has been closed.
            return false;
        }
    }

    private void Loop()
    {
        _tickedAt = _clock.GetTimestamp();
        while (!_inbox.IsCompleted)
        {
            var longestWait = _core.HasNews ? WaitWithUnpublishedNews : TickEvery;
            var hasWork = _inbox.TryTake(out var first, longestWait);
            TickIfDue();
            if (hasWork)
            {
                DoBatch(first);
            }

            EndBatch();
        }

        _core.Stop();
        _commitFailedAt = null;
        EndBatch();
        FailUnacknowledged();
    }

    private void TickIfDue()
    {
        var gap = _clock.GetElapsedTime(_tickedAt);
        if (gap < TickEvery)
        {
            return;
        }

        if (gap > LongestGap)
        {
            _core.WasPausedFor(gap);
        }

        _tickedAt = _clock.GetTimestamp();
        _core.Tick();
    }

    private void DoBatch(WorkItem first)
    {
        Do(first);
        for (var taken = 1; taken < LargestBatch && _inbox.TryTake(out var next); taken++)
        {
            Do(next);
        }
    }

    private void Do(WorkItem item)
    {
        if (item.Durable is not { } durable)
        {
            item.Work(_core);
            return;
        }

        try
        {
            item.Work(_core);
            _unacknowledged.Add(durable);
        }
        catch (Exception error)
        {
            durable.SetException(error);
        }
    }

    // Building a snapshot adds entries, so it comes before the commit. Viewers get it after the commit, and before any
    // sender is acknowledged.
    private void EndBatch()
    {
        var snapshot = BuildSnapshotIfDue();
        var isDurable = CommitIfDue();
        if (snapshot is not null)
        {
            Snapshots.Publish(snapshot);
        }

        if (isDurable)
        {
            _unacknowledged.ForEach(waiting => waiting.SetResult());
            _unacknowledged.Clear();
        }
        else
        {
            LimitWhatWaits();
        }

        _answers.ForEach(answer => answer());
        _answers.Clear();
    }

    // A failing journal may take long to say so, and must not take more than a fifth of the twin's time.
    private bool CommitIfDue()
    {
        if (_commitFailedAt is { } failedAt && _clock.GetElapsedTime(failedAt) < _pauseOfCommits)
        {
            return false;
        }

        var began = _clock.GetTimestamp();
        var isDurable = _core.Commit();
        var pause = TickEvery + (4 * _clock.GetElapsedTime(began));
        _pauseOfCommits = pause < LongestPauseOfCommits ? pause : LongestPauseOfCommits;
        _commitFailedAt = isDurable ? null : _clock.GetTimestamp();
        return isDurable;
    }

    private void LimitWhatWaits()
    {
        if (_core.Unwritten > MostUnwritten)
        {
            _core.DropUnwritten();
            FailUnacknowledged();
        }
        else if (_unacknowledged.Count > MostUnwritten)
        {
            FailUnacknowledged();
        }
    }

    private void FailUnacknowledged()
    {
        var error = new IOException("The journal could not be written.");
        _unacknowledged.ForEach(waiting => waiting.SetException(error));
        _unacknowledged.Clear();
    }

    private Snapshot? BuildSnapshotIfDue()
    {
        var began = Stopwatch.GetTimestamp();
        if (!_core.HasNews || began < _publishAfter || _inbox.IsCompleted)
        {
            return null;
        }

        var snapshot = _core.Publish();
        var ended = Stopwatch.GetTimestamp();

        // In a flood, the next snapshot waits twice as long as this one took, so that snapshots take at most a third of
        // the time.
        var isFlooded = _inbox.Count + _unacknowledged.Count >= FewestInFlood;
        _publishAfter = isFlooded ? ended + (2 * (ended - began)) : 0;
        return snapshot;
    }

    /// <param name="Durable">Completed once the work's changes are in the journal. Null if nobody waits.</param>
    private readonly record struct WorkItem(Action<TwinCore> Work, TaskCompletionSource? Durable);
}
