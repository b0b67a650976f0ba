namespace DigitalTwin.Live;

/// <summary>Judges reports against the model and against the report before.</summary>
public static class Plausibility
{
    // A reading that moves by no more than the larger of the amount and the share only jitters.
    private static readonly Jitter LatencyJitterMs = new(Amount: 2, Share: 0.25);
    private static readonly Jitter PowerJitterMw = new(Amount: 0, Share: 0.005);
    private static readonly Jitter BatteryJitterMinutes = new(Amount: 0.5, Share: 0);
    private static readonly Jitter ChargeJitter = new(Amount: 0.005, Share: 0);

    /// <summary>Whether the model gives a component a state of this name. True if no state is named.</summary>
    public static bool HasState(Component component, string? state)
    {
        if (state is null)
        {
            return true;
        }

        if (component is PowerSwitch)
        {
            return ReportedPositions.Parse(state) is not null;
        }

        var states = component switch
        {
            Generator unit => unit.Output,
            Wind wind => wind.Strength,
            DemandResponse response => response.Reserve,
            _ => null,
        };
        return states is not null && states.Chain.IndexOf(state) >= 0;
    }

    /// <summary>Why nothing of a report can be used, or null if its status can.</summary>
    internal static string? Problem(CompiledModel model, HealthReport report) =>
        model.IndexOf(report.Component) < 0
            ? $"the model has no component '{HealthCodec.Tidy(report.Component)}'"
            : null;

    /// <summary>A report without the readings that do not fit its component. Each of those is counted.</summary>
    internal static HealthReport WithoutMisfits(
        HealthReport report,
        Component component,
        string agent,
        Refusals refusals
    )
    {
        if (HasState(component, report.State))
        {
            return report;
        }

        refusals.Field(agent, $"'{report.Component}' has no state '{HealthCodec.Tidy(report.State!)}'");
        return report with { State = null };
    }

    /// <summary>
    /// False for a repeat, and for readings that only jitter: the journal holds changes, not heartbeats.
    /// </summary>
    internal static bool IsNews(HealthReport before, HealthReport after) =>
        before.Status != after.Status
        || before.State != after.State
        || before.UnitsDown != after.UnitsDown
        || HasAnotherReasonForDoubt(before, after)
        || LatencyJitterMs.IsExceeded(before.LatencyMs, after.LatencyMs)
        || PowerJitterMw.IsExceeded(before.PowerMw, after.PowerMw)
        || BatteryJitterMinutes.IsExceeded(before.BatteryMinutes, after.BatteryMinutes)
        || ChargeJitter.IsExceeded(before.StateOfCharge, after.StateOfCharge);

    // The reason is all that such a report says. Its numbers, such as an age, change all the time and are no news.
    private static bool HasAnotherReasonForDoubt(HealthReport before, HealthReport after)
    {
        if (after.Status != ReportStatus.Unknown || before.Detail == after.Detail)
        {
            return false;
        }

        static IEnumerable<char> LettersOf(HealthReport report) => (report.Detail ?? "").Where(char.IsLetter);

        return !LettersOf(before).SequenceEqual(LettersOf(after));
    }

    /// <summary>
    /// How far a reading may move without being news: by an amount, or by a share of its value before.
    /// </summary>
    private readonly record struct Jitter(double Amount, double Share)
    {
        public bool IsExceeded(double? before, double? after)
        {
            if (before is null || after is null)
            {
                // A reading that appears or disappears is news.
                return before != after;
            }

            return Math.Abs(after.Value - before.Value) > Math.Max(Amount, Share * before.Value);
        }
    }
}
