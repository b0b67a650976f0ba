using System.Globalization;
using System.Text.RegularExpressions;

namespace DigitalTwin.Import.Pandapower;

/// <summary>Turns a pandapower network into a grid, by the element models of pandapower's documentation.</summary>
public static partial class PandapowerImport
{
    /// <summary>The note for a generator or DC line that gives only its set point.</summary>
    internal const string OutputAsCapacityNote = "Took the present output as the capacity where max_p_mw is absent";

    /// <summary>Reads a file that pandapower's <c>to_json</c> wrote.</summary>
    /// <exception cref="InputException">Names the element that cannot be read.</exception>
    public static Draft Read(string path)
    {
        var network = new Network(path);
        var grid = new GridDraft(network.BaseMva, network.Location);
        var tables = new ElementTables(network, grid.Draft);
        var branches = new BranchImport(network, tables, grid);
        var injections = new InjectionImport(tables, grid, network.Location);

        AddBuses(tables, grid, network.Location);
        injections.AddAll();
        branches.AddAll();
        tables.NoteUnusedTables();
        return grid.Finish();
    }

    // Up to version 2 a table of its own has the coordinates, and from version 3 each bus has them as GeoJSON.
    private static Place PlaceOf(Element bus, Element? geodata)
    {
        var point = GeoJsonPoint().Match(bus.Text("geo"));
        double? Coordinate(string axis) =>
            double.TryParse(point.Groups[axis].Value, CultureInfo.InvariantCulture, out var number)
                ? number
                : geodata?.Number(axis);

        var name = bus.Text("name");
        return new Place
        {
            Name = name.Any(char.IsLetter) && name != bus.Id ? name : null,
            Area = bus.Text("zone"),
            X = Coordinate("x"),
            Y = Coordinate("y"),
        };
    }

    [GeneratedRegex(@"coordinates""\s*:\s*\[\s*(?<x>[-+0-9.eE]+)\s*,\s*(?<y>[-+0-9.eE]+)")]
    private static partial Regex GeoJsonPoint();

    private static void AddBuses(ElementTables tables, GridDraft grid, SourceLocation at)
    {
        var geodata = tables.All("bus_geodata").DistinctBy(row => row.Index).ToDictionary(row => row.Index);
        foreach (var bus in tables.Buses)
        {
            if (bus.IsInService)
            {
                grid.AddBus(bus.Id, at, PlaceOf(bus, geodata.GetValueOrDefault(bus.Index)));
            }
            else
            {
                grid.Draft.Note("Dropped buses that are out of service, with all that is at them", bus.Id);
            }
        }
    }
}
