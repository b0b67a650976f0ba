namespace DigitalTwin.Import;

/// <summary>An entry of a model, by the path of its list and its id.</summary>
internal readonly record struct EntryName(string List, string Id)
{
    public override string ToString() => $"{List}: {Id}";
}

/// <summary>
/// Keeps the model's <c>imports</c> section, which says what each source has brought. So pruning removes only that, and
/// never what was written by hand or came from elsewhere.
/// </summary>
/// <remarks>
/// Exports change their names, so an earlier import counts as the same source if it is of the same kind, and has the
/// same files or shares an entry. A model without any import of that kind may be older than this section. There, every
/// entry of the importer's lists that no other import claims is taken to be its own.
/// </remarks>
internal sealed class ImportLedger
{
    private const string Section = "imports";

    private readonly MapNode _root;
    private readonly string _kind;
    private readonly string _id;
    private readonly EntryName[] _brought;
    private readonly Node[] _sameSource;

    // What the same source brought before into lists that this file says nothing of, as devices say nothing of cables.
    private readonly EntryName[] _ofOtherLists;

    public ImportLedger(MapNode root, Draft draft, string kind, IEnumerable<string> files)
    {
        _root = root;
        _kind = kind;
        var names = files.Select(file => Path.GetFileName(Path.TrimEndingDirectorySeparator(file)));
        _id = Draft.Tidy($"{kind} {string.Join(", ", names)}");
        _brought =
        [
            .. draft.Entries.SelectMany(list =>
                list.Value.Select(entry => new EntryName(list.Key, entry.TextOf("id") ?? ""))
            ),
        ];
        HashSet<EntryName> brought = [.. _brought];
        HashSet<string> lists = [.. draft.Entries.Keys, .. draft.CoveredLists];

        var records = root.ItemsAt(Section);
        var ofKind = records.Where(record => record.TextOf("kind") == kind).ToArray();
        _sameSource = Array.FindAll(ofKind, record =>
            record.TextOf("id") == _id || EntriesOf(record).Any(brought.Contains)
        );
        HashSet<EntryName> before = [.. _sameSource.SelectMany(EntriesOf)];
        HashSet<EntryName> ofOthers = [.. records.Except(_sameSource).SelectMany(EntriesOf)];
        _ofOtherLists = [.. before.Where(entry => !lists.Contains(entry.List))];

        var present = lists.SelectMany(list => root.IdsAt(list).Select(id => new EntryName(list, id))).ToArray();
        var isImportedAgain =
            ofKind.Length == 0 && present.Any(entry => brought.Contains(entry) && !ofOthers.Contains(entry));
        bool IsOwn(EntryName entry) => !ofOthers.Contains(entry) && (isImportedAgain || before.Contains(entry));
        Missing = Array.FindAll(present, entry => IsOwn(entry) && !brought.Contains(entry));
    }

    /// <summary>The entries that came from this source, and that it no longer has.</summary>
    public EntryName[] Missing { get; }

    /// <summary>The model with this import on record, and if it is pruned, without what is missing.</summary>
    public MapNode Apply(bool prune)
    {
        var root = prune ? Pruned() : _root;
        EntryName[] own = [.. _brought, .. _ofOtherLists, .. prune ? [] : Missing];
        var record = Draft.Map(at: default, ("id", _id), ("kind", _kind), ("entries", Write(own)));
        var withoutOld = root.WithoutItems(Section, _sameSource.Contains);
        return withoutOld.MergedAt(Section, new ListNode(default, [record]));
    }

    // The name of a list, with a colon at its end, is followed by the ids in it.
    private static IEnumerable<string> Write(EntryName[] entries) =>
        entries
            .Distinct()
            .GroupBy(entry => entry.List, entry => entry.Id)
            .SelectMany(list => list.Prepend($"{list.Key}:"));

    private static IEnumerable<EntryName> EntriesOf(Node record)
    {
        var list = "";
        foreach (var item in (record.Child("entries")?.AsItems() ?? []).OfType<ScalarNode>())
        {
            if (item.Text.EndsWith(':'))
            {
                list = item.Text[..^1];
            }
            else
            {
                yield return new EntryName(list, item.Text);
            }
        }
    }

    private MapNode Pruned()
    {
        var root = _root;
        foreach (var list in Missing.GroupBy(entry => entry.List, entry => entry.Id))
        {
            HashSet<string?> ids = [.. list];
            root = root.WithoutItems(list.Key, item => ids.Contains(item.TextOf("id")));
        }

        HashSet<string?> nodes = [.. Missing.Where(entry => entry.List == "ict.nodes").Select(entry => entry.Id)];
        HashSet<string?> elements = [.. Missing.Where(entry => entry.List != "grid.buses").Select(entry => entry.Id)];
        return root.WithoutItems("ict.links", link =>
                nodes.Contains(link.TextOf("from")) || nodes.Contains(link.TextOf("to"))
            )
            .WithoutItems("couplings", coupling => elements.Contains(coupling.TextOf("element")));
    }
}
