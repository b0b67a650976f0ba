namespace DigitalTwin.Import.Tables;

/// <summary>
/// The names under which inventories, and NetBox's exports above all, give each thing. They are simplified as by
/// <see cref="CsvTable.Simplify"/>, and in order of preference.
/// </summary>
internal static class InventoryColumns
{
    public static readonly string[] Name = ["name", "device", "devicename", "hostname", "node"];

    public static readonly string[] IdOrName = ["id", .. Name];

    public static readonly string[] Role = ["kind", "role", "devicerole"];

    /// <summary>A type says what a device is if no role does. But cables have types too.</summary>
    public static readonly string[] RoleOrType = [.. Role, "type", "devicetype"];

    public static readonly string[] Address =
    [
        "address",
        "ipaddress",
        "primaryip",
        "primaryip4",
        "primaryipv4",
        "ipv4address",
        "ip",
        "primaryipv6",
    ];

    /// <summary>In the row of a device, the other device that it is linked to.</summary>
    public static readonly string[] Uplink = ["uplink", "connectedto"];

    /// <summary>In the row of a link, the device at its first end.</summary>
    public static readonly string[] From =
    [
        "from",
        "devicea",
        "sideadevice",
        "parenta",
        "source",
        "aend",
        "enda",
        "sidea",
    ];

    /// <summary>In the row of a link, the device at its second end.</summary>
    public static readonly string[] To =
    [
        "to",
        "deviceb",
        "sidebdevice",
        "parentb",
        "target",
        "destination",
        "bend",
        "endb",
        "sideb",
    ];

    public static readonly string[] Status = ["status", "cablestatus", "linkstatus", "devicestatus", "state"];

    public static readonly string[] Site = ["site", "substation"];

    /// <summary>
    /// Whether it is NetBox's default table of cables, which names their ports and not their devices.
    /// </summary>
    public static bool HasOnlyPorts(string[] header) => header.Contains("terminationa") && !CanHoldLinks(header);

    /// <summary>Whether a row is of something that is not there yet, or no longer.</summary>
    public static bool IsOutOfService(Row row) =>
        row[Status]?.ToLowerInvariant()
            is "planned"
                or "staged"
                or "inventory"
                or "decommissioning"
                or "decommissioned"
                or "retired";

    /// <summary>NetBox's ID is a number, and its links name devices by name. So a name wins over a number.</summary>
    public static string? IdOf(Row row)
    {
        var id = row["id"];
        return id is not null && !id.All(char.IsAsciiDigit) ? id : row[Name] ?? id;
    }

    /// <summary>Whether a table with this header can describe links.</summary>
    public static bool CanHoldLinks(string[] header) => header.Intersect(From).Any() && header.Intersect(To).Any();

    /// <summary>Whether a table with this header can describe devices.</summary>
    public static bool CanHoldDevices(string[] header) =>
        header.Intersect(IdOrName).Any() && header.Intersect(RoleOrType).Any();
}
