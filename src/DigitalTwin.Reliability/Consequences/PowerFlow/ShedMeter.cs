namespace DigitalTwin.Reliability;

/// <summary>Is told of each stretch of time in which load is shed, in order of time.</summary>
internal interface IShedObserver
{
    /// <summary>The same load is shed from one hour to another.</summary>
    void OnShed(double from, double to, Shed shed);
}

/// <summary>Follows load shed through time, and remembers the answers. One per thread.</summary>
internal sealed class ShedMeter(Scenario scenario, LoadSchedule schedule)
{
    // The remembered sheds hold about this many numbers at most. Each has one for every load, and a fixed overhead.
    private const int MostNumbersRemembered = 4_000_000;
    private const int OverheadOfShed = 40;

    // The values with which these enter a key. They are negative, which no state of a variable is, and -1 marks the
    // elements that couplings take out.
    private const int ArrivedReserveTag = -2;
    private const int PatternTag = -3;

    private readonly Curtailer _curtailer = new(scenario, schedule);
    private readonly Dictionary<StateKey, Shed?> _remembered = [];
    private readonly int _mostRemembered = MostNumbersRemembered / (OverheadOfShed + scenario.LoadCount);

    // The condition is set again only when its key changes.
    private readonly GridCondition _condition = new(scenario);
    private StateKey? _keyOfCondition;

    public LoadSchedule Schedule => schedule;

    /// <summary>A fingerprint of all that the shed of a state depends on at one hour.</summary>
    public StateKey KeyAt(CyberOutcome outcome, StateKey gridKey, double hours) =>
        ConditionKey(outcome, gridKey, hours) ^ StateKey.Of(schedule.Patterns[schedule.IntervalAt(hours)], PatternTag);

    /// <summary>The load that a state sheds at one hour. Null if it sheds none.</summary>
    /// <param name="gridKey">A fingerprint of the variables of the grid's elements.</param>
    public Shed? At(int[] state, CyberOutcome outcome, StateKey gridKey, double hours)
    {
        var pattern = schedule.Patterns[schedule.IntervalAt(hours)];
        return Under(pattern, state, outcome, gridKey, hours);
    }

    /// <summary>Reports all that is shed between two hours, during which no variable changes.</summary>
    public void Sweep(
        int[] state,
        CyberOutcome outcome,
        StateKey gridKey,
        double from,
        double to,
        IShedObserver observer
    )
    {
        // A reserve that arrives changes the condition, so the stretch is cut at each arrival.
        while (from < to)
        {
            var end = to;
            foreach (var arrival in outcome.ReserveFrom)
            {
                if (arrival > from + LoadSchedule.Instant)
                {
                    end = Math.Min(end, arrival);
                }
            }

            SweepDemand(state, outcome, gridKey, from, end, observer);
            from = end;
        }
    }

    private static StateKey ConditionKey(CyberOutcome outcome, StateKey gridKey, double hours)
    {
        var key = gridKey ^ outcome.GridEffect;
        for (var response = 0; response < outcome.ReserveFrom.Length; response++)
        {
            if (hours >= outcome.ReserveFrom[response] - LoadSchedule.Instant)
            {
                key ^= StateKey.Of(response, ArrivedReserveTag);
            }
        }

        return key;
    }

    // Covers a stretch in which only the demand changes. Where all loads scale together, a demand that is served shows
    // that every lower one is, so the peak is tried first, and whatever lies below a served demand is skipped.
    private void SweepDemand(
        int[] state,
        CyberOutcome outcome,
        StateKey gridKey,
        double from,
        double to,
        IShedObserver observer
    )
    {
        var first = schedule.IntervalAt(from);
        var ends = schedule.Ends;
        var spansSeveralIntervals = ends[first] < to;
        if (schedule.IsUniform && spansSeveralIntervals)
        {
            var shedAtPeak = Under(PeakPattern(first, to), state, outcome, gridKey, from);
            if (shedAtPeak is null)
            {
                return;
            }
        }

        // This begins below every scale, because no demand has been served yet.
        var highestServedScale = -1.0;
        for (var interval = first; from < to; interval++)
        {
            var end = Math.Min(to, ends[interval]);
            var pattern = schedule.Patterns[interval];
            if (schedule.Scale(pattern) > highestServedScale)
            {
                var shed = Under(pattern, state, outcome, gridKey, from);
                if (shed is not null)
                {
                    observer.OnShed(from, end, shed);
                }
                else if (schedule.IsUniform)
                {
                    highestServedScale = schedule.Scale(pattern);
                }
            }

            from = end;
        }
    }

    // The highest pattern from one interval up to an hour.
    private int PeakPattern(int firstInterval, double to)
    {
        var ends = schedule.Ends;
        var patterns = schedule.Patterns;
        var peak = patterns[firstInterval];
        for (var interval = firstInterval; ends[interval] < to; interval++)
        {
            var next = patterns[interval + 1];
            if (schedule.Scale(next) > schedule.Scale(peak))
            {
                peak = next;
            }
        }

        return peak;
    }

    // The shed under one pattern of demand, with the reserves that have arrived by an hour.
    private Shed? Under(int pattern, int[] state, CyberOutcome outcome, StateKey gridKey, double hours)
    {
        var conditionKey = ConditionKey(outcome, gridKey, hours);
        var key = conditionKey ^ StateKey.Of(pattern, PatternTag);
        if (_remembered.TryGetValue(key, out var shed))
        {
            return shed;
        }

        if (_keyOfCondition != conditionKey)
        {
            _condition.Set(state, outcome, hours);
            _keyOfCondition = conditionKey;
        }

        if (_remembered.Count >= _mostRemembered)
        {
            _remembered.Clear();
        }

        shed = _curtailer.Curtail(_condition, pattern);
        _remembered[key] = shed;
        return shed;
    }
}
