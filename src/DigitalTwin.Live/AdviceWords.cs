namespace DigitalTwin.Live;

/// <summary>Advice in words, for the dashboard and the command line.</summary>
internal static class AdviceWords
{
    public static string Effect(RepairOption repair, TwinModel model) =>
        Effects(repair.Improves, model, repair.RestoresLoad ? "less load at risk" : null) ?? repair.RiskHoursRemoved switch
        {
            { Low: > 0 } => "restores a margin",
            { High: < 0 } => "makes things worse for now",
            _ => "changes nothing by itself",
        };

    public static string Effect(NextFailure failure, TwinModel model) => Effects(failure.Worsens, model, failure.ShedsLoad ? "load lost" : null) ?? "";

    public static string Change(Improvement improvement) =>
        improvement.IsSpare ? $"a spare for {improvement.Component}" : $"{improvement.Component} never failing";

    public static string Likelihood(double chance) =>
        chance <= 0 ? "not modelled" : chance >= 0.1 ? FormattableString.Invariant($"{100 * chance:0} %") : $"1 in {Round(1 / chance):#,0}";

    public static string Times(ExpectedTimes times, ServiceState state)
    {
        static string Hours(double hours) =>
            hours > 2 * Duration.HoursPerYear ? $"{Round(hours / Duration.HoursPerYear):#,0} y" : Words.Span(TimeSpan.FromHours(hours));
        string Phrase(string what, Estimate? hours) =>
            hours is { } known ? $"{what} in about {Hours(known.Value)}" : $"not seen to be {what} within {Hours(times.SearchedHours)}";
        string?[] parts = [state == ServiceState.Normal ? null : Phrase("normal", times.HoursUntilNormal),
            state == ServiceState.Failed ? null : Phrase("failed", times.HoursUntilFailed)];
        return $"On average: {string.Join("; ", parts.OfType<string>())}.";
    }

    private static double Round(double number) =>
        Math.Pow(10, Math.Max(0, Math.Floor(Math.Log10(number)) - 1)) is var unit ? Math.Round(number / unit) * unit : 0;

    private static string? Effects(IReadOnlyList<ServiceMove> moves, TwinModel model, string? supply)
    {
        var services = moves.GroupBy(move => move.To, move =>
            model.Services.First(service => service.Id == move.Service) is var service ? service.Name ?? service.Id : "")
            .OrderByDescending(alike => alike.Key).Select(alike => $"{Words.List(alike, 2)} {alike.Key.Word()}");
        return string.Join("; ", services.Append(supply).OfType<string>()) is { Length: > 0 } text ? text : null;
    }
}
