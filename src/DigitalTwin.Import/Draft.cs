using System.Globalization;

namespace DigitalTwin.Import;

/// <summary>What an import adds to a model, and what it had to assume or drop.</summary>
/// <remarks>
/// The additions are YAML nodes that remember their line in the imported file. So when <see cref="ModelDocument"/>
/// checks the merged model, it reports a fault where the user can mend it.
/// </remarks>
public sealed class Draft
{
    /// <summary>As the value of a key, this removes the key from an entry that the model already has.</summary>
    internal const string RemoveKey = "";

    /// <summary>As the value of a key, this leaves the key as the model has it, which may be absent.</summary>
    internal const string? KeepKey = null;

    private const int MostSubjectsNamed = 5;

    // A millionth of a degree is about ten centimetres.
    private const int DecimalsOfCoordinates = 6;

    private readonly OrderedDictionary<string, List<string>> _subjectsByNote = [];

    /// <summary>The kinds of component that need failure data.</summary>
    public HashSet<ComponentKind> Kinds { get; } = [];

    /// <summary>Sentences for the user on what has been imported.</summary>
    public List<string> Summary { get; } = [];

    /// <summary>Sentences for the user on what has been assumed or dropped.</summary>
    public IEnumerable<string> Notes => _subjectsByNote.Select(note => DescribeNote(note.Key, note.Value));

    /// <summary>The entries to add, by the path of their list, such as "grid.buses".</summary>
    internal OrderedDictionary<string, List<MapNode>> Entries { get; } = [];

    /// <summary>
    /// The lists of which the file is a whole account, also where it has no entry for one. The others in
    /// <see cref="Entries"/> are so too.
    /// </summary>
    internal HashSet<string> CoveredLists { get; } = [];

    /// <summary>Entries that the importer had to assume. Each is added only if the model lacks its id.</summary>
    internal List<(string List, MapNode Entry)> Assumptions { get; } = [];

    /// <summary>The single values to set, by their path, such as "grid.baseMva".</summary>
    internal Dictionary<string, ScalarNode> Settings { get; } = [];

    /// <summary>Writes a number for a model file, with ten digits, which hides the noise of rounding.</summary>
    public static string Number(double value, string unit = "") =>
        value.ToString("G10", CultureInfo.InvariantCulture).Replace("E", "e") + unit;

    /// <summary>The exception that ends an import because of a fault in the imported file.</summary>
    public static InputException Refusal(SourceLocation at, string message) => new(at, message);

    /// <summary>Adds an entry to one of the model's lists.</summary>
    /// <param name="list">The path of the list, such as "grid.buses".</param>
    /// <param name="at">Where the imported file gives the entry.</param>
    /// <param name="fields">Its keys, as for <see cref="Map"/>.</param>
    public void Add(string list, SourceLocation at, params (string Key, object? Value)[] fields)
    {
        Entries.TryAdd(list, []);
        Entries[list].Add(Map(at, fields));
    }

    /// <summary>
    /// Records an assumption about a sort of thing, and names all its subjects however many they are.
    /// </summary>
    public void NoteAll(string words, IEnumerable<string> subjects)
    {
        var list = string.Join(", ", subjects);
        if (list.Length > 0)
        {
            Note($"{words}: {list}.");
        }
    }

    /// <summary>The nodes whose row has a cell for an address, and leaves it empty.</summary>
    internal HashSet<string> NodesWithBlankAddress { get; } = [];

    /// <summary>Records an assumption. Notes with the same words are listed once, with all their subjects.</summary>
    public void Note(string words, string? subject = null)
    {
        _subjectsByNote.TryAdd(words, []);
        if (subject is not null)
        {
            _subjectsByNote[words].Add(subject);
        }
    }

    /// <summary>
    /// The keys of a place, for <see cref="Map"/>. What it does not know is left as the model has it.
    /// </summary>
    internal static (string Key, object? Value)[] KeysOf(Place? place)
    {
        static string? Text(string? text) => string.IsNullOrWhiteSpace(text) ? KeepKey : Tidy(text);
        static string? Coordinate(double? value, double? other) =>
            value is { } known && double.IsFinite(known + other ?? double.NaN)
                ? Number(Math.Round(known, DecimalsOfCoordinates) + 0.0)
                : KeepKey;

        return
        [
            ("name", Text(place?.Name)),
            ("substation", Text(place?.Substation)),
            ("area", Text(place?.Area)),
            ("latitude", Coordinate(place?.Latitude, place?.Longitude)),
            ("longitude", Coordinate(place?.Longitude, place?.Latitude)),
            ("x", Coordinate(place?.X, place?.Y)),
            ("y", Coordinate(place?.Y, place?.X)),
        ];
    }

    /// <summary>A name on one line, with single spaces and in NFC, so that it can be an id.</summary>
    internal static string Tidy(string name)
    {
        var spaced = string.Concat(name.Select(letter => char.IsControl(letter) ? ' ' : letter));
        return Nfc.Of(
            string.Join(' ', spaced.Split(' ', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
        );
    }

    /// <summary>Records what a table holds that was not read.</summary>
    internal void NoteUnused(TableFile file)
    {
        foreach (var sentence in file.Unused)
        {
            Note(sentence);
        }
    }

    /// <summary>Builds a YAML mapping.</summary>
    /// <param name="at">Where the imported file gives it.</param>
    /// <param name="fields">
    /// Each value is text, some texts, a node, <see cref="KeepKey"/> or <see cref="RemoveKey"/>.
    /// </param>
    internal static MapNode Map(SourceLocation at, params (string Key, object? Value)[] fields)
    {
        List<MapEntry> entries = [];
        foreach (var (key, value) in fields)
        {
            if (value is not null)
            {
                entries.Add(new MapEntry(new ScalarNode(at, key), ToNode(at, value)));
            }
        }

        return new MapNode(at, entries);
    }

    private static Node ToNode(SourceLocation at, object value) =>
        value switch
        {
            Node node => node,
            RemoveKey => new EmptyNode(at),
            IEnumerable<string> texts => new ListNode(at, [.. texts.Select(text => new ScalarNode(at, text))]),
            _ => new ScalarNode(at, (string)value),
        };

    private static string DescribeNote(string words, List<string> subjects)
    {
        if (subjects.Count == 0)
        {
            return words;
        }

        var named = string.Join(", ", subjects.Take(MostSubjectsNamed));
        var unnamedCount = subjects.Count - MostSubjectsNamed;
        return unnamedCount > 0 ? $"{words}: {named} and {unnamedCount} more." : $"{words}: {named}.";
    }
}
