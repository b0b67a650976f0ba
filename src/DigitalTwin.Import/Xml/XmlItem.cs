namespace DigitalTwin.Import.Xml;

/// <summary>An XML element. Names are without their namespaces, which differ between versions of a format.</summary>
internal sealed record XmlItem(string Name, KeyValuePair<string, string>[] Attributes, SourceLocation At)
{
    public List<XmlItem> Children { get; } = [];

    /// <summary>The text directly within it, trimmed.</summary>
    public string Text { get; set; } = "";

    /// <summary>An attribute's value, or null if it is absent or empty.</summary>
    public string? this[string attribute] =>
        Array.Find(Attributes, pair => pair.Key == attribute).Value is { Length: > 0 } value ? value : null;

    public IEnumerable<XmlItem> All(string name) => Children.Where(child => child.Name == name);

    /// <summary>Everything within it, at any depth.</summary>
    public IEnumerable<XmlItem> Descendants() => Children.SelectMany(child => child.Descendants().Prepend(child));
}
