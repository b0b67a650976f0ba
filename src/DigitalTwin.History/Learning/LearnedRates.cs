namespace DigitalTwin.History;

/// <summary>A mean time to failure or to repair: as the model assumes it, and as history has it.</summary>
/// <param name="AssumedHours">Null if the model assumes none.</param>
/// <param name="Events">Failures or repairs seen in <paramref name="Hours"/>.</param>
/// <param name="Hours">The time at risk: for how long it was seen working, or down, as the case may be.</param>
/// <param name="LearnedHours">With its 95 % interval. Null if nothing is assumed and nothing was seen.</param>
public sealed record LearnedTime(double? AssumedHours, long Events, double Hours, Estimate? LearnedHours)
{
    /// <summary>The history conflicts with the assumption, which therefore plays no part in the learned time.</summary>
    public bool IsOverruled { get; init; }

    /// <summary>
    /// The assumption lies outside the interval, or there is no assumption although events were seen.
    /// </summary>
    public bool Disagrees
    {
        get
        {
            if (LearnedHours is not { } learned)
            {
                return false;
            }

            var coversAssumption = learned.Low <= AssumedHours && AssumedHours <= learned.High;
            return !coversAssumption;
        }
    }

    /// <summary>
    /// Updates an assumed time with the events seen in some hours, by <see cref="Observed.MeanTime"/>.
    /// </summary>
    public static LearnedTime Of(Duration? assumed, long events, double hours) =>
        new(assumed?.Hours, events, hours, Observed.MeanTime(assumed, events, hours))
        {
            IsOverruled = Observed.Overrule(assumed, events, hours),
        };
}

/// <summary>One component's mean times to failure (MTTF) and to repair (MTTR).</summary>
public sealed record LearnedComponent(string Id, string Kind, LearnedTime Mttf, LearnedTime Mttr)
{
    /// <summary>How its repair times spread. Null if too few were seen from beginning to end.</summary>
    public RepairFit? Repair { get; init; }
}

/// <summary>Updates mean times to failure and repair from history.</summary>
/// <remarks>
/// For each component it adds up the hours spent working and down, and counts the failures and repairs. Only time with
/// fresh reports counts, and only the changes seen within such time: a component that is found down after a gap adds no
/// failure, just as the gap adds no hours. <see cref="Observed.MeanTime"/> turns these counts into estimates.
/// </remarks>
public static class LearnedRates
{
    private enum Condition
    {
        // Also while it is corrupt, when by the model it can neither fail nor be under repair.
        Unobserved,
        Working,
        Down,
    }

    /// <summary>Learns from a window of history.</summary>
    /// <returns>
    /// The components of which something can be said: first those that disagree with the model, and then by their
    /// number of failures.
    /// </returns>
    public static IReadOnlyList<LearnedComponent> From(
        CompiledModel model,
        IHistory history,
        DateTimeOffset from,
        DateTimeOffset to,
        CancellationToken stop = default
    )
    {
        var exposures = CountExposures(model, history, from, to, stop);
        List<LearnedComponent> learned = [];
        foreach (var (component, exposure) in model.Components.Zip(exposures))
        {
            // A farm's rates are those of one unit, of which reports of the whole say nothing.
            var isFarm = component is Wind or Generator { Units: > 1 };
            if (isFarm || exposure.HoursWorking + exposure.HoursDown <= 0)
            {
                continue;
            }

            var mttf = LearnedTime.Of(component.Outage.Mttf, exposure.Failures, exposure.HoursWorking);
            var mttr = LearnedTime.Of(component.Outage.Mttr, exposure.Repairs, exposure.HoursDown);
            if (mttf.LearnedHours is not null || mttr.LearnedHours is not null)
            {
                learned.Add(
                    new LearnedComponent(component.Id, component.Kind.Word(), mttf, mttr)
                    {
                        Repair = RepairFit.Of(exposure.WholeRepairs),
                    }
                );
            }
        }

        return learned
            .OrderByDescending(component => component.Mttf.Disagrees || component.Mttr.Disagrees)
            .ThenByDescending(component => component.Mttf.Events)
            .ToArray();
    }

    /// <summary>The text of a model that extends the given one with the learned times.</summary>
    /// <param name="basePath">The path of the given model, as the new file is to name it.</param>
    public static string ToYaml(IEnumerable<LearnedComponent> learned, CompiledModel model, string basePath) =>
        LearnedModelWriter.Write(learned, model, basePath);

    private static Exposure[] CountExposures(
        CompiledModel model,
        IHistory history,
        DateTimeOffset from,
        DateTimeOffset to,
        CancellationToken stop
    )
    {
        var exposures = model.Components.Select(_ => new Exposure()).ToArray();
        var views = new ComponentView?[exposures.Length];
        var wasSeeing = false;
        var indirect = model.Source.Couplings.Where(coupling => coupling.Indirect is not null);
        int[] coupled = [.. indirect.Select(coupling => model.IndexOf(coupling.Element)).Distinct()];
        var playback = coupled.Length > 0 ? new Playback(model, from, from) : null;

        // A last moment without sight closes every stretch that is still open.
        var end = new StateChange(to, Sight.Off, Changes: []);
        foreach (var moment in new StateTimeline(model, history, from, to).Read().Append(end))
        {
            stop.ThrowIfCancellationRequested();
            foreach (var (index, view) in moment.Changes)
            {
                views[index] = view;
                playback?.Set(index, view.ToStart(moment.Time));
            }

            var isSeeing = moment.Sight == Sight.Seeing;
            var affected =
                isSeeing == wasSeeing
                    ? moment.Changes.Select(change => change.Index)
                    : Enumerable.Range(0, views.Length);
            foreach (var index in affected)
            {
                var condition = isSeeing ? ConditionOf(views[index], history) : Condition.Unobserved;
                exposures[index].Enter(condition, moment.Time);
            }

            foreach (var index in coupled)
            {
                exposures[index].Undergo(playback!.IndirectEffectOn(index), moment.Time);
            }

            wasSeeing = isSeeing;
        }

        return exposures;
    }

    private static Condition ConditionOf(ComponentView? view, IHistory history)
    {
        if (view is null || (!view.IsFresh && !history.IsComplete))
        {
            return Condition.Unobserved;
        }

        return view.Health switch
        {
            Health.Up => Condition.Working,
            Health.Down => Condition.Down,
            _ => Condition.Unobserved,
        };
    }

    /// <summary>What has been observed of one component.</summary>
    private sealed class Exposure
    {
        private Condition _condition = Condition.Unobserved;
        private DateTimeOffset _since;

        // What HoursDown was at the last failure. Null unless the present repair was seen to begin.
        private double? _hoursDownAtFailure;
        private IndirectEffect _effect = new(FailureRateFactor: 1, RepairTimeFactor: 1);

        public double HoursWorking { get; private set; }

        public double HoursDown { get; private set; }

        public long Failures { get; private set; }

        public long Repairs { get; private set; }

        /// <summary>The hours of each repair that was seen from its beginning to its end.</summary>
        public List<double> WholeRepairs { get; } = [];

        /// <summary>
        /// An hour at fifty times the usual failure rate is as much time at risk as fifty usual hours.
        /// </summary>
        public void Undergo(IndirectEffect effect, DateTimeOffset time)
        {
            Enter(_condition, time);
            _effect = effect;
        }

        public void Enter(Condition next, DateTimeOffset time)
        {
            var hours = (time - _since).TotalHours;
            if (_condition == Condition.Working)
            {
                HoursWorking += hours * _effect.FailureRateFactor;
                Failures += next == Condition.Down ? 1 : 0;
            }
            else if (_condition == Condition.Down)
            {
                HoursDown += hours / _effect.RepairTimeFactor;
                Repairs += next == Condition.Working ? 1 : 0;
            }

            if (next == Condition.Working && _hoursDownAtFailure is { } before)
            {
                WholeRepairs.Add(HoursDown - before);
            }

            if (next != _condition)
            {
                _hoursDownAtFailure = _condition == Condition.Working && next == Condition.Down ? HoursDown : null;
            }

            _condition = next;
            _since = time;
        }
    }
}
