using System.Runtime.CompilerServices;
using PatchesByPart = System.Collections.Concurrent.ConcurrentDictionary<
    DigitalTwin.Web.StatePart,
    System.Lazy<byte[]?>
>;

namespace DigitalTwin.Web;

/// <summary>
/// Works out each part's patch between two snapshots once, however many clients need it. Threads may share it.
/// </summary>
/// <remarks>
/// Clients that keep up all need the same pair. One that has fallen behind gets the patch from the snapshot that it
/// has, straight to the newest. A patch is kept only for as long as something else holds both of its snapshots.
/// </remarks>
internal sealed class PatchCache
{
    // Stands for the snapshot before, for a client that has none yet.
    private static readonly object Nothing = new();

    private readonly ConditionalWeakTable<Snapshot, ConditionalWeakTable<object, PatchesByPart>> _byTarget = [];

    /// <summary>The patches of those parts that differ.</summary>
    /// <param name="before">Null to get each part whole.</param>
    public List<RawMember> Between(Snapshot? before, Snapshot after, IEnumerable<StatePart> parts)
    {
        var patches = _byTarget.GetOrCreateValue(after).GetOrCreateValue(before ?? Nothing);
        Lazy<byte[]?> PatchLazily(StatePart part) => new(() => part.Patch(before, after));

        List<RawMember> members = [];
        foreach (var part in parts)
        {
            if (patches.GetOrAdd(part, PatchLazily).Value is { } patch)
            {
                members.Add(new RawMember(part.Name, patch));
            }
        }

        return members;
    }
}
