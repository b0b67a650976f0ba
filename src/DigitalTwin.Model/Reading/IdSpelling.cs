using DigitalTwin.Model.Input;

namespace DigitalTwin.Model.Reading;

/// <summary>Brings the ids in a model's YAML, and all references to them, to <see cref="Nfc"/>.</summary>
internal static class IdSpelling
{
    // These name things outside the model, such as files and topics, which must be matched byte for byte.
    private static readonly string[] KeysOfOutsideNames = ["file", "extends", "site", "address"];
    private static readonly string[] SectionsOfOutsideNames = ["sparkplug", "notifications"];

    /// <summary>
    /// The same model. Two ids that would become one stay as they are, so that the model still opens.
    /// </summary>
    public static MapNode Normalise(MapNode root, DiagnosticBag diagnostics)
    {
        var ids = IdsIn(root).DistinctBy(id => id.Text);
        var lookAlikes = ids.GroupBy(id => Nfc.Of(id.Text)).Where(spellings => spellings.Count() > 1).ToArray();
        foreach (var spellings in lookAlikes)
        {
            diagnostics.Warn(
                spellings.Last().Location,
                $"Two ids look like '{spellings.Key}', but their accents are stored differently. Reports reach only "
                    + "one of them. Remove or rename the other."
            );
        }

        HashSet<string> kept = [.. lookAlikes.Select(spellings => spellings.Key)];
        return (MapNode)Rewrite(root, kept, isOutside: false);
    }

    private static IEnumerable<ScalarNode> IdsIn(Node node) =>
        node switch
        {
            MapNode map => map.Entries.SelectMany(entry => IdsIn(entry.Value)),
            ListNode list => list.Items.Select(item => item.Child("id")).OfType<ScalarNode>(),
            _ => [],
        };

    private static Node Rewrite(Node node, HashSet<string> kept, bool isOutside)
    {
        MapEntry RewriteEntry(MapEntry entry)
        {
            var key = entry.Key.Text.ToLowerInvariant();
            var namesOutside = KeysOfOutsideNames.Contains(key) || SectionsOfOutsideNames.Contains(key);
            var staysOutside = isOutside && key != "component";
            return entry with { Value = Rewrite(entry.Value, kept, namesOutside || staysOutside) };
        }

        switch (node)
        {
            case MapNode map:
                return map with { Entries = [.. map.Entries.Select(RewriteEntry)] };
            case ListNode list:
                return list with { Items = [.. list.Items.Select(item => Rewrite(item, kept, isOutside))] };
            case ScalarNode scalar when !isOutside:
                var composed = Nfc.Of(scalar.Text);
                return kept.Contains(composed) ? scalar : scalar with { Text = composed };
            default:
                return node;
        }
    }
}
