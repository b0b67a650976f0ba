namespace DigitalTwin.Live;

/// <summary>When load that is being lost will be served again, as a projection's LOLP curve implies it.</summary>
/// <remarks>
/// The chance S(t) that the present loss still lasts is the lowest LOLP up to t, after taking out the LOLP that the
/// healthy system has anyway. The mean time is the integral of S: by trapezoids over the horizon, and beyond it as an
/// exponential tail that decays as S does in the horizon's second half. For one exponential repair that gives its MTTR.
/// </remarks>
/// <param name="MeanHours">Null if the loss will more likely than not outlast the horizon.</param>
/// <param name="ChanceWithinHorizon">The chance that the loss ends within the horizon.</param>
/// <param name="NearlySureHours">The first step by which it has ended in nine cases of ten. Null if none is.</param>
public sealed record Restoration(
    double? MeanHours,
    double ChanceWithinHorizon,
    double? NearlySureHours,
    double StepHours,
    double HorizonHours
)
{
    private const double Likely = 0.5;
    private const double NearlySure = 0.9;

    // A tail that decays more slowly than this over half the horizon cannot be told from a loss that never ends.
    private const double LeastDecayOfTail = 0.9;
    private const double NegligibleChance = 0.02;

    /// <summary>Whether the loss may outlast the horizon by an unknown time, which the mean then leaves out.</summary>
    public bool IsLowerBound { get; init; }

    /// <summary>The hour from which load is likely to be lost anew, as demand rises. Null if there is none.</summary>
    public double? RecursAfterHours { get; init; }

    /// <summary>For the whole system. Null unless load is being lost, and the projection knows of that.</summary>
    public static Restoration? OfSupply(Snapshot snapshot) =>
        snapshot.ShedMw.Count > 0 ? From(snapshot.Projection?.Adequacy?.Lolp, snapshot.Healthy?.LolpCurve) : null;

    /// <summary>The same for the microgrid at a place in the model.</summary>
    public static Restoration? OfMicrogrid(Snapshot snapshot, int index)
    {
        var projected = snapshot.Projection?.Adequacy?.Microgrids?.ElementAtOrDefault(index);
        return snapshot.Microgrids![index].ShedMw > 0 ? From(projected?.Lolp, healthy: null) : null;
    }

    /// <summary>Null unless the curve has at least one step, and begins with load being lost.</summary>
    /// <param name="healthy">The curve with every component up, if it is known.</param>
    public static Restoration? From(IReadOnlyList<LolpPoint>? curve, IReadOnlyList<LolpPoint>? healthy)
    {
        if (curve is not [{ Value: > Likely }, _, ..])
        {
            return null;
        }

        var step = curve[1].Hours;
        var lasting = ChancesOfLasting(curve, healthy?.Count == curve.Count ? healthy : null);
        var nearlySureStep = Array.FindIndex(lasting, chance => chance <= 1 - NearlySure);
        var withinHorizon = step * (lasting.Sum() - ((lasting[0] + lasting[^1]) / 2));
        var tail = TailHours(lasting, step);
        return new Restoration(
            MeanHours: lasting[^1] <= Likely ? withinHorizon + (tail ?? 0) : null,
            ChanceWithinHorizon: 1 - lasting[^1],
            NearlySureHours: nearlySureStep >= 0 ? curve[nearlySureStep].Hours : null,
            step,
            HorizonHours: curve[^1].Hours
        )
        {
            IsLowerBound = tail is null,
            RecursAfterHours = FirstRecurrence(curve, lasting),
        };
    }

    /// <summary>The expected time in a few words, such as "about 8 h", "within 1 h" or "over 24 h".</summary>
    public string TimeText()
    {
        if (MeanHours is not { } mean)
        {
            return $"over {Span(HorizonHours)}";
        }

        if (IsLowerBound)
        {
            return $"over {Span(InWholeSteps(mean, Math.Floor))}";
        }

        return mean < StepHours ? $"within {Span(StepHours)}" : $"about {Span(InWholeSteps(mean, Math.Round))}";
    }

    /// <summary>How sure that is, such as "9 in 10 within 19 h".</summary>
    public string CertaintyText() =>
        NearlySureHours is { } hours
            ? $"9 in 10 within {Span(hours)}"
            : FormattableString.Invariant($"{100 * ChanceWithinHorizon:0} % within {Span(HorizonHours)}");

    /// <summary>A sentence or two on the expected time.</summary>
    public string Describe()
    {
        var time = TimeText();
        var sentence = time.StartsWith("within", StringComparison.Ordinal)
            ? $"All expected back {time}."
            : $"All expected back in {time}.";
        return RecursAfterHours is { } hours ? $"{sentence} Likely lost again in {Span(hours)}." : sentence;
    }

    private static string Span(double hours) => hours == 1 ? "1 h" : Words.Span(TimeSpan.FromHours(hours));

    private static double[] ChancesOfLasting(IReadOnlyList<LolpPoint> curve, IReadOnlyList<LolpPoint>? healthy)
    {
        var lasting = new double[curve.Count];
        lasting[0] = 1;
        for (var step = 1; step < curve.Count; step++)
        {
            // Where the healthy system mostly sheds too, that is the very loss in question, and not a background.
            var usual = healthy?[step].Value is { } chance and < Likely ? chance : 0;
            var beyondUsual = Math.Max(0, curve[step].Value - usual) / (1 - usual);
            lasting[step] = Math.Min(lasting[step - 1], beyondUsual);
        }

        return lasting;
    }

    // Null if the chance that is left at the horizon does not decay.
    private static double? TailHours(double[] lasting, double stepHours)
    {
        var middle = (lasting.Length - 1) / 2;
        var left = lasting[^1];
        if (left < LeastDecayOfTail * lasting[middle] && left > 0)
        {
            var hoursOfDecay = (lasting.Length - 1 - middle) * stepHours;
            return left * hoursOfDecay / Math.Log(lasting[middle] / left);
        }

        return left <= NegligibleChance ? 0 : null;
    }

    private static double? FirstRecurrence(IReadOnlyList<LolpPoint> curve, double[] lasting)
    {
        for (var step = 1; step < curve.Count; step++)
        {
            if (curve[step].Value - lasting[step] > Likely)
            {
                return curve[step].Hours;
            }
        }

        return null;
    }

    // The curve says nothing of what happens between two steps.
    private double InWholeSteps(double hours, Func<double, double> round) => StepHours * round(hours / StepHours);
}
