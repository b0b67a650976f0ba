using System.Text.Json;

namespace DigitalTwin.Web;

/// <summary>One top-level member of the state that the stream of changes keeps up to date. It is immutable.</summary>
/// <param name="name">Its key in the state, by which clients ask for it.</param>
/// <param name="read">Finds it in a snapshot. Null if the snapshot lacks it.</param>
internal class StatePart(string name, Func<Snapshot, object?> read)
{
    public string Name => name;

    /// <summary>The patch that removes a member.</summary>
    protected static byte[] Removal { get; } = [.. "null"u8];

    /// <summary>The merge patch from its value in one snapshot to that in another. Null if it is the same.</summary>
    /// <param name="before">Null to get the whole value.</param>
    public byte[]? Patch(Snapshot? before, Snapshot after)
    {
        var old = before is null ? null : read(before);
        var present = read(after);

        // Most parts pass from one snapshot to the next as the same immutable object.
        if (ReferenceEquals(old, present))
        {
            return null;
        }

        if (present is null)
        {
            return Removal;
        }

        return old is null ? Whole(present) : Difference(old, present);
    }

    protected static byte[] Serialize(object value) =>
        JsonSerializer.SerializeToUtf8Bytes(value, SnapshotJson.Lean.PartOptions);

    protected virtual byte[] Whole(object value) => Serialize(value);

    protected virtual byte[]? Difference(object before, object after) =>
        MergePatch.Between(Serialize(before), Serialize(after));
}
