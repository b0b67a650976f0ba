using System.CommandLine;
using DigitalTwin.Edge.Probes;

namespace DigitalTwin.Edge;

/// <summary><c>gridtwin-edge check</c>: tries a configuration out, without a broker.</summary>
internal static class CheckCommand
{
    private const int MostProbesAtOnce = 64;

    public static Command Create()
    {
        var path = EdgeCommand.ConfigArgument();
        var command = new Command("check", "Run each probe once, and explain what it found. Nothing is published.")
        {
            path,
        };
        command.SetAction(
            (parsed, stop) => RunAsync(parsed.GetRequiredValue(path), parsed.InvocationConfiguration.Output, stop)
        );
        return command;
    }

    private static async Task<int> RunAsync(string configPath, TextWriter output, CancellationToken stop)
    {
        var config = AgentConfig.Read(configPath);
        var plans = config.Probes;
        var findings = await RunEachOnceAsync(plans, stop);
        foreach (var (plan, finding) in plans.Zip(findings))
        {
            await output.WriteLineAsync(
                $"{plan.Component}: {finding.StatusWord} ({plan.Probe.Target}): {Explain(finding)}"
            );
        }

        // A device that is down is a true finding. A probe that cannot run is a fault of the set-up.
        var someCannotRun = findings.Any(finding => finding.Status == ReportStatus.Unknown);
        foreach (var source in config.Sources)
        {
            someCannotRun |= !await TrySurveyAsync(source, output, stop);
        }

        return someCannotRun ? CommandRunner.Failed : CommandRunner.Done;
    }

    private static async Task<bool> TrySurveyAsync(ISource source, TextWriter output, CancellationToken stop)
    {
        try
        {
            var survey = await source.SurveyAsync(stop);
            foreach (var report in survey.Reports)
            {
                var status = new Finding(report.Status).StatusWord;
                var reading = report.PowerMw is { } megawatts ? $"{new Power(megawatts)}" : report.State;
                await output.WriteLineAsync(
                    $"{report.Component}: {status} ({source.Target}): {reading ?? report.Detail ?? "answered"}"
                );
            }

            foreach (var note in survey.Notes)
            {
                await output.WriteLineAsync($"{source.Target}: {note}");
            }

            return survey.Reports.Count > 0;
        }
        catch (CannotAskException failure)
        {
            await output.WriteLineAsync($"{source.Target} cannot be asked: {failure.Message}.");
            return false;
        }
    }

    private static async Task<Finding[]> RunEachOnceAsync(IReadOnlyList<ProbePlan> plans, CancellationToken stop)
    {
        var findings = new Finding[plans.Count];
        async ValueTask RunOneAsync(int index, CancellationToken _)
        {
            findings[index] = await plans[index].RunOnceAsync(stop);
        }

        var options = new ParallelOptions { MaxDegreeOfParallelism = MostProbesAtOnce, CancellationToken = stop };
        await Parallel.ForAsync(0, plans.Count, options, RunOneAsync);
        return findings;
    }

    private static string Explain(Finding finding)
    {
        if (finding.Detail is not null)
        {
            return finding.IsWarning ? $"warning: {finding.Detail}" : finding.Detail;
        }

        return finding.LatencyMs is { } latencyMs ? $"answered in {Duration.FromMilliseconds(latencyMs)}" : "answered";
    }
}
