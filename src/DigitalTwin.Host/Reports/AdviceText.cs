namespace DigitalTwin.Host.Reports;

/// <summary>What <c>gridtwin advise</c> found, for a terminal.</summary>
internal static class AdviceText
{
    private const int MostContingencyRows = 15;
    private const int MostRowsWithoutRate = 5;
    private const int MostServicesUnfolded = 6;
    private const int MostFoldedNames = 6;

    /// <summary>The advice for planners.</summary>
    public static string Format(IReadOnlyList<Improvement> improvements)
    {
        static string[] Lines(Improvement improvement) =>
            [$"{AdviceWords.Change(improvement)}: {improvement.RiskHoursRemovedPerYear} risk hours a year"];

        var ranking = AdviceWords.Rank(improvements);
        var lesser = Fold("These remove no risk", ranking.Lesser.Select(AdviceWords.Change));
        var section = Section("What would remove most risk in the long run", ranking, Lines, lesser);
        return TextLines.Join([Words.RiskHours, .. section]);
    }

    /// <summary>The advice for operators.</summary>
    /// <param name="present">The state that the advice is for.</param>
    public static string Format(Advice advice, CompiledModel model, Assessment present, Duration horizon)
    {
        var contingencies = advice.Contingencies!;
        var sheet = new AdviceSheet(advice, contingencies.Failures, model);
        string[] lines =
        [
            .. DescribeLostLoad(present.Shed(), model),
            .. DescribeServices(advice, present.Explain(), model.Source),
            .. (advice.Work ?? []).Select(AdviceWords.Work),
            $"The next {horizon} hold {advice.RiskHours} risk hours. {Words.RiskHours}",
            .. RepairSection(sheet.Repairs),
            .. FailureSection(sheet.Failures, horizon),
        ];
        return TextLines.Join(lines)
            + ContingencyTable(contingencies, model.Source)
            + Environment.NewLine
            + Summarise(contingencies);
    }

    private static IEnumerable<string> DescribeLostLoad(IReadOnlyDictionary<string, Power> shed, CompiledModel model)
    {
        if (shed.Count > 0)
        {
            string[] loads = [.. shed.OrderByDescending(load => load.Value.Megawatts).Select(load => load.Key)];
            var lostMw = shed.Values.Sum(power => power.Megawatts);
            yield return $"Lost now: {AdviceWords.Load(lostMw, loads, PlaceWords.CustomersOf(loads, model), model)}.";
        }
    }

    // Worst first. Where there are many, the normal ones share a line.
    private static IEnumerable<string> DescribeServices(
        Advice advice,
        IReadOnlyList<ServiceAssessment> services,
        TwinModel model
    )
    {
        var foldsNormal = services.Count > MostServicesUnfolded;
        var worstFirst = services.Zip(advice.Times).OrderByDescending(pair => pair.First.State);
        foreach (var (service, times) in worstFirst)
        {
            if (service.State != ServiceState.Normal || !foldsNormal)
            {
                var reason = Words.Reason(service.Reason, service.Unobservable);
                yield return $"{reason} {AdviceWords.Times(times, service.State)}";
            }
        }

        if (foldsNormal)
        {
            var normalCount = services.Count(service => service.State == ServiceState.Normal);
            yield return $"Normal: {normalCount} of {Words.Count(services.Count, "service")}.";
        }

        foreach (var lost in advice.LostRedundancy)
        {
            var name = AdviceWords.ServiceName(lost.Service, model);
            yield return $"{name} has lost redundancy: it now depends on {Words.List(lost.SinglePoints)}.";
        }
    }

    private static IEnumerable<string> RepairSection(Ranking<AdviceLine> repairs)
    {
        static string[] Lines(AdviceLine repair) =>
            [$"{Subject(repair)}: removes {Rounded(repair.RiskHours)} risk hours", repair.Effect];

        return Section("Repair first", repairs, Lines, Fold("These can wait", repairs.Lesser.Select(Name)));
    }

    private static IEnumerable<string> FailureSection(Ranking<AdviceLine> failures, Duration horizon)
    {
        string[] Lines(AdviceLine failure)
        {
            var chance = $"within {horizon} is {AdviceWords.Likelihood(failure.Likelihood!.Value)}";
            return
            [
                $"{Subject(failure)}: the chance {chance}; adds {Rounded(failure.RiskHours)} risk hours",
                $"{failure.Effect} {failure.Remedy}".TrimEnd(),
            ];
        }

        return Section("What would hurt next", failures, Lines, Fold("Lesser risks", failures.Lesser.Select(Name)));
    }

    // The groups show what the intervals mean for the order, and --json has the intervals themselves.
    private static string Rounded(Estimate riskHours) => riskHours.ValueText(mostDigits: 2);

    private static string Name(AdviceLine line) => string.Join(" + ", line.Components);

    private static string Subject(AdviceLine line) =>
        line.Components.Count > 1 ? $"{Name(line)} together" : $"{Name(line)} {line.Place}".TrimEnd();

    private static string Fold(string label, IEnumerable<string> names) =>
        $"{label}: {Words.List(names, MostFoldedNames)}.";

    /// <summary>A numbered list in which options that cannot be told apart stand under one number.</summary>
    /// <param name="linesOf">An option's heading, and any lines that go below it.</param>
    private static IEnumerable<string> Section<T>(
        string title,
        Ranking<T> ranking,
        Func<T, string[]> linesOf,
        string fold
    )
    {
        if (ranking.Count == 0)
        {
            yield break;
        }

        yield return "";
        yield return title;
        foreach (var (index, group) in ranking.Groups.Index())
        {
            var lines = group.SelectMany(option => linesOf(option).Select(IndentAllButFirst));
            var withHeading = group.Count > 1 ? lines.Prepend($"About equal in risk ({group.Count}):") : lines;
            foreach (var (place, line) in withHeading.Index())
            {
                var rank = place == 0 ? $"{index + 1}." : "";
                yield return $"{rank, 4} {line}";
            }
        }

        if (ranking.Lesser.Count > 0)
        {
            yield return $"  {fold}";
        }
    }

    private static string IndentAllButFirst(string line, int place) => place == 0 ? line : $"  {line}";

    private static Table ContingencyTable(ContingencyList contingencies, TwinModel model)
    {
        var table = new Table("The N-1 list", ["Failure", "Likelihood", "Effect", ""]);
        foreach (var failure in RowsOf(contingencies))
        {
            table.AddRow(
                failure.Component,
                AdviceWords.Likelihood(failure.Likelihood),
                AdviceWords.Effect(failure, model),
                AdviceWords.Novelty(failure)
            );
        }

        return table;
    }

    // Failures without a rate, such as those of every patch lead, must not crowd out the ones that can happen.
    private static Contingency[] RowsOf(ContingencyList contingencies)
    {
        var withRate = contingencies.Failures.Where(failure => failure.Likelihood > 0).Take(MostContingencyRows);
        var withoutRate = contingencies.Failures.Where(failure => failure.Likelihood == 0).Take(MostRowsWithoutRate);
        return [.. withRate, .. withoutRate];
    }

    private static string Summarise(ContingencyList contingencies)
    {
        var failures = contingencies.Failures;
        var newCount = failures.Count(failure => failure.IsNew);
        List<string> sentences = [AdviceWords.Summary(contingencies.Examined, failures.Count, newCount)];
        var withoutRate = failures.Count(failure => failure.Likelihood == 0);
        if (withoutRate > 0)
        {
            sentences.Add($"The model gives no failure rate for {withoutRate} of them.");
        }

        var shown = RowsOf(contingencies).Length;
        if (failures.Count > shown)
        {
            sentences.Add($"{shown} are shown; --json lists all.");
        }

        if (contingencies.Note is { } note)
        {
            sentences.Add(note);
        }

        return string.Join(' ', sentences);
    }
}
