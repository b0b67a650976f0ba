using System.Runtime.InteropServices;

namespace DigitalTwin.Edge.Reporting;

/// <summary>
/// Combines what probes, monitors and stations say of a component into the agent's one report of it. Any thread may
/// call it.
/// </summary>
/// <param name="publish">Called under a lock, so that the reports on one component stay in order.</param>
internal sealed class ReportMerger(Action<IReadOnlyList<HealthReport>> publish)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<string, Dictionary<object, HealthReport>> _byComponent = [];

    /// <summary>Takes one source's latest reports, of some or all of its components.</summary>
    public void Update(object source, IReadOnlyList<HealthReport> reports)
    {
        lock (_gate)
        {
            publish([.. reports.Select(report => Record(source, report))]);
        }
    }

    /// <summary>The worst status counts, but "unknown" only if no source knows more. Each reading is kept.</summary>
    public static HealthReport Combine(IReadOnlyCollection<HealthReport> reports)
    {
        var known = reports.Where(report => report.Status != ReportStatus.Unknown).ToList();
        if (known.MaxBy(report => report.Status) is not { } worst)
        {
            return reports.First();
        }

        return worst with
        {
            LatencyMs = worst.Status == ReportStatus.Up ? known.Min(report => report.LatencyMs) : null,
            PowerMw = known.Max(report => report.PowerMw),
            State = known.Select(report => report.State).FirstOrDefault(state => state is not null),
        };
    }

    private HealthReport Record(object source, HealthReport report)
    {
        ref var bySource = ref CollectionsMarshal.GetValueRefOrAddDefault(_byComponent, report.Component, out _);
        bySource ??= [];
        bySource[source] = report;
        return bySource.Count == 1 ? report : Combine(bySource.Values);
    }
}
