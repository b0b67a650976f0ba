using System.Runtime.ExceptionServices;

namespace DigitalTwin.Reliability.Sampling;

/// <summary>Draws the samples numbered from <paramref name="first"/>, and returns their sums.</summary>
internal delegate TSums Batch<out TSums>(long first, int count);

/// <summary>
/// Runs batches on several threads but merges them, and decides when to stop, strictly in their order. So the number of
/// threads never changes a digit.
/// </summary>
internal sealed class BatchRunner<TSums>(int batchSize, EngineSettings settings, RunControl control)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<long, TSums> _waiting = [];
    private long _issued;
    private long _merged;
    private StopReason? _stopped;
    private ExceptionDispatchInfo? _failure;

    /// <summary>Ends a run that does not become precise, unless a number of samples was asked for.</summary>
    public long MostSamples { get; init; } = long.MaxValue;

    private long Limit => settings.Samples ?? MostSamples;

    /// <param name="createWorker">Called once on each thread.</param>
    /// <param name="merge">Takes the next batch and the number of samples so far; returns whether the figures are now precise.</param>
    public SamplingReport Run(Func<Batch<TSums>> createWorker, Func<TSums, long, bool> merge)
    {
        void Work() => RunWorker(createWorker, merge);
        var helpers = Enumerable.Range(1, (int)Math.Clamp(((Limit - 1) / batchSize) + 1, 1, Math.Max(1, settings.Threads)) - 1)
            .Select(_ => new Thread(Work) { IsBackground = true, Name = "Sampling" })
            .ToList();
        helpers.ForEach(helper => helper.Start());
        Work();
        helpers.ForEach(helper => helper.Join());
        _failure?.Throw();
        return new SamplingReport(_merged, settings.Seed, _stopped ?? StopReason.Samples);
    }

    private void RunWorker(Func<Batch<TSums>> createWorker, Func<TSums, long, bool> merge)
    {
        try
        {
            var draw = createWorker();
            while (TryIssue(out var first))
            {
                Deliver(first, draw(first, SizeFrom(first)), merge);
            }
        }
        catch (Exception error)
        {
            _failure = ExceptionDispatchInfo.Capture(error);
        }
    }

    private int SizeFrom(long first) => (int)Math.Min(batchSize, Limit - first);

    private bool TryIssue(out long first)
    {
        lock (_gate)
        {
            first = _issued;
            _issued += batchSize;
            return _stopped is null && _failure is null && first < Limit;
        }
    }

    private void Deliver(long first, TSums sums, Func<TSums, long, bool> merge)
    {
        lock (_gate)
        {
            _waiting[first] = sums;
            while (_stopped is null && _waiting.Remove(_merged, out var next))
            {
                _merged += SizeFrom(_merged);
                var precise = merge(next, _merged);
                _stopped = settings.Samples is null && precise ? StopReason.Precision
                    : _merged < Limit ? control.Stopped
                    : settings.Samples is null ? StopReason.Budget
                    : StopReason.Samples;
            }
        }
    }
}
