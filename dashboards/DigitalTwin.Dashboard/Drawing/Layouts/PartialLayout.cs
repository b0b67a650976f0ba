using System.Numerics;

namespace DigitalTwin.Dashboard.Drawing;

/// <summary>Finds positions for the sites that lack them, and leaves the others exactly where they are.</summary>
internal static class PartialLayout
{
    private const int SmoothingRounds = 60;

    /// <summary>Completes a layout from coordinates.</summary>
    /// <remarks>
    /// Where most sites have none, their neighbours alone would draw them into a heap. They then start from a layout of
    /// the whole graph, which is turned, scaled and bent to meet the coordinates that there are.
    /// </remarks>
    /// <param name="given">By site. At least two must differ.</param>
    public static Spot[] Complete(NetworkMap map, Spot?[] given)
    {
        var hasMost = 2 * given.Count(spot => spot is not null) >= given.Length;
        if (hasMost)
        {
            return Extend(map, given);
        }

        var fitted = FitTo(given, GraphLayout.Of(map));
        var misses = Interpolate(map, [.. given.Select((spot, site) => spot - fitted[site])]);
        Spot[] bent = [.. fitted.Select((spot, site) => given[site] ?? spot + (misses[site] ?? default))];
        return Spreader.Spread(bent, isFixed: site => given[site] is not null);
    }

    /// <summary>Puts each site that has no position among its neighbours, or else in rows below all others.</summary>
    /// <param name="given">By site. At least one must have a position.</param>
    public static Spot[] Extend(NetworkMap map, Spot?[] given)
    {
        Spot[] known = [.. given.OfType<Spot>()];
        var corner = new Spot(known.Min(spot => spot.X), known.Max(spot => spot.Y) + 1);
        var columns = 1 + (int)(known.Max(spot => spot.X) - corner.X);
        var spots = Interpolate(map, given);
        int[] unreached = [.. Enumerable.Range(0, spots.Length).Where(site => spots[site] is null)];
        foreach (var (place, site) in unreached.Index())
        {
            var (row, column) = Math.DivRem(place, columns);
            spots[site] = corner + new Spot(column, row);
        }

        return Spreader.Spread([.. spots.OfType<Spot>()], isFixed: site => given[site] is not null);
    }

    /// <summary>
    /// Gives each site without a value about the mean of its neighbours' values, as a sheet stretched over the known
    /// ones would. A site that no wires join to a known one stays null.
    /// </summary>
    private static Spot?[] Interpolate(NetworkMap map, Spot?[] known)
    {
        Spot?[] values = [.. known];
        List<Site> nearestFirst = [];
        Queue<Site> pending = new(map.Sites.Where(site => known[site.Index] is not null));
        while (pending.TryDequeue(out var site))
        {
            foreach (var wire in map.WiresFrom[site].Where(wire => values[wire.To.Index] is null))
            {
                values[wire.To.Index] = values[site.Index];
                nearestFirst.Add(wire.To);
                pending.Enqueue(wire.To);
            }
        }

        for (var round = 0; round < SmoothingRounds; round++)
        {
            foreach (var site in nearestFirst)
            {
                values[site.Index] = Spot.Mean([.. map.WiresFrom[site].Select(wire => values[wire.To.Index]!.Value)]);
            }
        }

        return values;
    }

    // Turns, scales and moves a layout, or its mirror image, so that it comes nearest to the given positions.
    private static Spot[] FitTo(Spot?[] given, Spot[] layout)
    {
        Spot[] mirrored = [.. layout.Select(spot => spot with { Y = -spot.Y })];
        Spot[][] candidates = [Align(given, layout), Align(given, mirrored)];
        return candidates.MinBy(spots => spots.Select((spot, site) => given[site]?.DistanceTo(spot) ?? 0).Sum())!;
    }

    // With positions as complex numbers about their means, turning and scaling is a product with one factor. Least
    // squares give it as Σ conj(from)·to / Σ |from|².
    private static Spot[] Align(Spot?[] given, Spot[] layout)
    {
        static Complex AsNumber(Spot spot) => new(spot.X, spot.Y);

        int[] sites = [.. Enumerable.Range(0, given.Length).Where(site => given[site] is not null)];
        var fromCentre = Spot.Mean([.. sites.Select(site => layout[site])]);
        var toCentre = Spot.Mean([.. given.OfType<Spot>()]);
        var product = Complex.Zero;
        var spread = 0.0;
        foreach (var site in sites)
        {
            var from = AsNumber(layout[site] - fromCentre);
            product += Complex.Conjugate(from) * AsNumber(given[site]!.Value - toCentre);
            spread += from.Magnitude * from.Magnitude;
        }

        // It is never shrunk, which would take away the room that its sites have.
        var factor = Complex.FromPolarCoordinates(Math.Max(1, product.Magnitude / spread), product.Phase);
        var turned = layout.Select(spot => factor * AsNumber(spot - fromCentre));
        return [.. turned.Select(number => toCentre + new Spot(number.Real, number.Imaginary))];
    }
}
