namespace DigitalTwin.Import.OpenDss;

/// <summary>An object of an OpenDSS circuit, such as Line.650632, with its properties as last set.</summary>
/// <param name="className">In lower case.</param>
/// <param name="name">In lower case, because OpenDSS ignores case.</param>
internal sealed class DssElement(string className, string name, SourceLocation at)
{
    // A property may be given by its place, or by any beginning of its name. So their order matters, as far as the last
    // that is read here.
    private static readonly Dictionary<string, string[]> PropertiesByClass = new Dictionary<string, string>
    {
        ["vsource"] = "bus1 basekv pu angle",
        ["line"] =
            "bus1 bus2 linecode length phases r1 x1 r0 x0 c1 c0 rmatrix xmatrix cmatrix switch rg xg rho "
            + "geometry units",
        ["linecode"] = "nphases r1 x1 r0 x0 c1 c0 units",
        ["transformer"] = "phases windings wdg bus conn kv kva tap %r rneut xneut buses",
        ["autotrans"] = "phases windings wdg bus conn kv kva tap %r rdcohms core buses",
        ["reactor"] = "bus1 bus2",
        ["capacitor"] = "bus1 bus2",
        ["load"] = "phases bus1 kv kw pf model yearly daily duty growth conn kvar",
        ["generator"] = "phases bus1 kv kw pf kvar model",
        ["pvsystem"] = "phases bus1 kv irradiance pmpp",
        ["storage"] = "phases bus1 kv",
        ["fuse"] = "monitoredobj monitoredterm switchedobj switchedterm",
        ["recloser"] = "monitoredobj monitoredterm switchedobj switchedterm",
        ["relay"] = "monitoredobj monitoredterm switchedobj switchedterm",
        ["swtcontrol"] = "switchedobj switchedterm action",
        ["loadshape"] = "npts interval mult",
    }.ToDictionary(entry => entry.Key, entry => entry.Value.Split(' '));

    // In the order in which they were last set.
    private readonly OrderedDictionary<string, DssWord> _properties = [];
    private readonly SortedDictionary<int, string> _busesOfWindings = [];
    private int _winding = 1;

    public string Class => className;

    public string Name => name;

    public SourceLocation At => at;

    /// <summary>Its id in the model.</summary>
    public string Id => Draft.Tidy($"{className}-{name}");

    /// <summary>Whether a command has opened one of its terminals.</summary>
    public bool IsOpen { get; set; }

    public bool IsEnabled => this["enabled"]?.IsYes ?? true;

    /// <summary>The distinct buses of a transformer, that of its first winding first.</summary>
    public string[] WindingBuses => [.. _busesOfWindings.Values.Distinct()];

    public DssWord? this[string property] => _properties.GetValueOrDefault(property);

    /// <summary>A bus's name without the phases that follow it, as in 650.1.2.3.</summary>
    public static string BusName(string text) => Draft.Tidy(text.Split('.')[0].ToLowerInvariant());

    public string? Bus(string property) =>
        this[property] is { } bus && BusName(bus.Value).Length > 0 ? BusName(bus.Value) : null;

    public double? Number(string property) => this[property]?.Number();

    /// <summary>Which of some properties was set last, or null if none was.</summary>
    public string? LastOf(params string[] properties) => _properties.Keys.LastOrDefault(properties.Contains);

    /// <summary>Sets the properties that one command gives.</summary>
    /// <param name="findLike">Gives the element of this class with a name, whose properties are copied.</param>
    public void Set(IEnumerable<DssWord> words, Func<DssWord, DssElement> findLike)
    {
        var order = PropertiesByClass.GetValueOrDefault(className, []);
        var place = -1;
        foreach (var word in words)
        {
            place = word.Name is null ? place + 1 : PlaceOf(word.Name, order);
            var property = order.ElementAtOrDefault(place) ?? word.Name ?? "";
            place = place < 0 ? order.Length : place;
            if (property == "like")
            {
                CopyFrom(findLike(word));
            }
            else
            {
                Set(word with { Name = property });
            }
        }
    }

    private static int PlaceOf(string property, string[] order)
    {
        var exact = Array.IndexOf(order, property);
        var isOwnProperty = property is "kva" or "r" or "x" or "c" or "";
        return exact >= 0 || isOwnProperty
            ? exact
            : Array.FindIndex(order, known => known.StartsWith(property, StringComparison.Ordinal));
    }

    private void CopyFrom(DssElement other)
    {
        foreach (
            var word in other
                ._properties.Values.Where(word => word.Name is not ("enabled" or "wdg" or "bus" or "buses"))
                .ToArray()
        )
        {
            Set(word);
        }
    }

    private void Set(DssWord word)
    {
        _properties.Remove(word.Name!);
        _properties.Add(word.Name!, word);
        switch (word.Name)
        {
            case "wdg":
                _winding = int.CreateSaturating(word.Number());
                break;
            case "bus":
                _busesOfWindings[_winding] = BusName(word.Value);
                break;
            case "buses":
                foreach (var (index, bus) in word.Items.Index())
                {
                    _busesOfWindings[index + 1] = BusName(bus);
                }

                break;
        }
    }
}
