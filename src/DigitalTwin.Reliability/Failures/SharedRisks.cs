namespace DigitalTwin.Reliability;

/// <summary>Which components each risk group takes down with it. Immutable.</summary>
/// <remarks>
/// Every component, a group too, has a state of its <i>own</i>, which changes independently of all others. The state
/// that it <i>shows</i> is down while any group above it is, and otherwise its own. Consequences follow from what is
/// shown.
/// </remarks>
internal sealed class SharedRisks
{
    private readonly Dictionary<int, int[]> _membersByGroup;
    private readonly ILookup<int, int> _groupsByMember;

    /// <param name="indices">The index of each component, by its id.</param>
    public SharedRisks(IReadOnlyList<RiskGroup> groups, Dictionary<string, int> indices)
    {
        var direct = groups.ToDictionary(
            group => indices[group.Id],
            group => group.Members.Select(id => indices[id]).ToArray()
        );
        Groups = [.. direct.Keys];
        _membersByGroup = Groups.ToDictionary(group => group, group => AllBelow(group, direct));
        var memberships =
            from grouping in _membersByGroup
            from member in grouping.Value
            select (Member: member, Group: grouping.Key);
        _groupsByMember = memberships.ToLookup(membership => membership.Member, membership => membership.Group);
    }

    /// <summary>The groups, by their index among the components. They follow each other there.</summary>
    public int[] Groups { get; }

    public bool Exist => Groups.Length > 0;

    public bool IsGroup(int variable) => Exist && variable >= Groups[0] && variable <= Groups[^1];

    /// <summary>All that a group takes down, through other groups too. Empty for any other component.</summary>
    public int[] MembersOf(int component) => IsGroup(component) ? _membersByGroup[component] : [];

    /// <summary>The groups that take a component down, through other groups too.</summary>
    public IEnumerable<int> GroupsOf(int component) => _groupsByMember[component];

    /// <summary>The states that are shown.</summary>
    /// <param name="own">By variable.</param>
    /// <param name="shown">Receives them. Without groups it is left alone, and may be the same array.</param>
    /// <returns>Whichever of the two arrays holds them.</returns>
    public int[] Show(int[] own, int[] shown)
    {
        if (!Exist)
        {
            return own;
        }

        own.CopyTo(shown, 0);
        foreach (var group in Groups)
        {
            if (own[group] != Mode.Up)
            {
                foreach (var member in _membersByGroup[group])
                {
                    shown[member] = Mode.Down;
                }
            }
        }

        return shown;
    }

    /// <summary>The states that are shown, in a new array unless there are no groups.</summary>
    public int[] Show(int[] own) => Exist ? Show(own, new int[own.Length]) : own;

    private static int[] AllBelow(int group, Dictionary<int, int[]> direct)
    {
        HashSet<int> found = [];
        var pending = new Stack<int>(direct[group]);
        while (pending.TryPop(out var member))
        {
            if (found.Add(member))
            {
                Array.ForEach(direct.GetValueOrDefault(member, []), pending.Push);
            }
        }

        return [.. found.Order()];
    }
}
