using System.CommandLine;
using DigitalTwin.Host.Reports;

namespace DigitalTwin.Host.Commands;

/// <summary><c>gridtwin project</c>: explains a state, and projects resilience and loss of load from it.</summary>
internal sealed class ProjectCommand
{
    private static readonly TimeSpan DefaultBudget = TimeSpan.FromSeconds(30);

    private readonly Argument<string> _modelPath = ModelArgument.Create();
    private readonly StartOptions _start = new();
    private readonly EngineOptions _engine = new();

    public Command Create()
    {
        var command = new Command("project", "Project R, R^MOP and loss of load forward from a state.") { _modelPath };
        _start.AddTo(command);
        command.AddOptions(_engine.Horizon, _engine.Workers, _engine.WorkerCertificate);
        _engine.AddTo(command);
        command.SetInterruptibleAction(Run);
        return command;
    }

    private int Run(ParseResult parsed, CancellationToken stop)
    {
        var model = ModelArgument.Load(parsed.GetRequiredValue(_modelPath), parsed);
        var start = _start.Read(parsed, model);
        using var workers = _engine.ConnectToWorkers(parsed);
        using var budget = _engine.StartBudget(parsed, DefaultBudget);
        var control = new RunControl { Budget = budget.Token, Interrupt = stop };
        var projection = Projector.Project(model, start, _engine.ReadSettings(parsed, workers), control);

        var assessment = new Assessment(model, start);
        var report = new ProjectionReport(model.Source.Name, projection, assessment.Explain(), assessment.Microgrids());
        var output = parsed.InvocationConfiguration.Output;
        if (parsed.GetValue(_engine.Json))
        {
            output.WriteLine(report.ToJson());
        }
        else
        {
            ProjectionText.Write(output, report);
        }

        // An interrupted run still prints the figures that it has reached, so only its status tells.
        return stop.IsCancellationRequested ? CommandRunner.Failed : CommandRunner.Done;
    }
}
