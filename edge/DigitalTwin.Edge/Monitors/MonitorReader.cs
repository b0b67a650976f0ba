namespace DigitalTwin.Edge.Monitors;

/// <summary>Reads one entry of <c>monitors</c> in an agent's configuration.</summary>
internal static class MonitorReader
{
    private static readonly MonitorKind[] Kinds =
    [
        new("prometheus", (client, fields) => new PrometheusMonitor(client, fields)),
        new("icinga", (client, fields) => new IcingaMonitor(client, fields)),
        new("zabbix", (client, fields) => new ZabbixMonitor(client, fields)),
    ];

    /// <summary>Null after a fault, which is reported.</summary>
    public static MonitorSource? Read(Fields fields, TimeSpan usualInterval)
    {
        if (Array.FindAll(Kinds, kind => fields.Has(kind.Key)) is not [var kind])
        {
            var keys = string.Join(", ", Kinds.Select(known => known.Key));
            fields.Diagnostics.Error(fields.Location, $"A monitor needs exactly one of {keys}, with its address.");
            fields.AcceptAnyKey();
            return null;
        }

        if (fields.Optional(kind.Key) is not { } address)
        {
            return null;
        }

        var client = new MonitorClient(address, fields);
        var interval = fields.Optional("interval")?.AsWaitingTime() ?? usualInterval;
        return new MonitorSource(
            $"{kind.Key} {client.Address}",
            kind.Read(client, fields),
            new HostMap(fields),
            interval
        );
    }

    private sealed record MonitorKind(string Key, Func<MonitorClient, Fields, IMonitor> Read);
}
