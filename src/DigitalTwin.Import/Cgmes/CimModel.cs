using DigitalTwin.Import.Xml;

namespace DigitalTwin.Import.Cgmes;

/// <summary>
/// The objects of all files of a CGMES model, joined by their mRIDs. It remembers which classes were asked for.
/// </summary>
internal sealed class CimModel
{
    private const int ShortKeyLength = 8;

    private readonly Dictionary<string, CimObject> _objects = [];
    private readonly HashSet<string> _usedClasses = [""];

    private ILookup<string, CimObject> ByClass => field ??= _objects.Values.ToLookup(item => item.Class);

    /// <summary>The classes that have objects and were never asked for, each with its count.</summary>
    public IEnumerable<string> UnusedClasses =>
        ByClass
            .Where(objects => !_usedClasses.Contains(objects.Key))
            .Select(objects => $"{objects.Key} ({objects.Count()})")
            .Order(StringComparer.Ordinal);

    /// <summary>
    /// Gives each object an id: its name if no other of them has that, and otherwise with a part of its mRID.
    /// </summary>
    public static Dictionary<CimObject, string> IdsOf(IReadOnlyCollection<CimObject> objects)
    {
        var counts = objects.CountBy(item => item.Name ?? "").ToDictionary();
        var unique = new UniqueIds();
        string Wanted(CimObject item) =>
            item.Name is { } name && counts[name] == 1 ? name : $"{item.Name ?? item.Class}~{ShortKey(item)}";
        return objects
            .OrderBy(item => item.Key, StringComparer.Ordinal)
            .ToDictionary(item => item, item => unique.Claim(Wanted(item)));
    }

    public static string ShortKey(CimObject item) => Draft.Tidy(item.Key[..Math.Min(ShortKeyLength, item.Key.Length)]);

    /// <summary>Adds one file. All must be added before any object is asked for.</summary>
    /// <exception cref="InputException">It is not RDF/XML, or holds differences.</exception>
    public void Add(Stream file, string source) => XmlInput.Read(file, source, "RDF", isSkipped: _ => false, Add);

    public CimObject[] All(params string[] classes)
    {
        MarkUsed(classes);
        return [.. classes.SelectMany(name => ByClass[name])];
    }

    /// <summary>Counts classes as used whose objects are reached through others.</summary>
    public void MarkUsed(params IEnumerable<string> classes) => _usedClasses.UnionWith(classes);

    private void Add(XmlItem item)
    {
        if (item.Name == "DifferenceModel")
        {
            throw Draft.Refusal(item.At, "This file holds the differences to another model. Export the full model.");
        }

        if (item.Name == "FullModel" || (item["ID"] ?? item["about"]) is not { } reference)
        {
            return;
        }

        // Other profiles may describe an object as one of its parent classes.
        var described = Find(reference);
        if (item["ID"] is not null || described.Class is "" or "Equipment" or "ConductingEquipment" or "Description")
        {
            described.Class = item.Name;
            described.At = item.At;
        }

        foreach (var property in item.Children)
        {
            AddProperty(described, property);
        }
    }

    private void AddProperty(CimObject described, XmlItem property)
    {
        var name = string.Intern(property.Name[(property.Name.LastIndexOf('.') + 1)..]);
        if (property["resource"] is not { } resource)
        {
            described.Values[name] = property.Text;
        }
        else if (char.IsLower(name.FirstOrDefault()))
        {
            // Attributes begin in lower case, and associations in upper case.
            described.Values[name] = resource[(resource.LastIndexOf('.') + 1)..];
        }
        else
        {
            var other = Find(resource);
            described.Links[name] = other;
            other.Referrers.Add(described);
        }
    }

    private CimObject Find(string reference)
    {
        var key = reference[(reference.LastIndexOf('#') + 1)..].Replace("urn:uuid:", "").TrimStart('_');
        if (!_objects.TryGetValue(key, out var found))
        {
            found = new CimObject(key);
            _objects[key] = found;
        }

        return found;
    }
}
