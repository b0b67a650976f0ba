namespace DigitalTwin.Import.Xml;

/// <summary>
/// Turns an IEC 61850 SCL file (SCD, CID or IID) into an ICT network: a node for each IED, a switch for each
/// subnetwork, and a link for each access point that is connected to one.
/// </summary>
public sealed class SclImport
{
    private readonly Draft _draft = new() { CoveredLists = { "ict.nodes", "ict.links" } };
    private readonly List<XmlItem> _sections = [];
    private readonly UniqueIds _linkIds = new();

    private SclImport() { }

    /// <exception cref="InputException">Names the line that cannot be read.</exception>
    public static Draft Read(string path)
    {
        var import = new SclImport();
        using var file = XmlInput.Open(path);

        // Nearly all of such a file describes the data within each IED.
        XmlInput.Read(
            file,
            path,
            "SCL",
            name => name is "Server" or "DataTypeTemplates" or "Services" or "Private",
            import._sections.Add
        );
        return import.Build(new SourceLocation(path, 0));
    }

    private static string Required(XmlItem item, string attribute) =>
        item[attribute] is { } value
            ? Draft.Tidy(value)
            : throw Draft.Refusal(item.At, $"This <{item.Name}> has no {attribute}. Add one.");

    private static string? AddressOf(XmlItem accessPoint) =>
        accessPoint
            .All("Address")
            .SelectMany(address => address.All("P"))
            .FirstOrDefault(part => part["type"] is "IP" or "IPv6" && part.Text is not ("" or "0.0.0.0"))
            ?.Text;

    // Only a device that says that it routes or switches may pass on the messages of others.
    private static ComponentKind KindOf(XmlItem ied)
    {
        if (ied.All("AccessPoint").Any(point => point["router"] is "true" or "1"))
        {
            return ComponentKind.Gateway;
        }

        var clients = ied.All("AccessPoint").SelectMany(point => point.All("LN"));
        return clients.Any(node => node["lnClass"] is "IHMI" or "IARC")
            ? ComponentKind.Server
            : ComponentKind.Controller;
    }

    private IEnumerable<XmlItem> Sections(string name) => _sections.Where(section => section.Name == name);

    private Draft Build(SourceLocation file)
    {
        var ieds = Sections("IED").ToArray();
        if (ieds.Length == 0)
        {
            throw Draft.Refusal(file, "This file has no IED. Import the substation's SCD file, or an IED's CID file.");
        }

        var substation = Sections("Substation").ToArray() is [var only] ? only["name"] : null;
        var subnetworks = Sections("Communication").SelectMany(section => section.All("SubNetwork")).ToArray();
        var pointsByIed = subnetworks
            .SelectMany(subnetwork => subnetwork.All("ConnectedAP"))
            .ToLookup(point => Required(point, "iedName"));
        foreach (var ied in ieds)
        {
            AddIed(ied, [.. pointsByIed[Required(ied, "name")]], substation);
        }

        // Every substation has a station bus, so its name goes into the id.
        var prefix = substation ?? Sections("Header").FirstOrDefault()?["id"];
        HashSet<string> iedNames = [.. ieds.Select(ied => Required(ied, "name"))];
        foreach (var subnetwork in subnetworks)
        {
            AddSubnetwork(
                subnetwork,
                Draft.Tidy($"{prefix}-{Required(subnetwork, "name")}").TrimStart('-'),
                iedNames,
                substation
            );
        }

        _draft.Note("Did not use the data within each IED, its reports, GOOSE and sampled values, or the switchgear.");
        _draft.Note("For probes of the addresses, run gridtwin agent-config or gridtwin init on the model.");
        return _draft;
    }

    private void AddIed(XmlItem ied, XmlItem[] accessPoints, string? substation)
    {
        var id = Required(ied, "name");
        var addresses = accessPoints.Select(AddressOf).OfType<string>().Distinct().ToArray();
        if (accessPoints.Length == 0)
        {
            _draft.Note("These IEDs are on no subnetwork, and have no link", id);
        }

        if (addresses.Length > 1)
        {
            _draft.Note("Kept only the first address of IEDs that have several", id);
        }

        var kind = KindOf(ied);
        _draft.Kinds.Add(kind);
        var place = Draft.KeysOf(new Place { Name = ied["desc"], Substation = substation });
        _draft.Add(
            "ict.nodes",
            ied.At,
            [("id", id), ("kind", kind.Word()), ("address", addresses.FirstOrDefault()), .. place]
        );
    }

    private void AddSubnetwork(XmlItem subnetwork, string id, HashSet<string> iedNames, string? substation)
    {
        _draft.Note("Assumed one switch for each subnetwork, whatever its cabling and redundancy", id);
        _draft.Kinds.Add(ComponentKind.Switch);
        var place = Draft.KeysOf(new Place { Name = subnetwork["name"], Substation = substation });
        _draft.Add("ict.nodes", subnetwork.At, [("id", id), ("kind", "switch"), .. place]);
        foreach (var point in subnetwork.All("ConnectedAP"))
        {
            var ied = Required(point, "iedName");
            if (!iedNames.Contains(ied))
            {
                _draft.Note("Dropped access points of IEDs that the file does not describe", ied);
                continue;
            }

            _draft.Kinds.Add(ComponentKind.Link);
            _draft.Add(
                "ict.links",
                point.At,
                ("id", _linkIds.Claim($"{ied}-{Required(point, "apName")}")),
                ("from", ied),
                ("to", id)
            );
        }
    }
}
