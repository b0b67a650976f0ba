using System.Text;

namespace DigitalTwin.Live.Tests;

public sealed class OutageLogTests : IDisposable
{
    private static readonly CompiledModel Control = new(
        ModelFile.Read(Repository.Fixture("ordinary-files/control.yaml")).OrThrow()
    );
    private static readonly DateTimeOffset Midnight = new(2026, 3, 13, 0, 0, 0, TimeSpan.Zero);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("Outages\r\n\r\nDEVICE ; From ; To\r\nSW-1;13.03.2026 08:00;13.03.2026 10:00\r\n;;\r\n")]
    [InlineData("date,time,component,status\n3/13/2026,8:00 AM,sw-1,Down\n3/13/2026,10:00 AM,sw-1,Up")]
    [InlineData("component\tstart\tDuration (min)\nsw-1\t2026-03-13T09:00+01:00\t120")]
    [InlineData("host,start,end,status\nsw-1,2026-03-13 08:00,2026-03-13 10:00,Closed")]
    public void However_an_outage_is_written_it_has_its_length(string text) => Assert.Equal(2, HoursFailed(text));

    [Fact]
    public void Overlapping_and_open_outages_in_any_order_last_as_long_as_their_union()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 200; trial++)
        {
            var outages = Enumerable
                .Range(0, random.Next(1, 7))
                .Select(_ => (Start: random.Next(20), Hours: random.Next(-1, 5)))
                .ToArray();
            var rows = outages.Select(outage =>
                $"sw-1,{Midnight.AddHours(outage.Start):O},{(outage.Hours < 0 ? "" : $"{Midnight.AddHours(outage.Start + outage.Hours):O}")}"
            );
            var union = Enumerable
                .Range(0, 24)
                .Count(hour =>
                    outages.Any(outage =>
                        hour >= outage.Start && (outage.Hours < 0 || hour < outage.Start + outage.Hours)
                    )
                );

            Assert.Equal(union, HoursFailed($"component,start,end\n{string.Join('\n', rows)}"));
        }
    }

    [Fact]
    public void A_monitors_export_says_what_it_left_out()
    {
        const string Export = """
            Time,Recovery time,Host,Problem,Ack,Tags
            2026-03-13 08:00,2026-03-13 10:00,sw-1,No ping,No,scope: availability
            2026-03-13 12:00,,sw-1,Busy,No,scope: performance
            2026-03-13 12:00,,printer,No ping,No,
            """;

        var notes = string.Join('\n', new OutageLog(_folder.Write("log.csv", Export), Control).Notes);

        Assert.Equal(2, HoursFailed(Export));
        Assert.All(["not availability", "model lacks: printer", "as outages: No ping", ": Ack"], note =>
            Assert.Contains(note, notes)
        );
    }

    [Theory]
    [InlineData("log-zabbix-problems.csv")]
    [InlineData("log-icinga-history.csv")]
    [InlineData("log-with-end-column.csv")]
    [InlineData("log-workbook.xlsx")]
    public void A_damaged_log_gives_a_history_or_a_refusal_and_never_a_crash(string fixture)
    {
        foreach (var damaged in Damage.CopiesOf(File.ReadAllBytes(Repository.Fixture($"ordinary-files/{fixture}"))))
        {
            File.WriteAllBytes(_folder[fixture], damaged);
            var error = Record.Exception(() => new OutageLog(_folder[fixture], Control));
            Assert.True(error is null or InputException, $"{error}\n{Encoding.UTF8.GetString(damaged)}");
        }
    }

    private double HoursFailed(string text)
    {
        var log = new OutageLog(_folder.Write("log.csv", text), Control);
        return Replayer
            .States(Control, log, new ReplayRequest(Midnight, Midnight.AddDays(1), new EngineSettings()))
            .Actual.Services[0]
            .HoursFailed;
    }
}
