namespace DigitalTwin.Web;

/// <summary>
/// A list of the snapshot that the state holds as an object by id, because a merge patch would replace a list whole.
/// </summary>
/// <remarks>Only the items that differ are ever written, so a change costs little however long the list is.</remarks>
internal sealed class KeyedPart<T>(string name, Func<Snapshot, IReadOnlyList<T>?> read, Func<T, string> idOf)
    : StatePart(name, read)
    where T : class
{
    protected override byte[] Whole(object value) =>
        Join(((IReadOnlyList<T>)value).Select(item => new RawMember(idOf(item), Serialize(item))));

    protected override byte[]? Difference(object before, object after)
    {
        var unmatched = ((IReadOnlyList<T>)before).ToDictionary(idOf);
        List<RawMember> changes = [];
        foreach (var item in (IReadOnlyList<T>)after)
        {
            unmatched.Remove(idOf(item), out var old);
            if (PatchOfItem(old, item) is { } patch)
            {
                changes.Add(new RawMember(idOf(item), patch));
            }
        }

        changes.AddRange(unmatched.Keys.Select(id => new RawMember(id, Removal)));
        return changes.Count == 0 ? null : Join(changes);
    }

    private static byte[]? PatchOfItem(T? before, T after)
    {
        if (before is null)
        {
            return Serialize(after);
        }

        return ReferenceEquals(before, after) ? null : MergePatch.Between(Serialize(before), Serialize(after));
    }

    private static byte[] Join(IEnumerable<RawMember> members) => RawJson.ObjectOf(members).Bytes;
}
