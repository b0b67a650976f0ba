using System.Net;
using DigitalTwin.Edge.Monitors;
using DigitalTwin.Edge.Probes;
using DigitalTwin.Edge.Reporting;
using DigitalTwin.Edge.Stations;

namespace DigitalTwin.Edge;

/// <summary>An agent's configuration file, as it has been read and checked.</summary>
/// <param name="Identity">Who the agent is, and where it reports.</param>
/// <param name="Probes">What it probes, and how often.</param>
/// <param name="SpoolFolder">Where it keeps changes that the twin may not have. Null keeps them in memory only.</param>
/// <param name="SpoolBytes">The size beyond which the oldest of those changes are dropped.</param>
internal sealed record AgentConfig(
    AgentIdentity Identity,
    IReadOnlyList<ProbePlan> Probes,
    string? SpoolFolder,
    int SpoolBytes
)
{
    private const int FormatVersion = 1;
    private const int DefaultSpoolKilobytes = 16 * 1024;
    private const int MostSpoolKilobytes = 1024 * 1024;

    private static readonly TimeSpan DefaultInterval = TimeSpan.FromSeconds(5);

    /// <summary>Reads a configuration file.</summary>
    /// <exception cref="InputException">Lists every fault in the file.</exception>
    public static AgentConfig Read(string path) =>
        Fields.ReadFile(path, "the agent's configuration", FormatVersion, Read);

    /// <summary>The monitors and stations that it follows.</summary>
    public IReadOnlyList<ISource> Sources { get; init; } = [];

    /// <summary>The brokers beside that of <see cref="Identity"/>. Each is told everything.</summary>
    public IReadOnlyList<BrokerAddress> FurtherBrokers { get; init; } = [];

    /// <summary>Where it listens for SNMP traps and informs. Null if it does not.</summary>
    public IPEndPoint? Traps { get; init; }

    private static AgentConfig Read(Fields fields)
    {
        var interval = fields.Optional("interval")?.AsWaitingTime() ?? DefaultInterval;
        var agent = fields.Required("agent")?.AsTopicLevel() ?? "";
        var brokers = BrokerReader.Read(fields, agent);
        var identity = new AgentIdentity(
            Site: fields.Optional("site")?.AsTopicLevel() ?? new TwinModel().Site,
            agent,
            brokers[0],
            Heartbeat: fields.Optional("heartbeat")?.AsWaitingTime() ?? DefaultHeartbeat(interval)
        );

        ISource[] sources =
        [
            .. fields.List("monitors", "a monitor", entry => MonitorReader.Read(entry, interval)).OfType<ISource>(),
            .. fields.List("stations", "a station", entry => new Station(entry, interval)),
        ];
        var devices = new SharedDevices();
        ProbePlan ReadProbe(Fields entry) => ProbeReader.Read(entry, interval, devices);
        var needsProbes = !fields.Has("monitors") && sources.Length == 0;
        var probes = fields.List("probes", "a probe", ReadProbe, required: needsProbes);
        if (fields.Has("monitors") && sources.Length + probes.Count == 0 && !fields.Diagnostics.HasErrors)
        {
            fields.Error("monitors", "The agent has nothing to watch. List a probe, a monitor or a station.");
        }

        var spoolFolder = fields.Optional("spool") is { } spool ? TextFile.Beside(spool.Location, spool.Text) : null;
        var spoolKilobytes = fields.Optional("spoolKilobytes")?.AsInteger(least: 1, MostSpoolKilobytes);
        return new AgentConfig(identity, probes, spoolFolder, (spoolKilobytes ?? DefaultSpoolKilobytes) * 1024)
        {
            Sources = sources,
            FurtherBrokers = [.. brokers.Skip(1)],
            Traps = TrapListener.ReadAddress(fields.Optional("traps")),
        };
    }

    /// <summary>The probes' interval, unless that is longer than a twin expects of an agent by default.</summary>
    private static TimeSpan DefaultHeartbeat(TimeSpan interval)
    {
        var longest = Agent.DefaultHeartbeat.ToTimeSpan();
        return interval < longest ? interval : longest;
    }
}
