namespace DigitalTwin.Live;

/// <summary>The alarm rule on repairs.</summary>
internal sealed class RepairChecks(Snapshot snapshot)
{
    /// <summary>
    /// A fault has outlasted its expected time. It has an alarm of its own, as the fault's is long acknowledged.
    /// </summary>
    public IEnumerable<Finding> Overdue(AlarmRule rule)
    {
        foreach (var expected in snapshot.Expectations ?? [])
        {
            if (expected is { Kind: ExpectationKind.Repair, Until: { } until } && until <= snapshot.Time)
            {
                var time = Words.Clock(until, snapshot.Model.Source.TimeZone, "d MMM HH:mm");
                var text = $"{expected.Id} was expected back on {time}. Projections use its usual repair time again.";
                var cause = new Cause(
                    $"overdue/{expected.Id}",
                    expected.Id,
                    Text: "",
                    "Ask the crew, and enter a new time."
                );
                yield return new Finding(rule, expected.Id, Verdict.Beyond, () => text, () => [cause]);
            }
        }
    }
}
