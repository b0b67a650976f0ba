namespace DigitalTwin.Reliability;

/// <summary>What the grid's storage does at one instant. Immutable.</summary>
/// <param name="OutputMw">By storage: positive if it discharges, and negative if it charges.</param>
/// <param name="HoldsBack">Whether some storage could save a little load, and keeps its energy instead.</param>
internal sealed record StorageDispatch(double[] OutputMw, bool HoldsBack);

/// <summary>
/// Finds what each storage of the grid gives or takes at one instant. The answer never depends on what was asked
/// before. One per thread.
/// </summary>
/// <remarks>
/// The rule is that of PRAS, after Evans, Tindemans and Angeli (2019): storage discharges only where the generators
/// cannot serve the load, those that would last longest first, and it charges from what is spare, those that would last
/// least first. All begin at full power, which sheds least. Each in turn is then lowered as far as it can be without
/// shedding more.
/// <para>
/// On a meshed grid a megawatt of storage may save more or less than a megawatt of load. But the least shed is the
/// optimum of a linear program, and so is convex and piecewise linear in each storage's power. A secant through two of
/// its points therefore never passes the power that is sought, and meets it exactly once both lie on the last piece.
/// </para>
/// </remarks>
internal sealed class StorageDispatcher(Scenario scenario, LoadSchedule schedule)
{
    // The first step of a search is this share of the shed in question. It overshoots only where a megawatt of storage
    // moves a hundred of load.
    private const double FirstStep = 0.01;
    private const int MostSecants = 30;

    // Behind a congested line nearly every storage on the grid saves a little load. One that saves less than this share
    // of what it gives keeps its energy for a better use.
    private const double LeastSavedPerMw = 0.05;

    // Digits beyond these are the rounding of the search, and lie below the least shed that counts.
    private const int Decimals = 6;

    private readonly IReadOnlyList<Storage> _storage = scenario.Model.Source.Grid.Storage;
    private readonly Curtailer _curtailer = new(scenario, schedule, findsTotalOnly: true);
    private readonly GridCondition _condition = new(scenario);

    // By slot of supply: what the generators alone offer.
    private double[] _generationMw = [];

    private ShedSolver WithCharging =>
        field ??= new(scenario, scenario.Model.ChargingNetwork, new(FirstGuess), findsTotalOnly: true);

    /// <param name="state">One in which every storage is down.</param>
    /// <param name="canGive">The storage that works and is not empty, that which would last least first.</param>
    /// <param name="canTake">The storage that works and is not full, in the same order.</param>
    public StorageDispatch Dispatch(
        int[] state,
        CyberOutcome outcome,
        double hours,
        List<int> canGive,
        List<int> canTake
    )
    {
        _condition.Set(state, outcome, hours);
        _generationMw = _condition.Supply.ToArray();
        var pattern = schedule.Patterns[schedule.IntervalAt(hours)];
        var outputMw = new double[_storage.Count];
        var holdsBack = Discharge(canGive, pattern, outputMw);

        var idle = canTake.FindAll(storage => outputMw[storage] == 0);
        if (idle.Count > 0)
        {
            Charge(idle, pattern, outputMw);
        }

        return new StorageDispatch(outputMw, holdsBack);
    }

    // The power nearest to a first one at which an excess of shed is gone. It is known to be gone at the last one.
    private static double NearestWithoutExcess(double firstMw, double lastMw, Func<double, double> excessAt)
    {
        var powerMw = firstMw;
        var excessMw = excessAt(powerMw);
        var stepMw = FirstStep * Math.Min(excessMw, Math.Abs(lastMw - firstMw));
        for (var secant = 0; excessMw > Shed.NegligibleMw; secant++)
        {
            if (secant == MostSecants || stepMw >= Math.Abs(lastMw - powerMw))
            {
                return lastMw;
            }

            powerMw += Math.CopySign(stepMw, lastMw - firstMw);
            var excessBeforeMw = excessMw;
            excessMw = excessAt(powerMw);

            // Rounding can hide the gain of a very short step, which a longer one then shows.
            var gainMw = excessBeforeMw - excessMw;
            stepMw = gainMw > 0 ? stepMw * excessMw / gainMw : stepMw / FirstStep;
        }

        return Math.Round(powerMw, Decimals);
    }

    // A basis names loads, so that of the network without charging does not fit.
    private InitialDispatch? FirstGuess() =>
        scenario.Model.HealthyDispatch.Value is { } healthy ? healthy with { Basis = null } : null;

    // Returns whether any storage holds back.
    private bool Discharge(List<int> canGive, int pattern, double[] outputMw)
    {
        var withoutStorageMw = canGive.Count == 0 ? 0 : ShedMw(outputMw, pattern);
        var candidates = canGive;
        while (withoutStorageMw > 0 && candidates.Count > 0)
        {
            candidates.ForEach(storage => outputMw[storage] = _storage[storage].Power.Megawatts);
            var leastMw = ShedMw(outputMw, pattern);
            if (withoutStorageMw - leastMw <= Shed.NegligibleMw)
            {
                Array.Clear(outputMw);
                break;
            }

            var worthUsing = LowerInTurn(candidates, pattern, leastMw, outputMw);
            if (worthUsing.Count == candidates.Count)
            {
                break;
            }

            // Those that came before were lowered while they had the help of the others, so all begin again.
            Array.Clear(outputMw);
            candidates = worthUsing;
        }

        return candidates.Count < canGive.Count;
    }

    // Returns the candidates without those that would save too little for what they give.
    private List<int> LowerInTurn(List<int> candidates, int pattern, double leastMw, double[] outputMw)
    {
        List<int> worthUsing = [];
        foreach (var storage in candidates)
        {
            double ExcessAt(double powerMw)
            {
                outputMw[storage] = powerMw;
                return ShedMw(outputMw, pattern) - leastMw;
            }

            var fullMw = outputMw[storage];
            var savedMw = ExcessAt(0);
            if (savedMw <= Shed.NegligibleMw)
            {
                worthUsing.Add(storage);
                continue;
            }

            var mostWorthGivingMw = savedMw / LeastSavedPerMw;
            if (mostWorthGivingMw < fullMw && ExcessAt(mostWorthGivingMw) > Shed.NegligibleMw)
            {
                outputMw[storage] = 0;
                leastMw += savedMw;
                continue;
            }

            worthUsing.Add(storage);
            outputMw[storage] = NearestWithoutExcess(firstMw: 0, lastMw: fullMw, ExcessAt);
        }

        return worthUsing;
    }

    // Charging is one more load. It may take whatever can be served together with all that the loads are given.
    private void Charge(List<int> canTake, int pattern, double[] outputMw)
    {
        ShedMw(outputMw, pattern);
        var demandMw = WithCharging.DemandMw;
        Array.Clear(demandMw);
        for (var load = 0; load < scenario.LoadCount; load++)
        {
            demandMw[load] = _curtailer.ServedMw(load);
        }

        // Mostly there is enough for all, which one solve shows.
        var chargingMw = demandMw.AsSpan(scenario.LoadCount);
        foreach (var storage in canTake)
        {
            chargingMw[storage] = _storage[storage].Power.Megawatts;
        }

        if (ShedWithChargingMw() > 0)
        {
            chargingMw.Clear();
            canTake.ForEach(ChargeWithWhatIsLeft);
        }

        foreach (var storage in canTake)
        {
            outputMw[storage] -= chargingMw[storage];
        }
    }

    private void ChargeWithWhatIsLeft(int storage)
    {
        var load = scenario.LoadCount + storage;
        double ExcessAt(double powerMw)
        {
            WithCharging.DemandMw[load] = powerMw;
            return ShedWithChargingMw();
        }

        var fullMw = _storage[storage].Power.Megawatts;
        WithCharging.DemandMw[load] = NearestWithoutExcess(firstMw: fullMw, lastMw: 0, ExcessAt);
    }

    private double ShedWithChargingMw()
    {
        WithCharging.Solve(_condition);
        return Shed.From(WithCharging.ShedMw)?.TotalMw ?? 0;
    }

    // Leaves the condition with these outputs on offer.
    private double ShedMw(double[] outputMw, int pattern)
    {
        _generationMw.CopyTo(_condition.Values, 0);
        foreach (var (storage, powerMw) in outputMw.Index())
        {
            var bus = scenario.Model.Network.BusIndex[_storage[storage].Bus];
            _condition.Values[_condition.SupplySlot(bus)] += powerMw;
        }

        return _curtailer.Curtail(_condition, pattern)?.TotalMw ?? 0;
    }
}
