using DigitalTwin.Model.Input;

namespace DigitalTwin.Model.Reading;

/// <summary>Reads the keys that say what a bus or a node is called, and where it is.</summary>
internal static class PlaceReader
{
    private static readonly Place Nowhere = new();

    /// <summary>Null if the entry has none of them.</summary>
    public static Place? Read(Fields fields)
    {
        // Each coordinate needs the other of its pair.
        var place = new Place
        {
            Name = fields.Optional("name")?.Text,
            Substation = fields.Optional("substation")?.Text,
            Area = fields.Optional("area")?.Text,
            Latitude = ReadDegrees(fields.Single("latitude", required: fields.Has("longitude")), most: 90),
            Longitude = ReadDegrees(fields.Single("longitude", required: fields.Has("latitude")), most: 180),
            X = fields.Single("x", required: fields.Has("y"))?.AsSignedNumber(),
            Y = fields.Single("y", required: fields.Has("x"))?.AsSignedNumber(),
        };
        return place == Nowhere ? null : place;
    }

    /// <summary>Reads the entry of a bus, and adds its place to those by id if it has one. Gives the id.</summary>
    public static string ReadBus(Fields fields, string id, Dictionary<string, Place> places)
    {
        if (Read(fields) is { } place)
        {
            places[id] = place;
        }

        return id;
    }

    private static double? ReadDegrees(Value? value, int most)
    {
        var degrees = value?.AsSignedNumber();
        if (Math.Abs(degrees ?? 0) > most)
        {
            value!.Error($"{value.Text} is not from -{most} to {most} degrees. Give other coordinates as 'x' and 'y'.");
        }

        return degrees;
    }
}
