using DigitalTwin.Edge.Probes;
using DigitalTwin.Edge.Reporting;

namespace DigitalTwin.Edge.Monitors;

/// <summary>Asks a monitor at an interval, and reports its hosts as components.</summary>
internal sealed class MonitorSource(string target, IMonitor monitor, HostMap map, TimeSpan interval) : ISource
{
    private const int MostNamedInLog = 20;

    // All that it has reported, or should. A component must not keep its status when its host goes from the monitor.
    private readonly HashSet<string> _components = [.. map.Listed];

    public string Target => target;

    public Task<Survey> SurveyAsync(CancellationToken stop) => SurveyAsync(mostNamed: int.MaxValue, stop);

    public async Task RunAsync(Action<IReadOnlyList<HealthReport>> report, Action<string> log, CancellationToken stop)
    {
        // Disposing of the timer ends the wait for its next tick without an exception.
        using var timer = new PeriodicTimer(interval);
        await using var stopping = stop.Register(timer.Dispose);
        IReadOnlyList<string> logged = [];
        do
        {
            if (await SurveyOrDoubtAsync(stop) is not { } survey)
            {
                return;
            }

            report(survey.Reports);
            foreach (var note in survey.Notes.Except(logged))
            {
                log($"{target}: {note}");
            }

            logged = survey.Notes;
        } while (await timer.WaitForNextTickAsync(CancellationToken.None));
    }

    private static HealthReport Unknown(string component, string why) =>
        new(component, ReportStatus.Unknown) { Detail = why };

    private static HealthReport ToReport(IGrouping<string, MonitoredHost> checks) =>
        ReportMerger.Combine([
            .. checks.Select(host => new HealthReport(checks.Key, host.Finding.Status)
            {
                Detail = host.Finding.Detail,
            }),
        ]);

    private static IEnumerable<string> Note(string opening, IEnumerable<string> names, int mostNamed)
    {
        var all = names.Distinct().Order(StringComparer.Ordinal).Select(HealthCodec.Tidy).ToList();
        var more = all.Count > mostNamed ? $", and {all.Count - mostNamed} more that 'check' lists" : "";
        return all.Count == 0 ? [] : [$"{opening}: {string.Join(", ", all.Take(mostNamed))}{more}."];
    }

    /// <summary>Null if it is stopped.</summary>
    private async Task<Survey?> SurveyOrDoubtAsync(CancellationToken stop)
    {
        try
        {
            var survey = await SurveyAsync(MostNamedInLog, stop);
            return survey with { Notes = [$"It tells of {survey.Reports.Count} components.", .. survey.Notes] };
        }
        catch (CannotAskException failure)
        {
            var why = $"{target} cannot be asked: {failure.Message}";
            return new Survey(
                [.. _components.Select(component => Unknown(component, why))],
                [$"It cannot be asked: {failure.Message}."]
            );
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return null;
        }
    }

    private async Task<Survey> SurveyAsync(int mostNamed, CancellationToken stop)
    {
        var hosts = await ReadHostsAsync(stop);
        var byComponent = hosts.ToLookup(host => map.Find(host) ?? "");
        var reports = byComponent.Where(checks => checks.Key != "").Select(ToReport).ToList();
        var missing = _components.Where(component => !byComponent.Contains(component)).ToList();
        _components.UnionWith(reports.Select(report => report.Component));
        string[] notes =
        [
            .. Note("These hosts fit no single component", byComponent[""].Select(host => host.Name), mostNamed),
            .. Note(
                "No host fits these components",
                missing.Concat(map.NodeIds).Where(id => !byComponent.Contains(id)),
                mostNamed
            ),
        ];
        return new Survey(
            [.. reports, .. missing.Select(component => Unknown(component, $"{target} has no host for it"))],
            notes
        );
    }

    private async Task<IReadOnlyList<MonitoredHost>> ReadHostsAsync(CancellationToken stop)
    {
        try
        {
            return await monitor.ReadAsync(stop);
        }
        catch (Exception error) when (error.MeansOddAnswer())
        {
            throw new CannotAskException("its answer is not of the usual form. Check the address");
        }
    }
}
