using System.CommandLine;
using System.Net;
using DigitalTwin.Cluster;

namespace DigitalTwin.Host.Commands;

/// <summary><c>gridtwin worker</c>: joins a cluster, and draws samples for other processes until stopped.</summary>
internal sealed class WorkerCommand
{
    // For an address that is given without a port. It is the port that Orleans uses by convention.
    private const int DefaultListenPort = 11111;

    private static readonly Membership LocalRedis = new("127.0.0.1", Port: 6379, Tls: false);

    private readonly Option<Membership?> _redis = CommandRunner.Parsed(
        "--redis",
        "URL",
        "The Redis server that lists the workers. Default: redis://127.0.0.1:6379.",
        Membership.Parse
    );
    private readonly Option<IPEndPoint?> _listen = CommandRunner.Parsed(
        "--listen",
        "HOST:PORT",
        "This machine's address, and the first of two ports. Default: any two on 127.0.0.1.",
        text => Parse.Endpoint(text, DefaultListenPort)
    );
    private readonly Option<long?> _threads = EngineOptions.ThreadsOption();
    private readonly Option<bool> _trustedNetwork = new("--trusted-network")
    {
        Description = "Confirm that only trusted machines can reach the address.",
    };

    private readonly Option<string?> _certificate = new("--certificate", "--worker-certificate")
    {
        HelpName = "FILE",
        Description = "Use mutual TLS, with the worker.pem that 'gridtwin secure' has written.",
    };

    public Command Create()
    {
        const string Description = "Draw samples for studies, replays and projections that are run with --workers.";
        var command = new Command("worker", Description) { _redis, _listen, _threads, _certificate, _trustedNetwork };
        command.SetAction(RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken stop)
    {
        var endpoint = ReadEndpoint(parsed);
        var threads = (int?)parsed.GetValue(_threads) ?? Environment.ProcessorCount;
        var worker = new Worker(threads, parsed.InvocationConfiguration.Output.WriteLine);
        var identity = parsed.GetValue(_certificate) is { } path ? WorkerIdentity.Load(path) : null;
        var membership = parsed.GetValue(_redis) ?? LocalRedis;
        await worker.RunAsync(membership with { Identity = identity }, endpoint, stop);
        return CommandRunner.Done;
    }

    private IPEndPoint ReadEndpoint(ParseResult parsed)
    {
        var endpoint = parsed.GetValue(_listen) ?? new IPEndPoint(IPAddress.Loopback, port: 0);
        var isWildcard = endpoint.Address.Equals(IPAddress.Any) || endpoint.Address.Equals(IPAddress.IPv6Any);
        if (isWildcard)
        {
            throw new InputException(
                "Others are told this address, so it must be the one by which they reach this machine. "
                    + "Give that with --listen."
            );
        }

        var isProtected = parsed.GetValue(_certificate) is not null || parsed.GetValue(_trustedNetwork);
        if (!IPAddress.IsLoopback(endpoint.Address) && !isProtected)
        {
            throw new InputException(
                $"Without a certificate, whoever reaches {endpoint} can read models and forge results. "
                    + "Give --certificate, or keep workers on a private network and add --trusted-network."
            );
        }

        return endpoint;
    }
}
