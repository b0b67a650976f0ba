namespace DigitalTwin.Reliability;

/// <summary>A random variable of a scenario, ready to be sampled.</summary>
/// <param name="Key">The key of its random stream.</param>
/// <param name="LastKnown">Its last known state.</param>
/// <param name="AtStart">Its distribution at hour 0. Null if it is known to be in its last known state.</param>
/// <param name="ChanceOfEvent">The probability that it leaves its last known state within the horizon.</param>
internal readonly record struct RandomSource(
    int Variable,
    ulong Key,
    int LastKnown,
    double[]? AtStart,
    double ChanceOfEvent
)
{
    /// <summary>Whether it begins in its last known state.</summary>
    public bool IsKnown => AtStart is null;

    /// <summary>
    /// How many hours before hour 0 it begins. A repair with memory is followed from when it was last known.
    /// </summary>
    public double KnownAgo { get; private init; }

    /// <inheritdoc cref="Scenario.BackAt"/>
    public double? BackAt { get; private init; }

    public static RandomSource[] AllOf(Scenario scenario, long seed, double horizon) =>
        Array.ConvertAll(scenario.RandomVariables, variable => For(scenario, variable, seed, horizon));

    /// <summary>Whether the first number of its stream already shows that it has no event within the horizon.</summary>
    public bool StaysPut(double firstUniform) => IsKnown && firstUniform >= ChanceOfEvent;

    /// <summary>Its state at hour 0 of a path.</summary>
    public int FirstState(long sample)
    {
        if (AtStart is null)
        {
            return LastKnown;
        }

        // This draw has a stream of its own, so that the variable's other draws do not depend on whether it is known.
        return Vectors.Pick(AtStart, new RandomStream(~Key, sample).Next());
    }

    private static RandomSource For(Scenario scenario, int variable, long seed, double horizon)
    {
        var key = RandomStream.KeyOf(seed, scenario.Model.Variables.All[variable].Name);
        var lastKnown = scenario.Start[variable];
        var age = scenario.Ages[variable];
        var backAt = scenario.BackAt(variable);
        var isRemembered = backAt is not null || (lastKnown == Mode.Down && scenario.HasMemory(variable));
        var atStart = age > 0 && !isRemembered ? scenario.InitialDistribution(variable) : null;
        var exitRate = scenario.Chain(variable).ExitRate(lastKnown);
        return new RandomSource(variable, key, lastKnown, atStart, Lifetimes.ChanceWithin(horizon, exitRate))
        {
            KnownAgo = isRemembered ? age : 0,
            BackAt = backAt,
        };
    }
}
