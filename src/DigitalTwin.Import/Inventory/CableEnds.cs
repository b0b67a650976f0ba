using System.Text.RegularExpressions;
using Columns = DigitalTwin.Import.Tables.InventoryColumns;

namespace DigitalTwin.Import.Tables;

/// <summary>Where a cable ends: at a node, or at one side of a <i>joint</i>, through which it leads on.</summary>
/// <param name="Owner">The node's id, the panel's, or the circuit's.</param>
/// <param name="Joint">The number of a panel's pair of ports, or empty for a circuit. Null at a node.</param>
/// <param name="IsFront">Whether it is a panel's front port, or a circuit's end A.</param>
internal readonly record struct CableEnd(string Owner, string? Joint = null, bool IsFront = false)
{
    public bool IsAtNode => Joint is null;

    public bool IsAtPanel => Joint is { Length: > 0 };

    /// <summary>The other side of its joint.</summary>
    public CableEnd Across => this with { IsFront = !IsFront };
}

/// <summary>Reads the ends of one side of a cable. A breakout cable has several.</summary>
internal sealed partial class CableEnds(DeviceList devices)
{
    /// <summary>None if the row names nothing there, or only what was dropped.</summary>
    /// <param name="side">"a" or "b".</param>
    /// <exception cref="InputException">
    /// A port of a panel cannot be paired, or a name could mean two devices.
    /// </exception>
    public CableEnd[] Read(Row row, string side)
    {
        var site = row[$"site{side}", $"side{side}site"];
        string? Port() => row[$"termination{side}", $"side{side}name", $"port{side}"];
        if (row[side == "a" ? Columns.From : Columns.To] is not { } name)
        {
            var circuit = CircuitEnd().Match(Port() ?? "");
            return circuit.Success
                ? [new CableEnd(circuit.Groups["id"].Value, Joint: "", IsFront: circuit.Groups["a"].Success)]
                : [];
        }

        // A comma parts several devices, unless it is a part of one's name.
        var isList = name.Contains(',') && devices.Find(name, site, row.At).Sort == DeviceSort.Unknown;
        var names = isList ? Split(name) : [name];
        var sites = isList ? Split(site ?? "") : [];
        List<CableEnd> ends = [];
        foreach (var (index, one) in names.Index())
        {
            var device = devices.Find(one, sites.Length == names.Length ? sites[index] : site, row.At);
            if (device.Sort == DeviceSort.Node)
            {
                ends.Add(new CableEnd(device.Id));
            }
            else if (device.Sort != DeviceSort.Dropped)
            {
                var ports = Split(Port() ?? "");
                var ownPorts = isList && ports.Length == names.Length ? [ports[index]] : ports;
                ends.AddRange(ownPorts.DefaultIfEmpty("").Select(port => AtPort(device, port, row, side)));
            }
        }

        return [.. ends.Distinct()];
    }

    /// <summary>
    /// Whether a cable's type, or the type or name of a port, shows that it is no part of the network.
    /// </summary>
    public static bool IsForPowerOrConsole(Row row)
    {
        string?[] cells = [row["type"], .. PortCells(row, "a"), .. PortCells(row, "b")];
        return cells.Any(cell => cell is not null && PowerOrConsole().IsMatch(cell));
    }

    private static string?[] PortCells(Row row, string side) =>
        [row[$"termination{side}", $"side{side}name", $"port{side}"], row[$"side{side}type", $"termination{side}type"]];

    [GeneratedRegex(@"^(dcim\.)?(power|console|(psu|con|outlet)[ -]?[0-9]*$)", RegexOptions.IgnoreCase)]
    private static partial Regex PowerOrConsole();

    private static string[] Split(string list) =>
        list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    // A panel is no node, so a later import of cables alone knows it only by its front and rear ports.
    private static CableEnd AtPort(Device device, string port, Row row, string side)
    {
        var face = Face().Match($"{row[$"side{side}type", $"termination{side}type"]} {port}");
        var numbers = string.Join(
            '/',
            Digits().Matches(port).Select(number => number.Value.TrimStart('0').PadLeft(1, '0'))
        );
        if (face.Success && numbers.Length > 0)
        {
            return new CableEnd(device.Id, numbers, IsFront: face.Groups["front"].Success);
        }

        if (device.Sort == DeviceSort.Unknown)
        {
            return new CableEnd(device.Id);
        }

        throw Draft.Refusal(
            row.At,
            $"The port '{port}' of the patch panel '{device.Id}' cannot be paired. Name its ports as in Front 1 and "
                + "Rear 1, in the columns Termination A and Termination B, or list its cables from device to device."
        );
    }

    [GeneratedRegex(@"^(?<id>.+): (Termination|Side) ((?<a>A)|Z)$", RegexOptions.IgnoreCase)]
    private static partial Regex CircuitEnd();

    [GeneratedRegex(@"(?<front>front|\bfp?(?=[ -]?[0-9]))|rear|back|\brp?(?=[ -]?[0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex Face();

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
