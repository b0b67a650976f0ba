using System.Runtime.CompilerServices;

namespace DigitalTwin.Dashboard.Drawing;

/// <summary>Makes a layout easier to follow, by small moves of single sites.</summary>
/// <remarks>
/// Scaling looks only at distances. It leaves wires that cross, and wires that run through a site as if they ended
/// there. Here each site in turn tries some spots nearby, and takes the one where those faults and the lengths of its
/// wires cost least. Every move lowers the cost of the whole layout, and none takes another site's room.
/// </remarks>
internal sealed class Untangler
{
    private const int SpotsTried = 28;
    private const double LongestMove = 1.8;
    private const double LeastGap = 0.85;

    // A wire that passes a site more closely than this grazes it.
    private const double Clearance = 0.4;

    // Against a cost of one for the square of each wire's length over its wanted length.
    private const double CrossingCost = 2.5;
    private const double GrazingCost = 9;

    // Larger maps get fewer rounds, which keeps the time to about a second. The largest get none.
    private const int MostMovesInAll = 5000;
    private const int MostRounds = 14;

    private readonly Spot[] _spots;
    private readonly Spring[] _springs;
    private readonly ILookup<int, Spring> _springsAt;

    private Untangler(Spot[] spots, Spring[] springs)
    {
        _spots = [.. spots];
        _springs = springs;
        var bothWays = springs.Concat(springs.Select(spring => new Spring(spring.Second, spring.First, spring.Length)));
        _springsAt = bothWays.ToLookup(spring => spring.First);
    }

    public static Spot[] Untangle(Spot[] spots, Spring[] springs)
    {
        var untangler = new Untangler(spots, springs);
        for (var round = 0; round < Math.Min(MostRounds, MostMovesInAll / spots.Length); round++)
        {
            for (var site = 0; site < spots.Length; site++)
            {
                untangler.Move(site, round);
            }
        }

        return untangler._spots;
    }

    // Positive if the spot lies to one side of the line, and negative on the other.
    private static double Side(Spot from, Spot to, Spot spot) =>
        ((to.X - from.X) * (spot.Y - from.Y)) - ((to.Y - from.Y) * (spot.X - from.X));

    // Wires that only share an end do not cross.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Cross(Spot from, Spot to, Spot otherFrom, Spot otherTo) =>
        Side(from, to, otherFrom) * Side(from, to, otherTo) < 0
        && Side(otherFrom, otherTo, from) * Side(otherFrom, otherTo, to) < 0;

    // From 0 for a wire that keeps clear of a spot, to 1 for one that runs through it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Grazing(Spot from, Spot to, Spot spot)
    {
        var along = to - from;
        var lengthSquared = along.Dot(along);
        var reach = (spot - from).Dot(along);
        if (reach <= 0 || reach >= lengthSquared)
        {
            return 0;
        }

        return Math.Max(0, 1 - (Math.Abs(Side(from, to, spot)) / Math.Sqrt(lengthSquared) / Clearance));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move(int site, int round)
    {
        var start = _spots[site];
        Spring[] own = [.. _springsAt[site]];
        Spot[] ends = [start, .. own.Select(spring => _spots[spring.Second])];
        var margin = new Spot(1, 1) * (LongestMove + LeastGap);
        var low = new Spot(ends.Min(end => end.X), ends.Min(end => end.Y)) - margin;
        var high = new Spot(ends.Max(end => end.X), ends.Max(end => end.Y)) + margin;
        bool MayMeet(Spot one, Spot other) =>
            (one.X > low.X || other.X > low.X)
            && (one.X < high.X || other.X < high.X)
            && (one.Y > low.Y || other.Y > low.Y)
            && (one.Y < high.Y || other.Y < high.Y);

        Spot[] sitesNear = [.. _spots.Where((spot, other) => other != site && MayMeet(spot, spot))];
        var springsNear = Array.FindAll(_springs, spring =>
            MayMeet(_spots[spring.First], _spots[spring.Second]) && spring.First != site && spring.Second != site
        );

        var leastCost = CostAt(start, own, sitesNear, springsNear);
        for (var tried = 1; tried <= SpotsTried; tried++)
        {
            var spot = start + (Spot.Direction((round * SpotsTried) + tried) * (LongestMove * tried / SpotsTried));
            var hasRoom = Array.TrueForAll(sitesNear, other => other.DistanceTo(spot) >= LeastGap);
            var cost = hasRoom ? CostAt(spot, own, sitesNear, springsNear) : double.PositiveInfinity;
            if (cost < leastCost)
            {
                leastCost = cost;
                _spots[site] = spot;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double CostAt(Spot spot, Spring[] own, Spot[] sitesNear, Spring[] springsNear)
    {
        var cost = 0.0;
        foreach (var other in springsNear)
        {
            cost += GrazingCost * Grazing(_spots[other.First], _spots[other.Second], spot);
        }

        foreach (var spring in own)
        {
            var end = _spots[spring.Second];
            cost += Math.Pow((spot.DistanceTo(end) / spring.Length) - 1, 2);
            foreach (var other in springsNear)
            {
                cost += Cross(spot, end, _spots[other.First], _spots[other.Second]) ? CrossingCost : 0;
            }

            foreach (var other in sitesNear)
            {
                cost += GrazingCost * Grazing(spot, end, other);
            }
        }

        return cost;
    }
}
