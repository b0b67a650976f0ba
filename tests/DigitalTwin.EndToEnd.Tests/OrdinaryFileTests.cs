namespace DigitalTwin.EndToEnd.Tests;

/// <summary>
/// Files with invented contents in the layouts of real programs, given to the commands as a user would.
/// </summary>
public sealed class OrdinaryFileTests : IDisposable
{
    private const string Eens = "adequacy.eensMwh.value";
    private const string Path = "scada-1~sw-1 sw-1~sw-2 rtu-1~sw-2";

    private readonly FixtureShell _shell = new("ordinary-files");

    private TwinModel Imported => ModelFile.Read(_shell.Folder["m.yaml"]).OrThrow();

    public void Dispose() => _shell.Dispose();

    [Theory]
    [InlineData("pandapower pandapower-base-of-1-mva.json", 0, "")]
    [InlineData("pandapower pandapower-voltage-of-zero.json", 20, "")]
    [InlineData("matpower matpower-switch.m", 0, "")]
    [InlineData("matpower matpower-storage.m", 0, "grid.storage: 1 added")]
    [InlineData("matpower matpower-dc-line.m", 0, "DC lines")]
    [InlineData("matpower matpower-phase-shift.m", 0, "")]
    [InlineData("matpower matpower-series-capacitor.m", 0, "")]
    [InlineData("matpower matpower-binary.mat", 25, "3 added")]
    public async Task A_grid_sheds_what_it_should(string import, double eensMwh, string note)
    {
        Assert.Contains(note, await _shell.RunAsync($"import {import} --output m.yaml"));

        // Random failures add a little.
        Assert.InRange(await _shell.FigureAsync("project m.yaml --horizon 1h", Eens), eensMwh - 0.001, eensMwh + 0.2);
    }

    [Theory]
    [InlineData("netbox-patch-panels.devices.csv netbox-patch-panels.cables.csv", 4, "rtu-1~scada-1 rtu-2~scada-2")]
    [InlineData("netbox-patch-panels.devices.csv|netbox-patch-panels.cables.csv", 4, "rtu-1~scada-1 rtu-2~scada-2")]
    [InlineData("netbox-devices.csv netbox-circuit.csv", 4, Path)]
    [InlineData("netbox-planned-twin.devices.csv netbox-planned-twin.cables.csv", 3, "scada-1~sw-1 rtu-1~sw-1")]
    [InlineData("netbox-devices.csv planned-cable-beside-live.csv", 4, Path)]
    [InlineData(
        "netbox-devices.csv netbox-same-label.first.csv|netbox-same-label.second.csv|netbox-same-label.second.csv",
        4,
        Path
    )]
    [InlineData(
        "netbox-same-name-at-two-sites.devices.csv netbox-same-name-at-two-sites.cables.csv",
        6,
        "core-1~scada-1 core-1~sw-1@North core-1~sw-1@South rtu-north~sw-1@North rtu-south~sw-1@South"
    )]
    [InlineData("netbox-devices.csv netbox-asset-tags.csv", 4, Path)]
    [InlineData("netbox-devices.csv netbox-breakout-cable.csv", 4, Path)]
    [InlineData("netbox-devices.csv rows-starting-with-hash.csv", 4, Path)]
    public async Task An_inventory_gives_its_network(string imports, int nodes, string links)
    {
        await ImportInventoriesAsync(imports);

        var ends = Imported.Ict.Links.Select(link =>
            string.Join('~', new[] { link.From, link.To }.Order(StringComparer.Ordinal))
        );
        Assert.Equal(nodes, Imported.Ict.Nodes.Count);
        Assert.Equal(links.Split(' ').Order(), ends.Order());
    }

    [Theory]
    [InlineData("units-in-headings.csv", "scada-1 17520 3, sw-1 52560 48")]
    [InlineData("unicode-composed.csv|unicode-decomposed.csv", "scada-1 35040 8, rtu-s\u00FCd 87600 4")]
    public async Task An_inventory_gives_its_mean_times(string imports, string hours)
    {
        await ImportInventoriesAsync(imports);

        Assert.Equal(
            hours,
            string.Join(
                ", ",
                Imported.Ict.Nodes.Select(node =>
                    $"{node.Id} {node.Outage.Mttf.Value.Hours} {node.Outage.Mttr.Value.Hours}"
                )
            )
        );
    }

    [Theory]
    [InlineData(
        "import inventory netbox-devices.csv netbox-default-cable-export.csv --output m.yaml",
        "Device A and Device B"
    )]
    [InlineData("import inventory unclosed-quote.csv --output m.yaml", "unclosed-quote.csv:3: error: A quote")]
    [InlineData("import inventory netbox-devices.csv --kind RTU=load --output m.yaml", "cannot be a load")]
    [InlineData(
        "validate profile-gap-in-first-row.yaml",
        "profile-gap-in-first-row.csv:2: error: This row has an empty value"
    )]
    public async Task What_cannot_be_read_is_refused_with_its_cause(string command, string cause) =>
        Assert.Contains(cause, await _shell.RefusalAsync(command));

    [Theory]
    [InlineData("starts-on-wednesday", "2026-01-10T12:00+01:00", 60)]
    [InlineData("clock-change", "2026-03-29T18:00+02:00", 86)]
    [InlineData("leap-day", "2026-03-01T12:00+01:00", 85)]
    [InlineData("total-row", "2026-01-06T00:00+01:00", 50)]
    [InlineData("german-thousands", "2026-01-05T12:00+01:00", 1250)]
    [InlineData("entsoe", "2026-01-05T12:00+01:00", 6200)]
    [InlineData("smard", "2026-01-05T12:00+01:00", 46000.25)]
    [InlineData("year-month-day-period", "2020-01-02T12:00Z", 1262)]
    public async Task A_profile_gives_the_demand_of_its_row(string profile, string time, double demandMw) =>
        Assert.Equal(
            demandMw,
            await _shell.FigureAsync($"project profile-{profile}.yaml --at {time} --horizon 1h", Eens),
            1e-6
        );

    [Theory]
    [InlineData("log-with-end-column.csv", 3.5)]
    [InlineData("log-newest-first.csv", 2)]
    [InlineData("log-start-and-end.csv", 3.5)]
    [InlineData("log-zabbix-problems.csv", 4.5)]
    [InlineData("log-icinga-history.csv", 3.5)]
    [InlineData("log-workbook.xlsx", 3.5)]
    public async Task A_log_gives_its_hours_of_failure(string log, double hours) =>
        Assert.Equal(
            hours,
            await _shell.FigureAsync(
                $"replay control.yaml --events {log} --from 2026-03-01 --to 2026-03-21",
                "actual.services.0.hoursFailed"
            ),
            1e-9
        );

    [Fact]
    public async Task Importing_again_shows_the_changes_and_prunes_only_what_the_file_brought()
    {
        _shell.Folder.Write("march.csv", "name,role,uplink,mttr\ncore,router,,4h\nold,switch,core,\nrtu,rtu,core,");
        _shell.Folder.Write("other.csv", "name,role,uplink\nfar,router,core");
        _shell.Folder.Write(
            "april.csv",
            "name,role,uplink,mttr,rack\ncore,router,,6h,A1\nnew,switch,core,,\nrtu,rtu,core,,"
        );
        await ImportInventoriesAsync("march.csv|other.csv");
        var before = File.ReadAllText(_shell.Folder["m.yaml"]);

        var preview = await _shell.RunAsync("import inventory april.csv --output m.yaml --dry-run");

        Assert.Equal(before, File.ReadAllText(_shell.Folder["m.yaml"]));
        Assert.All(
            [
                "add ict.nodes: new",
                "change ict.nodes: core (mttr 4h -> 6h)",
                "--prune, ict.nodes: old",
                "columns of april.csv: rack",
            ],
            line => Assert.Contains(line, preview)
        );
        Assert.DoesNotContain("far", preview);

        await ImportInventoriesAsync("april.csv|april.csv --prune");

        Assert.Equal(
            ["core", "rtu", "far", "new", "rtu~core", "far~core", "new~core"],
            Imported.Components.Select(component => component.Id)
        );
        Assert.Contains("up to date", await _shell.RunAsync("import inventory april.csv --output m.yaml --dry-run"));
    }

    // A bar parts one import from the next.
    private async Task ImportInventoriesAsync(string imports)
    {
        foreach (var arguments in imports.Split('|'))
        {
            await _shell.RunAsync($"import inventory {arguments} --output m.yaml");
        }
    }
}
