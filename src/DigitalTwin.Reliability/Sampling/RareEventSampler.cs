using DigitalTwin.Reliability.Enumeration;
using DigitalTwin.Reliability.Statistics;

namespace DigitalTwin.Reliability.Sampling;

/// <summary>
/// Importance sampling for losses that paths meet too seldom. It draws states, not paths: each state's true probability is
/// known at every instant, so one draw serves the whole curve.
/// </summary>
internal sealed class RareEventSampler
{
    private const int BatchSize = 500;
    private const int FewestLosses = 200;
    private const int PilotRounds = 6;
    private const int PilotDraws = 1500;
    private const int ReductionsPerRound = 120;

    private readonly Scenario _scenario;
    private readonly Instants _instants;
    private readonly StateSpace _space;
    private readonly double[][] _nominal;

    // By factor, term and instant: the true probability over the nominal one.
    private readonly double[][][] _ratios;
    private readonly double _cost;

    private RareEventSampler(Scenario scenario, Instants instants)
    {
        (_scenario, _instants, _space) = (scenario, instants, new StateSpace(scenario, instants));

        // Half the weight on the end of the horizon, where rare losses are likeliest.
        _nominal = [.. _space.Terms.Select(terms =>
            terms.Select(term => (term.Probability.Average() + term.Probability[instants.Reported - 1]) / 2).ToArray())];
        _ratios = [.. _space.Terms.Select((terms, factor) =>
            terms.Select((term, i) => Array.ConvertAll(term.Probability, chance => chance / _nominal[factor][i])).ToArray())];
        _cost = Math.Max(1, scenario.Start.Length / 200.0);
    }

    private int Subjects => _scenario.DemandMw.Length + 1;

    public static bool IsNeededFor(AdequacyFigures plain) =>
        plain.Lolp[^1].MaxBy(lolp => (lolp.Value, lolp.High)) is var peak && peak.Error() > 0.1 * peak.Value;

    /// <summary>Returns better figures than the plain ones if it finds any.</summary>
    public static AdequacyFigures Sharpen(AdequacyFigures plain, Scenario scenario, Instants instants, EngineSettings settings, RunControl control)
    {
        try
        {
            return new RareEventSampler(scenario, instants).Run(plain, settings, control);
        }
        catch (MethodNotValidException)
        {
            return plain;
        }
    }

    private AdequacyFigures Run(AdequacyFigures plain, EngineSettings settings, RunControl control)
    {
        // A pilot that was cut short has missed cuts, and few draws would then give an interval that is too narrow.
        if (Pilot(settings.Seed, control) is not { } proposal || control.Stopped is not null)
        {
            return plain;
        }

        var (aim, mostStates) = _scenario.IsLongRun ? (0.02, 2_000_000) : (0.05, 150_000);
        var total = new Sums(Subjects, _instants.Reported);
        var runner = new BatchRunner<Sums>(BatchSize, settings, control) { MostSamples = (long)(mostStates / _cost) };
        var report = runner.Run(() => CreateWorker(proposal, RandomStream.KeyOf(settings.Seed, "\nstates")), (batch, states) =>
        {
            total.Merge(batch);
            var (peak, energy) = (total.Lolp[^1].MaxBy(tally => tally.Sum).Unbounded(0, states), total.Energy[^1].Unbounded(0, states));
            return total.Energy[^1].Hits >= FewestLosses && peak.Error() <= aim * peak.Value && energy.Error() <= aim * energy.Value;
        });

        var sharpened = Figures(total, report, plain);
        var (before, after) = (plain.Lolp[^1].Max(lolp => lolp.Error()), sharpened.Lolp[^1].Max(lolp => lolp.Error()));
        return total.Energy[^1].Hits >= FewestLosses / 10 && after <= before ? sharpened : plain;
    }

    // Looks for cuts with ever bolder draws, each round helped by those found so far.
    private Proposal? Pilot(long seed, RunControl control)
    {
        var probe = new LossProbe(_scenario, _space, _instants);
        if (probe.Losses([]) is not null)
        {
            // The likeliest state itself sheds, if only at a rare demand: there is no cut to look for.
            return new Proposal(_nominal, [], 1);
        }

        Dictionary<StateKey, Choice[]> cuts = [];
        List<Choice> departures = [];
        var boldness = 3.0;
        for (var round = 0; round < PilotRounds && control.Stopped is null; round++)
        {
            var proposal = new Proposal(_nominal, round % 2 == 0 ? [] : [.. cuts.Values], boldness);
            var random = new RandomStream(RandomStream.KeyOf(seed, "\npilot"), round);
            var reductions = 0;
            for (var draw = 0; draw < PilotDraws / Math.Sqrt(_cost) && reductions < ReductionsPerRound; draw++)
            {
                proposal.Draw(ref random, departures);
                if (probe.Losses(departures) is not null)
                {
                    var cut = probe.Reduce(departures, _nominal);
                    reductions += cuts.TryAdd(cut.Aggregate(default(StateKey), (key, choice) => key ^ StateKey.Of(choice.Factor, choice.Term)), cut)
                        || draw % 4 == 0 ? 1 : 0;
                }
            }

            boldness *= reductions < ReductionsPerRound / 4 ? 2 : 1;
        }

        return cuts.Count == 0 ? null : new Proposal(_nominal, [.. cuts.Values], 2);
    }

    private Batch<Sums> CreateWorker(Proposal proposal, ulong key)
    {
        var probe = new LossProbe(_scenario, _space, _instants);
        var (weights, one) = (new double[_instants.Count], new AdequacySums(Subjects - 1, _instants));
        List<Choice> departures = [];
        return (first, count) =>
        {
            var sums = new Sums(Subjects, _instants.Reported);
            for (var sample = first; sample < first + count; sample++)
            {
                var random = new RandomStream(key, sample);
                proposal.Draw(ref random, departures);
                if (probe.Losses(departures) is { } losses)
                {
                    Weigh(departures, 1 / proposal.Density(departures), weights);
                    losses.ForEach(loss => one.Add(loss.Exposures, loss.Instants is null ? weights : Vectors.Product(weights, loss.Instants)));
                    sums.Take(one);
                }
            }

            return sums;
        };
    }

    private void Weigh(List<Choice> departures, double weight, double[] weights)
    {
        Array.Fill(weights, weight);
        for (var (factor, next) = (0, 0); factor < _ratios.Length; factor++)
        {
            Vectors.Multiply(weights, _ratios[factor][next < departures.Count && departures[next].Factor == factor ? departures[next++].Term : 0], weights);
        }
    }

    private static AdequacyFigures Figures(Sums sums, SamplingReport report, AdequacyFigures plain)
    {
        // What was never seen keeps the plain upper end, and no load can exceed the system.
        Estimate Of(Tally tally, Estimate fallback, double most) => fallback.Error() == 0 ? fallback
            : tally.Hits == 0 ? fallback with { High = Math.Max(fallback.Value, Math.Min(fallback.High, most)) }
            : tally.Unbounded(0, report.Samples);
        Estimate[] Curve(int subject, Estimate[]? system) =>
        [
            .. sums.Lolp[subject].Select((tally, i) => Of(tally, plain.Lolp[subject][i], system?[i].High ?? 1))
                .Select(lolp => new Estimate(Math.Min(1, lolp.Value), Math.Min(1, lolp.Low), Math.Min(1, lolp.High))),
        ];
        var (lolp, energy) = (Curve(sums.Lolp.Length - 1, null), Of(sums.Energy[^1], plain.EnergyMwh[^1], double.MaxValue));
        return new AdequacyFigures(
            Method.Sample,
            $"importance sampling of {report.Samples} states{(report.StoppedBy == StopReason.Precision ? "" : ", ended before the precision aimed for")}, 95 % intervals",
            [.. sums.Lolp.Select((_, subject) => Curve(subject, lolp))],
            [.. sums.Energy.Select((tally, subject) => Of(tally, plain.EnergyMwh[subject], energy.High))]);
    }

    private sealed class Sums(int subjects, int reported)
    {
        public Tally[][] Lolp { get; } = [.. Enumerable.Range(0, subjects).Select(_ => new Tally[reported])];

        public Tally[] Energy { get; } = new Tally[subjects];

        /// <summary>Adds one sample's figures, and clears them for the next.</summary>
        public void Take(AdequacySums one)
        {
            for (var subject = 0; subject < subjects; subject++)
            {
                Energy[subject].Add(one.Energy[subject]);
                for (var instant = 0; instant < reported; instant++)
                {
                    Lolp[subject][instant].Add(one.Lolp[subject][instant]);
                }

                Array.Clear(one.Lolp[subject]);
            }

            Array.Clear(one.Energy);
        }

        public void Merge(Sums other)
        {
            Tally.MergeAll(Energy, other.Energy);
            foreach (var (mine, theirs) in Lolp.Zip(other.Lolp))
            {
                Tally.MergeAll(mine, theirs);
            }
        }
    }
}
