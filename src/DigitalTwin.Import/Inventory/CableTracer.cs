namespace DigitalTwin.Import.Tables;

/// <summary>A way from one node to another, along one cable or through joints along several.</summary>
internal sealed record Route(string From, string To, List<Row> Cables);

/// <summary>Follows cables through patch panels and circuits, as NetBox's trace does.</summary>
/// <remarks>
/// A front port leads only to the rear port of its number, and a circuit's end A only to its end Z. Each side of a
/// joint takes one cable, so a trace cannot branch, and one that begins at a node cannot run in a circle.
/// </remarks>
internal sealed class CableTracer(Draft draft)
{
    private readonly List<Strand> _strands = [];
    private readonly Dictionary<CableEnd, Strand> _atJoint = [];

    /// <summary>
    /// Adds a cable. Equally many ends on both sides are paired in order, and otherwise each with each.
    /// </summary>
    /// <exception cref="InputException">A port of a panel has two cables.</exception>
    public void Add(Row cable, CableEnd[] sideA, CableEnd[] sideB)
    {
        var pairs =
            sideA.Length == sideB.Length
                ? sideA.Zip(sideB)
                : sideA.SelectMany(a => sideB.Select(b => (First: a, Second: b)));
        foreach (var (a, b) in pairs)
        {
            var strand = new Strand(cable, a, b);
            _strands.Add(strand);
            foreach (var end in new[] { a, b }.Where(end => !end.IsAtNode))
            {
                if (!_atJoint.TryAdd(end, strand))
                {
                    throw Draft.Refusal(
                        cable.At,
                        $"A port of '{end.Owner}' leads both here and along line "
                            + $"{_atJoint[end].Cable.At.Line}, so it cannot be paired. Keep one."
                    );
                }
            }
        }
    }

    /// <summary>Each route once. Cables that lead to no second node are noted as dropped.</summary>
    /// <exception cref="InputException">A cabled front port has no cabled rear port of its number.</exception>
    public List<Route> Trace()
    {
        List<Route> routes = [];
        HashSet<Strand> followed = [];

        // The two fibres of a duplex cable are no spares for each other.
        HashSet<(string, string, SourceLocation)> cablesInUse = [];
        foreach (
            var strand in _strands.Where(strand =>
                (strand.A.IsAtNode || strand.B.IsAtNode) && !followed.Contains(strand)
            )
        )
        {
            if (Follow(strand, followed) is not { } route)
            {
                continue;
            }

            string[] ends = [.. new[] { route.From, route.To }.Order(StringComparer.Ordinal)];
            var newCables = route.Cables.Count(cable => cablesInUse.Add((ends[0], ends[1], cable.At)));
            if (newCables == route.Cables.Count)
            {
                routes.Add(route);
            }
        }

        var used = cablesInUse.Select(use => use.Item3);
        foreach (var at in _strands.Select(strand => strand.Cable.At).Except(used))
        {
            draft.Note("Dropped cables that do not lead from one device to another, on lines", $"{at.Line}");
        }

        return routes;
    }

    private Route? Follow(Strand first, HashSet<Strand> followed)
    {
        var start = first.A.IsAtNode ? first.A : first.B;
        var far = first.Beyond(start);
        List<Row> cables = [first.Cable];
        while (!far.IsAtNode)
        {
            if (!_atJoint.TryGetValue(far.Across, out var next))
            {
                RefuseIfUnpaired(far, cables[^1]);
                return null;
            }

            followed.Add(next);
            cables.Add(next.Cable);
            far = next.Beyond(far.Across);
        }

        return start.Owner == far.Owner ? null : new Route(start.Owner, far.Owner, cables);
    }

    // A spare fibre at a rear port is usual. A front port alone may be one of many that share a trunk's rear port.
    private static void RefuseIfUnpaired(CableEnd end, Row cable)
    {
        if (end is { IsAtPanel: true, IsFront: true })
        {
            throw Draft.Refusal(
                cable.At,
                $"Front port {end.Joint} of the patch panel '{end.Owner}' cannot be paired: no cable in service is at "
                    + $"rear port {end.Joint}. Add it, remove this row, or list the cable from device to device."
            );
        }
    }

    private sealed record Strand(Row Cable, CableEnd A, CableEnd B)
    {
        public CableEnd Beyond(CableEnd end) => end == A ? B : A;
    }
}
