using System.Net.Sockets;

namespace DigitalTwin.Edge.Probes;

/// <summary>
/// Reads one of four things over SNMP v2c or v3: any object that is named, the link state of an interface, the state of
/// a UPS, or by default the uptime, from which it also learns of reboots.
/// </summary>
internal sealed class SnmpProbe : IProbe
{
    private const int UsualPort = 161;

    /// <summary>The column ifOperStatus of the table of interfaces.</summary>
    private const string LinkStateOid = "1.3.6.1.2.1.2.2.1.8";

    // Two values of ifOperStatus. In all the others, the link carries no traffic.
    private const string LinkUp = "1";
    private const string LinkUnknown = "4";

    private readonly Endpoint _endpoint;
    private readonly ISnmpSecurity _security;
    private readonly string? _oid;
    private readonly Expectation? _expectation;
    private readonly string? _interface;
    private readonly bool _isUps;
    private readonly SnmpInterfaces _interfaces;
    private readonly SnmpUptime _uptime = new();

    public SnmpProbe(Value value, Fields fields, SharedDevices devices)
    {
        _endpoint = Endpoint.Read(value, UsualPort);
        _security = fields.Optional("user") is { } user
            ? new UsmSecurity(new UsmUser(user, fields), fields.Optional("context")?.Text ?? "")
            : new SnmpCommunity(fields.ReadSecret("community") ?? "public");
        _interfaces = devices.InterfacesOf(_endpoint, _security.View);
        if (fields.Optional("oid") is not { } oid)
        {
            _interface = fields.Optional("interface")?.Text;
            if (_interface is not null)
            {
                _interfaces.Want(_interface);
            }
            else
            {
                _isUps = fields.Flag("ups", otherwise: false);
            }

            return;
        }

        _oid = oid.Text.TrimStart('.');
        _expectation = new Expectation(fields);
        if (!SnmpCodec.IsValidOid(_oid))
        {
            oid.Error($"'{oid.Text}' is not a numeric object identifier. Write it as {SnmpUptime.Oid}.");
        }
    }

    public string Target => $"snmp {_endpoint} {_oid ?? _interface ?? DefaultSubject}";

    private string DefaultSubject => _isUps ? "ups" : "uptime";

    public HostName Host => _endpoint.Host;

    /// <summary>Null for v2c.</summary>
    public UsmUser? User => (_security as UsmSecurity)?.User;

    public async Task<Finding> RunAsync(Deadline deadline)
    {
        using var socket = await _endpoint.ConnectAsync(SocketType.Dgram, deadline.Token);
        var session = new SnmpSession(socket, _security, deadline);
        // The time that a UPS takes to answer says nothing of the device that it feeds.
        if (_isUps)
        {
            return await SnmpUps.JudgeAsync(session);
        }

        var finding = _interface is null ? await JudgeObjectAsync(session) : await JudgeLinkAsync(session, _interface);
        return finding with { LatencyMs = session.Latency.TotalMilliseconds };
    }

    private async Task<Finding> JudgeObjectAsync(SnmpSession session)
    {
        var oid = _oid ?? SnmpUptime.Oid;
        var value = await session.GetAsync(oid);
        if (value is null)
        {
            return Finding.Unable($"the device has no object {oid}");
        }

        return _expectation is null ? await _uptime.JudgeAsync(value, session) : _expectation.Judge(value);
    }

    private async Task<Finding> JudgeLinkAsync(SnmpSession session, string name)
    {
        if (await _interfaces.FindIndexAsync(session, name) is not { } index)
        {
            return Finding.Unable($"the device has no interface '{name}'");
        }

        var state = await session.GetAsync($"{LinkStateOid}.{index}");
        return state switch
        {
            LinkUp => Finding.Up,
            null or LinkUnknown => Finding.Unable($"the device does not know the state of '{name}'"),
            _ => Finding.Down($"ifOperStatus is {HealthCodec.Tidy(state)}"),
        };
    }
}
