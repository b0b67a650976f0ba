namespace DigitalTwin.Reliability;

/// <summary>
/// The factors by which broken indirect couplings scale the failure and repair rates of their elements. These are the
/// interdependencies that Falahati et al. 2012 call IEEI and INEI. One per thread.
/// </summary>
internal sealed class IndirectRates
{
    /// <summary>What remains of a wrong start after this many time constants is below 1e-5.</summary>
    public const double TimeConstantsToSettle = 12;

    private static readonly RateFactors Unchanged = new(Failure: 1, Repair: 1);

    private readonly Dictionary<int, IndirectCoupling[]> _couplingsByElement;

    // By variable.
    private readonly RateFactors[] _factors;

    private IndirectRates(Scenario scenario, Dictionary<int, IndirectCoupling[]> couplingsByElement)
    {
        _couplingsByElement = couplingsByElement;
        _factors = new RateFactors[scenario.Start.Length];
        Elements = [.. couplingsByElement.Keys];
        SettlingHours = TimeConstantsToSettle * Elements.Max(element => SlowestRepairHours(scenario.Model, element));
        Reset();
    }

    /// <summary>The components whose rates can change.</summary>
    public int[] Elements { get; }

    /// <summary>How long a path must run before these elements are in their steady state.</summary>
    public double SettlingHours { get; }

    /// <summary>Null if no indirect coupling can have an effect.</summary>
    public static IndirectRates? For(Scenario scenario)
    {
        var effective =
            from coupling in scenario.Model.Couplings.Index()
            let rule = coupling.Item
            where rule.Indirect is not null && scenario.IsRandom(rule.Element)
            group new IndirectCoupling(coupling.Index, rule.Indirect!) by rule.Element;
        var byElement = effective.ToDictionary(element => element.Key, element => element.ToArray());
        return byElement.Count > 0 ? new IndirectRates(scenario, byElement) : null;
    }

    /// <summary>The indirect couplings of one of <see cref="Elements"/>, by their index in the model.</summary>
    public IEnumerable<int> CouplingsOf(int element) => _couplingsByElement[element].Select(coupling => coupling.Index);

    /// <summary>Takes every coupling to be intact.</summary>
    public void Reset() => Array.Fill(_factors, Unchanged);

    /// <summary>Sets an element's factors from those of its couplings that an outcome breaks. They multiply.</summary>
    public void Update(int element, CyberOutcome outcome)
    {
        var failure = 1.0;
        var repair = 1.0;
        foreach (var (coupling, effect) in _couplingsByElement[element])
        {
            if (outcome.Broken[coupling])
            {
                failure *= effect.FailureRateFactor;
                repair /= effect.RepairTimeFactor;
            }
        }

        _factors[element] = new RateFactors(failure, repair);
    }

    /// <summary>The factor on the rate at which a variable leaves a state.</summary>
    public double Factor(int variable, int state) =>
        state == Mode.Up ? _factors[variable].Failure : _factors[variable].Repair;

    private double SlowestRepairHours(CompiledModel model, int element)
    {
        var slowdown = 1.0;
        foreach (var coupling in _couplingsByElement[element])
        {
            slowdown *= Math.Max(1, coupling.Effect.RepairTimeFactor);
        }

        var usualHours = model.Components[element].Outage.Mttr?.Hours ?? 0;
        return usualHours * slowdown;
    }

    private readonly record struct IndirectCoupling(int Index, IndirectEffect Effect);

    private readonly record struct RateFactors(double Failure, double Repair);
}
