using System.Numerics;

namespace DigitalTwin.Reliability;

/// <summary>
/// Plays the same paths as <see cref="PathWalker"/> for services alone, and faster where events are many. One per
/// thread.
/// </summary>
/// <remarks>
/// Each component gets a row of bits, one for each step, that says whether it works. Several short paths lie end to
/// end in a row. Whether a host reaches a node is then an AND and OR of rows, found for all steps at once. Services
/// depend only on what the hosts reach and on a few components that are read directly, so a fingerprint of those rows
/// stands for the state. The structure function is asked only when that fingerprint has not been met before.
/// </remarks>
internal sealed class StepRaster
{
    private const int BitsPerWord = 64;

    // A bit's index, shifted right by this, is that of its word. Shifting a word by the index ignores the rest.
    private const int WordShift = 6;

    // On a larger network nearly every event of a short path gives a new fingerprint, so that little is saved.
    private const int MostComponentsForShortPaths = 300;

    // Flooding must fit in memory, and cost less than walking would.
    private const double MostWordsFlooded = 4e6;
    private const double WordsWorthOneEvent = 200;

    private readonly Scenario _scenario;
    private readonly StructureFunction _structure;
    private readonly TransitionCounts _counts;
    private readonly double _horizon;
    private readonly RandomSource[] _sources;
    private readonly HostReach[] _hosts;

    // The branches and controllers whose own state the structure function reads.
    private readonly int[] _readDirectly;

    // Rows of bits: by component, whether it works; by node, whether the host last flooded from reaches it.
    private readonly ulong[][] _works;
    private readonly ulong[][] _reached;

    // The bits at which the fingerprint changes, and by bit, what it changes by.
    private readonly ulong[] _changed;
    private readonly StateKey[] _keyChanges;

    private readonly int[] _state;

    // The fingerprint at the last bit that was counted.
    private StateKey _key;

    /// <param name="counts">Receives the transitions of each path that is counted.</param>
    /// <param name="mostPaths">How many paths <see cref="Lay"/> may be given at once.</param>
    public StepRaster(Scenario scenario, long seed, double horizon, TransitionCounts counts, int mostPaths = 1)
    {
        var model = scenario.Model;
        _scenario = scenario;
        _structure = new StructureFunction(scenario);
        _counts = counts;
        _horizon = horizon;
        _state = [.. scenario.Start];
        _sources = Array.FindAll(RandomSource.AllOf(scenario, seed, horizon), source =>
            StructureFunction.Reads(model, source.Variable)
        );
        _hosts = ReachOfHosts(model);

        var branches = _sources.Select(source => source.Variable).Where(variable => variable >= model.Graph.Count);
        var controllers = model.Couplings.Select(coupling => coupling.Controller).Where(controller => controller >= 0);
        _readDirectly = [.. branches.Union(controllers)];

        var words = WordsPerRow(counts, mostPaths);
        ulong[] ConstantRow(int mode) => [.. Enumerable.Repeat(Mode.Works(mode) ? ulong.MaxValue : 0, words)];
        _works = Array.ConvertAll(scenario.Start[..model.Network.FirstGenerator], ConstantRow);
        _reached = [.. Enumerable.Range(0, model.Graph.NodeCount).Select(_ => new ulong[words])];
        _changed = new ulong[words];
        _keyChanges = new StateKey[BitsPerWord * words];
    }

    /// <summary>The bits that a path takes: one for hour 0, one a step, and one for events after the last.</summary>
    public static int BitsPerPath(int steps) => steps + 2;

    /// <summary>Whether a raster is valid for the scenario, and likely to be faster than walking.</summary>
    public static bool Suits(Scenario scenario, TransitionCounts counts, double eventsPerPath)
    {
        var model = scenario.Model;
        var isValid =
            model is { Feeders: null, LatencyMatters: false, Risks.Exist: false }
            && scenario.Planned.Count == 0
            && IndirectRates.For(scenario) is null
            && PathNeeds.OfServices(scenario) is null;
        var repeatsStates = scenario.IsLongRun || model.Graph.Count <= MostComponentsForShortPaths;
        var wordsFlooded = (double)WordsPerRow(counts, paths: 1) * model.Network.FirstGenerator * model.Hosts.Length;
        var isCheap = wordsFlooded <= Math.Min(MostWordsFlooded, WordsWorthOneEvent * eventsPerPath);
        return isValid && repeatsStates && isCheap;
    }

    /// <summary>Leaves the transitions of one path in the counts.</summary>
    public void Play(long sample)
    {
        Lay(sample, paths: 1);
        Count(path: 0);
    }

    /// <summary>Draws some paths. Each of them must then be given to <see cref="Count"/>, in order.</summary>
    public void Lay(long first, int paths)
    {
        _key = default;
        foreach (ref readonly var source in _sources.AsSpan())
        {
            DrawRow(source, first, paths);
        }

        var rowNumber = 0;
        foreach (var host in _hosts)
        {
            Flood(host);
            foreach (var node in host.Heard)
            {
                MarkChanges(_reached[node], rowNumber);
                rowNumber++;
            }
        }

        foreach (var component in _readDirectly)
        {
            MarkChanges(_works[component], rowNumber);
            rowNumber++;
        }
    }

    /// <summary>Leaves the transitions of a path that was laid in the counts.</summary>
    /// <param name="path">Its place among those that were laid together.</param>
    /// <param name="stateChanges">As for <see cref="TransitionCounts.Observe"/>.</param>
    public void Count(int path, long[]? stateChanges = null)
    {
        _counts.Clear();
        var firstBit = path * BitsPerPath(_counts.Steps);
        var endBit = firstBit + BitsPerPath(_counts.Steps);
        var unchangedSince = 0;
        for (var word = firstBit / BitsPerWord; word <= (endBit - 1) / BitsPerWord; word++)
        {
            while (_changed[word] != 0)
            {
                var bit = LowestBit(word, _changed[word]);
                if (bit >= endBit)
                {
                    break;
                }

                var step = bit - firstBit;
                Observe(firstBit, unchangedSince, Math.Min(step - 1, _counts.Steps), stateChanges);
                unchangedSince = step;

                // Taking each change out leaves both arrays empty for the next paths.
                _key ^= _keyChanges[bit];
                _keyChanges[bit] = default;
                _changed[word] = WithoutLowestBit(_changed[word]);
            }
        }

        Observe(firstBit, unchangedSince, _counts.Steps, stateChanges);
    }

    private static int LowestBit(int word, ulong bits) => (BitsPerWord * word) + BitOperations.TrailingZeroCount(bits);

    private static ulong WithoutLowestBit(ulong bits) => bits & (bits - 1);

    // A row is a whole number of the processor's vectors.
    private static int WordsPerRow(TransitionCounts counts, int paths)
    {
        var bits = BitsPerPath(counts.Steps) * paths;
        var vectors = Integers.DivideRoundingUp(bits, BitsPerWord * Vector<ulong>.Count);
        return vectors * Vector<ulong>.Count;
    }

    private static HostReach[] ReachOfHosts(CompiledModel model)
    {
        // With a length of one for each link and none for a node, the usual paths order the nodes by hops.
        double Length(int component) => component < model.Graph.NodeCount ? 0 : 1;
        var byHops = new UsualPaths(model, [.. Enumerable.Range(0, model.Graph.Count).Select(Length)]);
        return Array.ConvertAll(model.Hosts, host => new HostReach(
            host,
            byHops.From(host).Order,
            [.. model.HeardBy(host), host]
        ));
    }

    // Turns a row that marks where a value flips into the values themselves, by a running exclusive or.
    private static void AccumulateFlips(ulong[] row)
    {
        var carry = 0UL;
        for (var word = 0; word < row.Length; word++)
        {
            var bits = row[word];
            bits ^= bits << 1;
            bits ^= bits << 2;
            bits ^= bits << 4;
            bits ^= bits << 8;
            bits ^= bits << 16;
            bits ^= bits << 32;
            row[word] = bits ^ carry;

            // A signed shift fills the carry with the word's last value.
            carry = (ulong)((long)row[word] >> (BitsPerWord - 1));
        }
    }

    // The draws must come in the very order in which PathWalker makes them.
    private void DrawRow(in RandomSource source, long first, int paths)
    {
        var chain = _scenario.Chain(source.Variable);
        var row = _works[source.Variable];
        Array.Clear(row);
        var works = false;
        void Enter(int state, int bit)
        {
            row[bit >> WordShift] ^= Mode.Works(state) != works ? 1UL << bit : 0;
            works = Mode.Works(state);
        }

        for (var path = 0; path < paths; path++)
        {
            var firstBit = path * BitsPerPath(_counts.Steps);
            var state = source.FirstState(first + path);
            Enter(state, firstBit);
            var stream = new RandomStream(source.Key, first + path);
            var uniform = stream.Next();
            if (source.StaysPut(uniform))
            {
                continue;
            }

            var now = 0.0;
            while (chain.ExitRate(state) > 0)
            {
                now += Lifetimes.ExponentialHours(chain.ExitRate(state), uniform);
                if (now > _horizon)
                {
                    break;
                }

                state = chain.NextState(state, ref stream);
                Enter(state, firstBit + (int)Math.Ceiling(now / _counts.StepHours));
                uniform = stream.Next();
            }
        }

        AccumulateFlips(row);
    }

    // A node is reached where it works, and a working link joins it to the host or to a reached node that forwards.
    // Sweeps go outwards from the host, and repeat until they reach no further node that forwards.
    private void Flood(HostReach reach)
    {
        var graph = _scenario.Model.Graph;
        var host = reach.Host;
        Array.ForEach(_reached, Array.Clear);
        _works[host].CopyTo(_reached[host], 0);
        for (var word = 0; word < _changed.Length; word += Vector<ulong>.Count)
        {
            var hasGrown = true;
            while (hasGrown)
            {
                hasGrown = false;
                foreach (var node in reach.NearestFirst.AsSpan(1))
                {
                    var reached = Vector<ulong>.Zero;
                    foreach (var (link, neighbour) in graph.Neighbours(node))
                    {
                        if (neighbour == host || graph.Forwards(neighbour))
                        {
                            var linkWorks = new Vector<ulong>(_works[link], word);
                            reached |= new Vector<ulong>(_reached[neighbour], word) & linkWorks;
                        }
                    }

                    reached &= new Vector<ulong>(_works[node], word);
                    hasGrown |= graph.Forwards(node) && reached != new Vector<ulong>(_reached[node], word);
                    reached.CopyTo(_reached[node], word);
                }
            }
        }
    }

    // The fingerprint is the exclusive or of the keys of the rows that are zero, so each flip toggles its row's key.
    private void MarkChanges(ulong[] row, int rowNumber)
    {
        var rowKey = StateKey.Of(rowNumber, 0);
        var keyChanges = _keyChanges;
        var previousBit = 1UL;
        for (var word = 0; word < row.Length; word++)
        {
            var flips = row[word] ^ ((row[word] << 1) | previousBit);
            previousBit = row[word] >> (BitsPerWord - 1);
            _changed[word] |= flips;
            while (flips != 0)
            {
                keyChanges[LowestBit(word, flips)] ^= rowKey;
                flips = WithoutLowestBit(flips);
            }
        }
    }

    private void Observe(int firstBit, int firstStep, int lastStep, long[]? stateChanges)
    {
        if (firstStep <= lastStep)
        {
            var outcome = _structure.Find(_key) ?? _structure.Evaluate(StateAt(firstBit + firstStep), _key);
            _counts.Observe(outcome.Services, firstStep, lastStep, stateChanges);
        }
    }

    private int[] StateAt(int bit)
    {
        foreach (var source in _sources)
        {
            var works = ((_works[source.Variable][bit >> WordShift] >> bit) & 1) == 1;
            _state[source.Variable] = works ? Mode.Up : Mode.Down;
        }

        return _state;
    }

    /// <param name="NearestFirst">The nodes that the host can reach at all, beginning with itself.</param>
    /// <param name="Heard">The nodes that matter to its services and couplings, and itself.</param>
    private readonly record struct HostReach(int Host, int[] NearestFirst, int[] Heard);
}
