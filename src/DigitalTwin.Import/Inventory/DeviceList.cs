using System.Text.RegularExpressions;
using Columns = DigitalTwin.Import.Tables.InventoryColumns;

namespace DigitalTwin.Import.Tables;

/// <summary>What a name in a cable's row stands for.</summary>
internal enum DeviceSort
{
    Node,
    Panel,
    Dropped,
    Unknown,
}

/// <summary>A device that a row names, with its id in the model.</summary>
internal readonly record struct Device(string Id, DeviceSort Sort);

/// <summary>Adds the devices of an inventory as nodes, and finds the one that a cable means.</summary>
/// <remarks>
/// A name need only be unique within its site. One that is in service at several becomes NAME@SITE at each.
/// </remarks>
internal sealed partial class DeviceList
{
    private readonly Draft _draft;
    private readonly IReadOnlyDictionary<string, ComponentKind?> _kindsByRole;
    private readonly Dictionary<string, List<Entry>> _byName = new(StringComparer.OrdinalIgnoreCase);
    private readonly ILookup<string, string> _known;

    /// <param name="known">The ids of the nodes that the model has already.</param>
    public DeviceList(
        List<Row> rows,
        IReadOnlyDictionary<string, ComponentKind?> kindsByRole,
        IEnumerable<string> known,
        Draft draft
    )
    {
        _draft = draft;
        _kindsByRole = kindsByRole;
        _known = known.ToLookup(id => id, StringComparer.OrdinalIgnoreCase);
        var sitesByName = rows.Where(row => !Columns.IsOutOfService(row))
            .ToLookup(Columns.IdOf, row => row[Columns.Site]);
        var sharedNames = sitesByName
            .Where(sites => sites.Distinct().Count() > 1)
            .Select(sites => sites.Key)
            .ToHashSet();
        Devices = rows.ConvertAll(row => Add(row, sharedNames));
    }

    /// <summary>For each row.</summary>
    public List<Device> Devices { get; }

    /// <summary>The device of a name, at a site if the row gives one.</summary>
    /// <exception cref="InputException">The name is at several sites, and nothing says which is meant.</exception>
    public Device Find(string name, string? site, SourceLocation at)
    {
        if (!_byName.TryGetValue(name, out var entries))
        {
            return FindInModel(name, site) ?? FindWithoutAssetTag(name, site, at);
        }

        // Letter case is ignored only where that leaves no doubt.
        var candidates = Narrow(entries, entry => entry.Name == name);
        candidates = Narrow(candidates, entry => string.Equals(entry.Site, site, StringComparison.OrdinalIgnoreCase));
        candidates = Narrow(candidates, entry => entry.Device.Sort != DeviceSort.Dropped);
        if (candidates.DistinctBy(entry => entry.Device).Count() > 1)
        {
            var ids = string.Join(" or ", candidates.Select(entry => $"'{entry.Device.Id}'"));
            throw Draft.Refusal(at, $"'{name}' could be {ids}. Export the columns Site A and Site B too.");
        }

        return candidates[0].Device;
    }

    private static List<Entry> Narrow(List<Entry> entries, Predicate<Entry> fits) =>
        entries.Exists(fits) ? entries.FindAll(fits) : entries;

    private Device? FindInModel(string name, string? site)
    {
        string[] matches = [.. _known[$"{name}@{site}"].Concat(_known[name])];
        var id =
            matches.Length == 1 ? matches[0] : Array.Find(matches, match => match == name || match == $"{name}@{site}");
        return id is null ? null : new Device(id, DeviceSort.Node);
    }

    // NetBox shows a device that has an asset tag as "name (tag)".
    private Device FindWithoutAssetTag(string name, string? site, SourceLocation at)
    {
        var bare = AssetTag().Replace(name, "");
        return bare == name ? new Device(name, DeviceSort.Unknown) : Find(bare, site, at);
    }

    private Device Add(Row row, HashSet<string?> sharedNames)
    {
        var name = Columns.IdOf(row);
        var site = row[Columns.Site];
        var needsSite =
            name is not null && site is not null && (sharedNames.Contains(name) || _known.Contains($"{name}@{site}"));
        var id = needsSite ? $"{name}@{site}" : name;
        var device = new Device(id ?? "", AddNode(row, id));
        if (needsSite && device.Sort == DeviceSort.Node)
        {
            _draft.Note("Added the site to names that are in use at several", id);
        }

        _byName.TryAdd(name ?? "", []);
        _byName[name ?? ""].Add(new Entry(name, site, device));
        return device;
    }

    private DeviceSort AddNode(Row row, string? id)
    {
        var role = row[Columns.RoleOrType];
        if (id is not null && role is not null && !Columns.IsOutOfService(row))
        {
            if (DeviceRoles.IsPanel(role) && !_kindsByRole.ContainsKey(CsvTable.Simplify(role)))
            {
                _draft.Note("Followed cables through patch panels, which are no nodes", id);
                return DeviceSort.Panel;
            }

            if (ChooseKind(role, id) is { } kind)
            {
                _draft.AddNode(row, id, kind, NodeRows.PlaceOf(row));
                return DeviceSort.Node;
            }
        }

        _draft.Note($"Dropped devices {ReasonToDrop(row, id)}, with their links", id ?? $"line {row.At.Line}");
        return DeviceSort.Dropped;
    }

    private static string ReasonToDrop(Row row, string? id)
    {
        if (id is null || row[Columns.RoleOrType] is null)
        {
            return "without a name or role";
        }

        return Columns.IsOutOfService(row) ? "that are not in service" : "that carry no data";
    }

    /// <summary>The kind for a device's role, or null to drop the device. Any guess is noted.</summary>
    private ComponentKind? ChooseKind(string role, string id)
    {
        if (_kindsByRole.TryGetValue(CsvTable.Simplify(role), out var given))
        {
            return given;
        }

        var tookRole = $"Took the role '{role.ToLowerInvariant()}' as";
        if (!DeviceRoles.TryGuess(role, out var guess))
        {
            // A node that forwards nothing cannot make the network look more redundant than it is.
            _draft.Note($"{tookRole} controller, which forwards nothing (set it with --kind ROLE=KIND)", id);
            return ComponentKind.Controller;
        }

        if (guess is { } kind && !role.Equals(kind.Word(), StringComparison.OrdinalIgnoreCase))
        {
            _draft.Note($"{tookRole} {kind.Word()}", id);
        }

        return guess;
    }

    [GeneratedRegex(@"(?<=\S) \([^()]*\)$")]
    private static partial Regex AssetTag();

    private sealed record Entry(string? Name, string? Site, Device Device);
}
