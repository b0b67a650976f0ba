using System.Collections.Concurrent;
using DigitalTwin.Edge.Stations;

namespace DigitalTwin.EndToEnd.Tests;

/// <summary>Grid state from an IEC 60870-5-104 station that Scapy plays.</summary>
public sealed class StationTests
{
    private readonly int _port = Child.FreePort();

    [Fact]
    public async Task Points_become_the_state_of_the_grid_and_Wireshark_finds_nothing_but_reading_in_the_frames()
    {
        using var station = await Peers.Scapy("iec104-station.py", $"{_port}").SaysAsync("ready");
        ConcurrentQueue<string> dump = [];
        using var relay = new TcpRelay(_port)
        {
            Passed = (isForward, bytes) =>
                dump.Enqueue($"{(isForward ? 'I' : 'O')} 0000 {BitConverter.ToString(bytes).Replace('-', ' ')}"),
        };
        using var twin = await RunningTwin.ServeAsync();
        using var agent = twin.Agent(
            "run",
            $$"""
            stations:
              - iec104: 127.0.0.1:{{relay.Port}}
                commonAddress: 7
                timeout: 5s
                points: [{address: 101, component: g1}, {address: 102, component: g2}, {address: 70001, component: town, as: demand}]
            """
        );
        await twin.WhenAsync(now =>
            (double?)now.Component("town")["powerMw"] == 7.5 && RunningTwin.Status(now, "g2") == "up"
        );

        station.Type("102 dpi_value=1");
        Assert.Equal(1.5, (double)(await twin.WhenAsync("g2", "down"))["shedMw"]["town"], 1e-6);
        await twin.WhenAlarmedAsync("g2");
        station.Type("102 dpi_value=3");
        await twin.WhenUnknownAsync("g2", "neither on nor off");
        station.Type("101 spi_value=0 iv=1");
        await twin.WhenUnknownAsync("g1", "marked invalid");
        station.Type("70001 nt=1");
        await twin.WhenUnknownAsync("town", "not up to date");
        station.Type("101 spi_value=1 iv=0 sb=1");
        await twin.WhenAsync("g1", "up");
        relay.Cut();
        await twin.WhenUnknownAsync("g1", "no answer");

        twin.Folder.Write("dump.txt", string.Join('\n', dump) + "\n");
        await new Child(
            Programs.Need("text2pcap", "tshark"),
            "-D",
            "-T",
            "40000,2404",
            twin.Folder["dump.txt"],
            twin.Folder["dump.pcap"]
        ).RunAsync();
        async Task<string[]> DissectAsync(string filter) =>
            [
                .. (
                    await new Child(
                        Programs.Need("tshark", "tshark"),
                        "-n",
                        "-r",
                        twin.Folder["dump.pcap"],
                        "-Y",
                        filter,
                        "-T",
                        "fields",
                        "-e",
                        "_ws.col.Info"
                    ).RunAsync()
                ).Output.Split('\n', StringSplitOptions.RemoveEmptyEntries),
            ];

        Assert.Empty(await DissectAsync("_ws.malformed || !iec60870_104"));
        var sent = await DissectAsync("tcp.dstport == 2404");
        Assert.Contains("STARTDT act", sent[0]);
        Assert.Matches(@"I \(0,0\) ASDU=7 C_IC_NA_1 Act +IOA=0", sent[1]);
        Assert.Contains(sent, frame => frame.Contains("S (8)"));
        Assert.Single(await DissectAsync("tcp.dstport == 2404 && iec60870_asdu"));
    }

    [Theory]
    [InlineData(7, "{address: 202, component: d, as: demand, scale: 1kW, invert: true}", "d: up", "1.2")]
    [InlineData(7, "{address: 203, component: d, as: demand, scale: 80MW}", "d: up", "40")]
    [InlineData(7, "{address: 202, component: d, as: demand}", "d: unknown", "negative")]
    [InlineData(7, "{address: 302, component: s, as: position}", "s: up", "open")]
    [InlineData(7, "{address: 301, component: l}, {address: 302, component: l}", "l: down", "302 is off")]
    [InlineData(7, "{address: 303, component: l}, {address: 304, component: l}", "l: unknown", "no point 304")]
    [InlineData(7, "{address: 202, component: l}", "l: unknown", "Check its 'as'")]
    [InlineData(8, "{address: 101, component: l}", "cannot be asked", "Check 'commonAddress'")]
    public async Task Check_explains_each_point(int commonAddress, string points, string status, string detail)
    {
        using var station = await Peers.Scapy("iec104-station.py", $"{_port}").SaysAsync("ready");
        using var twin = RunningTwin.Prepare();
        var (_, output, _) = await twin.Agent(
                "check",
                $"stations: [{{iec104: '127.0.0.1:{_port}', commonAddress: {commonAddress}, points: [{points}]}}]"
            )
            .RunAsync();

        Assert.Contains(status, output);
        Assert.Contains(detail, output.Split('\n')[0].Split($"{_port}")[1]);
    }

    [Fact]
    public async Task A_feeder_switch_that_opens_for_no_known_fault_is_named_in_the_alarm()
    {
        using var station = await Peers.Scapy("iec104-station.py", $"{_port}").SaysAsync("ready");
        using var twin = await RunningTwin.ServeAsync(
            """
            site: plant
            distribution:
              supplies: [{id: grid, bus: s}]
              sections: [{id: l1, from: s, to: a}]
              switches: [{id: cb, kind: breaker, section: l1}]
              loadPoints: [{id: homes, bus: a, demand: 1MW}]
            """
        );
        using var agent = twin.Agent(
            "run",
            $"stations: [{{iec104: '127.0.0.1:{_port}', commonAddress: 7, points: [{{address: 102, component: cb, as: position}}]}}]"
        );
        await twin.WhenAsync("cb", "up");

        station.Type("102 dpi_value=1");
        Assert.Contains("Breaker cb is open.", (await twin.WhenAlarmedAsync("cb")).ToJsonString());
    }

    [Theory]
    [InlineData("0D 02 03 00 07 00 01 00 00 00 00 F0 40 00 02 00 00 00 00 F0 40 80")]
    [InlineData("01 83 14 00 07 00 2D 01 00 01 00 01")]
    [InlineData("1F 01 03 00 07 00 66 00 00 02 00 00 00 00 01 01 1A")]
    public void Damaged_data_are_read_or_refused(string hex)
    {
        var original = Convert.FromHexString(hex.Replace(" ", ""));
        Assert.NotEmpty(Asdu.Read(original).Points);
        Assert.All(Damage.CopiesOf(original), copy =>
            Assert.True(Record.Exception(() => Asdu.Read(copy)) is null or InvalidDataException)
        );
    }
}
