namespace DigitalTwin.Edge.Probes;

/// <summary>Gives the probes of one configuration that name the same device the same state to share.</summary>
internal sealed class SharedDevices
{
    private static readonly (string Name, ConnectionRoom Room)[] Rooms =
    [
        ("one", ConnectionRoom.One),
        ("several", ConnectionRoom.Several),
    ];

    private readonly Dictionary<string, SharedDevice> _devices = [];
    private readonly Dictionary<(string Endpoint, string View), SnmpInterfaces> _interfaces = [];

    /// <summary>The device at an endpoint. An entry's <c>connections</c> applies to all the probes of it.</summary>
    public SharedDevice ReadDevice(Endpoint endpoint, Fields fields)
    {
        var key = endpoint.ToString();
        _devices.TryAdd(key, new SharedDevice());
        var device = _devices[key];
        if (fields.Optional("connections") is not { } value || value.AsChoice(Rooms) is not { } room)
        {
            return device;
        }

        if (device.Room != ConnectionRoom.Unstated && device.Room != room)
        {
            value.Error($"an earlier probe of {endpoint} says otherwise. Give it once for each device.");
        }

        device.Room = room;
        return device;
    }

    /// <summary>The interfaces of the SNMP device at an endpoint, as one community or user sees them.</summary>
    public SnmpInterfaces InterfacesOf(Endpoint endpoint, string view)
    {
        var key = (endpoint.ToString(), view);
        _interfaces.TryAdd(key, new SnmpInterfaces(TimeProvider.System));
        return _interfaces[key];
    }
}
