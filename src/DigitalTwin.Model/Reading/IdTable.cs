using DigitalTwin.Model.Input;

namespace DigitalTwin.Model.Reading;

/// <summary>The ids that a model declares and uses. Uses are checked last, so sections may come in any order.</summary>
/// <remarks>
/// Each id has a category, such as "bus" or "load point", which is also its name in messages. All categories of
/// component share one namespace, and every other category has its own. The methods return the id's text, so that a
/// reader can record an id and store it in one step.
/// </remarks>
internal sealed class IdTable
{
    // Each suggestion compares against every id, so a file with thousands of bad ones would take minutes.
    private const int MostSuggestions = 200;

    private static readonly string[] ComponentCategories =
    [
        "node",
        "link",
        "branch",
        "generator",
        "load",
        "wind",
        "demand response",
        "supply",
        "section",
        "switch",
        "transformer",
        "load point",
        "unit",
        "storage",
        "risk group",
    ];

    private readonly Dictionary<QualifiedId, Declaration> _declarations = [];
    private readonly List<Reference> _references = [];

    /// <summary>Declares the required <c>id</c> of an entry. Gives empty text if it is missing.</summary>
    public string Declare(Fields fields, string category)
    {
        if (fields.Required("id") is not { } id)
        {
            return "";
        }

        var key = Qualify(id, category);
        if (id.Text.Length == 0 || id.Text.Any(char.IsControl))
        {
            id.Error("an id cannot be blank or hold a line break or tab. Give it a plain name.");
        }
        else if (!_declarations.TryAdd(key, new Declaration(category, id.Location)))
        {
            ReportDuplicate(id, _declarations[key]);
        }

        return id.Text;
    }

    /// <summary>Declares something that needs no entry of its own, unless it has been mentioned before.</summary>
    public string DeclareByMention(Value? value, string category)
    {
        if (value is null)
        {
            return "";
        }

        _declarations.TryAdd(Qualify(value, category), new Declaration(category, value.Location));
        return value.Text;
    }

    /// <summary>Records a required reference to an id of one of these categories. Empty text if missing.</summary>
    public string Use(Value? value, params string[] categories) => UseIfGiven(value, categories) ?? "";

    /// <summary>Records a required reference to a component of any category.</summary>
    public string UseComponent(Value? value) => Use(value, ComponentCategories);

    /// <summary>Records a list of references to components of any category.</summary>
    public IReadOnlyList<string> UseComponents(IReadOnlyList<Value> values) => UseAll(values, ComponentCategories);

    /// <summary>Records an optional reference. All the categories must lie in one namespace.</summary>
    public string? UseIfGiven(Value? value, params string[] categories)
    {
        if (value is not null)
        {
            _references.Add(new Reference(value, categories));
        }

        return value?.Text;
    }

    /// <summary>Records a list of references, and reports any id that is in it twice.</summary>
    public IReadOnlyList<string> UseAll(IReadOnlyList<Value> values, params string[] categories)
    {
        HashSet<string> seen = [];
        foreach (var value in values)
        {
            if (!seen.Add(value.Text))
            {
                value.Error($"duplicate entry '{value.Text}'. List it once.");
            }
        }

        return [.. values.Select(value => Use(value, categories))];
    }

    /// <summary>Reports each reference to an id that is undeclared, or is of the wrong category.</summary>
    public void CheckUses()
    {
        var unknownCount = 0;
        foreach (var (value, categories) in _references)
        {
            if (!_declarations.TryGetValue(Qualify(value, categories[0]), out var declaration))
            {
                var candidates = unknownCount < MostSuggestions ? DeclaredIds(categories) : [];
                var remedy = Spelling.Suggest(value.Text, candidates, "Declare it, or correct the id.");
                value.Error($"unknown {Describe(categories)} '{value.Text}'. {remedy}");
                unknownCount++;
            }
            else if (!categories.Contains(declaration.Category))
            {
                value.Error($"'{value.Text}' is a {declaration.Category}. Name a {Describe(categories)} here.");
            }
        }
    }

    private static QualifiedId Qualify(Value id, string category) =>
        new(Namespace: ComponentCategories.Contains(category) ? "component" : category, id.Text);

    private static void ReportDuplicate(Value id, Declaration first)
    {
        var isInSameFile = first.Location.File == id.Location.File;
        var place = isInSameFile ? $"line {first.Location.Line}" : first.Location.ToString();
        id.Diagnostics.Error(
            id.Location,
            $"Duplicate id '{id.Text}': the {first.Category} on {place} already has it. Rename one of them."
        );
    }

    /// <summary>Names what a reference may be to: "bus", or "generator, load or branch".</summary>
    private static string Describe(string[] categories)
    {
        if (categories == ComponentCategories)
        {
            return "component";
        }

        return categories.Length == 1 ? categories[0] : $"{string.Join(", ", categories[..^1])} or {categories[^1]}";
    }

    private IEnumerable<string> DeclaredIds(string[] categories) =>
        _declarations.Where(entry => categories.Contains(entry.Value.Category)).Select(entry => entry.Key.Id);

    private readonly record struct QualifiedId(string Namespace, string Id);

    private readonly record struct Declaration(string Category, SourceLocation Location);

    private readonly record struct Reference(Value Value, string[] Categories);
}
