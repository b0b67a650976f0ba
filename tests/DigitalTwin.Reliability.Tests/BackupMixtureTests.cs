using MathNet.Numerics.Distributions;
using static System.FormattableString;

namespace DigitalTwin.Reliability.Tests;

/// <summary>
/// Generated mixtures of batteries and storage with a risk group, fixed repairs and a profile, against a plain
/// simulation that shares no code with the engine.
/// </summary>
public class BackupMixtureTests
{
    private const int Paths = 20_000;
    private const int Horizon = 12;

    public static TheoryData<int> Some => Seeds(40);

    [Theory]
    [MemberData(nameof(Some))]
    public void Lost_load_and_the_service_agree_with_a_plain_simulation(int seed)
    {
        var random = new Random(seed);
        var mixture = new Mixture(random);
        var projection = Projector.Project(
            new CompiledModel(Read(mixture.Yaml)),
            mixture.Start,
            new() { Horizon = new(Horizon) }
        );
        Outcome[] outcomes = [.. Enumerable.Range(0, Paths).Select(_ => mixture.Simulate(random))];

        void AssertMean(Func<Outcome, double> figure, Estimate projected)
        {
            var error =
                MathNet.Numerics.Statistics.Statistics.StandardDeviation(outcomes.Select(figure)) / Math.Sqrt(Paths);
            AssertAgrees(outcomes.Average(figure), projected, slack: (3 * error) + 1e-6);
        }

        var lolp = projection.Adequacy.Lolp[^1];
        AssertMean(outcome => outcome.LostMwh, projection.Adequacy.EensMwh);
        AssertMean(outcome => outcome.ShedsAtLast ? 1 : 0, new Estimate(lolp.Value, lolp.Low, lolp.High));
        AssertMean(outcome => outcome.HasStoppedAtLast ? 1 : 0, projection.Services[0].Probabilities[^1].Failed);
    }

    [Fact]
    public void Sampled_states_and_the_paths_that_run_out_give_the_figures_of_many_plain_paths()
    {
        var usedControlVariate = 0;
        for (var seed = 1; seed <= 12; seed++)
        {
            var mixture = new Mixture(new Random(seed)) { HasFixedRepairs = false };
            var model = new CompiledModel(Read(mixture.Yaml));
            var settings = new EngineSettings { Horizon = new(Horizon) };
            var joined = Projector.Project(model, StartingState.Healthy, settings).Adequacy;
            var plain = Projector
                .Project(model, StartingState.Healthy, settings with { Samples = 100_000, Seed = 99 })
                .Adequacy;

            usedControlVariate += joined.Detail.Contains("running out of backup power") ? 1 : 0;
            foreach (var (load, plainLoad) in joined.Loads.Zip(plain.Loads))
            {
                AssertAgrees(plainLoad.EensMwh.Value, load.EensMwh, slack: 2 * plainLoad.EensMwh.Error());
            }
        }

        Assert.InRange(usedControlVariate, 4, 12);
    }

    private readonly record struct Outcome(double LostMwh, bool ShedsAtLast, bool HasStoppedAtLast);

    // Two units of 10 MW at bus a serve a town there, and over a line a site of 2 MW, which is shed last. The site
    // powers the router through which the second unit is controlled. A tower carries the line and the first unit's.
    private sealed class Mixture(Random random)
    {
        private const int Line = 0;
        private const int First = 1;
        private const int Second = 2;
        private const int Tower = 3;
        private const double SiteMw = 2;

        private static readonly string[] Ids = ["line", "g0", "g1", "tower"];

        private readonly int[] _mttf =
        [
            random.Next(15, 60),
            random.Next(30, 90),
            random.Next(30, 90),
            random.Next(100, 400),
        ];
        private readonly int[] _mttr = [.. Ids.Select(_ => random.Next(3, 9))];
        private readonly double[] _townMw = [random.Next(6, 17), random.Next(6, 17), random.Next(6, 21)];
        private readonly double _batteryHours = random.Next(0, 4) * 0.7;
        private readonly double _rechargeHours = random.Next(0, 3) * 4;
        private readonly bool _isStoreAtSite = random.Next(2) == 0;
        private readonly double _storeMw = random.Next(4) == 0 ? 0 : random.Next(1, 9);
        private readonly double _storeMwh = random.Next(2, 12) + 0.3;
        private readonly double _efficiency = random.Next(7, 11) / 10.0;
        private readonly bool _isLineDown = random.Next(3) == 0;

        public bool HasFixedRepairs { get; init; } = random.Next(3) == 0;

        public StartingState Start => _isLineDown ? StartingState.WithDown("line") : StartingState.Healthy;

        public string Yaml
        {
            get
            {
                var law = HasFixedRepairs ? "fixed" : "exponential";
                string Keys(int part) =>
                    $"id: {Ids[part]}, mttf: {_mttf[part]}h, mttr: {_mttr[part]}h, repair: {{distribution: {law}}}";

                var bus = _isStoreAtSite ? "b" : "a";
                var store = Invariant(
                    $"{{id: store, bus: {bus}, power: {_storeMw}MW, capacity: {_storeMwh}MWh, efficiency: {_efficiency}}}"
                );
                return Invariant(
                    $$"""
                    ict:
                      nodes:
                        - {id: host, kind: server}
                        - {id: router, kind: router, poweredBy: site, battery: {{_batteryHours}}h, recharge: {{_rechargeHours}}h}
                      links: [{id: fibre, from: host, to: router}]
                    services: [{id: control, kind: quorum, hosts: [host], endpoints: [router]}]
                    couplings: [{element: g1, service: control}]
                    riskGroups: [{ {{Keys(Tower)}}, members: [line, g0]}]
                    profiles: [{id: day, step: 5h, values: [{{string.Join(", ", _townMw)}}]}]
                    grid:
                      buses: [{id: a}, {id: b}]
                      branches: [{ {{Keys(Line)}}, from: a, to: b, reactance: 0.1}]
                      generators: [{ {{Keys(First)}}, bus: a, capacity: 10MW}, { {{Keys(
                        Second
                    )}}, bus: a, capacity: 10MW}]
                      loads: [{id: town, bus: a, demand: 1MW, profile: day}, {id: site, bus: b, demand: 2MW, priority: 1}]
                      storage: [{{(_storeMw > 0 ? store : "")}}]
                    """
                );
            }
        }

        public Outcome Simulate(Random draws)
        {
            double Repair(int part) => HasFixedRepairs ? _mttr[part] : Exponential.Sample(draws, 1.0 / _mttr[part]);
            double Life(int part) => Exponential.Sample(draws, 1.0 / _mttf[part]);

            bool[] down = [_isLineDown, false, false, false];
            double[] changesAt = [.. down.Select((isDown, part) => isDown ? Repair(part) : Life(part))];
            var battery = _batteryHours;
            var storedMwh = _storeMwh;
            var lostMwh = 0.0;
            var now = 0.0;
            while (true)
            {
                var townMw = _townMw[(int)(now / 5)];
                var balance = Balance(down, townMw, storedMwh, routerRuns: true);
                var hasStopped = balance.IsSiteDark && battery < 1e-9;
                if (hasStopped)
                {
                    balance = Balance(down, townMw, storedMwh, routerRuns: false);
                }

                if (now >= Horizon)
                {
                    return new Outcome(lostMwh, balance.ShedMw > 1e-9, hasStopped);
                }

                var gainMw = balance.StoreMw > 0 ? -balance.StoreMw / _efficiency : -balance.StoreMw * _efficiency;
                var roomMwh = gainMw < 0 ? storedMwh : _storeMwh - storedMwh;
                double[] ends =
                [
                    Horizon,
                    5 * (Math.Floor(now / 5) + 1),
                    changesAt.Min(),
                    gainMw == 0 ? Horizon : now + (roomMwh / Math.Abs(gainMw)),
                    balance.IsSiteDark && !hasStopped ? now + battery : Horizon,
                ];
                var hours = ends.Min() - now;
                now = ends.Min();
                lostMwh += hours * balance.ShedMw;
                storedMwh += hours * gainMw;
                var recharged =
                    _rechargeHours == 0 ? _batteryHours : battery + (hours * _batteryHours / _rechargeHours);
                battery = Math.Clamp(balance.IsSiteDark ? battery - hours : recharged, 0, _batteryHours);
                for (var part = 0; part < down.Length; part++)
                {
                    if (changesAt[part] <= now)
                    {
                        down[part] = !down[part];
                        changesAt[part] = now + (down[part] ? Repair(part) : Life(part));
                    }
                }
            }
        }

        private (double ShedMw, double StoreMw, bool IsSiteDark) Balance(
            bool[] down,
            double townMw,
            double storedMwh,
            bool routerRuns
        )
        {
            var firstMw = down[First] || down[Tower] ? 0 : 10;
            var unitsMw = firstMw + (down[Second] || !routerRuns ? 0 : 10);
            double StoreMw(double lackMw) =>
                Math.Clamp(lackMw, storedMwh < _storeMwh - 1e-9 ? -_storeMw : 0, storedMwh > 1e-9 ? _storeMw : 0);

            if (!down[Line] && !down[Tower])
            {
                var givenMw = StoreMw(townMw + SiteMw - unitsMw);
                return (Math.Max(0, townMw + SiteMw - unitsMw - givenMw), givenMw, unitsMw + givenMw <= 0);
            }

            var atSiteMw = _isStoreAtSite ? StoreMw(SiteMw) : 0;
            var atTownMw = _isStoreAtSite ? 0 : StoreMw(townMw - unitsMw);
            return (SiteMw - atSiteMw + Math.Max(0, townMw - unitsMw - atTownMw), atSiteMw + atTownMw, atSiteMw == 0);
        }
    }
}
