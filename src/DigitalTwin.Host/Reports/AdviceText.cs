namespace DigitalTwin.Host.Reports;

/// <summary>What <c>gridtwin advise</c> found, for a terminal.</summary>
internal static class AdviceText
{
    private const int MostContingencyRows = 30;
    private const int MostRowsWithoutRate = 5;

    /// <summary>The advice for planners.</summary>
    public static string Format(IReadOnlyList<Improvement> improvements)
    {
        var table = new Table("What would remove most risk in the long run", ["Change", "Risk hours a year", ""]);
        foreach (var improvement in improvements)
        {
            table.AddRow(
                AdviceWords.Change(improvement),
                improvement.RiskHoursRemovedPerYear.ToString(),
                TieNote(improvement.TiedWithNext)
            );
        }

        return TextLines.Join([Words.RiskHours]) + table;
    }

    /// <summary>The advice for operators.</summary>
    /// <param name="services">The present state of each service, in the model's order.</param>
    public static string Format(
        Advice advice,
        TwinModel model,
        IReadOnlyList<ServiceAssessment> services,
        Duration horizon
    )
    {
        var contingencies = advice.Contingencies!;
        return TextLines.Join(DescribeSituation(advice, services, horizon))
            + RepairTable(advice, model)
            + NextFailureTable(advice, model)
            + ContingencyTable(contingencies, model)
            + Environment.NewLine
            + Summarise(contingencies);
    }

    private static IEnumerable<string> DescribeSituation(
        Advice advice,
        IReadOnlyList<ServiceAssessment> services,
        Duration horizon
    )
    {
        foreach (var (service, times) in services.Zip(advice.Times))
        {
            var reason = Words.Reason(service.Reason, service.Unobservable);
            yield return $"{reason} {AdviceWords.Times(times, service.State)}";
        }

        foreach (var lost in advice.LostRedundancy)
        {
            yield return $"{lost.Service} has lost redundancy: it now depends on {Words.List(lost.SinglePoints)}.";
        }

        foreach (var order in advice.Work ?? [])
        {
            yield return AdviceWords.Work(order);
        }

        yield return $"The next {horizon} hold {advice.RiskHours} risk hours. {Words.RiskHours}";
    }

    private static Table RepairTable(Advice advice, TwinModel model)
    {
        var table = new Table("Repair first", ["Repair now", "Risk hours removed", "Effect", ""]);
        foreach (var repair in advice.Repairs)
        {
            table.AddRow(
                string.Join(" + ", repair.Components),
                repair.RiskHoursRemoved.ToString(),
                AdviceWords.Effect(repair, model),
                TieNote(repair.TiedWithNext)
            );
        }

        return table;
    }

    private static Table NextFailureTable(Advice advice, TwinModel model)
    {
        var table = new Table("What would hurt next", ["Failure", "Likelihood", "Risk hours added", "Effect", ""]);
        foreach (var failure in advice.NextFailures)
        {
            table.AddRow(
                failure.Component,
                AdviceWords.Likelihood(failure.Likelihood),
                failure.RiskHoursAdded.ToString(),
                AdviceWords.Effect(failure, model),
                TieNote(failure.TiedWithNext)
            );
        }

        return table;
    }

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

    private static string TieNote(bool isTiedWithNext) => isTiedWithNext ? "cannot be told from the next" : "";
}
