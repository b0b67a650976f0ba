namespace DigitalTwin.Live.Tests;

/// <summary>An id is the same whether its accents are letters of their own, or marks after a plain letter.</summary>
public class SpellingTests
{
    private const string Composed = "s\u00fcd";
    private const string Decomposed = "su\u0308d";

    [Theory]
    [InlineData(Composed, Decomposed)]
    [InlineData(Decomposed, Composed)]
    [InlineData(Decomposed, Decomposed)]
    public void A_report_reaches_its_component_in_either_spelling(string inModel, string inReport)
    {
        using var rig = new Rig(Rig.QuietPlant.Replace("rtu1", inModel));
        rig.Send("west", $"{inReport}:down");

        Assert.Equal(ComponentStatus.Down, rig[Composed].Status);
    }

    [Fact]
    public void History_that_was_stored_in_the_other_spelling_still_belongs_to_its_component()
    {
        using var rig = new Rig(Rig.QuietPlant.Replace("rtu1", Decomposed));
        var stored = new JournalEntry(EntryKind.Reports, rig.Time)
        {
            Id = rig.Entries()[^1].Id + 1,
            Agent = "west",
            Reports = [new HealthReport(Decomposed, ReportStatus.Down)],
        };
        rig.Journal.Commit([stored], new Dictionary<string, string>());
        rig.Restart();
        rig.Send("west", $"{Composed}:down");
        rig.Pass(60);
        rig.Send("west", $"{Composed}:up");

        Assert.Contains(rig.ReplayedOutages(), outage => outage.Component == Composed && outage.From == stored.Time);
    }
}
