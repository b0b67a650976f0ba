namespace DigitalTwin.History;

/// <summary>Where the figures of a trend come from.</summary>
public enum TrendSource
{
    /// <summary>They are all those that the twin showed at the time.</summary>
    Recorded,

    /// <summary>They are some of those, evenly spread, because there are too many.</summary>
    Thinned,

    /// <summary>The twin recorded none, so they were worked out afterwards.</summary>
    Recalculated,

    /// <summary>The twin recorded none, and working them out took too long.</summary>
    Unavailable,
}

/// <summary>How the projections moved during a window.</summary>
/// <param name="Points">In order. Each holds until the next, or until the twin was off or blind.</param>
public sealed record FigureTrend(TrendSource Source, IReadOnlyList<PastProjection> Points)
{
    private const int MostRecorded = 1500;
    private const int ThinnedPoints = 300;

    // Fewer than a replay takes, because the reader waits for all of them. The chart shows the intervals.
    private const int PathsOfRecalculation = 300;

    // A twin that sees records its figures every minute, and later than that only while a projection takes long.
    private static readonly TimeSpan LongestBetweenFigures = TimeSpan.FromMinutes(3);

    private static readonly TimeSpan RecalculationBudget = TimeSpan.FromSeconds(15);

    /// <summary>Set if the recorded figures begin only at this time, and earlier ones were worked out.</summary>
    public DateTimeOffset? RecalculatedUntil { get; init; }

    /// <summary>What the twin showed, and before its first record, what projections would have said.</summary>
    /// <param name="replay">It must have stills, from which to project.</param>
    internal static FigureTrend Of(IHistory history, ReplayResult replay, EngineSettings engine, CancellationToken stop)
    {
        var recorded = ReadRecorded(history, replay.From, replay.To, stop);
        var hasRecords = recorded.Points.Count > 0;
        var recordedFrom = hasRecords ? recorded.Points[0].Time : DateTimeOffset.MaxValue;
        Still[] earlier = [.. replay.Actual.Film.Stills.Where(still => still.Time < recordedFrom)];
        if (!earlier.Any(still => still.State is not null && recordedFrom - still.Time > LongestBetweenFigures))
        {
            return recorded;
        }

        if (Recalculate(replay, earlier, engine, stop) is not { } points)
        {
            return hasRecords ? recorded : new FigureTrend(TrendSource.Unavailable, []);
        }

        return hasRecords
            ? recorded with
            {
                Points = [.. points, .. recorded.Points],
                RecalculatedUntil = recordedFrom,
            }
            : new FigureTrend(TrendSource.Recalculated, points);
    }

    /// <summary>Projects from some stills of a replay. Null if that takes too long.</summary>
    private static IReadOnlyList<PastProjection>? Recalculate(
        ReplayResult replay,
        Still[] stills,
        EngineSettings engine,
        CancellationToken stop
    )
    {
        using var budget = CancellationTokenSource.CreateLinkedTokenSource(stop);
        budget.CancelAfter(RecalculationBudget);
        var side = replay.Actual with { Film = replay.Actual.Film with { Stills = stills } };
        var settings = engine with { Samples = PathsOfRecalculation };
        try
        {
            var projected = Replayer.WithProjections(
                replay with
                {
                    Actual = side,
                },
                settings,
                progress: null,
                budget.Token
            );
            return projected.Actual.Projected;
        }
        catch (OperationCanceledException) when (!stop.IsCancellationRequested)
        {
            return null;
        }
    }

    private static FigureTrend ReadRecorded(
        IHistory history,
        DateTimeOffset from,
        DateTimeOffset to,
        CancellationToken stop
    )
    {
        IEnumerable<PastProjection> Read(DateTimeOffset start, DateTimeOffset end) =>
            history
                .OfKind(EntryKind.Figures, start, end)
                .Until(stop)
                .Select(entry => new PastProjection(entry.Time, entry.Figures));

        var standing = Read(from - LongestBetweenFigures, from).TakeLast(1).Select(point => point with { Time = from });
        var within = Read(from, to).Take(MostRecorded + 1).ToList();
        if (within.Count <= MostRecorded)
        {
            return new FigureTrend(TrendSource.Recorded, [.. standing, .. within]);
        }

        var slot = (to - from) / ThinnedPoints;
        var slotStarts = Enumerable.Range(0, ThinnedPoints).Select(index => from + (slot * index));
        var thinned = slotStarts.SelectMany(start => Read(start, start + slot).Take(1));
        return new FigureTrend(TrendSource.Thinned, [.. standing, .. thinned]);
    }
}
