namespace DigitalTwin.Reliability;

/// <summary>
/// One service's metrics over independent paths. Steps within a path are correlated, so each path is one sample.
/// </summary>
internal sealed class ResilienceTally(MetricTable table)
{
    // By metric, over the paths on which the service was not always normal.
    private readonly Tally[] _metrics = new Tally[table.Rows.Length];

    // R and R^MOP over the transitions other than normal to normal.
    private RatioTally _disturbedR;
    private RatioTally _disturbedRMop;

    // Most paths stay normal. They are all alike, so they are only counted.
    private long _undisturbedPaths;
    private long _paths;

    /// <summary>An empty tally for each of some services.</summary>
    public static ResilienceTally[] ForEach(int services, MetricTable table) =>
        [.. Enumerable.Range(0, services).Select(_ => new ResilienceTally(table))];

    public static void MergeAll(ResilienceTally[] into, ResilienceTally[] others)
    {
        for (var service = 0; service < into.Length; service++)
        {
            into[service].Merge(others[service]);
        }
    }

    /// <summary>Adds one path, by the counts of its nine transitions.</summary>
    public void Add(ReadOnlySpan<int> transitions, int steps)
    {
        _paths++;
        if (transitions[MetricTable.NormalToNormal] == steps)
        {
            _undisturbedPaths++;
            return;
        }

        Span<double> shares = stackalloc double[MetricTable.Transitions];
        for (var i = 0; i < shares.Length; i++)
        {
            shares[i] = (double)transitions[i] / steps;
        }

        for (var metric = 0; metric < _metrics.Length; metric++)
        {
            _metrics[metric].Add(table.Value(metric, shares));
        }

        var disturbedShare = 1 - shares[MetricTable.NormalToNormal];
        _disturbedR.Add(table.ValueWithoutRobustness(MetricTable.R, shares), disturbedShare);
        _disturbedRMop.Add(table.ValueWithoutRobustness(MetricTable.RMop, shares), disturbedShare);
    }

    /// <inheritdoc cref="ISums.Transfer"/>
    public void Transfer(SumsSerializer serializer)
    {
        serializer.Values(_metrics);
        _disturbedR = serializer.Value(_disturbedR);
        _disturbedRMop = serializer.Value(_disturbedRMop);
        _undisturbedPaths = serializer.Value(_undisturbedPaths);
        _paths = serializer.Value(_paths);
    }

    public Estimate Estimate(int metric)
    {
        // A tally is a struct, so this adds the undisturbed paths to a copy.
        var allPaths = _metrics[metric];
        var weights = table.Rows[metric];
        allPaths.Add(weights[MetricTable.NormalToNormal], _undisturbedPaths);
        return allPaths.Between(weights.Min(), weights.Max(), _paths);
    }

    /// <summary>
    /// The metrics of a projection. Its few paths may show a short disturbance and miss a lasting one, so no interval
    /// is narrower than if they had shown none.
    /// </summary>
    public ResilienceMetrics ProjectedMetrics(string id)
    {
        var chanceOfUnseen = Math.Min(1, Intervals.UnseenEvents / _paths);
        Estimate Widened(int metric)
        {
            var seen = Estimate(metric);
            var low = double.Lerp(seen.Value, table.Rows[metric].Min(), chanceOfUnseen);
            var high = double.Lerp(seen.Value, table.Rows[metric].Max(), chanceOfUnseen);
            return new Estimate(seen.Value, Math.Min(seen.Low, low), Math.Max(seen.High, high));
        }

        var r = Widened(MetricTable.R);
        return Metrics(id) with { R = r, RWithoutE = r, RMop = Widened(MetricTable.RMop) };
    }

    public ResilienceMetrics Metrics(string id)
    {
        WithoutRobustness? withoutRobustness = null;
        if (_disturbedR.IsDefined)
        {
            var weights = table.Rows[MetricTable.RMop];
            var rMop = _disturbedRMop.Between(weights.Min(), weights.Max());
            withoutRobustness = new WithoutRobustness(_disturbedR.Between(0, 1), rMop);
        }

        return MetricTable.Assemble(id, Method.Sample, Estimate, withoutRobustness);
    }

    private void Merge(ResilienceTally other)
    {
        Tally.MergeAll(_metrics, other._metrics);
        _disturbedR.Merge(other._disturbedR);
        _disturbedRMop.Merge(other._disturbedRMop);
        _undisturbedPaths += other._undisturbedPaths;
        _paths += other._paths;
    }
}
