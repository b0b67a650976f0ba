using System.Text.Json.Nodes;
using DigitalTwin.Edge.Probes;

namespace DigitalTwin.Edge.Monitors;

/// <summary>Reads the hosts of Icinga 2 through its API. Only a recent hard state counts.</summary>
internal sealed class IcingaMonitor(MonitorClient client, Fields fields) : IMonitor
{
    private const int HostUp = 0;
    private const int HardState = 1;

    /// <summary>
    /// The exit status of a plug-in that could not find out, which Icinga shows as a host that is down.
    /// </summary>
    private const int PluginUnknown = 3;

    private static readonly TimeSpan TimeForCheck = TimeSpan.FromMinutes(1);

    private static readonly string[] Attributes =
    [
        "display_name",
        "address",
        "address6",
        "vars",
        "state",
        "state_type",
        "last_check",
        "check_interval",
        "last_check_result",
        "last_reachable",
        "downtime_depth",
    ];

    private readonly TimeSpan? _staleAfter = fields.Optional("staleAfter")?.AsWaitingTime();

    public async Task<IReadOnlyList<MonitoredHost>> ReadAsync(CancellationToken stop)
    {
        var query = string.Join('&', Attributes.Select(attribute => $"attrs={attribute}"));
        var answer = await client.AskAsync($"/v1/objects/hosts?{query}", body: null, stop);
        if (answer.Body.At("results") is not JsonArray hosts)
        {
            var status = HealthCodec.Tidy(answer.Body.At("status").Text()).TrimEnd('.');
            throw new CannotAskException(
                $"it lists no hosts ({status}). Its user needs the permission objects/query/Host"
            );
        }

        return [.. hosts.Select(host => ToHost(host, answer.Time))];
    }

    private static string? ReasonToDoubt(JsonNode? host)
    {
        if (host.At("downtime_depth").Number() > 0)
        {
            return "Icinga has it in a downtime";
        }

        if (host.At("state_type").Number() != HardState)
        {
            return "Icinga has not confirmed its state yet";
        }

        if (host.At("state").Number() == HostUp)
        {
            return null;
        }

        if (host.At("last_reachable").Text() == "false")
        {
            return "Icinga cannot reach it past another host";
        }

        return host.At("last_check_result").At("state").Number() == PluginUnknown
            ? "Icinga's check of it cannot run"
            : null;
    }

    private MonitoredHost ToHost(JsonNode? host, DateTimeOffset now)
    {
        var attributes = host.At("attrs");
        string[] aliases =
        [
            attributes.At("display_name").Text(),
            attributes.At("address").Text(),
            attributes.At("address6").Text(),
        ];
        return new MonitoredHost(
            host.At("name").Text(),
            aliases,
            attributes.At("vars").Labels(),
            Judge(attributes, now)
        );
    }

    private Finding Judge(JsonNode? host, DateTimeOffset now)
    {
        var checkedAt = host.At("last_check").Number();
        if (!(checkedAt > 0))
        {
            return MonitoredHost.Unknown("Icinga has not checked it yet");
        }

        var age = now - DateTimeOffset.UnixEpoch.AddSeconds(checkedAt);
        var staleAfter = _staleAfter ?? (TimeSpan.FromSeconds(2 * host.At("check_interval").Number()) + TimeForCheck);
        if (age > staleAfter)
        {
            return MonitoredHost.Stale("Icinga", age);
        }

        if (ReasonToDoubt(host) is { } doubt)
        {
            return MonitoredHost.Unknown(doubt);
        }

        var output = HealthCodec.Tidy(host.At("last_check_result").At("output").Text());
        return host.At("state").Number() == HostUp ? Finding.Up : Finding.Down($"Icinga finds it down: {output}");
    }
}
