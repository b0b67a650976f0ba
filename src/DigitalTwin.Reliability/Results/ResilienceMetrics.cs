namespace DigitalTwin.Reliability;

/// <summary>
/// The metrics of Narayan et al. 2023 for one service. They count transitions from one step to the next, so all of them
/// depend on the length of the step.
/// </summary>
public record ResilienceMetrics
{
    /// <summary>The service's id.</summary>
    public required string Id { get; init; }

    /// <summary>Either <see cref="Method.Enumerate"/>, which is exact, or <see cref="Method.Sample"/>.</summary>
    public required Method Method { get; init; }

    /// <summary>The probability of resilient behaviour (eq. 4), from 0 to 1.</summary>
    public required Estimate R { get; init; }

    /// <summary>
    /// The factor e in <see cref="R"/> (eq. 5). It is 0 if the model lets the service never recover, or 1.
    /// </summary>
    public int E { get; init; } = 1;

    /// <summary>R before it is multiplied by <see cref="E"/>.</summary>
    public Estimate RWithoutE { get; init; }

    /// <summary>The measure of performance (eq. 8), from -1 to 1.</summary>
    public required Estimate RMop { get; init; }

    /// <summary>The transitions, grouped into the phases of resilience.</summary>
    public required Phases Phases { get; init; }

    /// <summary>The nine transition probabilities, by names such as "NL" for normal to limited.</summary>
    public required IReadOnlyDictionary<string, Estimate> Transitions { get; init; }

    /// <summary>How it fares once it is disturbed. Null if it never left its normal state.</summary>
    public WithoutRobustness? WithoutRobustness { get; init; }
}

/// <summary>The share of all transitions that each phase has (Narayan et al. 2023, eq. 3, 6 and 7).</summary>
/// <param name="Robustness">From normal to normal.</param>
/// <param name="Absorption">From normal to limited.</param>
/// <param name="Stabilisation">From limited to limited.</param>
/// <param name="Recovery">From limited to normal.</param>
/// <param name="Failure">From any state to failed.</param>
/// <param name="ExtendedRecovery">From any state to a better one.</param>
public sealed record Phases(
    Estimate Robustness,
    Estimate Absorption,
    Estimate Stabilisation,
    Estimate Recovery,
    Estimate Failure,
    Estimate ExtendedRecovery
);

/// <summary>The two metrics over the transitions other than normal to normal.</summary>
/// <param name="R">The probability of resilient behaviour.</param>
/// <param name="RMop">The measure of performance.</param>
public sealed record WithoutRobustness(Estimate R, Estimate RMop);
