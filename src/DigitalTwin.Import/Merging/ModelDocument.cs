using DigitalTwin.Model.Reading;

namespace DigitalTwin.Import;

/// <summary>An ICT link that a model has already.</summary>
public sealed record KnownLink(string Id, string From, string To);

/// <summary>A model file to which imports are added. Nothing is written until <see cref="Save"/>.</summary>
/// <remarks>
/// A draft is merged in the way that a variant is merged over the model it extends. So an entry whose id the model
/// already has keeps the keys that the import does not give.
/// </remarks>
public sealed class ModelDocument
{
    private const int MostErrorsShown = 50;

    private readonly string _path;
    private readonly string _originalText;
    private readonly DiagnosticBag _diagnostics = new();

    // Changes to single components are collected and merged together, since each merge copies their list.
    private readonly Draft _amendments = new();
    private ILookup<string, ComponentEntry>? _componentsById;
    private readonly MapNode _original;
    private MapNode _root;
    private string[] _pruned = [];

    /// <summary>Reads the model at a path, or begins one if the file is absent or empty.</summary>
    /// <param name="path">The model file.</param>
    /// <param name="nameIfNew">The <c>name</c> of a model that is begun here.</param>
    /// <exception cref="InputException">The file is there, but is not YAML.</exception>
    public ModelDocument(string path, string nameIfNew)
    {
        _path = path;
        _originalText = File.Exists(path) ? TextFile.ReadOrThrow(path) : "";
        var root = IsNew
            ? Draft.Map(WholeFile, ("version", $"{ModelFile.FormatVersion}"), ("name", nameIfNew))
            : ModelLayers.Parse(_originalText, path, _diagnostics);
        if (root is null || _diagnostics.HasErrors)
        {
            throw new InputException(_diagnostics.InFileOrder());
        }

        _root = root;
        _original = root;
    }

    /// <summary>The ids of the ICT nodes, with those of any model that this one extends.</summary>
    public IEnumerable<string> NodeIds => WithBaseModels().IdsAt("ict.nodes");

    /// <summary>The ICT links, with those of any model that this one extends.</summary>
    public IEnumerable<KnownLink> Links =>
        from link in WithBaseModels().ItemsAt("ict.links")
        select new KnownLink(link.TextOf("id") ?? "", link.TextOf("from") ?? "", link.TextOf("to") ?? "");

    private bool IsNew => string.IsNullOrWhiteSpace(_originalText);

    private SourceLocation WholeFile => new(_path, Line: 0);

    /// <summary>Whether this model, or one that it extends, has <c>defaults</c> for a kind of component.</summary>
    public bool HasDefaults(string kind) => WithBaseModels()["defaults"]?.Child(kind) is MapNode;

    /// <summary>Merges a draft into the model, and begins the draft's summary with a count for each list.</summary>
    public void Add(Draft draft)
    {
        foreach (var (path, value) in draft.Settings)
        {
            MergeAt(path, value);
        }

        foreach (var (path, entry) in draft.Assumptions)
        {
            if (!WithBaseModels().IdsAt(path).Contains(entry.TextOf("id")))
            {
                MergeAt(path, new ListNode(entry.Location, [entry]));
            }
        }

        NoteKeptAddresses(draft);
        List<string> counts = [];
        foreach (var (path, entries) in draft.Entries)
        {
            var list = new ListNode(entries[0].Location, entries);
            var updated = _root.IdsAt(path).Intersect(list.Ids()).Count();
            var added = entries.Count - updated;
            counts.Add(updated > 0 ? $"{path}: {added} added, {updated} there already." : $"{path}: {added} added.");
            MergeAt(path, list);
        }

        draft.Summary.InsertRange(0, counts);
    }

    /// <summary>
    /// Notes in the model which entries a draft has brought, and finds those that the same source brought before and no
    /// longer has. Call it before <see cref="Add"/>.
    /// </summary>
    /// <param name="kind">The importer's name.</param>
    /// <param name="files">The files that it has read.</param>
    /// <param name="prune">Whether to remove those entries, with the links and couplings that need them.</param>
    /// <returns>Those entries, as "grid.loads: d7".</returns>
    public IReadOnlyList<string> Reconcile(Draft draft, string kind, IEnumerable<string> files, bool prune)
    {
        var ledger = new ImportLedger(_root, draft, kind, files);
        _root = ledger.Apply(prune);
        string[] missing = [.. ledger.Missing.Select(entry => entry.ToString())];
        _pruned = prune ? missing : [];
        return missing;
    }

    /// <summary>Checks the model without writing it, and lists each entry that would be added or changed.</summary>
    /// <exception cref="InputException">As for <see cref="Save"/>.</exception>
    public IEnumerable<string> Preview()
    {
        Add(_amendments);
        ThrowIfInvalid();
        return ModelDifferences.Between(_original, _root);
    }

    /// <summary>Writes the model, but only if it is valid. A file that it replaces is kept beside it.</summary>
    /// <returns>The path of that backup, or null if there was no model before.</returns>
    /// <exception cref="InputException">Lists the errors, each at its line in the file that it came from.</exception>
    public string? Save()
    {
        Add(_amendments);
        ThrowIfInvalid();

        // The new text is moved into place whole, so that an interruption cannot leave half a model.
        var temporaryPath = $"{_path}.new";
        var backupPath = IsNew ? null : $"{_path}.bak";
        File.WriteAllText(temporaryPath, new YamlWriter(_path, _originalText).Write(_root));
        if (backupPath is not null)
        {
            File.Copy(_path, backupPath, overwrite: true);
        }

        File.Move(temporaryPath, _path, overwrite: true);
        return backupPath;
    }

    /// <summary>Merges keys into the <c>defaults</c> of a kind of component.</summary>
    internal void SetDefaults(string kind, MapNode keys) => MergeAt($"defaults.{kind}", keys);

    /// <summary>Merges keys into a component, in whichever list it is. Its id may be in any letter case.</summary>
    /// <exception cref="InputException">The model has no such component.</exception>
    internal void Amend(string id, MapNode keys)
    {
        _componentsById ??= ListComponents().ToLookup(entry => entry.Id, StringComparer.OrdinalIgnoreCase);
        var matches = _componentsById[id];
        var component = matches.FirstOrDefault(entry => entry.Id == id) ?? matches.FirstOrDefault();
        if (component is null)
        {
            var knownIds = _componentsById.Select(group => group.Key);
            var remedy = Spelling.Suggest(id, knownIds, "Correct the id, or remove the row.");
            throw Draft.Refusal(keys.Location, $"The model has no component '{id}'. {remedy}");
        }

        var changes = keys.Entries.Select(entry => (entry.Key.Text, (object?)entry.Value));
        _amendments.Add(component.ListPath, keys.Location, [("id", component.Id), .. changes]);
    }

    /// <summary>The model merged with all that it extends. A fault in those is left for saving to report.</summary>
    private MapNode WithBaseModels() => ModelLayers.Resolve(_root, new DiagnosticBag()) ?? _root;

    /// <summary>The entries of the lists within sections, such as "grid.loads". Buses are not components.</summary>
    private IEnumerable<ComponentEntry> ListComponents()
    {
        foreach (var (sectionKey, sectionValue) in WithBaseModels().Entries)
        {
            if (sectionValue is not MapNode section)
            {
                continue;
            }

            foreach (var (listKey, list) in section.Entries.Where(entry => entry.Key.Text != "buses"))
            {
                foreach (var id in list.Ids())
                {
                    yield return new ComponentEntry(id, ListPath: $"{sectionKey.Text}.{listKey.Text}");
                }
            }
        }
    }

    // An address may have been typed into the model, so an empty cell does not remove it.
    private void NoteKeptAddresses(Draft draft)
    {
        var addressed = _root.ItemsAt("ict.nodes").Where(node => node.TextOf("address") is not null);
        foreach (var id in addressed.Select(node => node.TextOf("id")!).Where(draft.NodesWithBlankAddress.Contains))
        {
            draft.Note("Kept the model's address where the file has none (remove it there if it is outdated)", id);
        }
    }

    private void MergeAt(string path, Node value) => _root = _root.MergedAt(path, value);

    private InputException BlamePruning(InputException refusal) =>
        new(
            $"{refusal.Message}\nNothing was written. "
                + $"--prune would remove {string.Join(", ", _pruned.Take(MostErrorsShown))}. "
                + "If the errors name those, first take them out of the model's other sections, and "
                + "export the cables again.",
            refusal
        );

    private void ThrowIfInvalid()
    {
        if (ModelLayers.Resolve(_root, _diagnostics) is { } merged)
        {
            ModelReader.Read(merged, _diagnostics);
        }

        if (_diagnostics.HasErrors)
        {
            var errors = _diagnostics.InFileOrder().Where(diagnostic => diagnostic.Severity == Severity.Error);
            var refusal = new InputException(errors.Take(MostErrorsShown));
            throw _pruned.Length > 0 ? BlamePruning(refusal) : refusal;
        }
    }

    /// <summary>A component's id as the model spells it, and the path of the list that holds it.</summary>
    private sealed record ComponentEntry(string Id, string ListPath);
}
