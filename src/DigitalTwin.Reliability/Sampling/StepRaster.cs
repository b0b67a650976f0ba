using System.Numerics;
using DigitalTwin.Reliability.Markov;
using DigitalTwin.Reliability.Structure;

namespace DigitalTwin.Reliability.Sampling;

/// <summary>
/// Plays the same long-run paths as <see cref="PathWalker"/>, faster where events are many. Each component gets a row with a bit
/// for each step, and reachability is found for all steps at once. The structure function is asked only when the hosts hear
/// something that they have not heard before. One per thread.
/// </summary>
internal sealed class StepRaster
{
    private readonly Scenario _scenario;
    private readonly StructureFunction _structure;
    private readonly TransitionCounts _counts;
    private readonly double _horizon;
    private readonly RandomSource[] _sources;
    private readonly (int Host, int[] Order, int[] Wanted)[] _hosts;
    private readonly int[] _readDirectly;
    private readonly ulong[][] _works;
    private readonly ulong[][] _reached;
    private readonly ulong[] _changed;
    private readonly StateKey[] _changes;
    private readonly int[] _state;

    public StepRaster(Scenario scenario, long seed, double horizon, TransitionCounts counts)
    {
        (_scenario, _structure, _counts, _horizon, _state) = (scenario, new StructureFunction(scenario), counts, horizon, [.. scenario.Start]);
        var (model, words) = (scenario.Model, Words(counts));
        var usual = new UsualPaths(model, [.. Enumerable.Range(0, model.Graph.Count).Select(component => component < model.Graph.NodeCount ? 0.0 : 1)]);
        _sources = [.. RandomSource.AllOf(scenario, seed, horizon).Where(source => StructureFunction.Reads(model, source.Variable))];
        _hosts = [.. model.Hosts.Select(host => (host, usual.From(host).Order, model.HeardBy(host).Append(host).ToArray()))];
        _readDirectly =
        [
            .. _sources.Select(source => source.Variable).Where(variable => variable >= model.Graph.Count)
                .Union(model.Couplings.Select(coupling => coupling.Controller).Where(controller => controller >= 0)),
        ];
        _works = [.. Enumerable.Range(0, model.Network.FirstGenerator).Select(_ => Enumerable.Repeat(ulong.MaxValue, words).ToArray())];
        _reached = [.. Enumerable.Range(0, model.Graph.NodeCount).Select(_ => new ulong[words])];
        (_changed, _changes) = (new ulong[words], new StateKey[64 * words]);
    }

    /// <summary>Whether it is valid, and likely to pay.</summary>
    public static bool Suits(Scenario scenario, TransitionCounts counts, double eventsPerPath) =>
        scenario is { IsLongRun: true, Model: { Feeders: null, LatencyMatters: false } model } && IndirectRates.For(scenario) is null
        && (double)Words(counts) * model.Network.FirstGenerator * model.Hosts.Length <= Math.Min(4e6, 200 * eventsPerPath);

    public void Play(long sample)
    {
        foreach (var source in _sources)
        {
            Draw(source, sample);
        }

        var row = 0;
        foreach (var (host, order, wanted) in _hosts)
        {
            Flood(host, order);
            foreach (var node in wanted)
            {
                MarkChanges(_reached[node], row++);
            }
        }

        foreach (var component in _readDirectly)
        {
            MarkChanges(_works[component], row++);
        }

        Observe();
    }

    // Whole vectors, with room for the step after the last.
    private static int Words(TransitionCounts counts) => (((counts.Steps + 1) / (64 * Vector<ulong>.Count)) + 1) * Vector<ulong>.Count;

    private void Draw(RandomSource source, long sample)
    {
        var (chain, row, state, stream) = (_scenario.Chain(source.Variable),
            _works[source.Variable], source.FirstState(sample), new RandomStream(source.Key, sample));
        Array.Clear(row);
        row[0] = Mode.Works(state) ? 1UL : 0;
        for (var now = 0.0; chain.ExitRate(state) is var rate and > 0 && (now -= Math.Log(1 - stream.Next()) / rate) <= _horizon;)
        {
            var (next, step) = (RandomSource.NextState(chain, state, ref stream), (int)Math.Ceiling(now / _counts.StepHours));
            row[step >> 6] ^= Mode.Works(next) != Mode.Works(state) ? 1UL << step : 0;
            state = next;
        }

        // A running exclusive or turns the changes into states.
        for (var (word, carry) = (0, 0UL); word < row.Length; word++)
        {
            var bits = row[word];
            bits ^= bits << 1;
            bits ^= bits << 2;
            bits ^= bits << 4;
            bits ^= bits << 8;
            bits ^= bits << 16;
            row[word] = bits ^ (bits << 32) ^ carry;
            carry = (ulong)((long)row[word] >> 63);
        }
    }

    private void Flood(int host, int[] order)
    {
        var graph = _scenario.Model.Graph;
        Array.ForEach(_reached, Array.Clear);
        _works[host].CopyTo(_reached[host], 0);
        for (var word = 0; word < _changed.Length; word += Vector<ulong>.Count)
        {
            for (var grew = true; grew;)
            {
                grew = false;
                foreach (var node in order.AsSpan(1))
                {
                    var reached = Vector<ulong>.Zero;
                    foreach (var (link, before) in graph.Neighbours(node))
                    {
                        reached |= before == host || graph.Forwards(before)
                            ? new Vector<ulong>(_reached[before], word) & new Vector<ulong>(_works[link], word)
                            : Vector<ulong>.Zero;
                    }

                    reached &= new Vector<ulong>(_works[node], word);
                    grew |= graph.Forwards(node) && reached != new Vector<ulong>(_reached[node], word);
                    reached.CopyTo(_reached[node], word);
                }
            }
        }
    }

    private void MarkChanges(ulong[] row, int number)
    {
        var (key, changes, carry) = (StateKey.Of(number, 0), _changes, 1UL);
        for (var word = 0; word < row.Length; word++)
        {
            var flips = row[word] ^ ((row[word] << 1) | carry);
            (carry, _changed[word]) = (row[word] >> 63, _changed[word] | flips);
            for (; flips != 0; flips &= flips - 1)
            {
                changes[(64 * word) + BitOperations.TrailingZeroCount(flips)] ^= key;
            }
        }
    }

    private void Observe()
    {
        _counts.Clear();
        var (key, from) = (default(StateKey), 0);
        for (var word = 0; word < _changed.Length; word++)
        {
            for (; _changed[word] != 0; _changed[word] &= _changed[word] - 1)
            {
                var step = (64 * word) + BitOperations.TrailingZeroCount(_changed[word]);
                Observe(key, from, Math.Min(step - 1, _counts.Steps));
                (key, _changes[step], from) = (key ^ _changes[step], default, step);
            }
        }

        Observe(key, from, _counts.Steps);
    }

    private void Observe(StateKey key, int firstStep, int lastStep)
    {
        if (firstStep <= lastStep)
        {
            _counts.Observe((_structure.Find(key) ?? _structure.Evaluate(StateAt(firstStep), key)).Services, firstStep, lastStep);
        }
    }

    private int[] StateAt(int step)
    {
        foreach (var source in _sources)
        {
            _state[source.Variable] = (_works[source.Variable][step >> 6] >> step & 1) == 1 ? Mode.Up : Mode.Down;
        }

        return _state;
    }
}
