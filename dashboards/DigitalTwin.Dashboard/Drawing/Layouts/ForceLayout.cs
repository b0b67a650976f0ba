using System.Runtime.CompilerServices;

namespace DigitalTwin.Dashboard.Drawing;

/// <summary>Unfolds a rough layout by letting its sites repel each other while their wires pull like springs.</summary>
/// <remarks>
/// This is a spring-electrical model: a spring pulls with the square of its length, and sites repel with the inverse
/// square of their distance. Each round moves every site one step along the force on it, and the steps shrink. Sites
/// are sorted into cells, and a far cell repels as one charge at its centre, so a round costs about n√n and not n².
/// </remarks>
internal static class ForceLayout
{
    private const int Rounds = 90;
    private const double FirstStep = 1.6;
    private const double LastStep = 0.03;

    // Keeps the force finite between sites at the same spot.
    private const double Softening = 1e-4;

    /// <summary>Returns a layout in which the median spring is about one unit long, or a little more.</summary>
    public static Spot[] Unfold(Spot[] start, Spring[] springs)
    {
        const double MedianLength = 1.45;
        Spot[] spots = [.. start.Select((spot, site) => spot + (Spot.Direction(site) * LastStep))];
        spots = AtEquilibriumSize(spots, springs);
        var unit = MedianLengthOf(spots, springs);
        for (var round = 0; round < Rounds; round++)
        {
            var step = unit * FirstStep * Math.Pow(LastStep / FirstStep, (double)round / Rounds);
            var forces = Repulsions(spots);
            AddPulls(spots, springs, forces);
            for (var site = 0; site < spots.Length; site++)
            {
                spots[site] += forces[site] * (step / (forces[site].DistanceTo(default) + Softening));
            }
        }

        var scale = MedianLength / MedianLengthOf(spots, springs);
        return Array.ConvertAll(spots, spot => spot * scale);
    }

    private static double LengthOf(Spring spring, Spot[] spots) => spots[spring.First].DistanceTo(spots[spring.Second]);

    private static double MedianLengthOf(Spot[] spots, Spring[] springs) =>
        springs.Select(spring => LengthOf(spring, spots)).Order().ElementAt(springs.Length / 2);

    // Steps are too short to grow or shrink the whole. At rest, force times distance sums to the same over the springs
    // as over the pairs of sites. The first sum grows with the cube of the size, and the second with its inverse.
    private static Spot[] AtEquilibriumSize(Spot[] spots, Spring[] springs)
    {
        var push = Repulsions(spots).Zip(spots, (force, spot) => force.Dot(spot - spots[0])).Sum();
        var pull = springs.Sum(spring => Math.Pow(LengthOf(spring, spots) / spring.Length, 3));
        var scale = Math.Pow(Math.Abs(push) / pull, 0.25);
        return Array.ConvertAll(spots, spot => spot * scale);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddPulls(Spot[] spots, Spring[] springs, Spot[] forces)
    {
        foreach (var spring in springs)
        {
            var stiffness = 1 / (spring.Length * spring.Length * spring.Length);
            var pull = (spots[spring.Second] - spots[spring.First]) * (LengthOf(spring, spots) * stiffness);
            forces[spring.First] += pull;
            forces[spring.Second] -= pull;
        }
    }

    private static Spot[] Repulsions(Spot[] spots)
    {
        var width = spots.Max(spot => spot.X) - spots.Min(spot => spot.X);
        var height = spots.Max(spot => spot.Y) - spots.Min(spot => spot.Y);
        var cellSize = Math.Max(width, height) / (2.5 * Math.Pow(spots.Length, 0.25));
        Cell[] cells =
        [
            .. Enumerable
                .Range(0, spots.Length)
                .GroupBy(site => (Math.Floor(spots[site].X / cellSize), Math.Floor(spots[site].Y / cellSize)))
                .Select(sites => new Cell([.. sites], Spot.Mean([.. sites.Select(site => spots[site])]))),
        ];

        var forces = new Spot[spots.Length];
        foreach (var cell in cells)
        {
            foreach (var other in cells)
            {
                Repel(cell, other, isNear: cell.Centre.DistanceTo(other.Centre) < 1.6 * cellSize, spots, forces);
            }
        }

        return forces;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Repel(Cell cell, Cell from, bool isNear, Spot[] spots, Spot[] forces)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Spot Push(Spot away)
        {
            var squared = away.Dot(away) + Softening;
            return away * (1 / (squared * Math.Sqrt(squared)));
        }

        foreach (var site in cell.Sites)
        {
            if (!isNear)
            {
                forces[site] += Push(spots[site] - from.Centre) * from.Sites.Length;
                continue;
            }

            foreach (var other in from.Sites)
            {
                forces[site] += Push(spots[site] - spots[other]);
            }
        }
    }

    private sealed record Cell(int[] Sites, Spot Centre);
}
