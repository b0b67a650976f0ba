using System.Text;
using System.Text.Json.Nodes;
using DigitalTwin.Edge.Probes;

namespace DigitalTwin.Edge.Monitors;

/// <summary>Reads items of Zabbix through its API, in which 0 is down and 1 is up.</summary>
/// <remarks>
/// The API reads the database, and so goes on answering while the Zabbix server is stopped. A host's own availability
/// has no time that would show this, but an item's last value has.
/// </remarks>
internal sealed class ZabbixMonitor : IMonitor
{
    private const string ApiPath = "/api_jsonrpc.php";
    private const string Yes = "1";

    private static readonly TimeSpan DefaultStaleAfter = TimeSpan.FromMinutes(3);

    /// <summary>From this version on the token goes into a header. Before, it went into the request.</summary>
    private static readonly Version TokenInHeaderSince = new(6, 4);

    // Zabbix's own templates have one of these for each host.
    private static readonly string[] UsualKeys =
    [
        "icmpping",
        "zabbix[host,agent,available]",
        "zabbix[host,snmp,available]",
    ];

    private readonly MonitorClient _client;
    private readonly string[] _keys;
    private readonly TimeSpan _staleAfter;
    private bool _wantsHeader;

    public ZabbixMonitor(MonitorClient client, Fields fields)
    {
        _client = client;
        string[] keys = [.. fields.Values("items").Select(key => key.Text)];
        _keys = keys.Length > 0 ? keys : UsualKeys;
        _staleAfter = fields.Optional("staleAfter")?.AsWaitingTime() ?? DefaultStaleAfter;
        if (client.Account?.Scheme != "Bearer")
        {
            fields.Error("zabbix", "Zabbix needs an API token. Name its variable with 'tokenEnv'.");
        }
    }

    public async Task<IReadOnlyList<MonitoredHost>> ReadAsync(CancellationToken stop)
    {
        var version = await CallAsync("apiinfo.version", [], signsIn: false, stop);
        _wantsHeader = !Version.TryParse(version.Body.Text(), out var number) || number >= TokenInHeaderSince;

        JsonObject hostsWanted = new()
        {
            ["output"] = ArrayOf("host", "name", "maintenance_status"),
            ["selectInterfaces"] = ArrayOf("ip", "dns"),
            ["selectTags"] = ArrayOf("tag", "value"),
            ["monitored_hosts"] = true,
        };
        JsonObject itemsWanted = new()
        {
            ["output"] = ArrayOf("hostid", "key_", "lastvalue", "lastclock", "state"),
            ["filter"] = new JsonObject { ["key_"] = ArrayOf(_keys) },
            ["monitored"] = true,
        };
        var hosts = await CallAsync("host.get", hostsWanted, signsIn: true, stop);
        var items = await CallAsync("item.get", itemsWanted, signsIn: true, stop);
        var itemsByHost = items.Body.Items().ToLookup(item => item.At("hostid").Text());
        return
        [
            .. hosts.Body.Items().SelectMany(host => ToHosts(host, itemsByHost[host.At("hostid").Text()], items.Time)),
        ];
    }

    private static JsonArray ArrayOf(params string[] texts) => new([.. texts.Select(text => JsonValue.Create(text))]);

    /// <summary>The answer's body is the call's result.</summary>
    private async Task<MonitorAnswer> CallAsync(
        string method,
        JsonObject parameters,
        bool signsIn,
        CancellationToken stop
    )
    {
        JsonObject call = new()
        {
            ["jsonrpc"] = "2.0",
            ["id"] = 1,
            ["method"] = method,
            ["params"] = parameters,
        };
        if (signsIn && !_wantsHeader)
        {
            call["auth"] = _client.Account!.Parameter;
        }

        var path = _client.Address.EndsWith(ApiPath, StringComparison.Ordinal) ? "" : ApiPath;
        using var body = new StringContent(call.ToJsonString(), Encoding.UTF8, "application/json-rpc");
        var answer = await _client.AskAsync(path, body, stop, signsIn && _wantsHeader);
        if (answer.Body.At("result") is { } result)
        {
            return answer with { Body = result };
        }

        var cause = HealthCodec.Tidy(answer.Body.At("error").At("data").Text()).TrimEnd('.');
        throw new CannotAskException(
            signsIn
                ? $"it refuses the token, or the call {method} ({cause})"
                : $"it does not give its version ({cause})"
        );
    }

    private IEnumerable<MonitoredHost> ToHosts(JsonNode? host, IEnumerable<JsonNode?> items, DateTimeOffset now)
    {
        var addresses = host.At("interfaces")
            .Items()
            .SelectMany(one => new[] { one.At("ip").Text(), one.At("dns").Text() });
        string[] aliases = [host.At("name").Text(), .. addresses];
        var tags = host.At("tags").Items().DistinctBy(tag => tag.At("tag").Text());
        var labels = tags.ToDictionary(tag => tag.At("tag").Text(), tag => tag.At("value").Text());

        var findings =
            host.At("maintenance_status").Text() == Yes
                ? [MonitoredHost.Unknown("Zabbix has it in maintenance")]
                : items.Select(item => Judge(item, now));
        var withoutItem = MonitoredHost.Unknown($"Zabbix has no item {string.Join(" or ", _keys)} for it");
        return findings
            .DefaultIfEmpty(withoutItem)
            .Select(finding => new MonitoredHost(host.At("host").Text(), aliases, labels, finding));
    }

    private Finding Judge(JsonNode? item, DateTimeOffset now)
    {
        var key = HealthCodec.Tidy(item.At("key_").Text());
        var readAt = item.At("lastclock").Number();
        var isUnsupported = item.At("state").Text() == Yes;
        if (isUnsupported || !(readAt > 0))
        {
            return MonitoredHost.Unknown($"Zabbix has no value of {key}");
        }

        var age = now - DateTimeOffset.UnixEpoch.AddSeconds(readAt);
        if (age > _staleAfter)
        {
            return MonitoredHost.Stale("Zabbix", age);
        }

        return item.At("lastvalue").Number() switch
        {
            0 => Finding.Down($"Zabbix finds it down by {key}"),
            1 => Finding.Up,
            _ => MonitoredHost.Unknown($"Zabbix cannot tell by {key}"),
        };
    }
}
