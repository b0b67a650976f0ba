using System.CommandLine;
using DigitalTwin.Host.Server;

namespace DigitalTwin.Host.Commands;

/// <summary><c>gridtwin serve</c>: runs the live twin until it is stopped.</summary>
internal sealed class ServeCommand
{
    private readonly Argument<string> _modelPath = ModelArgument.Create();
    private readonly Option<BrokerAddress> _broker = ServerOptions.BrokerOption("Use an outside MQTT broker.");
    private readonly Option<string?> _brokerAuthorityFile = new("--broker-ca")
    {
        HelpName = "FILE",
        Description = "The PEM certificate of the outside broker's authority, if the system does not trust it.",
    };
    private readonly Option<bool> _listedAgentsOnly = new("--listed-agents-only")
    {
        Description = "Ignore agents that the model does not list.",
    };
    private readonly PeerOptions _peer = new();
    private readonly ServerOptions _server = new();
    private readonly EngineOptions _engine = new();

    public Command Create()
    {
        const string Description =
            "Run the live twin. The journal is in gridtwin-data/<site> unless --data says otherwise.";
        var command = new Command("serve", Description) { _modelPath };
        command.AddOptions(
            _broker,
            _brokerAuthorityFile,
            _listedAgentsOnly,
            _engine.Workers,
            _engine.WorkerCertificate
        );
        _peer.AddTo(command);
        _server.AddTo(command);
        command.SetAction(RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken stop)
    {
        var settings = ReadSettings(parsed);
        using var workers = _engine.ConnectToWorkers(parsed);
        if (workers is not null)
        {
            settings = settings with { Engine = workers.Attach(settings.Engine) };
        }

        await using var server = await TwinServer.StartAsync(settings);
        var model = settings.Model.Source;
        await parsed.InvocationConfiguration.Output.WriteLineAsync(
            $"""
            Grid Twin is running {model.Name}. Ctrl-C stops it.
              Dashboard  {string.Join(" ", server.Urls)}
              MQTT       {server.Broker.Address}, topic {Topics.Health(model.Site, "<agent>")}
              Journal    {settings.DataFolder}
            """
        );
        await server.WaitUntilStoppedAsync(stop);
        return CommandRunner.Done;
    }

    private ServerSettings ReadSettings(ParseResult parsed)
    {
        if (parsed.GetValue(_broker) is not null && parsed.GetValue(_server.Mqtt) is not null)
        {
            throw new InputException(
                "--mqtt starts a broker inside the twin, and --broker names one outside it. Give one of them."
            );
        }

        var modelPath = parsed.GetRequiredValue(_modelPath);
        var model = ModelArgument.Load(modelPath, parsed);
        var defaultDataFolder = Path.Combine("gridtwin-data", model.Source.Site);
        var defaults = new ServerSettings(model, modelPath, defaultDataFolder)
        {
            Broker = ReadOutsideBroker(parsed),
            Partner = _peer.Read(parsed),
            AcceptsUnlistedAgents = !parsed.GetValue(_listedAgentsOnly),
        };
        return _server.Apply(defaults, parsed);
    }

    /// <summary>Credentials that the address lacks come from the environment. Null if no broker was named.</summary>
    private BrokerAddress? ReadOutsideBroker(ParseResult parsed)
    {
        if (parsed.GetValue(_broker) is not { } broker)
        {
            return null;
        }

        return broker with
        {
            Username = broker.Username ?? Environment.GetEnvironmentVariable("GRIDTWIN_MQTT_USER"),
            Password = broker.Password ?? Environment.GetEnvironmentVariable("GRIDTWIN_MQTT_PASSWORD"),
            Authority = AuthorityOption.Read(parsed, _brokerAuthorityFile),
        };
    }
}
