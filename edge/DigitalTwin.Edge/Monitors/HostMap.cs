using System.Net;

namespace DigitalTwin.Edge.Monitors;

/// <summary>Finds the component that a monitor's host stands for. Immutable.</summary>
/// <remarks>
/// The first of these decides: the entry's <c>hosts</c>, its <c>label</c>, and the names and addresses of the nodes of
/// its <c>model</c>. With none of the three, each host is taken to be named as its component.
/// </remarks>
internal sealed class HostMap
{
    private readonly ILookup<string, string> _listed;
    private readonly string? _label;

    // The ids of the model's components by each name and address. Null without a model.
    private readonly ILookup<string, string>? _modelled;

    public HostMap(Fields fields)
    {
        var pairs = fields.List("hosts", "a host", entry =>
            KeyValuePair.Create(entry.Required("host")?.Text ?? "", entry.Required("component")?.Text ?? "")
        );
        _listed = pairs.ToLookup(
            pair => Nfc.Of(pair.Key),
            pair => Nfc.Of(pair.Value),
            StringComparer.OrdinalIgnoreCase
        );
        _label = fields.Optional("label")?.Text;
        var nodes = ReadModel(fields.Optional("model"))?.Ict.Nodes;
        NodeIds = [.. nodes?.Select(node => node.Id) ?? []];
        _modelled = nodes
            ?.SelectMany(NamesOf, (node, name) => KeyValuePair.Create(name, node.Id))
            .Distinct()
            .ToLookup(pair => pair.Key, pair => pair.Value, StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>The components that <c>hosts</c> names.</summary>
    public IEnumerable<string> Listed => _listed.SelectMany(components => components).Distinct();

    /// <summary>The nodes of the model, if there is one.</summary>
    public IReadOnlyList<string> NodeIds { get; }

    /// <summary>Null if nothing fits the host, or if it could be either of two components.</summary>
    public string? Find(MonitoredHost host)
    {
        string[] given =
        [
            .. host.Aliases.Prepend(host.Name).Where(name => name.Length > 0).Select(name => Nfc.Of(name)),
        ];
        string[] names = [.. given, .. given.Select(HostPart)];
        if (OnlyMatch(_listed, names) is { } listed)
        {
            return listed;
        }

        if (_label is not null && host.Labels.GetValueOrDefault(_label) is { Length: > 0 } labelled)
        {
            return _modelled is null ? Nfc.Of(labelled) : OnlyMatch(_modelled, [Nfc.Of(labelled)]);
        }

        if (_modelled is not null)
        {
            return OnlyMatch(_modelled, [.. names, .. names.Select(WithoutDomain)]);
        }

        return _label is null && _listed.Count == 0 ? HostPart(Nfc.Of(host.Name)) : null;
    }

    private static TwinModel? ReadModel(Value? file)
    {
        if (file is null)
        {
            return null;
        }

        try
        {
            return ModelFile.Read(TextFile.Beside(file.Location, file.Text)).OrThrow();
        }
        catch (InputException refusal)
        {
            file.Error($"the model cannot be used. {refusal.Message}");
            return null;
        }
    }

    private static string[] NamesOf(IctNode node)
    {
        string?[] names =
        [
            node.Id,
            node.Place?.Name,
            node.Address,
            node.Address is null ? null : HostPart(node.Address),
        ];
        return [.. names.OfType<string>()];
    }

    // The first name that is known decides. If several components share it, as they may an address, it fits none.
    private static string? OnlyMatch(ILookup<string, string> componentsByName, string[] names) =>
        Array.Find(names, componentsByName.Contains) is { } name
        && componentsByName[name].Distinct().ToArray() is [var only]
            ? only
            : null;

    /// <summary>The host within "host:port" or a URL. Any other text is returned as it is.</summary>
    private static string HostPart(string name)
    {
        if (!name.Contains(':') || IPAddress.TryParse(name, out _) && !name.StartsWith('['))
        {
            return name;
        }

        var afterScheme = name.Split("://")[^1].Split('/')[0];
        return afterScheme.StartsWith('[') ? afterScheme[1..].Split(']')[0] : afterScheme.Split(':')[0];
    }

    private static string WithoutDomain(string name) => IPAddress.TryParse(name, out _) ? name : name.Split('.')[0];
}
