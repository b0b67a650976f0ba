namespace DigitalTwin.Live;

/// <summary>Where components stand, and whom they serve, in the words of the model.</summary>
public static class PlaceWords
{
    private const int MostPlacesNamed = 3;
    private const string BusNoun = "bus ";

    /// <summary>
    /// Such as "at Northfield" or "between buses 4 and 9". Empty if the model does not say where it is.
    /// </summary>
    public static string Of(Component component, CompiledModel model) =>
        component switch
        {
            IctNode node => At(NameOf(node.Place, fallback: null)),
            IctLink link => Between(Node(link.From, model), Node(link.To, model)),
            Branch branch => Between(Bus(branch.From, model), Bus(branch.To, model)),
            Section section => Between(Bus(section.From, model), Bus(section.To, model)),
            PowerSwitch { From: { } from, To: { } to } => Between(Bus(from, model), Bus(to, model)),
            PowerSwitch { Section: { } section } => $"on {section}",
            LoadPoint { Transformer: { } transformer } => Of(transformer, model),
            _ => BusOf(component) is { } bus ? At(Bus(bus, model)) : "",
        };

    /// <summary>The same for the component with an id. Empty also if the model has no such component.</summary>
    public static string Of(string id, CompiledModel model)
    {
        var index = model.IndexOf(id);
        return index < 0 ? "" : Of(model.Components[index], model);
    }

    /// <summary>A component's id and its place, such as "g12 at bus 69".</summary>
    public static string WithPlace(string id, CompiledModel model) => $"{id} {Of(id, model)}".TrimEnd();

    /// <summary>The places of some loads, each once.</summary>
    public static IEnumerable<string> OfLoads(IEnumerable<string> loads, CompiledModel model) =>
        loads.Select(id => model.Components[model.Require(id)] is Load load ? Bus(load.Bus, model) : id).Distinct();

    /// <summary>The first few of those, such as "Northfield and Eastgate" or "buses 4, 9 and others".</summary>
    /// <param name="loads">Their ids, with those that matter most first. The list may have been cut short.</param>
    public static string ListLoads(IEnumerable<string> loads, CompiledModel model)
    {
        string[] places = [.. OfLoads(loads, model).Take(MostPlacesNamed + 1)];
        return places.Length > MostPlacesNamed
            ? Words.List([.. WithOneNoun(places[..(MostPlacesNamed - 1)]), "others"])
            : Words.List(WithOneNoun(places));
    }

    /// <summary>The customers of some loads. Zero on a transmission grid, whose model counts none.</summary>
    public static int CustomersOf(IEnumerable<string> loads, CompiledModel model) =>
        loads.Select(id => model.Components[model.Require(id)]).OfType<LoadPoint>().Sum(load => load.Customers);

    private static string? BusOf(Component component) =>
        component switch
        {
            Generator generator => generator.Bus,
            Load load => load.Bus,
            Supply supply => supply.Bus,
            Transformer transformer => transformer.Bus,
            LoadPoint load => load.Bus,
            LocalUnit unit => unit.Bus,
            Storage storage => storage.Bus,
            _ => null,
        };

    private static string At(string? place) => place is null ? "" : $"at {place}";

    private static string Between(string from, string to) =>
        from == to ? At(from) : $"between {Words.List(WithOneNoun([from, to]))}";

    // "bus 4" and "bus 9" become "buses 4" and "9".
    private static string[] WithOneNoun(string[] places)
    {
        if (places.Length < 2 || !places.All(place => place.StartsWith(BusNoun, StringComparison.Ordinal)))
        {
            return places;
        }

        var ids = Array.ConvertAll(places, place => place[BusNoun.Length..]);
        return [$"buses {ids[0]}", .. ids[1..]];
    }

    private static string Node(string id, CompiledModel model)
    {
        var node = (IctNode)model.Components[model.Require(id)];
        return node.Place?.Substation ?? id;
    }

    private static string Bus(string id, CompiledModel model)
    {
        var places = model.Source.Distribution?.Places;
        var place = places?.GetValueOrDefault(id) ?? model.Source.Grid.Places.GetValueOrDefault(id);
        var bus = id.StartsWith("bus", StringComparison.OrdinalIgnoreCase) ? id : BusNoun + id;
        return NameOf(place, bus)!;
    }

    private static string? NameOf(Place? place, string? fallback) =>
        place?.Substation ?? place?.Name ?? fallback ?? place?.Area;
}
