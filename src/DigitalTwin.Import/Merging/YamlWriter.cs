using System.Text;
using YamlDotNet.Core.Tokens;

namespace DigitalTwin.Import;

/// <summary>
/// Writes a model as YAML, with one entry on each line. The comments of the file that it was read from stay with their
/// entries. A writer is used once.
/// </summary>
/// <param name="path">The model file. Only values that came from there can have comments.</param>
/// <param name="originalText">What that file held.</param>
internal sealed class YamlWriter(string path, string originalText)
{
    /// <summary>An entry that is longer than this gets a line for each of its keys.</summary>
    private const int LongestLine = 200;

    /// <summary>
    /// The keys with which a model begins, in this order. The others keep their order, but for imports.
    /// </summary>
    private static readonly string[] OpeningKeys =
    [
        "version",
        "extends",
        "name",
        "site",
        "timeZone",
        "remove",
        "defaults",
    ];

    private readonly YamlComments _comments = new(originalText);
    private readonly StringBuilder _text = new();

    public string Write(MapNode root)
    {
        var sorted = root with { Entries = [.. root.Entries.OrderBy(RankAtTopLevel)] };
        WriteMap(sorted, firstPrefix: "", indent: "");
        foreach (var comment in _comments.Remaining)
        {
            WriteCommentLine(indent: "", comment);
        }

        return _text.ToString();
    }

    private static int RankAtTopLevel(MapEntry entry)
    {
        var index = Array.IndexOf(OpeningKeys, entry.Key.Text);
        var rankOfOthers = entry.Key.Text == "imports" ? int.MaxValue : OpeningKeys.Length;
        return index >= 0 ? index : rankOfOthers;
    }

    private static IEnumerable<Node> Children(Node node) =>
        node switch
        {
            ListNode list => list.Items,
            MapNode map => map.Entries.SelectMany(entry => new[] { entry.Key, entry.Value }),
            _ => [],
        };

    private static IEnumerable<Node> Descendants(Node node) => Children(node).SelectMany(SelfAndDescendants);

    private static IEnumerable<Node> SelfAndDescendants(Node node) => Descendants(node).Prepend(node);

    /// <summary>Writes a mapping with each key on a line of its own.</summary>
    /// <param name="map">The mapping.</param>
    /// <param name="firstPrefix">What stands before the first key. In a list, this holds the item's dash.</param>
    /// <param name="indent">What stands before every other key.</param>
    private void WriteMap(MapNode map, string firstPrefix, string indent)
    {
        var prefix = firstPrefix;
        foreach (var entry in EntriesToWrite(map))
        {
            WriteEntry(entry, prefix, indent);
            prefix = indent;
        }
    }

    /// <summary>A value stays on its key's line unless there are mappings within it.</summary>
    private void WriteEntry(MapEntry entry, string prefix, string indent)
    {
        var (key, value) = entry;
        if (!Descendants(value).Any(node => node is MapNode))
        {
            WriteLine(prefix, $"{OnOneLine(key)}: {OnOneLine(value)}", SelfAndDescendants(value).Prepend(key));
            return;
        }

        WriteLine(prefix, $"{OnOneLine(key)}:", [key]);
        var innerIndent = indent + "  ";
        if (value is MapNode map)
        {
            WriteMap(map, innerIndent, innerIndent);
        }
        else
        {
            WriteItems(value.AsItems(), innerIndent);
        }
    }

    private void WriteItems(IReadOnlyList<Node> items, string indent)
    {
        var dash = indent + "- ";
        foreach (var item in items)
        {
            var text = OnOneLine(item);
            if (text.Length > LongestLine && item is MapNode map)
            {
                WriteMap(map, dash, indent + "  ");
            }
            else
            {
                WriteLine(dash, text, SelfAndDescendants(item));
            }
        }
    }

    /// <summary>Writes one line, with the comments of the original lines that its nodes came from.</summary>
    private void WriteLine(string prefix, string content, IEnumerable<Node> nodes)
    {
        List<Comment> comments = [];
        foreach (var scalar in nodes.OfType<ScalarNode>().Where(IsFromModelFile))
        {
            comments.AddRange(_comments.Take(scalar.Location.Line));
        }

        var indentWithoutDash = prefix.Replace("- ", "");
        foreach (var comment in comments.Where(comment => !comment.IsInline))
        {
            WriteCommentLine(indentWithoutDash, comment);
        }

        _text.Append(prefix).Append(content);
        foreach (var comment in comments.Where(comment => comment.IsInline))
        {
            _text.Append("  # ").Append(comment.Value);
        }

        _text.Append('\n');
    }

    private void WriteCommentLine(string indent, Comment comment) =>
        _text.Append(indent).Append("# ").Append(comment.Value).Append('\n');

    /// <summary>A value in YAML's flow style, with brackets and braces.</summary>
    private string OnOneLine(Node node)
    {
        switch (node)
        {
            case ScalarNode scalar:
                return YamlText.Scalar(scalar.Text);
            case ListNode list:
                return "[" + string.Join(", ", list.Items.Select(OnOneLine)) + "]";
            case MapNode map:
                var pairs = EntriesToWrite(map).Select(entry => $"{OnOneLine(entry.Key)}: {OnOneLine(entry.Value)}");
                return "{" + string.Join(", ", pairs) + "}";
            default:
                return "null";
        }
    }

    /// <summary>
    /// Leaves out the keys that an import has removed. A key that was empty in the file itself is kept, because it may
    /// be there to undo a value of the model that this one extends.
    /// </summary>
    private IEnumerable<MapEntry> EntriesToWrite(MapNode map) =>
        map.Entries.Where(entry => entry.Value is not EmptyNode || IsFromModelFile(entry.Value));

    private bool IsFromModelFile(Node node) => node.Location.File == path;
}
