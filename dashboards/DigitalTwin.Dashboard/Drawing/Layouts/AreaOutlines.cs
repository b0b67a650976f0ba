using System.Runtime.CompilerServices;
using Cell = (int Column, int Row);

namespace DigitalTwin.Dashboard.Drawing;

/// <summary>The ground that an area covers.</summary>
/// <param name="Centre">Where its name goes.</param>
/// <param name="Rings">Closed polygons. One that lies within another is a hole in it.</param>
internal sealed record AreaOutline(Spot Centre, Spot[][] Rings);

/// <summary>Draws the areas of a layout like countries on a map, so that no two overlap.</summary>
/// <remarks>
/// The plane is cut into small square cells, and each cell goes to at most one area. The sides between an area's cells
/// and all others then join up into its rings.
/// </remarks>
internal static class AreaOutlines
{
    // In cells: how far a site's claim reaches.
    private const int Reach = 9;

    // A lone site claims a cell by this much at about half its reach.
    private const double LeastClaim = 0.45;
    private const int SmoothingRounds = 4;

    // Along feeders each raster square has this many cells a side. The outermost are left free between areas.
    private const int CellsInSquare = 12;

    /// <summary>Gives each cell to the area whose sites nearby claim it most. A claim fades with distance.</summary>
    public static AreaOutline[] Around(NetworkMap map, Spot[] spots)
    {
        var cellSize = CellSizeFor(map, spots);
        Dictionary<Cell, (MapArea Area, double Claim)> strongest = [];
        foreach (var sites in map.Sites.Where(site => site.Area is not null).GroupBy(site => site.Area!))
        {
            Spot InCells(Site site) => spots[site.Index] * (1 / cellSize);
            var inner = map.Wires.Where(wire => wire.From.Area == sites.Key && wire.To.Area == sites.Key);
            var alongWires = inner.SelectMany(wire => Between(InCells(wire.From), InCells(wire.To))).Distinct();
            foreach (var (cell, claim) in ClaimsOf(sites.Select(InCells).Concat(alongWires)))
            {
                if (claim > Math.Max(LeastClaim, strongest.GetValueOrDefault(cell).Claim))
                {
                    strongest[cell] = (sites.Key, claim);
                }
            }
        }

        var cells = strongest.ToLookup(owned => owned.Value.Area, owned => owned.Key);
        Spot[][] RingsOf(MapArea area) => [.. Trace([.. cells[area]], cellSize).Select(Smooth)];
        return [.. map.Areas.Select(area => new AreaOutline(CentreOf(area, map, spots), RingsOf(area)))];
    }

    /// <summary>Gives each area the raster squares of its buses, and of the lines between them.</summary>
    /// <param name="feeders">By site: the site that feeds it, or -1.</param>
    public static AreaOutline[] AlongFeeders(NetworkMap map, Spot[] spots, int[] feeders)
    {
        AreaOutline OutlineOf(MapArea area)
        {
            var sites = map.Sites.Where(site => site.Area == area && site.Buses.Count > 0);
            HashSet<Cell> squares = [.. sites.SelectMany(site => SquaresTo(site, map, spots, feeders))];
            var rings = Trace(CellsOf(squares), 1.0 / CellsInSquare);
            var toCentres = new Spot(0.5, 0.5);
            Spot[][] corners = [.. rings.Select(ring => Corners(ring).Select(spot => spot - toCentres).ToArray())];
            return new AreaOutline(CentreOf(area, map, spots), corners);
        }

        return [.. map.Areas.Select(OutlineOf)];
    }

    // Larger maps are seen from further off, where fine outlines would only look ragged.
    private static double CellSizeFor(NetworkMap map, Spot[] spots)
    {
        const double Finest = 0.19;
        const double CellsAcross = 170;
        if (map.Areas.Count == 0)
        {
            return Finest;
        }

        var width = spots.Max(spot => spot.X) - spots.Min(spot => spot.X);
        var height = spots.Max(spot => spot.Y) - spots.Min(spot => spot.Y);
        return Math.Max(Finest, Math.Max(width, height) / CellsAcross);
    }

    // A long wire makes claims on its way, so that it keeps its area in one piece.
    private static IEnumerable<Spot> Between(Spot from, Spot to)
    {
        var steps = (int)Math.Ceiling(from.DistanceTo(to) / Reach);
        return Enumerable
            .Range(1, Math.Max(0, steps - 1))
            .Select(step => from + ((to - from) * ((double)step / steps)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Dictionary<Cell, double> ClaimsOf(IEnumerable<Spot> spotsInCells)
    {
        Dictionary<Cell, double> claims = [];
        foreach (var spot in spotsInCells)
        {
            for (var column = (int)spot.X - Reach; column <= spot.X + Reach; column++)
            {
                for (var row = (int)spot.Y - Reach; row <= spot.Y + Reach; row++)
                {
                    var distance = spot.DistanceTo(new Spot(column + 0.5, row + 0.5)) / Reach;
                    var nearness = Math.Max(0, 1 - (distance * distance));
                    claims[(column, row)] = claims.GetValueOrDefault((column, row)) + (nearness * nearness);
                }
            }
        }

        return claims;
    }

    // The mean of a bent area may lie outside it, so its site nearest to the mean is taken.
    private static Spot CentreOf(MapArea area, NetworkMap map, Spot[] spots)
    {
        Spot[] own = [.. map.Sites.Where(site => site.Area == area).Select(site => spots[site.Index])];
        return own.MinBy(Spot.Mean(own).DistanceTo);
    }

    private static IEnumerable<Cell> SquaresTo(Site site, NetworkMap map, Spot[] spots, int[] feeders)
    {
        var spot = spots[site.Index];
        yield return ((int)spot.X, (int)spot.Y);

        var feeder = feeders[site.Index];
        if (feeder >= 0 && map.Sites[feeder].Area == site.Area)
        {
            var from = spots[feeder];
            for (var row = (int)Math.Min(from.Y, spot.Y); row <= Math.Max(from.Y, spot.Y); row++)
            {
                yield return ((int)from.X, row);
            }
        }
    }

    // The cells of the squares, less those that touch a square outside them.
    private static HashSet<Cell> CellsOf(HashSet<Cell> squares)
    {
        static int SquareOf(int cell) => (int)Math.Floor((double)cell / CellsInSquare);
        bool IsInner(int column, int row) =>
            squares.Contains((SquareOf(column - 1), SquareOf(row - 1)))
            && squares.Contains((SquareOf(column + 1), SquareOf(row - 1)))
            && squares.Contains((SquareOf(column - 1), SquareOf(row + 1)))
            && squares.Contains((SquareOf(column + 1), SquareOf(row + 1)));

        var cells =
            from square in squares
            from column in Enumerable.Range(square.Column * CellsInSquare, CellsInSquare)
            from row in Enumerable.Range(square.Row * CellsInSquare, CellsInSquare)
            where IsInner(column, row)
            select (column, row);
        return [.. cells];
    }

    // Each outer side of a cell is a step, clockwise around it. As many steps leave a corner as arrive, so a walk along
    // them always comes back to its start.
    private static IEnumerable<Spot[]> Trace(HashSet<Cell> cells, double cellSize)
    {
        var steps = cells.SelectMany(cell => OuterSides(cell, cells)).GroupBy(side => side.From, side => side.To);
        var unused = steps.ToDictionary(corner => corner.Key, corner => new Stack<Cell>(corner));
        foreach (var start in unused.Keys.Where(corner => unused[corner].Count > 0))
        {
            List<Spot> ring = [];
            var corner = start;
            while (unused[corner].TryPop(out var next))
            {
                ring.Add(new Spot(corner.Column, corner.Row) * cellSize);
                corner = next;
            }

            yield return [.. ring];
        }
    }

    private static IEnumerable<(Cell From, Cell To)> OuterSides(Cell cell, HashSet<Cell> cells)
    {
        var (left, top) = cell;
        Cell[] beyond = [(left, top - 1), (left + 1, top), (left, top + 1), (left - 1, top)];
        Cell[] corners = [(left, top), (left + 1, top), (left + 1, top + 1), (left, top + 1)];
        var outer = Enumerable.Range(0, beyond.Length).Where(side => !cells.Contains(beyond[side]));
        return outer.Select(side => (corners[side], corners[(side + 1) % corners.Length]));
    }

    private static Spot Before(Spot[] ring, int place) => ring[(place + ring.Length - 1) % ring.Length];

    private static Spot After(Spot[] ring, int place) => ring[(place + 1) % ring.Length];

    private static IEnumerable<Spot> Corners(Spot[] ring) =>
        ring.Where((_, place) => Before(ring, place).X != After(ring, place).X)
            .Intersect(ring.Where((_, place) => Before(ring, place).Y != After(ring, place).Y));

    // Evens out the stairs of the cells, after which every second point is enough.
    private static Spot[] Smooth(Spot[] stairs)
    {
        var ring = stairs;
        for (var round = 0; round < SmoothingRounds; round++)
        {
            var rough = ring;
            ring = [.. rough.Select((spot, place) => Spot.Mean([Before(rough, place), spot, After(rough, place)]))];
        }

        return [.. ring.Where((_, place) => place % 2 == 0)];
    }
}
