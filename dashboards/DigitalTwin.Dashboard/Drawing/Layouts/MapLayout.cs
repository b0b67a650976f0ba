using System.Text.Json.Serialization;

namespace DigitalTwin.Dashboard.Drawing;

/// <summary>Where a layout's positions come from, which decides how far a viewer may stretch it.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<LayoutStyle>))]
internal enum LayoutStyle
{
    Coordinates,
    Graph,
    SingleLine,
}

/// <summary>The positions of a map's sites, and the outlines of its areas. The same map always gets the same.</summary>
/// <param name="Spots">By site.</param>
/// <param name="Feeders">In a single-line diagram, by site: the site that feeds it, or -1. Otherwise empty.</param>
/// <param name="Outlines">By area.</param>
internal sealed record MapLayout(LayoutStyle Style, Spot[] Spots, int[] Feeders, AreaOutline[] Outlines)
{
    public static MapLayout Of(NetworkMap map)
    {
        var given = Coordinates.Of(map);
        var hasCoordinates = given.Any(spot => spot is not null);
        if (hasCoordinates)
        {
            return WithOutlines(map, LayoutStyle.Coordinates, PartialLayout.Complete(map, given), []);
        }

        if (map.Model.Source.Distribution is null)
        {
            return WithOutlines(map, LayoutStyle.Graph, GraphLayout.Of(map), []);
        }

        var singleLine = new SingleLineLayout(map);
        return WithOutlines(
            map,
            LayoutStyle.SingleLine,
            PartialLayout.Extend(map, singleLine.Spots),
            singleLine.Feeders
        );
    }

    private static MapLayout WithOutlines(NetworkMap map, LayoutStyle style, Spot[] spots, int[] feeders)
    {
        var isSingleLine = style == LayoutStyle.SingleLine;
        var outlines = isSingleLine ? AreaOutlines.AlongFeeders(map, spots, feeders) : AreaOutlines.Around(map, spots);
        return new MapLayout(style, spots, feeders, outlines);
    }
}
