using DigitalTwin.Model.Reading;

namespace DigitalTwin.Import;

/// <summary>Finds and replaces the parts of a model's YAML by paths such as "grid.buses".</summary>
internal static class ModelPaths
{
    /// <summary>The items of the list at a path. There are none if it is absent.</summary>
    public static IReadOnlyList<Node> ItemsAt(this MapNode root, string path)
    {
        Node? node = root;
        foreach (var key in path.Split('.'))
        {
            node = node?.Child(key);
        }

        return node is ListNode list ? list.Items : [];
    }

    public static IEnumerable<string> IdsAt(this MapNode root, string path) =>
        root.ItemsAt(path).Select(item => item.TextOf("id")).OfType<string>();

    public static IEnumerable<string> Ids(this Node node) =>
        node is ListNode list ? list.Items.Select(item => item.TextOf("id")).OfType<string>() : [];

    /// <summary>Wraps a value in a mapping for each key of its path, and lays that over the model.</summary>
    public static MapNode MergedAt(this MapNode root, string path, Node value)
    {
        var layer = value;
        foreach (var key in path.Split('.').Reverse())
        {
            layer = Draft.Map(root.Location, (key, layer));
        }

        return (MapNode)ModelLayers.Merge(root, layer);
    }

    /// <summary>The model without some items of the list at a path.</summary>
    public static MapNode WithoutItems(this MapNode root, string path, Func<Node, bool> isRemoved)
    {
        var items = root.ItemsAt(path);
        Node[] kept = [.. items.Where(item => !isRemoved(item))];
        if (kept.Length == items.Count)
        {
            return root;
        }

        // Lists are merged by id, so the old one must be emptied first.
        var emptied = root.MergedAt(path, new ListNode(root.Location, []));
        return emptied.MergedAt(path, new ListNode(root.Location, kept));
    }
}
