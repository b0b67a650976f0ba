using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace DigitalTwin.Reliability.Tests;

/// <summary>Generated mixtures of risk groups, repair laws, hazards and crews against a plain simulation.</summary>
public class MixtureTests
{
    private const int Units = 4;
    private const int Paths = 20_000;
    private const double Horizon = 12;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 40)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_projected_energy_agrees_with_a_plain_simulation(int seed)
    {
        var random = new Random(seed);
        var mixture = new Mixture(random);
        var model = new CompiledModel(ModelFile.Parse(mixture.Yaml).OrThrow());
        var projected = Projector.Project(model, mixture.Start, new() { Horizon = new(Horizon) }).Adequacy.EensMwh;

        double[] energies = [.. Enumerable.Range(0, Paths).Select(_ => mixture.Simulate(random))];
        var error = MathNet.Numerics.Statistics.Statistics.StandardDeviation(energies) / Math.Sqrt(Paths);
        Assert.Equal(energies.Average(), projected.Value, (4 * error) + (2 * (projected.High - projected.Value)));
    }

    private sealed record Part(string Id, double Mttf, double Mttr, int Law, double? DownFor)
    {
        private static readonly string[] Laws = ["exponential", "fixed", "lognormal, sigma: 0.8", "weibull, shape: 2"];

        public string Keys =>
            FormattableString.Invariant(
                $"id: {Id}, mttf: {Mttf}h, mttr: {Mttr}h, repair: {{distribution: {Laws[Law]}}}"
            );

        public double DrawRepair(Random random, double spent)
        {
            while (true)
            {
                var hours = Law switch
                {
                    0 => Exponential.Sample(random, 1 / Mttr),
                    1 => Mttr,
                    2 => LogNormal.Sample(random, Math.Log(Mttr) - 0.32, 0.8),
                    _ => Weibull.Sample(random, 2, Mttr / SpecialFunctions.Gamma(1.5)),
                };
                if (hours > spent)
                {
                    return hours - spent;
                }
            }
        }
    }

    // Four units of 10 MW serve 25 MW. The fifth part is a hall, which holds the first two.
    private sealed class Mixture
    {
        private readonly Part[] _parts;
        private readonly int _crews;
        private readonly double _stormFrom;
        private readonly double _stormUntil;

        public Mixture(Random random)
        {
            var hasMemory = random.Next(2) == 0;
            double? DownFor(int part) => random.Next(4) == 0 ? 0.5 * (part + 1) : null;
            Part NewPart(int part) =>
                new(
                    part < Units ? $"g{part}" : "hall",
                    random.Next(20, 80),
                    random.Next(3, 9),
                    hasMemory ? random.Next(4) : 0,
                    DownFor(part)
                );

            _parts = [.. Enumerable.Range(0, Units + 1).Select(NewPart)];
            _crews = random.Next(2) == 0 ? 9 : random.Next(1, 3);
            _stormFrom = random.Next(2) == 0 ? 99 : random.Next(0, 6);
            _stormUntil = _stormFrom + 4;
        }

        public string Yaml =>
            $$"""
                grid:
                  buses: [{id: b}]
                  generators: [{{string.Join(
                    ", ",
                    _parts[..Units].Select(part => $"{{{part.Keys}, bus: b, capacity: 10MW}}")
                )}}]
                  loads: [{id: town, bus: b, demand: 25MW}]
                riskGroups: [{ {{_parts[Units].Keys}}, members: [g0, g1]}]
                crews: [{id: fitters, count: {{_crews}}, kinds: [generator, risk-group]}]
                hazards: [{id: storm, kinds: [generator, risk-group], failureRateFactor: 5, repairTimeFactor: 2}]
                """;

        public StartingState Start =>
            new()
            {
                Hazards = _stormFrom < Horizon ? [new("storm", new(_stormFrom), new(_stormUntil))] : [],
                Components = _parts
                    .Where(part => part.DownFor is not null)
                    .ToDictionary(
                        part => part.Id,
                        part => new ComponentStart { Health = Health.Down, DownFor = new(part.DownFor.Value) }
                    ),
            };

        // Each part has hours left of its life or repair, which pass faster or slower in the storm.
        public double Simulate(Random random)
        {
            var all = Enumerable.Range(0, _parts.Length).ToArray();
            var queue = all.Where(part => _parts[part].DownFor is not null)
                .OrderByDescending(part => _parts[part].DownFor)
                .ToList();
            var left = Array.ConvertAll(_parts, part => Exponential.Sample(random, 1 / part.Mttf));
            foreach (var (place, part) in queue.Index())
            {
                left[part] = _parts[part].DrawRepair(random, place < _crews ? _parts[part].DownFor.Value : 0);
            }

            var lostMwh = 0.0;
            var now = 0.0;
            while (now < Horizon)
            {
                var storms = now >= _stormFrom && now < _stormUntil;
                var speeds = Array.ConvertAll(all, part => Speed(queue.IndexOf(part), storms));
                var first = all.MinBy(part => left[part] / speeds[part]);
                var edge = new[] { _stormFrom, _stormUntil, Horizon }.Where(hour => hour > now).Min();
                var hours = Math.Min(edge - now, left[first] / speeds[first]);
                var working = all[..Units].Count(unit => !queue.Contains(unit) && !(unit < 2 && queue.Contains(Units)));
                lostMwh += hours * Math.Max(0, 25 - (10 * working));
                Array.ForEach(all, part => left[part] -= hours * speeds[part]);
                if (hours == edge - now)
                {
                    now = edge;
                    continue;
                }

                now += hours;
                if (queue.Remove(first))
                {
                    left[first] = Exponential.Sample(random, 1 / _parts[first].Mttf);
                }
                else
                {
                    queue.Add(first);
                    left[first] = _parts[first].DrawRepair(random, spent: 0);
                }
            }

            return lostMwh;
        }

        private double Speed(int placeInQueue, bool storms)
        {
            if (placeInQueue < 0)
            {
                return storms ? 5 : 1;
            }

            var ofRepair = storms ? 0.5 : 1;
            return placeInQueue < _crews ? ofRepair : 0;
        }
    }
}
