using System.CommandLine;
using DigitalTwin.Cluster;
using static DigitalTwin.Commands.CommandRunner;

namespace DigitalTwin.Host.Commands;

/// <summary>The options that commands which calculate have in common.</summary>
/// <remarks>An option that a command does not add reads as not given, so its default applies.</remarks>
internal sealed class EngineOptions
{
    private const int MostThreads = 1024;
    private const int HighestMaxOrder = 1000;

    // A timer cannot run for more than about 49 days.
    private const double LongestBudgetHours = 1000;

    private readonly Option<Method> _method = Parsed(
        "--method",
        "auto|lz|enumerate|sample",
        "How to calculate. Default: auto.",
        Parse.Choice<Method>
    );
    private readonly Option<NetworkModel> _network = Parsed(
        "--network",
        "dc|copper",
        "DC power flow, or no network limits. Default: dc.",
        Parse.Choice<NetworkModel>
    );
    private readonly Option<long?> _seed = Parsed(
        "--seed",
        "N",
        "The same seed gives the same digits. Default: 1.",
        text => Parse.WholeNumber(text, long.MinValue, long.MaxValue)
    );
    private readonly Option<long?> _samples = Parsed(
        "--samples",
        "N",
        "Paths or years to sample. Default: until precise.",
        text => Parse.WholeNumber(text, 1, int.MaxValue)
    );
    private readonly Option<long?> _threads = ThreadsOption();
    private readonly Option<long?> _maxOrder = Parsed(
        "--max-order",
        "N",
        "Enumerate at most this many failures at once.",
        text => Parse.WholeNumber(text, 0, HighestMaxOrder)
    );
    private readonly Option<Duration?> _budget = Parsed(
        "--budget",
        "TIME",
        "Stop sampling after this long, precise or not.",
        Parse.Duration
    );

    /// <summary>The commands that look ahead add this themselves.</summary>
    public Option<Duration?> Horizon { get; } =
        Parsed("--horizon", "TIME", "How far to look ahead. Default: 24h.", Parse.Duration);

    public Option<Duration?> Step { get; } =
        Parsed("--step", "TIME", "The interval at which services are observed. Default: 1h.", Parse.Duration);

    /// <summary>The commands that can share their work add this themselves.</summary>
    public Option<Membership?> Workers { get; } =
        Parsed("--workers", "URL", "Share sampling with the workers that this Redis server lists.", Membership.Parse);

    /// <summary>Belongs with <see cref="Workers"/>.</summary>
    public Option<string?> WorkerCertificate { get; } =
        new("--worker-certificate") { HelpName = "FILE", Description = "The worker.pem that the workers have." };

    public Option<bool> Json { get; } = JsonOption();

    public static Option<bool> JsonOption() =>
        new("--json") { Description = "Write one JSON document, and nothing else, to standard output." };

    public static Option<long?> ThreadsOption() =>
        Parsed("--threads", "N", "Default: one for each core.", text => Parse.WholeNumber(text, 1, MostThreads));

    /// <summary>Adds all the options but <see cref="Horizon"/> and <see cref="Workers"/>.</summary>
    public void AddTo(Command command) =>
        command.AddOptions(Step, _method, _network, _seed, _samples, _maxOrder, _budget, _threads, Json);

    /// <summary>Returns null unless workers were asked for.</summary>
    public WorkerPool? ConnectToWorkers(ParseResult parsed)
    {
        if (parsed.GetValue(Workers) is not { } membership)
        {
            return null;
        }

        var identity = parsed.GetValue(WorkerCertificate) is { } path ? WorkerIdentity.Load(path) : null;
        return new WorkerPool(membership with { Identity = identity }, parsed.InvocationConfiguration.Error.WriteLine);
    }

    public EngineSettings ReadSettings(ParseResult parsed, WorkerPool? workers = null)
    {
        var defaults = new EngineSettings();
        var settings = new EngineSettings
        {
            Horizon = parsed.GetValue(Horizon) ?? defaults.Horizon,
            Step = parsed.GetValue(Step) ?? defaults.Step,
            Method = parsed.GetValue(_method),
            Network = parsed.GetValue(_network),
            Seed = parsed.GetValue(_seed) ?? defaults.Seed,
            Samples = (int?)parsed.GetValue(_samples),
            MaxOrder = (int?)parsed.GetValue(_maxOrder),
            Threads = (int?)parsed.GetValue(_threads) ?? defaults.Threads,
        };
        return workers?.Attach(settings) ?? settings;
    }

    /// <summary>
    /// Starts the timer after which sampling stops, precise or not. A number of samples that was asked for is drawn in
    /// full, unless a budget is given too.
    /// </summary>
    public CancellationTokenSource StartBudget(ParseResult parsed, TimeSpan defaultBudget)
    {
        if (parsed.GetValue(_budget) is { } budget)
        {
            var hours = Math.Min(budget.Hours, LongestBudgetHours);
            return new CancellationTokenSource(new Duration(hours).ToTimeSpan());
        }

        var hasFixedSamples = parsed.GetValue(_samples) is not null;
        return new CancellationTokenSource(hasFixedSamples ? Timeout.InfiniteTimeSpan : defaultBudget);
    }
}
