namespace DigitalTwin.Edge.Probes;

/// <summary>
/// Combines the latest findings of all the probes of one component into one report. Any thread may record one.
/// </summary>
/// <param name="component">The component's id.</param>
/// <param name="probeCount">How many probes it has.</param>
/// <param name="report">Called under a lock, so that the reports on one component stay in order.</param>
internal sealed class ComponentFindings(string component, int probeCount, Action<HealthReport> report)
{
    private readonly Lock _gate = new();
    private readonly Finding?[] _latest = new Finding?[probeCount];

    /// <summary>Records what one probe has found. Nothing is reported until every probe has found something.</summary>
    public void Record(int probeIndex, Finding finding)
    {
        lock (_gate)
        {
            _latest[probeIndex] = finding;
            if (Array.TrueForAll(_latest, latest => latest is not null))
            {
                report(Combine(_latest!));
            }
        }
    }

    /// <summary>The worst status counts, but a probe that cannot run counts only if none of them can.</summary>
    private HealthReport Combine(Finding[] findings)
    {
        var known = findings.Where(finding => finding.Status != ReportStatus.Unknown);
        var worst = known.MaxBy(finding => finding.Status) ?? findings[0];
        var firstDetail = findings.Select(finding => finding.Detail).FirstOrDefault(detail => detail is not null);
        return new HealthReport(component, worst.Status)
        {
            LatencyMs = worst.Status == ReportStatus.Up ? findings.Min(finding => finding.LatencyMs) : null,
            BatteryMinutes = findings.Min(finding => finding.BatteryMinutes),
            Detail = worst.Detail ?? firstDetail,
        };
    }
}
