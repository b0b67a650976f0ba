namespace DigitalTwin.EndToEnd.Tests;

public class FaultTests
{
    [Fact]
    public async Task With_every_part_killed_and_paused_history_has_each_change_once()
    {
        using var run = new FaultRun(seed: 1);

        var (changes, differences) = await run.RunAsync(faults: 8);

        Assert.Empty(differences);
        Assert.True(changes > 100, $"Only {changes} changes were sent.");
    }
}
