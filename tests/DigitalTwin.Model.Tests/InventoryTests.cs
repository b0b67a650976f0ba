using System.Text;
using ClosedXML.Excel;
using DigitalTwin.Import;
using DigitalTwin.Import.Tables;

namespace DigitalTwin.Model.Tests;

public sealed class InventoryTests : IDisposable
{
    private const string Devices = """
        Name,Status,Site,Role,Manufacturer,Type,IP Address,ID,MTTR (h)
        süd-1,Active,South,Access Switch,Acme,X-24,10.0.0.2/24,11,4.5
        ems,Offline,Main,Application Server,Acme,R1,,12,
        "bay, 3",Active,South,Bay unit,Acme,B2,,13,
        pdu-1,Active,Main,PDU,Acme,P8,,14,
        next,Planned,Main,Router,Acme,R9,,15,
        ,Active,Main,Router,Acme,R9,,,
        ,Active,South,Router,Acme,R9,,,
        """;

    private const string Cables = """
        ID,Label,Device A,Termination A,Device B,Termination B,Status,Type
        1,,ems,eth0,SÜD-1,ge-0/0/1,Connected,CAT6
        2,blue,süd-1,ge-0/0/2,"bay, 3",lan,Connected,
        3,,pdu-1,out1,ems,psu,Connected,Power
        4,,süd-1,ge-0/0/3,,circuit 7,Connected,
        5,,ems,ttyS0,"bay, 3",Console,Connected,
        """;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("utf-8", false)]
    [InlineData("utf-16", true)]
    [InlineData("windows-1252", true)]
    public void NetBox_exports_become_a_network_however_they_were_saved(string encoding, bool bySpreadsheet)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var devices = bySpreadsheet
            ? $"Devices;;\r\n\r\n{Devices.Replace(',', ';').Replace("bay; ", "bay, ").Replace("4.5", " 4,5 ").Replace("Role", "ROLE")}\r\n;;;\r\n"
            : Devices;
        File.WriteAllText(_folder["devices.csv"], devices, Encoding.GetEncoding(encoding));
        AssertIsTheNetwork(Import(_folder["devices.csv"], _folder.Write("cables.csv", Cables)));
    }

    [Fact]
    public void A_workbook_from_another_library_gives_the_same()
    {
        using var workbook = new XLWorkbook();
        workbook.AddWorksheet("Notes").Cell(1, 1).Value = "Kept by the network team";
        foreach (var (name, text) in new[] { ("Cables", Cables), ("Devices", Devices) })
        {
            var rows = Input
                .CsvTable.Rows(text, ',')
                .Select(row =>
                    row.Cells.Select(cell => double.TryParse(cell, out var number) ? number : (object)cell).ToArray()
                );
            workbook.AddWorksheet(name).Cell(3, 2).InsertData(rows);
        }

        workbook.SaveAs(_folder["network.xlsx"]);
        AssertIsTheNetwork(Import(_folder["network.xlsx"]));
    }

    [Theory]
    [InlineData("name,kind,mttf\na,router,5y\nb,router,1200", "devices.csv:3", "has no unit")]
    [InlineData("name;kind;mttf\na;router;1,500h", "devices.csv:2", "thousands or decimals")]
    [InlineData("name,kind,uplink\ncore,router,\nb,router,cor", "devices.csv:3", "Did you mean 'core'?")]
    [InlineData("name,kind\na,router\na,switch", "devices.csv:3", "Duplicate id")]
    [InlineData("a,router\nb,switch", "devices.csv:1", "No header")]
    public void A_fault_is_named_at_its_own_line_and_nothing_is_written(string table, string place, string cause)
    {
        var message = Assert.Throws<InputException>(() => Import(_folder.Write("devices.csv", table))).Message;
        Assert.True(message.Contains(place) && message.Contains(cause) && !File.Exists(_folder["model.yaml"]), message);
    }

    [Fact]
    public void A_table_of_rates_outranks_the_usual_figures()
    {
        Import(_folder.Write("devices.csv", Devices));
        var document = new ModelDocument(_folder["model.yaml"], "");
        FailureData.AddTable(
            document,
            _folder.Write("rates.csv", "id,kind,failure rate (per year),mttr\nEMS,,2,3h\n,switch,0.5,1d"),
            new Draft()
        );
        document.Save();
        Assert.Equal(
            [(2 * 8760, 4.5), (4380, 3), (87_600, 24)],
            ModelFile
                .Read(_folder["model.yaml"])
                .OrThrow()
                .Ict.Nodes.Select(node => (node.Outage.Mttf.Value.Hours, node.Outage.Mttr.Value.Hours))
        );
    }

    private static void AssertIsTheNetwork(IctNetwork network)
    {
        Assert.Equal(
            [
                ("süd-1", ComponentKind.Switch, "10.0.0.2", 4.5),
                ("ems", ComponentKind.Server, null, 8),
                ("bay, 3", ComponentKind.Controller, null, 24),
            ],
            network.Nodes.Select(node => (node.Id, node.Kind, node.Address, node.Outage.Mttr.Value.Hours))
        );
        Assert.Equal(
            [("cable-1", "ems", "süd-1"), ("blue", "süd-1", "bay, 3")],
            network.Links.Select(link => (link.Id, link.From, link.To))
        );
    }

    private IctNetwork Import(params string[] paths)
    {
        var document = new ModelDocument(_folder["model.yaml"], "imported");
        var draft = new InventoryImport(new Dictionary<string, ComponentKind?>(), []).Read(paths);
        document.Add(draft);
        FailureData.AddUsual(document, draft);
        document.Save();
        return ModelFile.Read(_folder["model.yaml"]).OrThrow().Ict;
    }
}
