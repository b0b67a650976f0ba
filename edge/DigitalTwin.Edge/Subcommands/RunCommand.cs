using System.CommandLine;
using DigitalTwin.Edge.Probes;
using DigitalTwin.Edge.Reporting;

namespace DigitalTwin.Edge;

/// <summary><c>gridtwin-edge run</c>: the agent itself, which hands what its probes find to a reporter.</summary>
internal static class RunCommand
{
    public static Command Create()
    {
        var path = EdgeCommand.ConfigArgument();
        var command = new Command("run", "Probe and publish until stopped.") { path };
        command.SetAction(
            (parsed, stop) => RunAsync(parsed.GetRequiredValue(path), EdgeCommand.CreateLog(parsed), stop)
        );
        return command;
    }

    private static async Task<int> RunAsync(string configPath, Action<string> log, CancellationToken stop)
    {
        var config = AgentConfig.Read(configPath);
        List<Uplink> uplinks = [];
        try
        {
            foreach (var broker in config.FurtherBrokers.Prepend(config.Identity.Broker))
            {
                uplinks.Add(new Uplink(config, broker, log));
            }

            await RunPartsAsync(config, uplinks.ConvertAll(uplink => uplink.Reporter), log, stop);
            return CommandRunner.Done;
        }
        finally
        {
            uplinks.ForEach(uplink => uplink.Dispose());
        }
    }

    private static async Task RunPartsAsync(
        AgentConfig config,
        List<Reporter> reporters,
        Action<string> log,
        CancellationToken stop
    )
    {
        var merger = new ReportMerger(reports => Reporter.UpdateAll(reporters, reports));
        var probes = new ProbeLoop(config.Probes, report => merger.Update(config.Probes, [report]), log);
        using var traps = config.Traps is null ? null : new TrapListener(config, probes.RunSoon, log);

        List<Func<CancellationToken, Task>> parts = [];
        parts.AddRange(reporters.Select(reporter => (Func<CancellationToken, Task>)reporter.RunAsync));
        parts.Add(probes.RunAsync);
        foreach (var source in config.Sources)
        {
            parts.Add(ending => source.RunAsync(reports => merger.Update(source, reports), log, ending));
        }

        if (traps is not null)
        {
            parts.Add(traps.RunAsync);
        }

        // An agent that reported without probing would look healthy, so it ends if any part does.
        await TaskGroup.RunAsync(parts, stop);
    }
}
