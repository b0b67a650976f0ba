namespace DigitalTwin.Dashboard.Drawing;

/// <summary>Turns the coordinates that a model gives into positions of a layout.</summary>
internal static class Coordinates
{
    // One place with coordinates says nothing of scale or direction.
    private const int FewestPlaces = 2;

    // The picture is at most this many units wide, however close together most of the sites stand.
    private const double MostUnitsAcrossForEachSite = 4;

    /// <summary>A site's coordinates of both kinds, each from the first of its places that has them.</summary>
    public static Place At(Site site)
    {
        var onGlobe = site.Places.Find(place => place is { Latitude: not null, Longitude: not null });
        var onDrawing = site.Places.Find(place => place is { X: not null, Y: not null });
        return new Place
        {
            Latitude = onGlobe?.Latitude,
            Longitude = onGlobe?.Longitude,
            X = onDrawing?.X,
            Y = onDrawing?.Y,
        };
    }

    /// <summary>
    /// By site: its position, or null. The two kinds of coordinates cannot be mixed, so the kind that places more
    /// sites is used. All are null if too few sites have any.
    /// </summary>
    public static Spot?[] Of(NetworkMap map)
    {
        Place[] places = [.. map.Sites.Select(At)];
        var onGlobe = Project(places);
        var onDrawing = Array.ConvertAll(places, place =>
            place.X is { } x ? new Spot(x, -place.Y!.Value) : (Spot?)null
        );
        var spots = CountDistinct(onGlobe) >= CountDistinct(onDrawing) ? onGlobe : onDrawing;
        return CountDistinct(spots) < FewestPlaces ? new Spot?[places.Length] : WithoutRepeats(Normalise(spots));
    }

    // No zoom would part two sites at one spot, such as the buses on either side of a switch. The later is left to be
    // placed beside its neighbours.
    private static Spot?[] WithoutRepeats(Spot?[] spots)
    {
        HashSet<Spot?> taken = [];
        return Array.ConvertAll(spots, spot => taken.Add(spot) ? spot : null);
    }

    private static int CountDistinct(Spot?[] spots) => spots.OfType<Spot>().Distinct().Count();

    // An equirectangular projection about the mean latitude, which keeps the shapes of a grid's extent well enough.
    private static Spot?[] Project(Place[] places)
    {
        var known = Array.FindAll(places, place => place.Latitude is not null);
        if (known.Length == 0)
        {
            return new Spot?[places.Length];
        }

        var shrinkage = Math.Cos(double.DegreesToRadians(known.Average(place => place.Latitude!.Value)));

        // Longitudes are counted from one of the places, so that a grid across the 180th meridian stays in one piece.
        double East(Place place) => Math.IEEERemainder(place.Longitude!.Value - known[0].Longitude!.Value, 360);
        return Array.ConvertAll(places, place =>
            place.Latitude is { } latitude ? new Spot(East(place) * shrinkage, -latitude) : (Spot?)null
        );
    }

    // Scales them so that the median distance from a site to its nearest neighbour is one unit.
    private static Spot?[] Normalise(Spot?[] spots)
    {
        Spot[] distinct = [.. spots.OfType<Spot>().Distinct().OrderBy(spot => spot.X)];
        double[] gaps = [.. Enumerable.Range(0, distinct.Length).Select(index => GapAt(distinct, index)).Order()];
        var width = distinct[^1].X - distinct[0].X;
        var height = distinct.Max(spot => spot.Y) - distinct.Min(spot => spot.Y);
        var smallestUnit = Math.Max(width, height) / (MostUnitsAcrossForEachSite * Math.Sqrt(distinct.Length));

        // Sites without coordinates will stand between the others, and need room there.
        var crowding = Math.Sqrt((double)spots.Length / spots.Count(spot => spot is not null));
        var unit = Math.Max(gaps[gaps.Length / 2], smallestUnit) / crowding;
        return Array.ConvertAll(spots, spot => (spot - distinct[0]) * (1 / unit));
    }

    private static double GapAt(Spot[] leftToRight, int index)
    {
        var spot = leftToRight[index];
        var gap = double.PositiveInfinity;
        for (var other = index + 1; other < leftToRight.Length && leftToRight[other].X - spot.X < gap; other++)
        {
            gap = Math.Min(gap, spot.DistanceTo(leftToRight[other]));
        }

        for (var other = index - 1; other >= 0 && spot.X - leftToRight[other].X < gap; other--)
        {
            gap = Math.Min(gap, spot.DistanceTo(leftToRight[other]));
        }

        return gap;
    }
}
