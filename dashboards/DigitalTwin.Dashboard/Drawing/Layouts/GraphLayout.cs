using Microsoft.Msagl.Core.Geometry;
using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;
using Microsoft.Msagl.Layout.MDS;

namespace DigitalTwin.Dashboard.Drawing;

/// <summary>Lays out a map from its wires alone, so that distances on the page follow those in the network.</summary>
/// <remarks>
/// MSAGL's multidimensional scaling finds the shape. It is repeatable, so a map always comes out the same. But
/// it packs a large grid into a dense heap, and its cost grows with the square of the sites. So a large map is made
/// smaller by joining neighbours in pairs, again and again, and the pairs are then parted and unfolded by forces.
/// A layout is over before the runtime would come to optimise it, so the inner loops ask for that from the start.
/// </remarks>
internal static class GraphLayout
{
    private const int MostSitesScaledAtOnce = 100;
    private const int Iterations = 40;

    // Wires between areas are this much longer, which draws each area together.
    private const double LengthBetweenAreas = 2.4;

    // MSAGL's tolerances suit lengths of about this size.
    private const double LibraryUnit = 100;

    /// <summary>Returns the positions by site.</summary>
    public static Spot[] Of(NetworkMap map)
    {
        static Spring SpringOf(Wire wire) =>
            Spring.Between(wire.From.Index, wire.To.Index, wire.From.Area == wire.To.Area ? 1 : LengthBetweenAreas);

        if (map.Sites.Count == 0)
        {
            return [];
        }

        Spring[] springs = [.. map.Wires.Select(SpringOf).Distinct()];
        var spots = Place(map.Sites.Count, [.. springs, .. SpringsBetweenParts(map)]);
        return Untangler.Untangle(Spreader.Spread(LayFlat(spots), isFixed: _ => false), springs);
    }

    // Scaling needs a connected graph. Each part that no wire joins is tied loosely to an earlier one.
    private static IEnumerable<Spring> SpringsBetweenParts(NetworkMap map)
    {
        HashSet<Site> reached = [];
        List<Site> firstOfParts = [];
        foreach (var first in map.Sites.Where(site => !reached.Contains(site)))
        {
            firstOfParts.Add(first);
            Stack<Site> pending = new([first]);
            while (pending.TryPop(out var site))
            {
                if (reached.Add(site))
                {
                    map.WiresFrom[site].ToList().ForEach(wire => pending.Push(wire.To));
                }
            }
        }

        for (var part = 1; part < firstOfParts.Count; part++)
        {
            yield return Spring.Between(
                firstOfParts[(part - 1) / 3].Index,
                firstOfParts[part].Index,
                LengthBetweenAreas
            );
        }
    }

    private static Spot[] Place(int count, Spring[] springs)
    {
        if (count <= MostSitesScaledAtOnce)
        {
            return Scale(count, springs);
        }

        var groupOf = JoinNeighbours(count, springs);
        var groupCount = groupOf.Max() + 1;
        var between = springs.Select(spring =>
            Spring.Between(groupOf[spring.First], groupOf[spring.Second], spring.Length)
        );
        var groupSpots = Place(groupCount, [.. between.Where(spring => spring.First != spring.Second).Distinct()]);

        // Each site starts at its group, and leans towards the groups of its neighbours.
        var neighbours = Neighbours(springs);
        Spot SpotOf(int site)
        {
            var around = Spot.Mean([.. neighbours[site].Select(other => groupSpots[groupOf[other]])]);
            return (groupSpots[groupOf[site]] * 0.7) + (around * 0.3);
        }

        return ForceLayout.Unfold([.. Enumerable.Range(0, count).Select(SpotOf)], springs);
    }

    private static ILookup<int, int> Neighbours(IEnumerable<Spring> springs) =>
        springs
            .OrderBy(spring => spring.Length)
            .SelectMany(spring =>
                new[] { (From: spring.First, To: spring.Second), (From: spring.Second, To: spring.First) }
            )
            .ToLookup(step => step.From, step => step.To);

    /// <summary>Puts every site in a group with at least one neighbour, so there are at most half as many.</summary>
    /// <returns>By site: the number of its group.</returns>
    private static int[] JoinNeighbours(int count, Spring[] springs)
    {
        const int None = -1;
        var neighbours = Neighbours(springs);
        int[] groupOf = [.. Enumerable.Repeat(None, count)];
        var groupCount = 0;
        foreach (var site in Enumerable.Range(0, count).OrderBy(site => neighbours[site].Count()))
        {
            if (groupOf[site] != None)
            {
                continue;
            }

            var partner = neighbours[site].FirstOrDefault(other => groupOf[other] == None, neighbours[site].First());
            if (groupOf[partner] == None)
            {
                groupOf[partner] = groupCount;
                groupCount++;
            }

            groupOf[site] = groupOf[partner];
        }

        return groupOf;
    }

    private static Spot[] Scale(int count, Spring[] springs)
    {
        // Scaling needs more sites than this to find two axes.
        if (count <= 3)
        {
            return [.. Enumerable.Range(0, count).Select(site => new Spot(site, site == 1 ? 0.5 : 0))];
        }

        var graph = new GeometryGraph();
        Node[] nodes = [.. Enumerable.Range(0, count).Select(_ => new Node(CurveFactory.CreateCircle(1, new Point())))];
        Array.ForEach(nodes, graph.Nodes.Add);
        foreach (var spring in springs)
        {
            graph.Edges.Add(new Edge(nodes[spring.First], nodes[spring.Second]) { Length = spring.Length });
        }

        var settings = new MdsLayoutSettings
        {
            IterationsWithMajorization = Iterations,
            RemoveOverlaps = false,
            AdjustScale = false,
            ScaleX = LibraryUnit,
            ScaleY = LibraryUnit,
        };
        new MdsGraphLayout(settings, graph).Run();
        return Array.ConvertAll(nodes, node => new Spot(node.Center.X, node.Center.Y) * (1 / LibraryUnit));
    }

    // Screens are wider than high, so the layout is turned until its principal axis is level.
    private static Spot[] LayFlat(Spot[] spots)
    {
        var centre = Spot.Mean(spots);
        var centred = Array.ConvertAll(spots, spot => spot - centre);
        var covariance = centred.Sum(spot => spot.X * spot.Y);
        var excessWidth = centred.Sum(spot => (spot.X * spot.X) - (spot.Y * spot.Y));
        var (sin, cos) = Math.SinCos(Math.Atan2(2 * covariance, excessWidth) / 2);
        return Array.ConvertAll(centred, spot => new Spot(
            (spot.X * cos) + (spot.Y * sin),
            (spot.Y * cos) - (spot.X * sin)
        ));
    }
}
