using System.IO.Compression;
using System.Text;
using static DigitalTwin.Model.Tests.Importer;

namespace DigitalTwin.Model.Tests;

/// <summary>
/// The importers of utilities' formats, on small invented files whose figures were worked out by hand.
/// </summary>
public sealed class FormatTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("grid.m")]
    [InlineData("grid.mat")]
    [InlineData("grid-33.raw")]
    [InlineData("grid-35.raw")]
    [InlineData("grid-bus-branch.xml")]
    [InlineData("grid-node-breaker.xml")]
    public void One_grid_is_the_same_in_every_format_and_unit(string file)
    {
        var grid = Imported(Sample(file)).Model.Grid;

        string Name(string bus) =>
            bus.EndsWith("-star", StringComparison.Ordinal) ? "Star" : grid.Places[bus].Name ?? bus;
        string Describe(Branch branch) =>
            $"{Name(branch.From)} {Name(branch.To)} {Math.Round(branch.Reactance, 6)} {Math.Round(branch.Rating.Value.Megawatts, 3)} {Math.Round(branch.PhaseShiftDegrees, 6)}";
        Assert.Equal(
            [
                "Hill Star 0.04 150 0",
                "North Hill 0.05 300 0",
                "North Town 0.105 70 2",
                "Town Works 0.1 20 0",
                "Works Star 0.06 100 0",
                "Yard Star 0.08 30 0",
            ],
            grid.Branches.Where(branch => !branch.Open).Select(Describe).Order()
        );
        Assert.Equal(
            [("Town", 90), ("Works", 40), ("Yard", 10)],
            grid.Loads.Select(load => (Name(load.Bus), load.Demand.Megawatts))
        );
        Assert.Equal([("North", 200)], grid.Generators.Select(unit => (Name(unit.Bus), unit.Capacity.Megawatts)));
    }

    [Theory]
    [InlineData("grid-35.raw", "b1", "1")]
    [InlineData("grid-node-breaker.xml", "North", "Coast")]
    public void A_bus_keeps_its_substation_area_and_coordinates(string file, string bus, string area)
    {
        var place = Imported(Sample(file)).Model.Grid.Places[bus];

        Assert.Equal(("Harbour", area, 54.5, -2.25), (place.Substation, place.Area, place.Latitude, place.Longitude));
    }

    [Fact]
    public void Switches_and_DC_lines_of_a_RAW_file_have_their_limits() =>
        Assert.Equal(
            [("sw3-4", 50, null), ("dc1-4", 60, 0), ("dc2-3", 40, 40)],
            Imported(Sample("grid-35.raw"))
                .Model.Grid.Branches.Where(branch => branch.Open)
                .Select(branch => (branch.Id, branch.Rating.Value.Megawatts, branch.ReverseRating?.Megawatts))
        );

    [Fact]
    public void A_CGMES_battery_becomes_storage()
    {
        const string Battery = """
            <cim:PowerElectronicsConnection rdf:ID="_pe"><cim:IdentifiedObject.name>Store</cim:IdentifiedObject.name></cim:PowerElectronicsConnection>
            <cim:Terminal rdf:ID="_pe-1"><cim:Terminal.ConductingEquipment rdf:resource="#_pe"/><cim:Terminal.TopologicalNode rdf:resource="#_n3"/></cim:Terminal>
            <cim:BatteryUnit rdf:ID="_cells">
              <cim:PowerElectronicsUnit.PowerElectronicsConnection rdf:resource="#_pe"/><cim:PowerElectronicsUnit.maxP>25</cim:PowerElectronicsUnit.maxP>
              <cim:BatteryUnit.ratedE>100</cim:BatteryUnit.ratedE><cim:BatteryUnit.storedE>60</cim:BatteryUnit.storedE>
            </cim:BatteryUnit>
            </rdf:RDF>
            """;
        var text = File.ReadAllText(Sample("grid-bus-branch.xml")).Replace("</rdf:RDF>", Battery);

        var store = Imported(_folder.Write("battery.xml", text)).Model.Grid.Storage.Single();

        Assert.Equal(
            ("Store", "Town", 25, 100, 60),
            (store.Id, store.Bus, store.Power.Megawatts, store.CapacityMwh, store.UsualMwh)
        );
    }

    [Fact]
    public void A_CGMES_model_may_be_in_an_archive_within_an_archive_and_lack_its_boundary()
    {
        var yard = File.ReadLines(Sample("grid-bus-branch.xml")).Where(line => !line.Contains("rdf:ID=\"_n5\""));
        var inner = Zip("model.xml", Encoding.UTF8.GetBytes(string.Join('\n', yard)));
        File.WriteAllBytes(_folder["all.zip"], Zip("inner.zip", inner));

        var (model, notes) = Imported(_folder["all.zip"]);

        Assert.Equal(("boundary~n5", 10), (model.Grid.Loads[^1].Bus, model.Grid.Loads[^1].Demand.Megawatts));
        Assert.Contains("only the boundary set describes: boundary~n5", notes);
    }

    [Fact]
    public void An_SCL_file_gives_its_IEDs_and_a_switch_for_each_subnetwork()
    {
        var (model, notes) = Imported(Sample("station.scd"));

        Assert.Equal(
            [
                "Bay1 Controller 192.0.2.11",
                "Desk Server 192.0.2.10",
                "Spare Controller ",
                "Harbour-Station Switch ",
                "Harbour-Process Switch ",
            ],
            model.Ict.Nodes.Select(node => $"{node.Id} {node.Kind} {node.Address}")
        );
        Assert.Equal(
            ["Bay1 Harbour-Station", "Desk Harbour-Station", "Bay1 Harbour-Process"],
            model.Ict.Links.Select(link => $"{link.From} {link.To}")
        );
        Assert.All(["have no link: Spare", "does not describe: Elsewhere"], note => Assert.Contains(note, notes));
    }

    [Fact]
    public void A_graph_keeps_parallel_edges_but_not_the_two_directions_of_one()
    {
        var (model, notes) = Imported(Sample("network.graphml"));

        Assert.Equal(
            ["Harbour Router 54.5", "Hill~1 Router ", "Hill~2 Controller "],
            model.Ict.Nodes.Select(node => $"{node.Id} {node.Kind} {node.Place.Latitude}")
        );
        Assert.Equal(
            ["Harbour Hill~1 3", "Hill~1 Harbour 0", "Hill~1 Hill~2 0"],
            model.Ict.Links.Select(link => $"{link.From} {link.To} {link.Latency.Milliseconds:0}")
        );
        Assert.Contains("data of edges: colour", notes);
    }

    [Fact]
    public void An_OpenDSS_script_gives_its_feeder_and_runs_no_command()
    {
        var (model, notes) = Imported(Sample("feeder.dss"));
        var feeder = model.Distribution;

        // Lines fail 0.065 times a year for each kilometre, and a transformer once in 65 years.
        Assert.Equal(
            [
                ("head", "a", Math.Round(1 / 65.0, 6)),
                ("a", "b", Math.Round(2 * 1.609344 * 0.065, 6)),
                ("b", "c", 0.0325),
            ],
            feeder.Sections.Select(section =>
                (section.From, section.To, Math.Round(section.Outage.FailureRate.PerHour * 8760, 6))
            )
        );
        Assert.Equal(
            ["Breaker line-trunk a", "Fuse line-spur c", "Tie  c"],
            feeder.Switches.Select(one => $"{one.Kind} {one.Section} {one.From}")
        );
        Assert.Equal(
            [("b", 0.12, 40, "loadshape-day"), ("c", 0.08, 1, null)],
            feeder.LoadPoints.Select(load => (load.Bus, load.Demand.Megawatts, load.Customers, load.Profile))
        );
        Assert.Equal(
            (0.025, 0.05, 0.02),
            (feeder.Units[0].Capacity.Megawatts, feeder.Storage[0].UsualMwh, feeder.Storage[0].LeastMwh)
        );
        Assert.All(["capacitor (1)", "Did not run these commands: doscmd"], note => Assert.Contains(note, notes));
    }

    [Theory]
    [InlineData("a.dss", "Redirect a.dss", "nested more than 16")]
    [InlineData("a.dss", "Redirect \"b.dss; touch ran\"", "does not exist")]
    [InlineData("a.raw", "0, 100, 30\n\n\n1,'A'", "version '30'")]
    [InlineData("a.raw", "0, 100, 33\n\n\n1,'A'\n0\n1,'1',1,1,1,5", "ends in the middle")]
    [InlineData(
        "a.graphml",
        "<!DOCTYPE graphml [<!ENTITY x SYSTEM \"secret.txt\">]><graphml><graph><node id=\"a\">&x;</node></graph></graphml>",
        "entities"
    )]
    [InlineData("a.scd", "<graphml/>", "not <SCL>")]
    [InlineData("a.csv", "name,role,uplink\np,Patch panel,\nr,rtu,p", "patch panel 'p'")]
    [InlineData(
        "a.csv",
        "Device A,Termination A,Device B,Termination B\na,eth0,p,Front 2\np,Rear 1,b,eth0",
        "patch panel 'p'"
    )]
    [InlineData("a.csv", "name,role,MTBF (fortnights)\nr,rtu,3", "MTBF (fortnights)")]
    public void What_cannot_be_followed_is_refused_with_its_cause(string name, string text, string cause)
    {
        _folder.Write("secret.txt", "text");
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(_folder.Write(name, text))).Message);
    }

    [Fact]
    public void Archives_and_elements_that_nest_too_deep_are_refused()
    {
        File.WriteAllBytes(
            _folder["deep.zip"],
            Enumerable.Range(0, 4).Aggregate("<RDF/>"u8.ToArray(), (inner, _) => Zip("a.zip", inner))
        );
        _folder.Write("deep.graphml", "<graphml>" + string.Concat(Enumerable.Repeat("<a>", 100_000)));

        Assert.All(["deep.zip", "deep.graphml"], name =>
            Assert.Contains("nested more than", Assert.Throws<InputException>(() => Read(_folder[name])).Message)
        );
    }

    [Theory]
    [InlineData("formats/grid.mat")]
    [InlineData("ordinary-files/matpower-binary.mat")]
    [InlineData("formats/grid-33.raw")]
    [InlineData("formats/grid-35.raw")]
    [InlineData("formats/grid-node-breaker.xml")]
    [InlineData("formats/station.scd")]
    [InlineData("formats/network.graphml")]
    [InlineData("formats/feeder.dss")]
    [InlineData("ordinary-files/netbox-patch-panels.cables.csv")]
    [InlineData("ordinary-files/units-in-headings.csv")]
    public void A_damaged_file_gives_a_model_or_a_refusal_and_never_a_crash(string fixture)
    {
        Directory.CreateDirectory(_folder["parts"]);
        File.Copy(Sample("parts/codes.dss"), _folder["parts/codes.dss"]);
        var path = _folder[Path.GetFileName(fixture)];
        var refusals = 0;
        foreach (var damaged in Damage.CopiesOf(File.ReadAllBytes(Repository.Fixture(fixture))))
        {
            File.WriteAllBytes(path, damaged);
            var error = Record.Exception(() => Imported(path));
            Assert.True(error is null or InputException, $"{error}\n{Encoding.UTF8.GetString(damaged)}");
            refusals += error is null ? 0 : 1;
        }

        Assert.NotEqual(0, refusals);
    }

    private static byte[] Zip(string name, byte[] content)
    {
        using var packed = new MemoryStream();
        using (var archive = new ZipArchive(packed, ZipArchiveMode.Create, leaveOpen: true))
        {
            using var entry = archive.CreateEntry(name).Open();
            entry.Write(content);
        }

        return packed.ToArray();
    }
}
