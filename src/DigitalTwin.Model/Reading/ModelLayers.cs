using DigitalTwin.Model.Input;

namespace DigitalTwin.Model.Reading;

/// <summary>
/// Applies <c>extends</c> and <c>remove</c>, by which a variant states only how it differs from another model.
/// </summary>
/// <remarks>
/// The layers are merged as YAML trees, before any is read as a model. Each value keeps the file and line that it came
/// from, so a fault is reported in the layer that holds it.
/// </remarks>
internal static class ModelLayers
{
    /// <summary>A longer line of models that extend each other is taken to be a cycle.</summary>
    private const int MostLayers = 16;

    /// <summary>Parses a model's text, and merges it with all it extends. Null after reporting a fault.</summary>
    /// <param name="depth">How many models that extend this one are being resolved.</param>
    public static MapNode? Resolve(string text, string path, DiagnosticBag diagnostics, int depth = 0) =>
        Resolve(Parse(text, path, diagnostics), diagnostics, depth);

    /// <summary>Parses one model's text, with its ids in NFC. Null after reporting a fault.</summary>
    public static MapNode? Parse(string text, string path, DiagnosticBag diagnostics)
    {
        var layer = YamlTree.Parse(text, path, diagnostics);
        return layer is null || Nfc.Of(text) == text ? layer : IdSpelling.Normalise(layer, diagnostics);
    }

    /// <summary>Merges a parsed model with all that it extends. Null after reporting a fault.</summary>
    /// <param name="depth">How many models that extend this one are being resolved.</param>
    public static MapNode? Resolve(MapNode? layer, DiagnosticBag diagnostics, int depth = 0)
    {
        if (layer?["extends"] is not ScalarNode extends)
        {
            return layer;
        }

        if (depth == MostLayers)
        {
            diagnostics.Error(extends.Location, "These models extend each other in a cycle. Remove one 'extends'.");
            return null;
        }

        var basePath = TextFile.Beside(extends.Location, extends.Text);
        var baseText = TextFile.Read(basePath, extends.Location, diagnostics);
        var baseModel = baseText is null ? null : Resolve(baseText, basePath, diagnostics, depth + 1);
        if (baseModel is null)
        {
            return null;
        }

        var removals = layer["remove"]?.AsItems().OfType<ScalarNode>().ToArray() ?? [];
        CheckRemovals(removals, baseModel, basePath, diagnostics);
        var remainder = Without(baseModel, [.. removals.Select(id => id.Text)]);
        return (MapNode)Merge(remainder, layer);
    }

    /// <summary>
    /// Lays one value over another. Mappings are merged by key, and lists by id if every upper item has one. Any
    /// other upper value replaces the lower one whole.
    /// </summary>
    public static Node Merge(Node? lower, Node upper)
    {
        if (lower is MapNode lowerMap && upper is MapNode upperMap)
        {
            return MergeByKey(lowerMap, upperMap);
        }

        if (lower is ListNode lowerList && upper is ListNode upperList && AllHaveIds(upperList))
        {
            return MergeById(lowerList, upperList);
        }

        return upper;
    }

    private static bool AllHaveIds(ListNode list) =>
        list.Items.Count > 0 && list.Items.All(item => item.TextOf("id") is not null);

    private static MapNode MergeByKey(MapNode lower, MapNode upper)
    {
        List<MapEntry> entries = [];
        foreach (var entry in lower.Entries)
        {
            var change = upper[entry.Key.Text];
            entries.Add(change is null ? entry : new MapEntry(entry.Key, Merge(entry.Value, change)));
        }

        entries.AddRange(upper.Entries.Where(entry => lower[entry.Key.Text] is null));
        return new MapNode(upper.Location, entries);
    }

    private static ListNode MergeById(ListNode lower, ListNode upper)
    {
        var items = lower.Items.ToList();
        Dictionary<string, int> unmergedIndices = [];
        foreach (var (index, item) in items.Index())
        {
            unmergedIndices.TryAdd(item.TextOf("id") ?? "", index);
        }

        foreach (var item in upper.Items)
        {
            // Each lower item is merged only once. A second upper item with its id is appended, so that the reader
            // reports it as a duplicate.
            if (unmergedIndices.Remove(item.TextOf("id")!, out var index))
            {
                items[index] = Merge(items[index], item);
            }
            else
            {
                items.Add(item);
            }
        }

        return new ListNode(upper.Location, items);
    }

    private static void CheckRemovals(
        ScalarNode[] removals,
        MapNode baseModel,
        string basePath,
        DiagnosticBag diagnostics
    )
    {
        var known = IdsIn(baseModel).ToHashSet();
        foreach (var id in removals.Where(id => !known.Contains(id.Text)))
        {
            var remedy = Spelling.Suggest(id.Text, known, "Check the id.");
            diagnostics.Error(id.Location, $"'{id.Text}' cannot be removed: it is not in {basePath}. {remedy}");
        }
    }

    /// <summary>The ids of the entries of every section's lists. Lists within such entries are not searched.</summary>
    private static IEnumerable<string> IdsIn(Node node) =>
        node switch
        {
            MapNode map => map.Entries.SelectMany(entry => IdsIn(entry.Value)),
            ListNode list => list.Items.Select(item => item.TextOf("id")).OfType<string>(),
            _ => [],
        };

    /// <summary>Drops the entries that have these ids, and the couplings of such elements.</summary>
    private static Node Without(Node node, HashSet<string> ids)
    {
        // A coupling has no id of its own, and goes by that of its element.
        bool IsRemoved(Node item) => ids.Contains(item.TextOf("id") ?? item.TextOf("element") ?? "");

        if (node is MapNode map)
        {
            var entries = map.Entries.Select(entry => new MapEntry(entry.Key, Without(entry.Value, ids)));
            return new MapNode(map.Location, [.. entries]);
        }

        if (node is ListNode list)
        {
            return new ListNode(list.Location, [.. list.Items.Where(item => !IsRemoved(item))]);
        }

        return node;
    }
}
