using System.CommandLine;
using DigitalTwin.Host.Reports;

namespace DigitalTwin.Host.Commands;

/// <summary><c>gridtwin study</c>: long-run figures for one model, or for several compared with the first.</summary>
internal sealed class StudyCommand
{
    private static readonly TimeSpan DefaultBudget = TimeSpan.FromMinutes(2);
    private static readonly double[] SensitivityFactors = [0.5, 2];

    private readonly Argument<string[]> _modelPaths = new("MODEL")
    {
        Description = "Model files. Later ones are compared with the first.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<bool> _sensitivity = new("--sensitivity")
    {
        Description = "Also halve and double the failure rates of each kind of component.",
    };
    private readonly Option<Variation[]?> _variations = CommandRunner.Parsed<Variation[]?>(
        "--vary",
        "WHAT,WHAT",
        "Also study ideal ICT (cyber), or other values of tie-capacity, renewable-mix, horizon or first-prediction.",
        text => [.. text.Split(',', StringSplitOptions.TrimEntries).Select(Parse.Choice<Variation>)]
    );
    private readonly Option<string?> _csvPath = new("--csv")
    {
        HelpName = "FILE",
        Description = "Write every figure to a CSV file.",
    };
    private readonly Option<string?> _htmlPath = new("--html")
    {
        HelpName = "FILE",
        Description = "Write a self-contained report with plots.",
    };
    private readonly EngineOptions _engine = new();

    public Command Create()
    {
        const string Description = "Calculate long-run resilience and adequacy, for one model or several side by side.";
        var command = new Command("study", Description) { _modelPaths };
        command.AddOptions(_sensitivity, _variations, _csvPath, _htmlPath, _engine.Workers, _engine.WorkerCertificate);
        _engine.AddTo(command);
        command.SetAction(RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken stop)
    {
        var paths = parsed.GetRequiredValue(_modelPaths);
        RefuseMistypedOptions(paths, parsed);
        var models = Array.ConvertAll(paths, path => ModelArgument.Load(path, parsed));
        var csvPath = parsed.GetValue(_csvPath);
        var htmlPath = parsed.GetValue(_htmlPath);
        OutputFile.Check(csvPath, paths);
        OutputFile.Check(htmlPath, paths);

        // What an interrupted study has reached is still written, so the writing cannot be cancelled.
        var report = StudyAll(models, paths, parsed, stop);
        if (csvPath is not null)
        {
            await File.WriteAllTextAsync(csvPath, StudyCsv.Format(report), CancellationToken.None);
        }

        if (htmlPath is not null)
        {
            await File.WriteAllTextAsync(htmlPath, StudyHtml.Format(report), CancellationToken.None);
        }

        var console = parsed.InvocationConfiguration;
        await console.Output.WriteLineAsync(parsed.GetValue(_engine.Json) ? report.ToJson() : StudyText.Format(report));
        if (!stop.IsCancellationRequested)
        {
            return CommandRunner.Done;
        }

        await console.Error.WriteLineAsync(
            "Interrupted: the figures are those reached so far, with their wider intervals."
        );
        return CommandRunner.Failed;
    }

    // MODEL takes any number of words, so the parser would pass an unknown option as one more file.
    private static void RefuseMistypedOptions(string[] paths, ParseResult parsed)
    {
        var mistyped = paths.FirstOrDefault(path => path.StartsWith("--", StringComparison.Ordinal));
        if (mistyped is null)
        {
            return;
        }

        var options = parsed.CommandResult.Command.Options.Select(option => option.Name);
        var hint = Spelling.Suggest(mistyped, options, "See 'gridtwin study --help'.");
        throw new InputException($"'{mistyped}' is not understood here. {hint}");
    }

    private StudyReport StudyAll(CompiledModel[] models, string[] paths, ParseResult parsed, CancellationToken stop)
    {
        using var workers = _engine.ConnectToWorkers(parsed);
        var settings = _engine.ReadSettings(parsed, workers);
        using var progress = new ProgressLine(parsed.InvocationConfiguration.Error);

        // Each run, of a model or of one of its variants, has a whole time budget of its own.
        List<CancellationTokenSource> budgets = [];
        RunControl StartRun(string label)
        {
            var budget = _engine.StartBudget(parsed, DefaultBudget);
            budgets.Add(budget);
            return new RunControl
            {
                Budget = budget.Token,
                Interrupt = stop,
                Progress = line => progress.Show($"{label}: {line}"),
            };
        }

        List<StudiedModel> studied = [];
        foreach (var (model, path) in models.Zip(paths))
        {
            var isNameShared = models.Count(other => other.Source.Name == model.Source.Name) > 1;
            var name = isNameShared ? $"{model.Source.Name} ({path})" : model.Source.Name;
            var first = studied.FirstOrDefault()?.Result;
            studied.Add(StudyOne(model, name, first, settings, StartRun, parsed));
            if (stop.IsCancellationRequested)
            {
                break;
            }
        }

        budgets.ForEach(budget => budget.Dispose());
        return new StudyReport(studied, SideBySide: models.Length > 1);
    }

    /// <param name="first">The result to compare with; null if this is the first model.</param>
    private StudiedModel StudyOne(
        CompiledModel model,
        string name,
        StudyResult? first,
        EngineSettings settings,
        Func<string, RunControl> startRun,
        ParseResult parsed
    )
    {
        // The variants are made first, so that one that does not suit the model is refused before the long work.
        var variants = (parsed.GetValue(_variations) ?? [])
            .SelectMany(
                variation => Variations.Of(model.Source, variation),
                (variation, variant) => (Kind: variation.Word(), Factor: variant.Value, variant.Model)
            )
            .ToArray();
        var result = Study.Run(model, settings, startRun(name)) with { Name = name };

        var variesRates = parsed.GetValue(_sensitivity);
        var rateFactors = variesRates ? SensitivityFactors : [];
        var rateCases = Sensitivity.Run(model.Source, settings, result, rateFactors, startRun);
        var variantCases = Sensitivity.Run(variants, settings, result, startRun);
        SensitivityCase[] cases = [.. rateCases, .. variantCases];

        var againstFirst = first is null ? null : Comparison.Between(first, result);
        var reportsCases = variesRates || cases.Length > 0;
        return new StudiedModel(result, againstFirst, reportsCases ? cases : null);
    }
}
