using System.Globalization;

namespace DigitalTwin.Import.Tables;

/// <summary>Reads what any table says of an ICT node besides its id and its kind.</summary>
internal static class NodeRows
{
    /// <summary>Adds the node of a row, with its address, latency, failure data and place.</summary>
    public static void AddNode(this Draft draft, Row row, string id, ComponentKind kind, Place place)
    {
        draft.Kinds.Add(kind);
        if (row.Table.Has(InventoryColumns.Address) && AddressOf(row) is null)
        {
            draft.NodesWithBlankAddress.Add(id);
        }

        draft.Add(
            "ict.nodes",
            row.At,
            [
                ("id", id),
                ("kind", kind.Word()),
                ("address", AddressOf(row)),
                ("latency", row.Time("latency")),
                .. row.FailureKeys(),
                .. Draft.KeysOf(place),
            ]
        );
    }

    /// <exception cref="InputException">A coordinate is not a number.</exception>
    public static Place PlaceOf(Row row) =>
        new()
        {
            Name = row["displayname"],
            Substation = row[InventoryColumns.Site],
            Area = row["area", "region", "country"],
            Latitude = Coordinate(row, "latitude", "lat"),
            Longitude = Coordinate(row, "longitude", "lon", "lng"),
            X = Coordinate(row, "x"),
            Y = Coordinate(row, "y"),
        };

    /// <summary>Drops the length of the prefix from an address such as 10.0.0.5/24. A URL is left whole.</summary>
    private static string? AddressOf(Row row)
    {
        var address = row[InventoryColumns.Address];
        return address is null || address.Contains("://") ? address : address.Split('/')[0];
    }

    private static double? Coordinate(Row row, params string[] columns)
    {
        if (row[columns] is not { } cell)
        {
            return null;
        }

        return double.TryParse(cell.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw Draft.Refusal(row.At, $"The {columns[0]} '{cell}' is not a number. Write it as 52.37.");
    }
}
