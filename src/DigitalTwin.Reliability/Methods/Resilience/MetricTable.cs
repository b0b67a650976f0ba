using static DigitalTwin.Reliability.ServiceState;

namespace DigitalTwin.Reliability;

/// <summary>The resilience metrics of Narayan et al. 2023 (eq. 3–8). Immutable.</summary>
/// <remarks>
/// A service is normal (N), limited (L) or failed (F), so there are nine transitions from one step to the next. Every
/// metric is a weighted sum of their shares, and so is one row of nine weights. The first nine metrics are the shares
/// themselves.
/// </remarks>
internal sealed class MetricTable
{
    /// <summary>The number of states of a service.</summary>
    public const int States = 3;
    public const int Transitions = States * States;

    /// <summary>The index of the transition in which nothing happens.</summary>
    public const int NormalToNormal = 0;

    // The indices of the metrics that follow the transitions.
    public const int R = 9;
    public const int RMop = 10;
    private const int Failure = 11;
    private const int ExtendedRecovery = 12;

    private static readonly string[] Names = ["NN", "NL", "NF", "LN", "LL", "LF", "FN", "FL", "FF"];

    public MetricTable(ResilienceWeights weights)
    {
        double[] byDestination = [weights.Normal, weights.Limited, -weights.Failed];
        double[] rMop = [.. byDestination, .. byDestination, .. byDestination];
        var r = SumOf("NN", "NL", "LL", "LN");
        var failure = SumOf("NF", "LF", "FF");
        var extendedRecovery = SumOf("FN", "FL", "LN");
        Rows = [.. Names.Select(name => SumOf(name)), r, rMop, failure, extendedRecovery];
    }

    /// <summary>By metric, then by transition: its weight.</summary>
    public double[][] Rows { get; }

    /// <summary>The index of a transition.</summary>
    public static int Transition(ServiceState from, ServiceState to) => (States * (int)from) + (int)to;

    /// <summary>How many of some counted transitions end in a state.</summary>
    public static int Arrivals(ReadOnlySpan<int> counts, ServiceState state) =>
        counts[Transition(Normal, state)] + counts[Transition(Limited, state)] + counts[Transition(Failed, state)];

    /// <summary>Gathers the metrics of one service.</summary>
    /// <param name="estimate">Gives a metric by its index.</param>
    public static ResilienceMetrics Assemble(
        string id,
        Method method,
        Func<int, Estimate> estimate,
        WithoutRobustness? withoutRobustness
    )
    {
        var transitions = Names.Index().ToDictionary(name => name.Item, name => estimate(name.Index));
        return new ResilienceMetrics
        {
            Id = id,
            Method = method,
            R = estimate(R),
            RWithoutE = estimate(R),
            RMop = estimate(RMop),
            Phases = new Phases(
                Robustness: transitions["NN"],
                Absorption: transitions["NL"],
                Stabilisation: transitions["LL"],
                Recovery: transitions["LN"],
                Failure: estimate(Failure),
                ExtendedRecovery: estimate(ExtendedRecovery)
            ),
            Transitions = transitions,
            WithoutRobustness = withoutRobustness,
        };
    }

    /// <summary>A metric, from the shares of the nine transitions.</summary>
    public double Value(int metric, ReadOnlySpan<double> shares)
    {
        if (metric < Transitions)
        {
            return shares[metric];
        }

        var row = Rows[metric];
        var sum = 0.0;
        for (var transition = 0; transition < row.Length; transition++)
        {
            sum += row[transition] * shares[transition];
        }

        return sum;
    }

    /// <summary>The metric's sum over all but the normal-to-normal transitions.</summary>
    public double ValueWithoutRobustness(int metric, ReadOnlySpan<double> shares) => Value(metric, [0, .. shares[1..]]);

    /// <summary>The metrics of a service, from the exact probabilities of its nine transitions.</summary>
    public ResilienceMetrics Exact(string id, double[] probabilities)
    {
        var disturbed = probabilities[1..].Sum();
        Estimate Overall(int metric) => Estimate.Exact(Math.Clamp(Value(metric, probabilities), -1, 1));
        Estimate IfDisturbed(int metric) => Estimate.Exact(ValueWithoutRobustness(metric, probabilities) / disturbed);

        var withoutRobustness = disturbed > 0 ? new WithoutRobustness(IfDisturbed(R), IfDisturbed(RMop)) : null;
        return Assemble(id, Method.Enumerate, Overall, withoutRobustness);
    }

    // The row that adds up the named transitions.
    private static double[] SumOf(params string[] names) => [.. Names.Select(name => names.Contains(name) ? 1.0 : 0)];
}
