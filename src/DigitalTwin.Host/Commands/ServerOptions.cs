using System.CommandLine;
using System.Net;
using DigitalTwin.Host.Server;
using DigitalTwin.Web;
using static DigitalTwin.Commands.CommandRunner;

namespace DigitalTwin.Host.Commands;

/// <summary>The options that <c>serve</c> and <c>demo</c> share.</summary>
internal sealed class ServerOptions
{
    private readonly Option<string[]?> _urls = Parsed<string[]?>(
        "--urls",
        "URL",
        $"Where the dashboard and API listen. Default: {ServerSettings.DefaultUrl}.",
        ParseUrls
    );
    private readonly Option<bool> _mqttTls = new("--mqtt-tls")
    {
        Description = "Use TLS for the embedded broker even on loopback.",
    };
    private readonly Option<bool> _logsJson = new("--log-json") { Description = "Write each log line as JSON." };
    private readonly Option<string?> _dataFolder = new("--data")
    {
        HelpName = "DIR",
        Description = "The folder of the journal.",
    };
    private readonly Option<InfluxTarget?> _influx = HistoryOptions.InfluxOption(
        "Mirror history to InfluxDB, such as http://127.0.0.1:8086."
    );
    private readonly Option<Duration?> _retention = Parsed(
        "--retention",
        "TIME",
        "How long the journal keeps history. Default: 400d.",
        Parse.Duration
    );
    private readonly Option<string[]> _trustedProxies = new("--trusted-proxy")
    {
        HelpName = "ADDRESS",
        Description = "A reverse proxy whose X-Forwarded headers count, as 10.0.0.7 or 10.0.0.0/24. May be repeated.",
    };

    private readonly Option<string?> _pathPrefix = new("--path-prefix")
    {
        HelpName = "PATH",
        Description = "The path under which a proxy shows the twin, such as /twin.",
    };

    private readonly EngineOptions _engine = new();

    public Option<IPEndPoint?> Mqtt { get; } =
        Parsed(
            "--mqtt",
            "HOST:PORT",
            $"Where the embedded broker listens. Default: 127.0.0.1:{ServerSettings.DefaultMqttPort}.",
            text => Parse.Endpoint(text, ServerSettings.DefaultMqttPort)
        );

    /// <summary>A <c>--broker</c> option. Its value is null if it is not given.</summary>
    public static Option<BrokerAddress> BrokerOption(string description) =>
        Parsed("--broker", "URL", description, ParseBroker);

    public void AddTo(Command command)
    {
        command.AddOptions(_urls, Mqtt, _mqttTls, _logsJson, _dataFolder, _influx, _retention);
        command.AddOptions(_trustedProxies, _pathPrefix, _engine.Horizon, _engine.Step);
    }

    /// <summary>Overrides a command's defaults with what the command line gives.</summary>
    public ServerSettings Apply(ServerSettings defaults, ParseResult parsed) =>
        defaults with
        {
            Urls = parsed.GetValue(_urls) is { Length: > 0 } urls ? urls : defaults.Urls,
            Mqtt = parsed.GetValue(Mqtt) ?? defaults.Mqtt,
            DataFolder = parsed.GetValue(_dataFolder) ?? defaults.DataFolder,
            MqttTls = parsed.GetValue(_mqttTls),
            LogsJson = parsed.GetValue(_logsJson),
            Influx = parsed.GetValue(_influx),
            Retention = parsed.GetValue(_retention)?.ToTimeSpan() ?? defaults.Retention,
            Engine = _engine.ReadSettings(parsed),
            Proxy = new ProxySettings
            {
                Trusted = Array.ConvertAll(parsed.GetValue(_trustedProxies) ?? [], ParseNetwork),
                PathPrefix = ParsePrefix(parsed.GetValue(_pathPrefix) ?? ""),
            },
        };

    private static IPNetwork ParseNetwork(string text)
    {
        if (IPAddress.TryParse(text, out var address))
        {
            return new IPNetwork(address, prefixLength: 8 * address.GetAddressBytes().Length);
        }

        return IPNetwork.TryParse(text, out var network)
            ? network
            : throw new InputException(
                $"--trusted-proxy: '{text}' is no IP address or network. Write it as 10.0.0.7 or 10.0.0.0/24."
            );
    }

    private static string ParsePrefix(string text)
    {
        var segments = text.Split('/', StringSplitOptions.RemoveEmptyEntries);
        if (!segments.All(segment => segment.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_')))
        {
            throw new InputException(
                $"--path-prefix: '{text}' may have only letters, digits, '-', '_' and '/'. Write it as /twin."
            );
        }

        return string.Concat(segments.Select(segment => $"/{segment}"));
    }

    private static BrokerAddress ParseBroker(string text) =>
        BrokerAddress.Parse(text) ?? throw new InputException(BrokerAddress.Remedy);

    private static string[] ParseUrls(string text)
    {
        var urls = text.Split(';', StringSplitOptions.TrimEntries);
        if (!urls.All(IsListeningAddress))
        {
            throw new InputException(
                $"'{text}' is not an address to listen on. Write it as {ServerSettings.DefaultUrl}."
            );
        }

        // Kestrel can choose a free port for an IP address, but not for the name localhost.
        return Array.ConvertAll(urls, url => url.TrimEnd('/').Replace("//localhost:0", "//127.0.0.1:0"));
    }

    private static bool IsListeningAddress(string url)
    {
        // Kestrel takes * and + to mean every interface, but Uri does not accept them as a host.
        var withoutWildcard = url.Replace("//*", "//any").Replace("//+", "//any");
        return Uri.TryCreate(withoutWildcard, UriKind.Absolute, out var uri)
            && uri is { Scheme: "http" or "https", PathAndQuery: "/" };
    }
}
