namespace DigitalTwin.Import;

/// <summary>Says in words how one model's YAML differs from another's, entry by entry.</summary>
internal static class ModelDifferences
{
    /// <summary>A line for each entry that is added, changed or removed.</summary>
    public static IEnumerable<string> Between(MapNode before, MapNode after) =>
        after
            .Entries.Where(entry => entry.Key.Text != "imports")
            .SelectMany(entry => Compare(entry.Key.Text, before[entry.Key.Text], entry.Value));

    private static IEnumerable<string> Compare(string path, Node? before, Node after)
    {
        if (after is MapNode map)
        {
            return map.Entries.SelectMany(entry =>
                Compare($"{path}.{entry.Key.Text}", before?.Child(entry.Key.Text), entry.Value)
            );
        }

        if (after is ListNode list && list.Items.All(item => NameOf(item) is not null))
        {
            return CompareLists(path, before is ListNode old ? old.Items : [], list.Items);
        }

        return Text(before) == Text(after) ? [] : [$"set {path}: {Text(before)} -> {Text(after)}"];
    }

    private static IEnumerable<string> CompareLists(string path, IReadOnlyList<Node> before, IReadOnlyList<Node> after)
    {
        var oldByName = before.ToLookup(NameOf);
        foreach (var item in after.OfType<MapNode>())
        {
            var olds = oldByName[NameOf(item)].ToArray();
            if (olds.Length == 0)
            {
                yield return $"add {path}: {NameOf(item)}";
            }
            else if (olds.All(old => ChangedKeys(old, item).Any()))
            {
                yield return $"change {path}: {NameOf(item)} ({string.Join(", ", ChangedKeys(olds[0], item))})";
            }
        }

        foreach (var name in before.Select(NameOf).Except(after.Select(NameOf)))
        {
            yield return $"remove {path}: {name}";
        }
    }

    private static IEnumerable<string> ChangedKeys(Node before, MapNode after) =>
        from entry in after.Entries
        let old = Text(before.Child(entry.Key.Text))
        where old != Text(entry.Value)
        select entry.Value is ListNode ? entry.Key.Text : $"{entry.Key.Text} {old} -> {Text(entry.Value)}";

    // A coupling has no id, and goes by its element.
    private static string? NameOf(Node item) => item.TextOf("id") ?? item.TextOf("element");

    private static string Text(Node? node) =>
        node switch
        {
            ScalarNode scalar => scalar.Text,
            ListNode list => YamlText.List(list.Items.Select(Text)),
            MapNode map => string.Join(", ", map.Entries.Select(entry => $"{entry.Key.Text}: {Text(entry.Value)}")),
            _ => "none",
        };
}
