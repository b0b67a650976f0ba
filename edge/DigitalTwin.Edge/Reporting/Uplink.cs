namespace DigitalTwin.Edge.Reporting;

/// <summary>
/// The reporter to one broker, with spools of its own, so that a broker that is away holds up no other.
/// </summary>
internal sealed class Uplink : IDisposable
{
    private readonly Spool _spool;
    private readonly Spool _sent;

    /// <exception cref="InputException">Another agent uses the spool, or a later release has written it.</exception>
    public Uplink(AgentConfig config, BrokerAddress broker, Action<string> log)
    {
        var isFirst = broker == config.Identity.Broker;
        var folder = isFirst
            ? config.SpoolFolder
            : Within(config.SpoolFolder, $"to-{broker.Host.Replace(':', '.')}-{broker.Port}");
        _spool = new Spool(folder, config.SpoolBytes, log);

        // This one holds only copies of what the broker has accepted, so the user need not hear when it drops some.
        _sent = new Spool(Within(folder, "sent"), config.SpoolBytes, log, logsOverflow: false);
        Reporter = new Reporter(config.Identity with { Broker = broker }, _spool, _sent, log);
    }

    public Reporter Reporter { get; }

    public void Dispose()
    {
        _sent.Dispose();
        _spool.Dispose();
    }

    private static string? Within(string? folder, string name) => folder is null ? null : Path.Combine(folder, name);
}
