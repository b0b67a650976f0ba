using System.CommandLine;
using DigitalTwin.Host.Reports;

namespace DigitalTwin.Host.Commands;

/// <summary><c>gridtwin advise</c>: ranks repairs and next failures, or with <c>--design</c> improvements.</summary>
internal sealed class AdviseCommand
{
    private static readonly TimeSpan DefaultBudget = TimeSpan.FromSeconds(30);

    private readonly Argument<string> _modelPath = ModelArgument.Create();
    private readonly Option<bool> _design = new("--design")
    {
        Description = "For planners: rank components and spares by their long-run effect instead.",
    };
    private readonly StartOptions _start = new();
    private readonly EngineOptions _engine = new();

    public Command Create()
    {
        var command = new Command("advise", "Rank repairs and the next failures that would hurt, and list N-1.")
        {
            _modelPath,
            _design,
            _engine.Horizon,
        };
        _start.AddTo(command);
        _engine.AddTo(command);
        command.SetInterruptibleAction(Run);
        return command;
    }

    private int Run(ParseResult parsed, CancellationToken stop)
    {
        var model = ModelArgument.Load(parsed.GetRequiredValue(_modelPath), parsed);
        using var budget = _engine.StartBudget(parsed, DefaultBudget);
        var start = _start.Read(parsed, model);
        var settings = _engine.ReadSettings(parsed);
        var control = new RunControl { Budget = budget.Token, Interrupt = stop };
        if (parsed.GetValue(_design))
        {
            AdvisePlanner(parsed, model, settings, control);
        }
        else
        {
            AdviseOperator(parsed, model, start, settings, control);
        }

        return CommandRunner.Done;
    }

    private void AdvisePlanner(ParseResult parsed, CompiledModel model, EngineSettings settings, RunControl control)
    {
        var improvements = DesignAdviser.Improvements(model, settings, control);
        control.Interrupt.ThrowIfCancellationRequested();

        var output = parsed.InvocationConfiguration.Output;
        if (parsed.GetValue(_engine.Json))
        {
            output.WriteJson(new { improvements });
        }
        else
        {
            output.WriteLine(AdviceText.Format(improvements));
        }
    }

    private void AdviseOperator(
        ParseResult parsed,
        CompiledModel model,
        StartingState start,
        EngineSettings settings,
        RunControl control
    )
    {
        var advice = Adviser.Advise(model, start, settings, control);
        control.Interrupt.ThrowIfCancellationRequested();

        var output = parsed.InvocationConfiguration.Output;
        if (parsed.GetValue(_engine.Json))
        {
            output.WriteJson(advice);
        }
        else
        {
            output.WriteLine(AdviceText.Format(advice, model, new Assessment(model, start), settings.Horizon));
        }
    }
}
