using System.Globalization;

namespace DigitalTwin.Import.Cgmes;

/// <summary>An object of the Common Information Model, with the properties that all profiles give it.</summary>
/// <param name="key">Its mRID, in one spelling for all files.</param>
internal sealed class CimObject(string key)
{
    public string Key => key;

    /// <summary>Such as "ACLineSegment". It is empty for an object that is referred to and never described.</summary>
    public string Class { get; set; } = "";

    public SourceLocation At { get; set; }

    /// <summary>
    /// By the name after the dot: "x" for ACLineSegment.x. A member of an enumeration is its last word.
    /// </summary>
    public Dictionary<string, string> Values { get; } = [];

    /// <summary>The objects that it refers to, by the name after the dot.</summary>
    public Dictionary<string, CimObject> Links { get; } = [];

    /// <summary>The objects that refer to it, in the order of the files.</summary>
    public List<CimObject> Referrers { get; } = [];

    public string? Name => Values.GetValueOrDefault("name") is { Length: > 0 } name ? Draft.Tidy(name) : null;

    /// <summary>The object that one of its properties refers to, if any.</summary>
    public CimObject? this[string link] => Links.GetValueOrDefault(link);

    /// <summary>The objects whose property of this name refers to it.</summary>
    public IEnumerable<CimObject> ReferredToAs(string link) => Referrers.Where(other => other[link] == this).Distinct();

    /// <summary>Whether a flag is given, and has this value.</summary>
    public bool Is(string flag, bool value) =>
        string.Equals(Values.GetValueOrDefault(flag), $"{value}", StringComparison.OrdinalIgnoreCase);

    /// <summary>Null if it is not given.</summary>
    /// <exception cref="InputException">It is not a number.</exception>
    public double? Number(string property)
    {
        if (!Values.TryGetValue(property, out var text))
        {
            return null;
        }

        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw Fault($"has '{text}' as its {property}, which is not a number. Correct it.");
    }

    /// <exception cref="InputException">It is not given.</exception>
    public double Required(string property) => Number(property) ?? throw Fault($"lacks its {property}. Fill it in.");

    /// <summary>A refusal that begins with this object's class and name.</summary>
    public InputException Fault(string predicate) => Draft.Refusal(At, $"The {Class} '{Name ?? key}' {predicate}");
}
