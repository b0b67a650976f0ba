using static System.FormattableString;

namespace DigitalTwin.Host.Reports;

/// <summary>Learned failure and repair times, and the back-test of projections, for a terminal.</summary>
internal static class LearnedRatesText
{
    public static string Format(IReadOnlyList<LearnedComponent> components, BackTest backTest)
    {
        var introduction =
            components.Count > 0
                ? "Brackets are 95 % intervals, and ! marks an assumption outside one."
                : "Nothing with a rate was observed in this window.";
        return TextLines.Join([introduction, .. components.SelectMany(DescribeConflicts)])
            + MeanTimeTable(components)
            + RepairTable(components)
            + BackTestTable(backTest);
    }

    private static IEnumerable<string> DescribeConflicts(LearnedComponent component)
    {
        string Describe(string name, LearnedTime time, string what) =>
            Invariant(
                $"The history of {component.Id} conflicts with its assumed {name} of {time.AssumedHours:0.##} h: "
            ) + Invariant($"{Words.Count(time.Events, what)} in {time.Hours:0.#} h. The assumption is set aside.");

        if (component.Mttf.IsOverruled)
        {
            yield return Describe("MTTF", component.Mttf, "failure");
        }

        if (component.Mttr.IsOverruled)
        {
            yield return Describe("MTTR", component.Mttr, "repair");
        }
    }

    private static Table MeanTimeTable(IReadOnlyList<LearnedComponent> components)
    {
        var table = new Table(
            "Mean times, in hours",
            ["Component", "Failures", "MTTF assumed", "learned", "MTTR assumed", "learned"]
        );
        foreach (var component in components)
        {
            table.AddRow(
                component.Id,
                $"{component.Mttf.Events}",
                Assumed(component.Mttf),
                Learned(component.Mttf),
                Assumed(component.Mttr),
                Learned(component.Mttr)
            );
        }

        return table;
    }

    private static Table RepairTable(IReadOnlyList<LearnedComponent> components)
    {
        var table = new Table(
            "How repair times spread",
            ["Component", "Whole repairs", "Best fit", "Beats the exponential"]
        );
        foreach (var component in components)
        {
            if (component.Repair is { } fit)
            {
                table.AddRow(component.Id, $"{fit.Repairs}", $"{fit.Shape}", fit.BeatsExponential ? "yes" : "no");
            }
        }

        return table;
    }

    private static string Assumed(LearnedTime time) => Invariant($"{time.AssumedHours:0.##}");

    private static string Learned(LearnedTime time) =>
        time.Disagrees ? $"{time.LearnedHours} !" : $"{time.LearnedHours}";

    private static Table BackTestTable(BackTest backTest)
    {
        var origin = backTest.Recorded ? "as recorded then" : "made now from the states then";
        var table = new Table(
            $"Back-test of {new Duration(backTest.HorizonHours)} projections, {origin}",
            ["Service", "Figure", "Projections", "Projected", "Observed", "Verdict"]
        );
        foreach (var row in backTest.Rows)
        {
            table.AddRow(
                row.Service,
                row.Figure,
                $"{row.Projections}",
                Invariant($"{row.Projected:0.####}"),
                row.Observed.ToString(),
                row.Verdict
            );
        }

        return table;
    }
}
