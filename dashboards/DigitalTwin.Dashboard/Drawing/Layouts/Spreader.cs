using System.Runtime.CompilerServices;

namespace DigitalTwin.Dashboard.Drawing;

/// <summary>Moves sites apart until each has room, while keeping the shape of their layout.</summary>
/// <remarks>
/// In each round, every two sites that are too close push each other away by a share of what is missing. Sites are
/// sorted into square cells, so that each is compared only with those in the nine cells around it.
/// </remarks>
internal static class Spreader
{
    private const double WantedGap = 0.95;
    private const double TolerableGap = 0.85;
    private const double Push = 0.5;
    private const int MostRounds = 300;

    // Parts sites that start at the very same spot, between which a push would have no direction.
    private const double Nudge = 0.01;

    /// <param name="isFixed">By site: whether it must stay where it is.</param>
    public static Spot[] Spread(Spot[] start, Func<int, bool> isFixed)
    {
        Spot[] spots = [.. start];
        int[] movable = [.. Enumerable.Range(0, spots.Length).Where(site => !isFixed(site))];
        foreach (var site in movable)
        {
            spots[site] += Spot.Direction(site) * Nudge;
        }

        var smallestGap = 0.0;
        for (var round = 0; round < MostRounds && smallestGap < TolerableGap; round++)
        {
            smallestGap = PushApart(spots, movable);
        }

        return spots;
    }

    private static (int Column, int Row) CellOf(Spot spot) => ((int)Math.Floor(spot.X), (int)Math.Floor(spot.Y));

    // Returns the smallest gap that it met.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double PushApart(Spot[] spots, int[] movable)
    {
        var byCell = Enumerable.Range(0, spots.Length).GroupBy(site => CellOf(spots[site]));
        var cells = byCell.ToDictionary(cell => cell.Key, cell => cell.ToArray());
        var smallestGap = WantedGap;
        foreach (var site in movable)
        {
            var (column, row) = CellOf(spots[site]);
            for (var around = 0; around < 9; around++)
            {
                var cell = (column + (around % 3) - 1, row + (around / 3) - 1);
                foreach (var other in cells.GetValueOrDefault(cell, []))
                {
                    var gap = spots[site].DistanceTo(spots[other]);
                    if (other != site && gap is > 0 and < WantedGap)
                    {
                        spots[site] += (spots[site] - spots[other]) * (Push * (WantedGap - gap) / gap);
                        smallestGap = Math.Min(smallestGap, gap);
                    }
                }
            }
        }

        return smallestGap;
    }
}
