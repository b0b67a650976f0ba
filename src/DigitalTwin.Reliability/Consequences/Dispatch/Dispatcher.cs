// The configurations of one path in order, each with the hour from which it holds.
using History = System.Collections.Generic.List<(double From, DigitalTwin.Reliability.Configuration Now)>;

namespace DigitalTwin.Reliability;

/// <summary>
/// Follows a history of configurations and reports the load that is lost. It optimises only where a group is cut off
/// from the supplies or overloaded; everything else is taken to follow its <see cref="NormalDay"/>. One per thread.
/// </summary>
internal sealed class Dispatcher(FeederNetwork network, Timetable timetable)
{
    /// <summary>
    /// A plan looks this many hours past the end of a path, so that it does not empty storage just because the path
    /// ends.
    /// </summary>
    public const double LookAheadHours = 12;

    // A new plan is made if the outage outlasts this.
    private const double LongestPlanHours = 48;

    // Bounds the size of a program where profiles change many times in a slot. Such a plan only looks less far ahead.
    private const int MostPartsOfPlan = 600;

    // Times that are closer than this many hours are the same instant.
    private const double Instant = 1e-6;

    // In place of a number of slots to plan: one slot by Strategies.Cautious, which does not look ahead.
    private const int NoLookAhead = 0;

    // Charges and outputs are rounded to this, so that starts which differ only by rounding share a plan.
    private const int Decimals = 9;

    private static readonly Dated OnNormalSchedule = new(Value: 0, At: double.NegativeInfinity);

    private readonly DispatchSettings _settings = network.System.Dispatch;

    // By store and by unit: where the last dispatch left it.
    private readonly Dated[] _chargesMwh = new Dated[network.Stores.Length];
    private readonly Dated[] _outputsMw = new Dated[network.Units.Length];

    // By the key of a group.
    private readonly Dictionary<StateKey, bool> _canOverload = [];

    /// <summary>
    /// Whether an island may plan to the end of its outage. If not, it never learns when that will be.
    /// </summary>
    public bool Predicts { get; init; }

    /// <summary>
    /// Whether plans are cached. Paths from one starting state meet the same plans again and again, but the years of
    /// a study do not.
    /// </summary>
    public bool CachesPlans { get; init; } = true;

    /// <summary>An hour at which losses are cut in two, so that the energy before it can be told exactly.</summary>
    public double CutAt { get; init; } = double.PositiveInfinity;

    /// <summary>Puts every store and unit on its normal schedule.</summary>
    public void Begin()
    {
        Array.Fill(_chargesMwh, OnNormalSchedule);
        Array.Fill(_outputsMw, OnNormalSchedule);
    }

    /// <summary>To be called when a demand in the timetable has changed.</summary>
    public void DemandChanged() => _canOverload.Clear();

    /// <summary>Records what a store holds at an hour.</summary>
    public void SetCharge(int store, double mwh, double hours) => _chargesMwh[store] = new Dated(mwh, hours);

    /// <summary>
    /// The megawatt-hours in a store at an hour. After its last recorded charge, a store is on the grid and returns to
    /// its normal schedule as fast as it can.
    /// </summary>
    public double Charge(int store, double hours)
    {
        var (lastMwh, lastAt) = _chargesMwh[store];
        if (hours <= lastAt + Instant)
        {
            return lastMwh;
        }

        var part = network.Stores[store].Part;
        var mostMovedMwh = (hours - lastAt) * part.Power.Megawatts;
        var lowestMwh = lastMwh - (mostMovedMwh / part.Efficiency);
        var highestMwh = lastMwh + (mostMovedMwh * part.Efficiency);
        var normalMwh = NormalDay.Around(network, timetable, hours).Charge(store, timetable.TimeOfDay(hours));
        return Math.Clamp(normalMwh, lowestMwh, highestMwh);
    }

    /// <summary>Reports all that is lost or traded between two hours.</summary>
    /// <param name="history">Its first entry may begin before <paramref name="from"/>. Its last holds for ever.</param>
    public void Run(History history, double from, double to, ILossObserver observer)
    {
        for (var step = 0; step < history.Count && history[step].From < to; step++)
        {
            var configuration = history[step].Now;
            var begin = Math.Clamp(history[step].From, from, to);
            var end = step + 1 < history.Count ? Math.Clamp(history[step + 1].From, from, to) : to;
            if (end > begin)
            {
                ReportLostLoads(configuration, begin, end, observer);
            }

            foreach (var store in configuration.IdleStores)
            {
                SetCharge(store, Charge(store, begin), end);
            }

            // A group is dispatched from when it forms until it changes, whatever happens elsewhere.
            foreach (var group in configuration.Groups)
            {
                if (NeedsDispatch(group) && FormsAt(history, step, group))
                {
                    Follow(group, LifetimeOf(history, step, group, from, to), observer);
                }
            }
        }
    }

    private static bool FormsAt(History history, int step, ZoneGroup group) =>
        step == 0 || !Holds(history[step - 1].Now, group);

    private static bool Holds(Configuration configuration, ZoneGroup group) =>
        Array.Exists(configuration.Groups, other => other.Key == group.Key);

    private static Lifetime LifetimeOf(History history, int step, ZoneGroup group, double from, double to)
    {
        double Until(Func<Configuration, bool> holds)
        {
            var next = history.FindIndex(step, entry => !holds(entry.Now));
            return next >= 0 ? history[next].From : double.PositiveInfinity;
        }

        var zone = group.FirstZone;
        var lastOnGrid = history.FindLastIndex(step, entry => entry.Now.Modes[zone] == OperatingMode.Normal);
        var firstOffGrid = Math.Min(step, lastOnGrid + 1);
        var dissolvesAt = Until(configuration => Holds(configuration, group));
        var islandEndsAt = Until(configuration =>
            configuration.Modes[zone] is OperatingMode.Joint or OperatingMode.Island
        );
        return new Lifetime(
            Begin: Math.Max(from, history[step].From),
            End: Math.Min(to, dissolvesAt),
            OutageOnset: history[firstOffGrid].From,
            PlanUntil: Math.Min(islandEndsAt, to + LookAheadHours)
        );
    }

    private void ReportLostLoads(Configuration configuration, double from, double to, ILossObserver observer)
    {
        foreach (var load in configuration.UnsuppliedLoads)
        {
            var mode = configuration.Modes[network.Loads[load].Zone];
            var begin = from;
            while (begin < to)
            {
                var end = EndOfLoss(load, begin, CutAt > begin ? Math.Min(CutAt, to) : to);
                observer.OnLoss(new Loss(load, begin, end, DemandMwh(load, begin, end), ShedShares: null, mode));
                begin = end;
            }
        }
    }

    // A load point that at times asks for nothing loses no load then, so its loss is cut wherever its demand changes.
    private double EndOfLoss(int load, double begin, double latest)
    {
        var profile = network.Loads[load].Profile;
        if (profile < 0 || timetable.LeastMw(load) > Shed.ThresholdMw)
        {
            return latest;
        }

        var hours = timetable.HoursUnchanged([profile], begin, latest - begin);
        return hours < latest - begin ? begin + hours : latest;
    }

    private bool NeedsDispatch(ZoneGroup group) =>
        group.Mode != OperatingMode.Normal || (group.IsRated && CanOverload(group));

    private void Follow(ZoneGroup group, Lifetime lifetime, ILossObserver observer)
    {
        var lastStart = lifetime.End - (Instant / 2);
        var now = lifetime.Begin;
        while (now < lastStart)
        {
            var restOfSlot = timetable.RestOfSlot(now);
            if (group.Mode == OperatingMode.Normal)
            {
                var steadyHours = timetable.HoursUnchanged(group.Profiles, now, restOfSlot);
                if (!MayOverloadDuring(group, now, steadyHours))
                {
                    now += steadyHours;
                    continue;
                }
            }

            foreach (var period in Plan(group, now, SlotsToPlan(group, lifetime, now, restOfSlot)))
            {
                var periodEnd = Math.Min(lifetime.End, now + period.Hours);
                Apply(group, period, now, periodEnd, observer);
                now = periodEnd;
                if (now >= lastStart)
                {
                    break;
                }
            }
        }
    }

    // On a rolling horizon, only the first slot of each plan is carried out.
    private bool HasRollingHorizon(ZoneGroup group) =>
        _settings.Scheme != OutageScheme.Predictive && group.Mode != OperatingMode.Normal;

    private int SlotsToPlan(ZoneGroup group, Lifetime lifetime, double now, double restOfSlot)
    {
        if (HasRollingHorizon(group))
        {
            return 1 + SlotsCovering(_settings.Horizon.Hours - timetable.Slot);
        }

        var isEndKnown = Predicts && now >= lifetime.OutageOnset + _settings.FirstPrediction.Hours - Instant;
        if (group.Mode == OperatingMode.Normal || !isEndKnown)
        {
            return NoLookAhead;
        }

        var planHours = Math.Min(LongestPlanHours, lifetime.PlanUntil - now);
        return 1 + SlotsCovering(planHours - restOfSlot);
    }

    private int SlotsCovering(double hours) => (int)Math.Max(0, Math.Ceiling((hours / timetable.Slot) - Instant));

    private void Apply(ZoneGroup group, Period period, double from, double to, ILossObserver observer)
    {
        for (var place = 0; place < group.Stores.Length; place++)
        {
            var store = group.Stores[place].Store;
            var chargeMwh = Charge(store, from) + (period.FillingMw[place] * (to - from));
            SetCharge(store, Math.Clamp(chargeMwh, 0, network.Stores[store].Part.CapacityMwh), to);
        }

        // A ramp counts from the end of the slot before, until this slot or this group ends.
        var slotGoesOn = period.EndsWithinSlot && to >= from + period.Hours;
        for (var place = 0; place < group.Units.Length; place++)
        {
            var unit = group.Units[place].Unit;
            _outputsMw[unit] = new Dated(slotGoesOn ? OutputBefore(unit, from) : period.OutputMw[place], to);
        }

        for (var place = 0; place < group.Loads.Length; place++)
        {
            if (period.ShedShares[place] is not { } shedShares)
            {
                continue;
            }

            // The levels that are shed at its node may be none of its own.
            var load = group.Loads[place].Load;
            var loss = new Loss(load, from, to, DemandMwh(load, from, to), shedShares, group.Mode);
            if (loss.Share(network) > 0)
            {
                observer.OnLoss(loss);
            }
        }

        foreach (var trade in period.Trades)
        {
            observer.OnTrade(trade, to - from);
        }
    }

    // Returns the periods that are to be carried out, one after the other.
    private Period[] Plan(ZoneGroup group, double start, int slots)
    {
        var chargesMwh = Array.ConvertAll(group.Stores, member => Math.Round(Charge(member.Store, start), Decimals));
        var beforeMw = Array.ConvertAll(group.Units, member => Math.Round(OutputBefore(member.Unit, start), Decimals));
        var key = KeyOfPlan(group, start, [.. chargesMwh, .. beforeMw, slots]);
        if (CachesPlans && network.Plans.Find(key) is { } known)
        {
            return known;
        }

        var slotHours = Enumerable.Repeat(timetable.Slot, Math.Max(0, slots - 1)).Prepend(timetable.RestOfSlot(start));
        var mostParts = slots == NoLookAhead ? 1 : MostPartsOfPlan;

        // One part more than is planned shows whether the last of them ends its slot.
        var parts = timetable.Cut(group.Profiles, start, slotHours).Take(mostParts + 1).ToArray();
        double[] hours = [.. parts.Take(mostParts).Select(part => part.Hours)];
        var problem = DispatchProblem.Of(network, timetable, group, start, hours, chargesMwh, beforeMw);
        problem = problem with
        {
            TransferCost = _settings.TransferCost,
            WholeSlots = Array.ConvertAll(parts, part => part.Slot),
        };
        var schedule = slots == NoLookAhead ? Strategies.Cautious(problem) : SolveByScheme(problem);

        var periods = new Period[HasRollingHorizon(group) ? 1 : hours.Length];
        for (var slot = 0; slot < periods.Length; slot++)
        {
            var endsWithinSlot = slot + 1 < parts.Length && parts[slot + 1].Slot == parts[slot].Slot;
            periods[slot] = Period.Of(network, group, problem, schedule, slot) with { EndsWithinSlot = endsWithinSlot };
        }

        return CachesPlans ? network.Plans.Keep(key, periods) : periods;
    }

    private Schedule SolveByScheme(DispatchProblem problem) =>
        _settings.Scheme == OutageScheme.Hierarchical
            ? Strategies.Hierarchical(problem)
            : DispatchProgram.Solve(problem);

    // The inputs take slots from the top down, where they meet neither the group's nor the timetable's.
    private StateKey KeyOfPlan(ZoneGroup group, double start, double[] inputs)
    {
        var key = group.Key ^ timetable.KeyAt(start);
        for (var place = 0; place < inputs.Length; place++)
        {
            key ^= StateKey.OfNumber(int.MaxValue - place, inputs[place]);
        }

        return key;
    }

    // Only a unit with a ramp depends on its earlier output. The others get 0, so that more plans are shared.
    private double OutputBefore(int unit, double start)
    {
        if (network.Units[unit].Part.Ramp is null)
        {
            return 0;
        }

        var (lastMw, lastAt) = _outputsMw[unit];
        if (start <= lastAt + Instant)
        {
            return lastMw;
        }

        return NormalDay.Around(network, timetable, start).Output(unit, timetable.TimeOfDay(start));
    }

    private double DemandMwh(int load, double from, double to) => MeanDemandMw(load, from, to - from) * (to - from);

    private double MeanDemandMw(int load, double from, double hours) =>
        timetable.DemandMw[load] * timetable.Mean(network.Loads[load].Profile, from, after: 0, hours);

    private bool CanOverload(ZoneGroup group)
    {
        if (!_canOverload.TryGetValue(group.Key, out var canOverload))
        {
            canOverload = group.MayOverload(network, timetable.PeakMw);
            _canOverload[group.Key] = canOverload;
        }

        return canOverload;
    }

    private bool MayOverloadDuring(ZoneGroup group, double from, double hours) =>
        group.MayOverload(network, load => MeanDemandMw(load, from, hours));

    /// <summary>A value, and the hour at which it held.</summary>
    private readonly record struct Dated(double Value, double At);

    /// <summary>The hours between which a group is dispatched.</summary>
    /// <param name="OutageOnset">When it left the grid, which may be before it formed.</param>
    /// <param name="PlanUntil">How far a plan may look once the end of the outage is known.</param>
    private readonly record struct Lifetime(double Begin, double End, double OutageOnset, double PlanUntil);
}
