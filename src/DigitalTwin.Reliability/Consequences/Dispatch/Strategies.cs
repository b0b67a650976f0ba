namespace DigitalTwin.Reliability;

/// <summary>The ways to dispatch an island other than by one plain <see cref="DispatchProgram"/>.</summary>
internal static class Strategies
{
    // Stored energy is valued at this share of the cheapest interruption that it could prevent.
    private const double ShareOfInterruptionCost = 0.99;

    // This is more than the least that fuel costs, so spare units are called on before storage of the same price.
    private const double StorageOfferSurcharge = 20 * DispatchProblem.TieBreakCost;

    /// <summary>
    /// Barani's P2(A) and P3(A), for one slot: storage is kept as full as can be, and is used only to spare load.
    /// </summary>
    public static Schedule Cautious(DispatchProblem problem)
    {
        var valued = WithStorageValued(problem);
        return IsRuleOptimal(valued) ? ByRule(valued) : DispatchProgram.Solve(valued);
    }

    /// <summary>Makes stored energy worth just less than the cheapest interruption that it could prevent.</summary>
    public static DispatchProblem WithStorageValued(DispatchProblem problem)
    {
        double Saving(Store store, Demand demand) =>
            (demand.Cost - problem.TransferCost - store.Part.DischargeCost) * store.Part.Efficiency;

        var savings = problem.Stores.SelectMany(store => problem.Demands.Select(demand => Saving(store, demand)));
        var leastSaving = savings.DefaultIfEmpty().Min();
        return problem with { StoredValue = Math.Max(0, ShareOfInterruptionCost * leastSaving) };
    }

    /// <summary>
    /// The algorithm in Barani's appendix (eq. 24–41), for one slot. Spare capacity charges the stores, and a deficit
    /// discharges them. The cheapest sources run first, and the cheapest demand is shed first. It ignores lines, ramps
    /// and firm loads.
    /// </summary>
    public static Schedule ByRule(DispatchProblem problem)
    {
        var schedule = Schedule.Blank(problem);
        var hours = problem.Hours[0];
        var demandMw = problem.Demands.Sum(demand => demand.Mw[0]);
        var capacityMw = problem.Sources.Sum(source => source.MostMw[0]);

        var stores = Enumerable.Range(0, problem.Stores.Length);
        double RoomMw(int store) => MostChargingMw(problem.Stores[store], hours);
        double ReserveMw(int store) => MostDischargingMw(problem.Stores[store], hours);
        var unusedMw = Allocate(capacityMw - demandMw, stores, RoomMw, schedule.Charging);
        var missingMw = Allocate(demandMw - capacityMw, stores, ReserveMw, schedule.Discharging);

        var meritOrder = Enumerable.Range(0, problem.Sources.Length).OrderBy(source => problem.Sources[source].Cost[0]);
        Allocate(capacityMw - unusedMw, meritOrder, source => problem.Sources[source].MostMw[0], schedule.Output);

        var shedOrder = Enumerable.Range(0, problem.Demands.Length).OrderBy(demand => problem.Demands[demand].Cost);
        Allocate(missingMw, shedOrder, demand => problem.Demands[demand].Mw[0], schedule.Shed);
        return schedule;
    }

    /// <summary>
    /// Farzin's two stages (eq. 17–23). Each node first plans alone. Then what each can spare in the first slot is
    /// offered to those that shed load. Only the first slot of the answer holds.
    /// </summary>
    public static Schedule Hierarchical(DispatchProblem problem)
    {
        var schedule = Schedule.OfEachAlone(problem, node => DispatchProgram.Solve(problem.Alone(node)));
        Demand[] needs = [.. problem.Demands.Select((demand, index) => demand with { Mw = [schedule.Shed[index][0]] })];
        if (problem.Lines.Length == 0 || needs.All(need => need.Mw[0] == 0))
        {
            return schedule;
        }

        // Each offer keeps its own price, so the second stage also settles which resources give it (eq. 23).
        Source[] offers =
        [
            .. problem.Sources.Select((source, index) => OfferOfSource(source, schedule.Output[index][0])),
            .. problem.Stores.Select((_, store) => OfferOfStore(problem, schedule, store)),
        ];
        var market = problem with { Hours = problem.Hours[..1], Sources = offers, Stores = [], Demands = needs };
        var trade = DispatchProgram.Solve(market);
        var offering = schedule.Output.Concat(schedule.Discharging);
        foreach (var (plannedMw, acceptedMw) in offering.Zip(trade.Output))
        {
            plannedMw[0] += acceptedMw[0];
        }

        NetChargingAgainstDischarging(schedule);
        return schedule with { Shed = trade.Shed, Flows = trade.Flows };
    }

    // The rule finds what the program would if nothing that it ignores is there, if it pays to serve every demand
    // from every source, and if it pays to charge from every source.
    private static bool IsRuleOptimal(DispatchProblem problem)
    {
        if (problem.Lines.Length > 0 || problem.Stores.Length > 1)
        {
            return false;
        }

        var dearestOutput = problem.Sources.Select(source => source.Cost[0]).DefaultIfEmpty().Max();
        if (!problem.Demands.All(demand => !demand.IsFirm && demand.Cost > dearestOutput))
        {
            return false;
        }

        bool PaysToCharge(Source source, Store store) =>
            source.Cost[0] + store.Part.ChargeCost + DispatchProblem.TieBreakCost
            < problem.StoredValue * store.Part.Efficiency;

        var hasNoRamps = problem.Sources.All(source => double.IsInfinity(source.RampMw));
        return hasNoRamps && problem.Sources.All(source => problem.Stores.All(store => PaysToCharge(source, store)));
    }

    private static double MostChargingMw(Store store, double hours)
    {
        var roomMwh = store.Part.CapacityMwh - store.ChargeMwh;
        return Math.Min(store.Part.Power.Megawatts, roomMwh / store.Part.Efficiency / hours);
    }

    private static double MostDischargingMw(Store store, double hours)
    {
        var usableMwh = store.ChargeMwh - store.Part.LeastMwh;
        return Math.Min(store.Part.Power.Megawatts, usableMwh * store.Part.Efficiency / hours);
    }

    // Gives power to the first slot of some parts in order, each up to its limit. Returns what is left over.
    private static double Allocate(double mw, IEnumerable<int> order, Func<int, double> limitMw, double[][] byPart)
    {
        var leftMw = Math.Max(0, mw);
        foreach (var part in order)
        {
            var givenMw = leftMw > Schedule.RoundingMw ? Math.Clamp(limitMw(part), 0, leftMw) : 0;
            byPart[part][0] = givenMw;
            leftMw -= givenMw;
        }

        return leftMw;
    }

    private static Source OfferOfSource(Source source, double plannedMw)
    {
        var mostMw = source.MostMw[0];
        if (!double.IsNaN(source.BeforeMw))
        {
            mostMw = Math.Min(mostMw, source.BeforeMw + source.RampMw);
        }

        return new Source(source.Node, MostMw: [Math.Max(0, mostMw - plannedMw)], source.Cost);
    }

    // A store offers only the energy that its own node's plan does not need at any time. Eq. 17 looks at the first and
    // the last charge alone. That is the same for a plan that only drains the store, but would sell energy that a plan
    // needs before the sun refills it, which the paper says must not happen.
    private static Source OfferOfStore(DispatchProblem problem, Schedule schedule, int index)
    {
        var store = problem.Stores[index];
        var chargeMwh = store.ChargeMwh;
        var lowestMwh = chargeMwh;
        foreach (var (slot, hours) in problem.Hours.Index())
        {
            chargeMwh += hours * schedule.Filling(problem, index, slot);
            lowestMwh = Math.Min(lowestMwh, chargeMwh);
        }

        var part = store.Part;
        var byEnergyMw = (lowestMwh - part.LeastMwh) * part.Efficiency / problem.Hours[0];
        var byPowerMw = part.Power.Megawatts - schedule.Discharging[index][0];
        var spareMw = Math.Max(0, Math.Min(byEnergyMw, byPowerMw));
        return new Source(store.Node, MostMw: [spareMw], Cost: [part.DischargeCost + StorageOfferSurcharge]);
    }

    // A store that had planned to charge, and then sold, does only the difference.
    private static void NetChargingAgainstDischarging(Schedule schedule)
    {
        foreach (var (charging, discharging) in schedule.Charging.Zip(schedule.Discharging))
        {
            var netChargingMw = charging[0] - discharging[0];
            charging[0] = Math.Max(0, netChargingMw);
            discharging[0] = Math.Max(0, -netChargingMw);
        }
    }
}
