using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace DigitalTwin.Reliability;

/// <summary>
/// One state of the system under the demands of a horizon, with what each single outage or repair does to it. Safe to
/// share between threads.
/// </summary>
/// <remarks>
/// The N-1 list, the projection and the advice all ask for those effects, so a model keeps its latest base cases, and
/// each effect is found once. What is kept depends on the state, the latencies and the demands alone.
/// </remarks>
internal sealed class BaseCase
{
    // This bounds the memory of one base case, whatever the grid sheds, by limiting the loads that each effect lists.
    private const int MostLossesKept = 4_000_000;

    // However large the grid, an effect may list this many loads.
    private const int FewestLoadsKept = 16;

    // A smaller difference of two sheds is rounding.
    private const double SameMw = Shed.ThresholdMw / 2;

    // A thread takes this many singles at a time.
    private const int SinglesInBatch = 32;

    // The tables hold their models weakly, so what is kept for a model goes when the model does.
    private static readonly ConditionalWeakTable<CompiledModel, LruCache<BaseCase>> BaseCasesByModel = [];
    private static readonly ConditionalWeakTable<CompiledModel, LruCache<GridLosses>> GridLossesByModel = [];

    private readonly ConcurrentDictionary<StateKey, SingleEffect> _effects = [];
    private readonly Lazy<StateOutcome> _outcome;
    private readonly int _mostLoadsKept;

    private BaseCase(Scenario scenario, DemandCases cases, int[] state, StateKey demandKey)
    {
        Scenario = scenario;
        Cases = cases;
        State = state;
        var condition = new GridCondition(scenario);
        var shown = scenario.Model.Risks.Show(state);
        condition.Set(shown, new StructureFunction(scenario).Evaluate(shown), hours: 0);
        var gridKey = demandKey ^ condition.Key();
        var lossesByGrid = GridLossesByModel.GetOrCreateValue(scenario.Model);
        KnownLosses = lossesByGrid.GetOrAdd(gridKey, () => new GridLosses(scenario, cases.Instants, condition));
        _outcome = new(() => new StateEvaluator(this).Evaluate([]));
        _mostLoadsKept = Math.Max(FewestLoadsKept, MostLossesKept / (state.Length + 1) / cases.Count);
    }

    /// <summary>The scenario of whoever asked for this base case first. Its start and ages mean nothing here.</summary>
    public Scenario Scenario { get; }

    /// <summary>
    /// The distinct demands under which each state is solved. Later callers have the same demands, but maybe at other
    /// instants, so the instants here are only those of whoever asked first.
    /// </summary>
    public DemandCases Cases { get; }

    /// <summary>By variable: the index of the state that it is in.</summary>
    public int[] State { get; }

    /// <summary>The losses solved so far, which all base cases with the same grid and demands share.</summary>
    public GridLosses KnownLosses { get; }

    /// <summary>The outcome of <see cref="State"/> with nothing changed.</summary>
    public StateOutcome Outcome => _outcome.Value;

    /// <summary>The base case of a scenario's starting state after some changes, from memory if it is there.</summary>
    public static BaseCase Of(Scenario scenario, DemandCases cases, params ReadOnlySpan<Change> changes)
    {
        int[] state = [.. scenario.Start];
        foreach (var change in changes)
        {
            state[change.Variable] = change.State;
        }

        var demandKey = DemandKeyOf(scenario, cases);
        var key = demandKey ^ StateKeyOf(scenario, state);
        var knownCases = BaseCasesByModel.GetOrCreateValue(scenario.Model);
        return knownCases.GetOrAdd(key, () => new BaseCase(scenario, cases, state, demandKey));
    }

    /// <summary>The effect of each <i>single</i>: a change of one variable, or of a few that belong together.</summary>
    /// <returns>
    /// By single. Null for those that were not reached before <paramref name="control"/> ended the run.
    /// </returns>
    public SingleEffect?[] EffectsOf(IReadOnlyList<Change[]> singles, int threads, RunControl control)
    {
        StateKey[] keys = [.. singles.Select(KeyOfSingle)];
        var missing = singles.Where((_, single) => !_effects.ContainsKey(keys[single])).ToArray();
        if (missing.Length > 0 && control.Stopped is null)
        {
            // The runner only shares out the singles among threads, as if each were a sample. The workers store what
            // they find themselves, so a batch has no result to merge, and the run never ends early for precision.
            var work = new EngineSettings { Samples = missing.Length, Threads = threads };
            var runner = new BatchRunner<bool>(SinglesInBatch, work, control);
            runner.Run(() => CreateWorker(missing), merge: (_, _) => false);
        }

        return Array.ConvertAll(keys, key => _effects.GetValueOrDefault(key));
    }

    private static StateKey KeyOfSingle(Change[] changes)
    {
        var key = default(StateKey);
        foreach (var change in changes)
        {
            key ^= change.Key;
        }

        return key;
    }

    private static StateKey StateKeyOf(Scenario scenario, int[] state)
    {
        double[] latencies = scenario.Model.LatencyMatters ? [.. scenario.LatencyMs, .. scenario.SlowLatencyMs] : [];
        return Fingerprint([.. state.Select(value => (double)value), .. latencies], firstSlot: 0, slotStep: 1);
    }

    // A fingerprint of all that losses depend on apart from the state. Its slots count down from -1, so that they meet
    // neither those of a state nor those of a grid condition.
    private static StateKey DemandKeyOf(Scenario scenario, DemandCases cases)
    {
        List<double> values =
        [
            (int)scenario.Network,
            scenario.IsLongRun ? 1 : 0,
            scenario.Unsolved.TakesUpperBound ? 1 : 0,
        ];
        values.AddRange(scenario.DemandMw);
        values.AddRange(cases.HoursOf);
        values.AddRange(cases.MixOf.Select(mix => (double)mix));
        foreach (var (pattern, share) in cases.Instants.Mixes.SelectMany(mix => mix))
        {
            values.Add(share);
            values.AddRange(cases.Instants.Schedule.Factors(pattern));
        }

        return Fingerprint(values, firstSlot: -1, slotStep: -1);
    }

    private static StateKey Fingerprint(List<double> values, int firstSlot, int slotStep)
    {
        var key = default(StateKey);
        for (var place = 0; place < values.Count; place++)
        {
            key ^= StateKey.OfNumber(firstSlot + (slotStep * place), values[place]);
        }

        return key;
    }

    private Batch<bool> CreateWorker(Change[][] singles)
    {
        var evaluator = new StateEvaluator(this);
        return (first, count) =>
        {
            // Another run may have found some of them meanwhile.
            foreach (var single in singles.AsSpan((int)first, count))
            {
                _effects.GetOrAdd(KeyOfSingle(single), _ => EffectOf(evaluator.Evaluate(single)));
            }

            return true;
        };
    }

    private SingleEffect EffectOf(StateOutcome after)
    {
        var added = new SubjectLoss[Cases.Count][];
        for (var demandCase = 0; demandCase < added.Length; demandCase++)
        {
            added[demandCase] = Difference(after.Losses[demandCase], Outcome.Losses[demandCase]);
        }

        // Where no service changes, the base case's own array is shared, which callers can tell by reference.
        var services = after.Services.SequenceEqual(Outcome.Services) ? Outcome.Services : after.Services;
        return new SingleEffect(services, added);
    }

    // After less before, for each subject where the two differ.
    private SubjectLoss[] Difference(SubjectLoss[] after, SubjectLoss[] before)
    {
        if (after == before)
        {
            return [];
        }

        var bySubject = after.ToDictionary(loss => loss.Subject);
        foreach (var (subject, timeShare, mw) in before)
        {
            var afterwards = bySubject.GetValueOrDefault(subject);
            bySubject[subject] = new SubjectLoss(subject, afterwards.TimeShare - timeShare, afterwards.Mw - mw);
        }

        // The whole system is always kept, and after it the loads that differ most.
        var differing = bySubject.Values.Where(loss => loss.TimeShare != 0 || Math.Abs(loss.Mw) > SameMw);
        var kept = differing
            .OrderByDescending(loss => loss.Subject == Scenario.SystemSubject)
            .ThenByDescending(loss => Math.Abs(loss.Mw))
            .Take(_mostLoadsKept + 1);
        return [.. kept.OrderBy(loss => loss.Subject)];
    }
}
