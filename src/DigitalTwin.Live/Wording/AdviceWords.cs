using static System.FormattableString;

namespace DigitalTwin.Live;

/// <summary>Advice in words, for the dashboard and the command line.</summary>
public static class AdviceWords
{
    private const int MostServicesNamed = 2;

    // In letters. Services whose names would take more are only counted.
    private const int LongestListOfServices = 40;
    private const int MostLoadsNamed = 3;
    private const int MostCausesNamed = 3;

    // A smaller chance reads better as "1 in 40".
    private const double SmallestChanceInPercent = 0.1;

    /// <summary>
    /// An amount of load and whose it is: "1.2 MW for 840 customers", or on a transmission grid "120 MW at bus 4".
    /// </summary>
    /// <param name="loads">Those affected most. The list may be cut short, so the others are not counted.</param>
    public static string Load(double megawatts, IReadOnlyList<string> loads, long? customers, CompiledModel model)
    {
        if (customers > 0)
        {
            return $"{Megawatts(megawatts)} for {Words.Count(customers.Value, "customer")}";
        }

        return loads.Count > 0
            ? $"{Megawatts(megawatts)} at {PlaceWords.ListLoads(loads, model)}"
            : Megawatts(megawatts);
    }

    /// <summary>A sentence on what to repair and where, such as "Repair g12 at bus 69."</summary>
    public static string Instruction(IReadOnlyList<string> components, CompiledModel model) =>
        components is [var only]
            ? $"Repair {PlaceWords.WithPlace(only, model)}."
            : $"Repair {Words.List(components)} together.";

    /// <summary>A sentence for each state to which services fall, worst first, such as "SCADA fails."</summary>
    public static IEnumerable<string> Worsenings(IReadOnlyList<ServiceMove> moves, TwinModel model) =>
        [
            .. MovesTo(ServiceState.Failed, moves, model, "fails", "fail"),
            .. MovesTo(ServiceState.Limited, moves, model, "becomes limited", "become limited"),
        ];

    /// <summary>A sentence for each state to which services rise, best first.</summary>
    public static IEnumerable<string> Recoveries(IReadOnlyList<ServiceMove> moves, TwinModel model) =>
        [
            .. MovesTo(ServiceState.Normal, moves, model, "becomes normal", "become normal"),
            .. MovesTo(ServiceState.Limited, moves, model, "recovers in part", "recover in part"),
        ];

    /// <summary>A service's name in the model, or else its id.</summary>
    public static string ServiceName(string id, TwinModel model) =>
        model.Services.First(service => service.Id == id).Name ?? id;

    /// <summary>What a failure of the N-1 list would do, and at which loads.</summary>
    public static string Effect(Contingency failure, TwinModel model)
    {
        var where = failure switch
        {
            { Customers: long customers and > 0 } => $" for {Words.Count(customers, "customer")}",
            { Loads.Count: > 0 } => $" at {Where(failure)}",
            _ => "",
        };
        var onSupply = failure.ShedMw > 0 ? $"{Megawatts(failure.ShedMw)} lost{where}" : null;
        var effects = Effects(failure.Worsens, model, onSupply);
        return failure.AfterHours is null ? effects : $"{effects}, {Onset(failure)}";
    }

    /// <summary>
    /// The loads that a failure hits hardest. Its list may be cut short, so the others are not counted.
    /// </summary>
    public static string Where(Contingency failure) =>
        Words.List(
            failure.Loads.Count <= MostLoadsNamed
                ? failure.Loads
                : [.. failure.Loads.Take(MostLoadsNamed - 1), "others"]
        );

    /// <summary>
    /// Such as "after 2 h" where batteries or storage keep a failure's harm off for a time, and else empty.
    /// </summary>
    public static string Onset(Contingency failure) =>
        failure.AfterHours is { } hours ? $"after {Words.Span(TimeSpan.FromHours(hours))}" : "";

    /// <summary>The states to which services would move, worst first. Empty if none would.</summary>
    public static string Moves(IReadOnlyList<ServiceMove> moves, TwinModel model) =>
        Effects(moves, model, onSupply: null);

    /// <summary>Whether a single failure is new since all was healthy, and why. Empty if it is not.</summary>
    public static string Novelty(Contingency failure)
    {
        if (!failure.IsNew)
        {
            return "";
        }

        var cause = failure.Causes is [_, ..] causes ? $", due to {Words.List(causes, MostCausesNamed)}" : "";
        var wasShedding = failure.IsNewForSupply && failure.HealthyShedMw > 0;
        return wasShedding ? $"new{cause} ({Megawatts(failure.HealthyShedMw)} when healthy)" : $"new{cause}";
    }

    /// <summary>Two sentences that sum up an N-1 list.</summary>
    public static string Summary(int examined, int harmful, int newOnes)
    {
        var failures = Words.Count(examined, "single failure");
        var newCount = newOnes == 0 ? "none" : Invariant($"{newOnes:N0}");
        return Invariant($"Of {failures}, {harmful:N0} would shed load or worsen a service.")
            + $" New since all was healthy: {newCount}.";
    }

    /// <summary>A power to three digits, or to whole megawatts, which is all that a list of failures can use.</summary>
    public static string Megawatts(double megawatts)
    {
        var thirdDigitExponent = megawatts > 0 ? Math.Floor(Math.Log10(megawatts)) - 2 : 0;
        var unit = Math.Pow(10, Math.Min(0, thirdDigitExponent));
        return new Power(Math.Round(megawatts / unit) * unit).ToString();
    }

    /// <summary>The change of design that an improvement stands for.</summary>
    public static string Change(Improvement improvement) =>
        improvement.IsSpare ? $"a spare for {improvement.Component}" : $"{improvement.Component} never failing";

    /// <summary>The changes of design in groups. Those that remove no risk are the lesser.</summary>
    public static Ranking<Improvement> Rank(IReadOnlyList<Improvement> improvements) =>
        Ranking.Of(
            improvements,
            improvement => improvement.TiedWithNext,
            improvement => improvement.RiskHoursRemovedPerYear.Value > 0,
            improvement => improvement
        );

    /// <summary>A chance from 0 to 1, as "25 %" or "1 in 400".</summary>
    public static string Likelihood(double chance)
    {
        if (chance <= 0)
        {
            return "no rate given";
        }

        return chance >= SmallestChanceInPercent
            ? Invariant($"{100 * chance:0} %")
            : $"1 in {RoundToTwoDigits(1 / chance):#,0}";
    }

    /// <summary>Sentences on how long a service takes, from its present state, to be normal and to fail.</summary>
    public static string Times(ExpectedTimes times, ServiceState state)
    {
        List<string> sentences = [];
        if (state != ServiceState.Normal)
        {
            sentences.Add(TimeUntil("be normal", times.HoursUntilNormal, times.SearchedHours));
        }

        if (state != ServiceState.Failed)
        {
            sentences.Add(TimeUntil("fail", times.HoursUntilFailed, times.SearchedHours));
        }

        return string.Join(' ', sentences);
    }

    private static string[] MovesTo(
        ServiceState state,
        IReadOnlyList<ServiceMove> moves,
        TwinModel model,
        string ofOne,
        string ofMany
    )
    {
        string[] names = [.. moves.Where(move => move.To == state).Select(move => ServiceName(move.Service, model))];
        return names.Length switch
        {
            0 => [],
            1 => [$"{names[0]} {ofOne}."],
            <= MostServicesNamed when Words.List(names).Length <= LongestListOfServices =>
            [
                $"{Words.List(names)} {ofMany}.",
            ],
            _ => [$"{Words.Count(names.Length, "service")} {ofMany}."],
        };
    }

    private static string TimeUntil(string change, Estimate? hours, double searchedHours) =>
        hours is { } known
            ? $"On average it will {change} in about {LongSpan(known.Value)}."
            : $"It is unlikely to {change} within {LongSpan(searchedHours)}.";

    private static string LongSpan(double hours) =>
        hours > 2 * Duration.HoursPerYear
            ? $"{RoundToTwoDigits(hours / Duration.HoursPerYear):#,0} y"
            : Words.Span(TimeSpan.FromHours(hours));

    // The result is a whole number, so one below 10 keeps a single digit.
    private static double RoundToTwoDigits(double number)
    {
        var secondDigitExponent = Math.Floor(Math.Log10(number)) - 1;
        var unit = Math.Pow(10, Math.Max(0, secondDigitExponent));
        return Math.Round(number / unit) * unit;
    }

    /// <summary>
    /// Lists the services by the state to which they move, worst first, and then the effect on supply.
    /// </summary>
    private static string Effects(IReadOnlyList<ServiceMove> moves, TwinModel model, string? onSupply)
    {
        var namesByState = moves.GroupBy(move => move.To, move => ServiceName(move.Service, model));
        var phrases = namesByState
            .OrderByDescending(names => names.Key)
            .Select(names => $"{Words.List(names, MostServicesNamed)} {names.Key.Word()}");
        return string.Join("; ", onSupply is null ? phrases : phrases.Append(onSupply));
    }

    /// <summary>An order of work as a sentence.</summary>
    public static string Work(WorkOrder order) =>
        $"Order of work for {order.Crew}, with {Words.Count(order.Count, "crew")}: "
        + $"{string.Join(", ", order.Components)}.";
}
