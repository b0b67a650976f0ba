using DigitalTwin.Dashboard.Drawing;

namespace DigitalTwin.Live.Tests;

public class MapTests
{
    private const string TwoSubstations = """
        version: 1
        grid:
          buses:
            - {id: n400, substation: North, area: Hills}
            - {id: n110, substation: North, area: Hills}
            - {id: s110, substation: South, area: "7"}
            - {id: spur}
          branches:
            - {id: trafo, from: n400, to: n110, reactance: 0.1}
            - {id: line, from: n110, to: s110, reactance: 0.1}
            - {id: tap, from: s110, to: spur, reactance: 0.1}
          generators: [{id: unit, bus: n400, capacity: 10MW}]
          loads: [{id: town, bus: spur, demand: 5MW}]
        ict:
          nodes:
            - {id: router-n, kind: router, substation: North}
            - {id: router-110, kind: router}
            - {id: ems, kind: server}
          links:
            - {id: fibre, from: router-n, to: router-110}
            - {id: lan, from: router-110, to: ems}
        """;

    [Theory]
    [InlineData("sensor-12", "b12")]
    [InlineData("battery-5-control", "b5")]
    [InlineData("router-9", "b9")]
    [InlineData("router-8", "b8")]
    [InlineData("router-0", "b0")]
    [InlineData("server-1", "b0")]
    public void The_ict_of_the_demo_stands_with_the_buses_that_it_serves(string node, string bus)
    {
        var map = Map(Repository.ReadExample("demo/model.yaml"));

        Assert.Equal(bus, SiteOf(map, node).Name);
    }

    [Fact]
    public void A_substation_is_one_site_with_its_transformer_and_its_router()
    {
        var map = Map(ModelFile.Parse(TwoSubstations).OrThrow());

        var north = map.SiteOfGridBus("n110");
        Assert.Equal(["router-n", "trafo", "unit"], north.Components.Select(index => map.Model.Components[index].Id));
        Assert.Equal(["fibre", "line", "tap"], map.Wires.Select(wire => map.Model.Components[wire.Component].Id));
    }

    [Fact]
    public void A_number_in_an_id_places_nothing_unless_the_model_bears_that_habit_out()
    {
        var map = Map(ModelFile.Parse(TwoSubstations.Replace("n110", "n111")).OrThrow());

        Assert.Empty(SiteOf(map, "router-110").Buses);
        Assert.Same(SiteOf(map, "router-110"), SiteOf(map, "ems"));
    }

    [Fact]
    public void A_site_in_no_area_joins_that_of_its_neighbour()
    {
        var map = Map(ModelFile.Parse(TwoSubstations).OrThrow());

        Assert.Equal(["Hills", "Area 7"], map.Areas.Select(area => area.Name));
        Assert.Equal("Area 7", map.SiteOfGridBus("spur").Area.Name);
    }

    [Fact]
    public void A_model_keeps_its_map_while_only_its_figures_change()
    {
        static string Fingerprint(string yaml) => Map(ModelFile.Parse(yaml).OrThrow()).Document.Fingerprint;

        var original = Fingerprint(TwoSubstations);

        Assert.Equal(original, Fingerprint(TwoSubstations.Replace("5MW", "6MW")));
        Assert.NotEqual(original, Fingerprint(TwoSubstations.Replace("from: s110", "from: n400")));
        Assert.NotEqual(original, Fingerprint(TwoSubstations.Replace("{id: spur}", "{id: spur, x: 1, y: 2}")));
    }

    [Fact]
    public async Task Every_example_and_every_generated_model_has_a_place_for_each_component()
    {
        var paths = Directory.GetFiles(Repository.Example(""), "model.yaml", SearchOption.AllDirectories);
        var examples = paths.Select(path => ModelFile.Read(path).OrThrow());
        var generated = Enumerable.Range(0, 40).Select(seed => RandomModels.Create(seed));
        foreach (var map in examples.Concat(generated).Append(new TwinModel()).Select(Map))
        {
            var placeless = map.Model.Components.Where((_, index) => map.SitesOf(index).Count == 0);
            Assert.All(placeless, component => Assert.True(component is RiskGroup or Wind, component.Id));
            Assert.All(MapLayout.Of(map).Spots, spot => Assert.True(double.IsFinite(spot.X + spot.Y)));
            Assert.NotEmpty(await map.Document.GzippedAsync());
        }
    }

    private static NetworkMap Map(TwinModel model) => NetworkMap.For(new CompiledModel(model));

    private static Site SiteOf(NetworkMap map, string id) => Assert.Single(map.SitesOf(map.Model.Require(id)));
}
