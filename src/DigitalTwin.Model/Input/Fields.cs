namespace DigitalTwin.Model.Input;

/// <summary>The keys and values of one YAML mapping, while it is being read.</summary>
/// <remarks>
/// There is no separate schema: the keys that the reader asks for are the valid ones, and when it has finished, any
/// other is reported as unknown. A fault never throws. It is added to <see cref="Diagnostics"/>, and the reader gets
/// null or an empty list, so that it can go on to find the next. Keys match in any letter case.
/// </remarks>
internal sealed class Fields
{
    private readonly MapNode _map;
    private readonly List<string> _askedKeys = [];
    private readonly List<string> _missingKeys = [];
    private bool _acceptsAnyKey;

    private Fields(MapNode map, string subject, DiagnosticBag diagnostics)
    {
        _map = map;
        Subject = map["id"] is ScalarNode id ? $"{subject} '{id.Text}'" : subject;
        Diagnostics = diagnostics;
    }

    /// <summary>What the mapping describes, for messages: "link 'c1'".</summary>
    public string Subject { get; }

    public DiagnosticBag Diagnostics { get; }

    public SourceLocation Location => _map.Location;

    /// <summary>Reads a mapping with the given function, and then reports its unknown and missing keys.</summary>
    public static T Read<T>(MapNode map, string subject, DiagnosticBag diagnostics, Func<Fields, T> read)
    {
        var fields = new Fields(map, subject, diagnostics);
        var result = read(fields);
        fields.ReportUnknownKeys();
        fields.ReportMissingKeys();
        return result;
    }

    /// <summary>Reads a whole file, which may state its format's version.</summary>
    /// <exception cref="InputException">The file has errors. The exception lists every fault.</exception>
    public static T ReadFile<T>(string path, string subject, int newestFormat, Func<Fields, T> read)
        where T : class
    {
        T? ReadKnownFormat(Fields fields) => fields.HasFormatUpTo(newestFormat) ? read(fields) : null;

        var diagnostics = new DiagnosticBag();
        var text = TextFile.Read(path, new SourceLocation(path, 0), diagnostics);
        var root = text is null ? null : YamlTree.Parse(text, path, diagnostics);
        var result = root is null ? null : Read(root, subject, diagnostics, ReadKnownFormat);
        if (result is null || diagnostics.HasErrors)
        {
            throw new InputException(diagnostics.InFileOrder());
        }

        return result;
    }

    /// <summary>Checks the <c>version</c>. If that is too new, it is reported and no other key is judged.</summary>
    public bool HasFormatUpTo(int newest)
    {
        var version = Optional("version");
        if (version?.AsInteger(least: 1) > newest)
        {
            version.Error($"format {version.Text} is newer than this release reads ({newest}). Upgrade Grid Twin.");
            AcceptAnyKey();
        }

        return !_acceptsAnyKey;
    }

    /// <summary>Whether the key has a value. This does not count as asking for the key.</summary>
    public bool Has(string key) => _map[key] is not (null or EmptyNode);

    /// <summary>The key's single value, or null if it is absent or not a single value.</summary>
    public Value? Optional(string key) => Single(key, required: false);

    /// <summary>A key that is true or false, or <paramref name="otherwise"/> if it is absent.</summary>
    public bool Flag(string key, bool otherwise) => Optional(key)?.AsFlag(otherwise) ?? otherwise;

    /// <summary>Like <see cref="Optional"/>, but an absent key is reported.</summary>
    public Value? Required(string key) => Single(key, required: true);

    /// <summary>The single value of a key that is required only in some cases.</summary>
    public Value? Single(string key, bool required)
    {
        var node = AskFor(key, required);
        return node is null ? null : AsValue(key, node);
    }

    /// <summary>A list of single values. One value alone counts as a list of one.</summary>
    public IReadOnlyList<Value> Values(string key, bool required = false) => AsValues(key, Items(key, required));

    /// <summary>A list of lists of single values. On both levels, one value alone counts as a list of one.</summary>
    public IReadOnlyList<IReadOnlyList<Value>> ValueLists(string key) =>
        [.. Items(key, required: false).Select(item => AsValues(key, item.AsItems()))];

    /// <summary>Reads the mapping under a key. Null if it is absent or not a mapping.</summary>
    public T? Section<T>(string key, Func<Fields, T> read)
        where T : class
    {
        var node = AskFor(key, required: false);
        var map = node is null ? null : AsMap(key, node);
        return map is null ? null : Read(map, $"'{key}'", Diagnostics, read);
    }

    /// <summary>Reads each mapping in the list under a key. <paramref name="subject"/> names one in messages.</summary>
    public IReadOnlyList<T> List<T>(string key, string subject, Func<Fields, T> read, bool required = false)
    {
        List<T> entries = [];
        foreach (var item in Items(key, required))
        {
            if (AsMap(key, item) is { } map)
            {
                entries.Add(Read(map, subject, Diagnostics, read));
            }
        }

        return [.. entries];
    }

    /// <summary>
    /// Reads a list in which each entry is a single value or a mapping. One alone counts as a list of one.
    /// </summary>
    public IReadOnlyList<T> MixedList<T>(
        string key,
        string subject,
        Func<Value, T> readValue,
        Func<Fields, T> readMap,
        bool required = false
    )
    {
        List<T> entries = [];
        foreach (var item in Items(key, required))
        {
            if (item is MapNode map)
            {
                entries.Add(Read(map, subject, Diagnostics, readMap));
            }
            else if (AsValue(key, item) is { } value)
            {
                entries.Add(readValue(value));
            }
        }

        return entries;
    }

    /// <summary>Reports an error on the line of a key's value, or of the mapping if the key is absent.</summary>
    public void Error(string key, string message) => Diagnostics.Error(_map[key]?.Location ?? Location, message);

    /// <summary>Stops keys from being reported as unknown, for a mapping whose kind is itself unknown.</summary>
    public void AcceptAnyKey() => _acceptsAnyKey = true;

    private static string Describe(Node node) =>
        node switch
        {
            ScalarNode scalar => $"'{scalar.Text}'",
            ListNode => "a list",
            MapNode => "keys and values",
            _ => "an empty entry",
        };

    /// <summary>Records that the key is a valid one, and gives its value if it has one.</summary>
    private Node? AskFor(string key, bool required)
    {
        _askedKeys.Add(key);
        if (Has(key))
        {
            return _map[key];
        }

        if (required)
        {
            _missingKeys.Add(key);
        }

        return null;
    }

    private IReadOnlyList<Node> Items(string key, bool required)
    {
        var node = AskFor(key, required);
        if (required && node is ListNode { Items.Count: 0 })
        {
            Error(key, $"'{key}' of {Subject} is empty. List at least one.");
        }

        return node?.AsItems() ?? [];
    }

    private Value[] AsValues(string key, IEnumerable<Node> nodes) =>
        [.. nodes.Select(node => AsValue(key, node)).OfType<Value>()];

    private Value? AsValue(string key, Node node)
    {
        if (node is ScalarNode scalar)
        {
            return new Value(scalar.Text.Trim(), scalar.Location, $"'{key}' of {Subject}", Diagnostics);
        }

        Diagnostics.Error(
            node.Location,
            $"'{key}' of {Subject} needs a single value here, not {Describe(node)}. Check the brackets and commas."
        );
        return null;
    }

    private MapNode? AsMap(string key, Node node)
    {
        if (node is MapNode map)
        {
            return map;
        }

        Diagnostics.Error(
            node.Location,
            $"'{key}' needs keys and values here, not {Describe(node)}. Write it as {{key: value, ...}}."
        );
        return null;
    }

    private void ReportUnknownKeys()
    {
        if (_acceptsAnyKey)
        {
            return;
        }

        foreach (var entry in _map.Entries)
        {
            if (!_askedKeys.Contains(entry.Key.Text, StringComparer.OrdinalIgnoreCase))
            {
                ReportUnknownKey(entry);
            }
        }
    }

    private void ReportUnknownKey(MapEntry entry)
    {
        // Of equally close keys, one that the mapping lacks is more likely to be meant.
        var absentKeysFirst = _askedKeys.OrderBy(Has);
        var meantKey = Spelling.Closest(entry.Key.Text, absentKeysFirst);
        if (meantKey is not null)
        {
            // A misspelt required key is one mistake, not two.
            _missingKeys.Remove(meantKey);
        }

        var remedy = RemedyForUnknownKey(entry, meantKey);
        Diagnostics.Error(entry.Key.Location, $"Unknown key '{entry.Key.Text}' in {Subject}. {remedy}");
    }

    private string RemedyForUnknownKey(MapEntry entry, string? meantKey)
    {
        // YAML reads {mttr: 1,5h} as "mttr: 1" and a key "5h" without a value.
        if (entry.Value is EmptyNode && entry.Key.Text is [>= '0' and <= '9', ..])
        {
            return "If it is the end of a number, write a decimal point, not a comma.";
        }

        return meantKey is null
            ? $"The keys are {string.Join(", ", _askedKeys.Distinct())}."
            : $"Did you mean '{meantKey}'?";
    }

    private void ReportMissingKeys()
    {
        foreach (var key in _missingKeys)
        {
            Diagnostics.Error(Location, $"'{key}' is missing from {Subject}. Add it.");
        }
    }
}
