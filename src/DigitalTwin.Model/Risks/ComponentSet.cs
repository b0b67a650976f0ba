namespace DigitalTwin.Model;

/// <summary>Some components of a model.</summary>
/// <param name="Members">The ids of those that are named.</param>
/// <param name="Kinds">The kinds of which every component belongs to it.</param>
public sealed record ComponentSet(IReadOnlyList<string> Members, IReadOnlyList<ComponentKind> Kinds)
{
    /// <summary>Those of some components that belong to it, in their order.</summary>
    public IEnumerable<Component> Among(IEnumerable<Component> components)
    {
        var named = Members.ToHashSet();
        return components.Where(component => named.Contains(component.Id) || Kinds.Contains(component.Kind));
    }
}
