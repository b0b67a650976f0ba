using System.Text;
using ClosedXML.Excel;

namespace DigitalTwin.Model.Tests;

public sealed class ProfileTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("time,value\n2026-01-13 00:00,0.5\n2026-01-13 01:00,1250.5\n2026-01-13 02:00,3")]
    [InlineData(
        "Load of the town\n\n TIME ; Value \r\n13.01.2026 00:00;0,5\r\n;\r\n13.01.2026 01:00;1.250,5\r\n13.01.2026 02:00;3\r\n"
    )]
    [InlineData("time\tMW\n1/13/2026 12:00 AM\t.5\n1/13/2026 1:00 AM\t1,250.5\n1/13/2026 2:00 AM\t3")]
    [InlineData("2026-01-13T01:00Z,3\n2026-01-13T00:00Z,1250.5\n2026-01-12T23:00Z,0.5")]
    [InlineData("Date;Time;Value\n13.01.2026;00:00;0,5\n13.01.2026;01:00;1 250,5\n13.01.2026;02:00;3")]
    [InlineData("date,hour,value\n2026-01-13,1,0.5\n2026-01-13,2,1250.5\n2026-01-13,3,3")]
    [InlineData("Hour ending (UTC),value\n2026-01-12 24:00,0.5\n2026-01-13 01:00,1250.5\n2026-01-13 02:00,3")]
    [InlineData("time,value\n13 Jan 2026 00:00,0.5\n13 Jan 2026 01:00,1250.5\n13 Jan 2026 02:00,3")]
    [InlineData("timestamp,value\n1768258800,0.5\n1768262400,1250.5\n1768266000,3")]
    public void However_a_profile_is_saved_it_gives_the_same(string text) => AssertIsTheProfile(Read(text));

    [Fact]
    public void A_workbook_gives_the_same()
    {
        using var workbook = new XLWorkbook();
        workbook.AddWorksheet("About").Cell(1, 1).Value = "Metered";
        var midnight = new DateTime(2026, 1, 13);
        object[][] rows =
        [
            ["Time", "Value"],
            [midnight, 0.5],
            [midnight.AddHours(1), 1250.5],
            [midnight.AddHours(2), 3],
        ];
        workbook.AddWorksheet("Load").Cell(2, 2).InsertData(rows);
        workbook.SaveAs(_folder["load.xlsx"]);

        AssertIsTheProfile(
            ModelFile.Read(_folder.Write("model.yaml", "timeZone: Europe/Berlin\nprofiles: [{id: p, file: load.xlsx}]"))
        );
    }

    [Theory]
    // The hour that autumn repeats comes twice, and that which spring skips is a row without a value.
    [InlineData(
        "2026-10-25 01:00,1\n2026-10-25 02:00,2\n2026-10-25 02:00,3\n2026-10-25 03:00,4",
        "2026-10-25T01:30Z",
        3,
        ""
    )]
    [InlineData(
        "2026-10-25 03:00,4\n2026-10-25 02:00,3\n2026-10-25 02:00,2\n2026-10-25 01:00,1",
        "2026-10-25T00:30Z",
        2,
        ""
    )]
    [InlineData(
        "2026-03-29 01:00,1\n2026-03-29 02:00,\n2026-03-29 03:00,3\n2026-03-29 04:00,4",
        "2026-03-29T01:30Z",
        3,
        ""
    )]
    [InlineData(
        "2026-05-01 01:00,1\n2026-05-01 02:00,2\n2026-05-01 05:00,5",
        "2026-05-01T04:30+02:00",
        2,
        "follows a gap"
    )]
    [InlineData(
        "2026-05-01 01:00,1\n2026-05-01 02:00,n/e\n2026-05-01 03:00,3",
        "2026-05-01T02:30+02:00",
        1,
        "follows a gap"
    )]
    [InlineData("2026-05-01 01:00,1\n2026-05-01 01:00,1\n2026-05-01 02:00,2", "2026-05-01T02:30+02:00", 2, "repeats")]
    [InlineData("2026-05-01 01:00,1\n2026-05-01 01:15,2\n2026-05-01 01:30,3", "2026-05-01T01:20+02:00", 2, "15")]
    // A day of winter is repeated on the wall clock in summer.
    [InlineData("2026-01-05 00:00,1\n2026-01-05 12:00,2", "2026-07-01T12:30+02:00", 2, "12")]
    public void Rows_follow_their_stamps(string rows, string time, double value, string warning)
    {
        var file = Read($"time,value\n{rows}");
        var profile = file.OrThrow().Profiles[0];

        var place = profile.PlaceAt(DateTimeOffset.Parse(time, null), file.Model.TimeZone);
        Assert.Equal(value, profile.Values[(int)(place.Hours / profile.Step.Hours)]);
        Assert.Equal(warning.Length == 0 ? 0 : 1, file.Diagnostics.Count);
        Assert.All(file.Diagnostics, diagnostic => Assert.Contains(warning, diagnostic.Message));
    }

    [Theory]
    [InlineData("time,value\n2026-05-01 01:00,1\n2026-05-01 01:00,2", "same time and another value")]
    [InlineData("time,value\n01/02/2026 00:00,1\n01/02/2026 01:00,2", "dates: dmy")]
    [InlineData("hour;value\n0;840\n1;1.250", "decimal: point")]
    [InlineData("time,value\n2026-05-01 01:00,1\nyesterday,2", "not a date")]
    public void What_could_mean_two_things_is_refused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(text).OrThrow()).Message);

    [Fact]
    public void Megawatts_become_factors_of_the_peak_when_asked() =>
        Assert.Equal(
            [0.25, 1],
            ModelFile
                .Parse("profiles: [{id: p, step: 1h, values: [50, 200], normalise: true}]")
                .OrThrow()
                .Profiles[0]
                .Values
        );

    [Theory]
    [InlineData(364, 5, false)]
    [InlineData(364, 2, true)]
    [InlineData(365, 5, true)]
    public void A_year_whose_weekends_cannot_be_placed_asks_for_its_start(int days, int quietDay, bool warns)
    {
        var values = string.Join(", ", Enumerable.Range(0, days).Select(day => day % 7 == quietDay ? "0.5" : "1"));
        var file = ModelFile.Parse(
            $"profiles: [{{id: p, step: 1d, values: [{values}]}}]\ngrid: {{buses: [{{id: b}}], loads: [{{id: d, bus: b, demand: 5MW, profile: p}}]}}"
        );

        Assert.Equal(warns, file.Diagnostics.Any(diagnostic => diagnostic.Message.Contains("'start'")));
    }

    [Theory]
    [InlineData("profile-clock-change.csv")]
    [InlineData("profile-german-thousands.csv")]
    [InlineData("profile-year-month-day-period.csv")]
    [InlineData("profile-entsoe.csv")]
    public void A_damaged_profile_gives_a_model_or_an_error_and_never_a_crash(string fixture)
    {
        var model = _folder.Write(
            "model.yaml",
            "timeZone: Europe/Berlin\nprofiles: [{id: p, step: 1h, file: load.csv}]"
        );
        foreach (var damaged in Damage.CopiesOf(File.ReadAllBytes(Repository.Fixture($"ordinary-files/{fixture}"))))
        {
            File.WriteAllBytes(_folder["load.csv"], damaged);
            var error = Record.Exception(() => ModelFile.Read(model));
            Assert.True(error is null, $"{error}\n{Encoding.UTF8.GetString(damaged)}");
        }
    }

    private static void AssertIsTheProfile(ModelFile file)
    {
        var profile = file.OrThrow().Profiles[0];
        Assert.Equal([0.5, 1250.5, 3], profile.Values);
        Assert.Equal((1, DateTimeOffset.Parse("2026-01-12T23:00Z", null)), (profile.Step.Hours, profile.FirstStamp));
    }

    private ModelFile Read(string text)
    {
        _folder.Write("load.csv", text);
        return ModelFile.Read(
            _folder.Write("model.yaml", "timeZone: Europe/Berlin\nprofiles: [{id: p, step: 1h, file: load.csv}]")
        );
    }
}
