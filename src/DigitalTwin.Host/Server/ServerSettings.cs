using System.Net;
using DigitalTwin.Dashboard;
using DigitalTwin.Web;

namespace DigitalTwin.Host.Server;

/// <summary>Everything that decides how a <see cref="TwinServer"/> runs.</summary>
/// <param name="ModelPath">The file of the model, which is watched for changes.</param>
/// <param name="DataFolder">Holds the journal, saved scenarios, accounts and certificates.</param>
internal sealed record ServerSettings(CompiledModel Model, string ModelPath, string DataFolder)
{
    public const int DefaultHttpPort = 5080;
    public const int DefaultMqttPort = 1883;

    public static string DefaultUrl => $"http://127.0.0.1:{DefaultHttpPort}";

    /// <summary>Where the dashboard and the API listen.</summary>
    public IReadOnlyList<string> Urls { get; init; } = [DefaultUrl];

    /// <summary>Where the embedded broker listens, unless there is a <see cref="Broker"/>.</summary>
    public IPEndPoint Mqtt { get; init; } = new(IPAddress.Loopback, DefaultMqttPort);

    /// <summary>Whether the embedded broker uses TLS even on loopback. Elsewhere it always does.</summary>
    public bool MqttTls { get; init; }

    public bool LogsJson { get; init; }

    /// <summary>An outside broker to use in place of the embedded one.</summary>
    public BrokerAddress? Broker { get; init; }

    /// <summary>The other twin of a pair; null if there is none.</summary>
    public PartnerAddress? Partner { get; init; }

    public ProxySettings Proxy { get; init; } = new();

    /// <summary>Where to mirror the journal; null for nowhere.</summary>
    public InfluxTarget? Influx { get; init; }

    /// <summary>How long the journal keeps its entries.</summary>
    public TimeSpan Retention { get; init; } = TimeSpan.FromDays(400);

    public EngineSettings Engine { get; init; } = new();

    public bool AcceptsUnlistedAgents { get; init; } = true;

    public LogLevel LogLevel { get; init; } = LogLevel.Information;

    /// <summary>Given by the demo alone.</summary>
    public ISimulation? Simulation { get; init; }

    public static string ScenariosIn(string dataFolder) => Path.Combine(dataFolder, "scenarios");

    public WebSettings ForWeb()
    {
        // What a visitor asks for gets one thread, so that it cannot slow the live twin.
        var engineForVisitors = Engine with { Threads = 1 };
        return new WebSettings
        {
            Urls = Urls,
            Proxy = Proxy,
            DataFolder = DataFolder,
            ScenarioFolder = ScenariosIn(DataFolder),
            Dashboard = new DashboardOptions(engineForVisitors, Path.GetFileName(ModelPath), Simulation),
            ConfigureLogging = logging => ServerLog.Configure(logging, this),
        };
    }
}
