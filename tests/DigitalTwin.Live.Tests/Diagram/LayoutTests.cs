using DigitalTwin.Dashboard.Drawing;

namespace DigitalTwin.Live.Tests;

public class LayoutTests
{
    private const double LeastGap = 0.7;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(40)]
    [InlineData(300)]
    public void A_grid_without_coordinates_always_gets_the_same_layout_with_room_for_each_site(int count)
    {
        var spots = MapLayout.Of(RandomGrid(count, _ => null)).Spots;

        Assert.Equal(spots, MapLayout.Of(RandomGrid(count, _ => null)).Spots);
        Assert.All(Gaps(spots), gap => Assert.True(gap > LeastGap, $"{gap}"));
    }

    [Fact]
    public void Neighbours_in_the_network_are_neighbours_on_the_page()
    {
        var map = RandomGrid(300, _ => null);
        var spots = MapLayout.Of(map).Spots;

        var meanWire = map.Wires.Average(wire => spots[wire.From.Index].DistanceTo(spots[wire.To.Index]));

        Assert.True(meanWire < Gaps(spots).Average() / 4, $"{meanWire}");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    public void Coordinates_keep_their_shape_whatever_share_of_the_buses_has_them(int everyNth)
    {
        static Place At(int bus) => new() { X = 1000 * (bus % 10), Y = 1000 * (bus / 10) };
        var spots = MapLayout.Of(RandomGrid(60, bus => bus % everyNth == 0 ? At(bus) : null)).Spots;

        var scale = spots[0].DistanceTo(spots[everyNth]) / (1000 * everyNth);
        for (var bus = 0; bus < spots.Length; bus += everyNth)
        {
            Assert.Equal(At(bus).X.Value * scale, spots[bus].X - spots[0].X, precision: 6);
            Assert.Equal(At(bus).Y.Value * scale, spots[0].Y - spots[bus].Y, precision: 6);
        }

        Assert.All(Gaps(spots), gap => Assert.True(gap > LeastGap / 2, $"{gap}"));
    }

    // At 60° north a degree of longitude is half as long as one of latitude.
    [Theory]
    [InlineData(10, 12)]
    [InlineData(179, -179)]
    public void North_is_up_and_a_square_on_the_globe_is_a_square_on_the_page(double west, double east)
    {
        Place[] corners =
        [
            new() { Latitude = 59.5, Longitude = west },
            new() { Latitude = 59.5, Longitude = east },
            new() { Latitude = 60.5, Longitude = west },
            new() { Latitude = 60.5, Longitude = east },
        ];

        var spots = MapLayout.Of(RandomGrid(4, bus => corners[bus])).Spots;

        var diagonal = spots[3] - spots[0];
        Assert.True(diagonal.X > 0);
        Assert.Equal(diagonal.X, -diagonal.Y, precision: 6);
    }

    [Fact]
    public void No_line_of_a_single_line_diagram_runs_through_a_bus_or_another_buses_line()
    {
        for (var seed = 0; seed < 100; seed++)
        {
            var layout = MapLayout.Of(RandomFeeder(seed));

            // A square of the raster belongs to the bus in it, or to the bus whose branches pass through it.
            var owners = layout.Spots.Index().ToDictionary(site => site.Item, site => site.Index);
            foreach (var (site, feeder) in layout.Feeders.Index().Where(site => site.Item >= 0))
            {
                var from = layout.Spots[feeder];
                var to = layout.Spots[site];
                Assert.InRange(to.X - from.X, 0, 1);
                for (var row = Math.Min(from.Y, to.Y); row <= Math.Max(from.Y, to.Y); row++)
                {
                    var square = new Spot(from.X, row);
                    owners.TryAdd(square, feeder);
                    Assert.True(square == to || owners[square] == feeder, $"seed {seed}, bus {site}");
                }
            }
        }
    }

    private static IEnumerable<double> Gaps(Spot[] spots) =>
        spots.SelectMany((spot, site) => spots.Take(site).Select(spot.DistanceTo));

    // Each bus hangs on one of the ten before it, and some on two. Every fiftieth starts an island.
    private static NetworkMap RandomGrid(int count, Func<int, Place> placeOf)
    {
        var random = new Random(count);
        var joined = Enumerable.Range(0, count).Where(bus => bus % 50 != 0);
        var branches = joined
            .SelectMany(bus => Enumerable.Repeat(bus, bus % 4 == 0 ? 2 : 1))
            .Select(
                (bus, number) =>
                    new Branch
                    {
                        Id = $"l{number}",
                        From = $"b{random.Next(Math.Max(bus - (bus % 50), bus - 10), bus)}",
                        To = $"b{bus}",
                        Reactance = 0.1,
                    }
            );
        var placed = Enumerable.Range(0, count).Where(bus => placeOf(bus) is not null);
        var grid = new PowerGrid
        {
            Buses = [.. Enumerable.Range(0, count).Select(bus => $"b{bus}")],
            Branches = [.. branches],
            Places = placed.ToDictionary(bus => $"b{bus}", placeOf),
        };
        return NetworkMap.For(new CompiledModel(new TwinModel { Grid = grid }));
    }

    private static NetworkMap RandomFeeder(int seed)
    {
        var random = new Random(seed);
        var reach = random.Next(2, 30);
        Section SectionTo(int bus) =>
            new($"b{random.Next(Math.Max(0, bus - reach), bus)}", $"b{bus}") { Id = $"s{bus}" };
        var system = new DistributionSystem
        {
            Supplies = [new Supply("b0") { Id = "grid" }],
            Sections = [.. Enumerable.Range(1, 60).Select(SectionTo)],
            LoadPoints =
            [
                new LoadPoint
                {
                    Id = "load",
                    Bus = "b1",
                    Demand = new Power(1),
                },
            ],
        };
        return NetworkMap.For(new CompiledModel(new TwinModel { Distribution = system }));
    }
}
