using System.CommandLine;
using DigitalTwin.Host.Reports;

namespace DigitalTwin.Host.Commands;

/// <summary><c>gridtwin replay</c>: replays a window of history, and beside it a what-if scenario.</summary>
internal sealed class ReplayCommand
{
    private const int DefaultPoints = 12;
    private const int MostPoints = 10_000;
    private const int MostStepsInDefaultHorizon = 1000;

    private readonly Argument<string> _modelPath = ModelArgument.Create();
    private readonly Option<string[]> _without = new("--without")
    {
        HelpName = "ID",
        Description = "Also replay as if this component had never failed.",
    };
    private readonly Option<string?> _scenarioFile = new("--what-if")
    {
        HelpName = "FILE",
        Description = "Also replay with the edits in a scenario file.",
    };
    private readonly Option<long?> _points = CommandRunner.Parsed(
        "--points",
        "N",
        $"Project from this many instants; 0 for none. Default: {DefaultPoints}.",
        text => Parse.WholeNumber(text, 0, MostPoints)
    );
    private readonly HistoryOptions _history = new();
    private readonly EngineOptions _engine = new();

    public Command Create()
    {
        const string Description = "Replay a window of history, as it happened and as it might have.";
        var command = new Command("replay", Description) { _modelPath };
        command.AddOptions(
            _without,
            _scenarioFile,
            _points,
            _engine.Horizon,
            _engine.Workers,
            _engine.WorkerCertificate
        );
        _history.AddTo(command);
        _engine.AddTo(command);
        command.SetInterruptibleAction(Run);
        return command;
    }

    private int Run(ParseResult parsed, CancellationToken stop)
    {
        var model = ModelArgument.Load(parsed.GetRequiredValue(_modelPath), parsed);
        var scenario = ReadScenario(parsed, model);
        var history = _history.Open(parsed, model);
        using var disposableHistory = history as IDisposable;
        var window = _history.ReadWindow(parsed, model.Source, history, scenario);

        using var workers = _engine.ConnectToWorkers(parsed);
        var settings = _engine.ReadSettings(parsed, workers);
        if (parsed.GetValue(_engine.Horizon) is null)
        {
            settings = RoundHorizonToSteps(settings);
        }

        var points = (int)(parsed.GetValue(_points) ?? DefaultPoints);
        var request = new ReplayRequest(window.From, window.To, settings, scenario, points);
        var result = Replay(model, history, request, parsed.InvocationConfiguration.Error, stop);

        var output = parsed.InvocationConfiguration.Output;
        if (parsed.GetValue(_engine.Json))
        {
            output.WriteJson(result);
        }
        else
        {
            output.WriteLine(ReplayText.Format(result, model.Source, scenario));
        }

        return CommandRunner.Done;
    }

    /// <summary>The scenario in the file, if one is given, and an edit for each id under <c>--without</c>.</summary>
    private WhatIf ReadScenario(ParseResult parsed, CompiledModel model)
    {
        var file = parsed.GetValue(_scenarioFile);
        var scenario = file is null ? new WhatIf([]) : WhatIfFile.Read(file, model.Source.TimeZone);
        var neverFailed = ComponentIds.Read(parsed.GetValue(_without), model);
        var removals = neverFailed.Select(id => new Edit(EditKind.RemoveFailure, id));
        return scenario with { Edits = [.. scenario.Edits, .. removals] };
    }

    // A horizon must be a whole number of steps. Someone who chose a step for the observed figures should not be
    // refused because the default horizon is not a multiple of it.
    private static EngineSettings RoundHorizonToSteps(EngineSettings settings)
    {
        var nearestSteps = Math.Round(settings.Horizon.Hours / settings.Step.Hours);
        var steps = Math.Clamp(nearestSteps, 1, MostStepsInDefaultHorizon);
        return settings with { Horizon = new Duration(steps * settings.Step.Hours) };
    }

    private static ReplayResult Replay(
        CompiledModel model,
        IHistory history,
        ReplayRequest request,
        TextWriter errors,
        CancellationToken stop
    )
    {
        using var progress = new ProgressLine(errors);
        var states = Replayer.States(model, history, request, progress.ReporterFor("Replaying"), stop);
        return Replayer.WithProjections(states, request.Engine, progress.ReporterFor("Projecting"), stop);
    }
}
