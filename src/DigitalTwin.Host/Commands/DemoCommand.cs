using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using DigitalTwin.Host.Demo;
using DigitalTwin.Host.Server;

namespace DigitalTwin.Host.Commands;

/// <summary><c>gridtwin demo</c>: runs the real twin on an example model, fed by simulated agents.</summary>
internal sealed class DemoCommand
{
    // Port 0 lets the operating system choose a free one.
    private const int AnyPort = 0;

    private readonly Option<bool> _microgrids = new("--microgrids")
    {
        Description = "Run five microgrids on a feeder instead.",
    };
    private readonly Option<bool> _large = new("--large")
    {
        Description = "Run the three-area RTS-96, a transmission grid of 73 buses, instead.",
    };
    private readonly ServerOptions _server = new();

    public Command Create()
    {
        const string Description =
            "Run a simulated grid with a scripted incident. Nothing is kept unless --data is given.";
        var command = new Command("demo", Description) { _microgrids, _large };
        _server.AddTo(command);
        command.SetAction(RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken stop)
    {
        var scratch = Directory.CreateTempSubdirectory("gridtwin-demo-");
        try
        {
            await ServeAsync(parsed, scratch.FullName, stop);
            return CommandRunner.Done;
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    private async Task ServeAsync(ParseResult parsed, string scratchFolder, CancellationToken stop)
    {
        var story = ChooseStory(parsed);
        var modelPath = Path.Combine(ShippedFiles.ExamplesFolder, story.ModelFile);
        var model = ModelArgument.Load(modelPath, parsed);
        var simulation = new DemoSimulation(model.Source, story);
        var defaults = new ServerSettings(model, modelPath, scratchFolder)
        {
            Urls = [$"http://127.0.0.1:{PortIfFree(ServerSettings.DefaultHttpPort)}"],
            Mqtt = new IPEndPoint(IPAddress.Loopback, PortIfFree(ServerSettings.DefaultMqttPort)),
            Simulation = simulation,
        };
        var settings = _server.Apply(defaults, parsed);
        DemoWeek.Write(model, story, settings.DataFolder, DateTimeOffset.UtcNow);

        await using var server = await TwinServer.StartAsync(settings);
        await parsed.InvocationConfiguration.Output.WriteLineAsync(Greeting(story, model.Source, server));

        using var stopSimulation = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var simulating = simulation.RunAsync(
            server.Broker.Address,
            server.Twin,
            TimeProvider.System,
            warn: parsed.InvocationConfiguration.Error.WriteLine,
            stopSimulation.Token
        );
        try
        {
            await server.WaitUntilStoppedAsync(stop);
        }
        finally
        {
            await stopSimulation.CancelAsync();
            await simulating;
        }
    }

    private DemoStory ChooseStory(ParseResult parsed)
    {
        var wantsMicrogrids = parsed.GetValue(_microgrids);
        if (!parsed.GetValue(_large))
        {
            return wantsMicrogrids ? DemoStory.Microgrids : DemoStory.Services;
        }

        return wantsMicrogrids
            ? throw new InputException("--large and --microgrids are two different demos. Give one of them.")
            : DemoStory.Large;
    }

    private static string Greeting(DemoStory story, TwinModel model, TwinServer server)
    {
        var subject = story.Subject ?? model.Name;
        return $"""
            Grid Twin demo: a simulation of {subject}. No real device is involved. Ctrl-C stops it.
              Dashboard  {string.Join(" ", server.Urls)}
              MQTT       {server.Broker.Address}, topic {Topics.Health(model.Site, "<agent>")}
            """;
    }

    // A visitor may well have a broker on the default port already, and the demo should start all the same.
    private static int PortIfFree(int port)
    {
        try
        {
            using var trial = new TcpListener(IPAddress.Loopback, port);
            trial.Start();
            return port;
        }
        catch (SocketException)
        {
            return AnyPort;
        }
    }
}
