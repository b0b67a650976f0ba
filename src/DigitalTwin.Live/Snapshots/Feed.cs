using System.Runtime.CompilerServices;

namespace DigitalTwin.Live;

/// <summary>The newest of a series of values. A slow watcher skips to it, so nothing queues. One writer, any number of watchers.</summary>
internal sealed class Feed<T>(T first)
{
    private volatile Link _newest = new(first);
    private int _watchers;

    public T Current => _newest.Value;

    public int Watchers => _watchers;

    public void Publish(T value)
    {
        var old = _newest;
        _newest = new Link(value);
        old.Replaced.SetResult();
    }

    /// <summary>The present value, then each newer one that the caller has time for. Ends quietly when stopped.</summary>
    public async IAsyncEnumerable<T> WatchAsync([EnumeratorCancellation] CancellationToken stop)
    {
        Interlocked.Increment(ref _watchers);
        try
        {
            while (!stop.IsCancellationRequested)
            {
                var seen = _newest;
                yield return seen.Value;
                await seen.Replaced.Task.WaitAsync(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
        finally
        {
            Interlocked.Decrement(ref _watchers);
        }
    }

    private sealed record Link(T Value)
    {
        public TaskCompletionSource Replaced { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
