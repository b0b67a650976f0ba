namespace DigitalTwin.Live.Tests;

/// <summary>What must hold of the figures of any model. GRIDTWIN_MODELS=500 tries more than the usual sample.</summary>
public class FigurePropertyTests
{
    private const int Hours = 6;

    // Exact figures are integrated to about this share.
    private const double Rounding = 2e-4;

    private static readonly EngineSettings Settings = new() { Horizon = new Duration(Hours), Threads = 1 };

    public static TheoryData<int> Seeds =>
        [
            .. Enumerable.Range(
                1,
                int.TryParse(Environment.GetEnvironmentVariable("GRIDTWIN_MODELS"), out var count) ? count : 24
            ),
        ];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_repair_never_makes_things_worse(int seed)
    {
        var mixed = new MixedModel(seed);
        var before = Project(mixed, mixed.Down());
        foreach (var repaired in mixed.Down())
        {
            var after = Project(mixed, mixed.Down().Except([repaired]));
            AssertNotAbove(before.Services[0].R, after.Services[0].R, $"R with {repaired}");
            AssertNotAbove(before.Services[0].RMop, after.Services[0].RMop, $"R^MOP with {repaired}");
            AssertNotAbove(after.Adequacy.EensMwh, before.Adequacy.EensMwh, $"EENS with {repaired}");
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_plan_over_the_whole_horizon_equals_holding_its_component_down(int seed)
    {
        var mixed = new MixedModel(seed);
        var model = mixed.Compile();
        var id = mixed.Down()[0];
        var others = mixed.Start(mixed.Down().Skip(1));

        // The plan outlasts the horizon and what microgrids look ahead. Without a repair time, a chain would bring it
        // back.
        var plan = others with { Planned = [new PlannedOutage(id, new Duration(0), new Duration(100))] };
        var held = new CompiledModel(
            model.Source.WithOutage(id, _ => new FailureMode(Mttf: null, Mttr: new Duration(1e12)))
        );
        var planned = Projector.Project(model, plan, Settings with { Samples = mixed.HasMicrogrids ? 100 : 4000 });

        AssertSame(
            Projector.Project(held, mixed.Start(mixed.Down()), SettingsFor(mixed)),
            planned,
            isSampledAlike: false
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Renaming_and_reordering_change_nothing_beyond_sampling_error(int seed)
    {
        var mixed = new MixedModel(seed);
        AssertSame(
            Project(mixed, mixed.Down()),
            Project(mixed with { Prefix = "z-", IsReversed = true }, mixed.Down()),
            isSampledAlike: false
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Halving_the_step_of_a_profile_changes_nothing(int seed)
    {
        var mixed = new MixedModel(seed);
        AssertSame(
            Project(mixed, mixed.Down()),
            Project(mixed with { Division = 2 }, mixed.Down()),
            isSampledAlike: true
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Advice_equals_the_difference_of_two_projections(int seed)
    {
        var mixed = new MixedModel(seed);
        var model = mixed.Compile();
        var down = mixed.Down();
        var advice = Adviser.Advise(model, mixed.Start(down), SettingsFor(mixed));
        var peakMw = PeakMw(model.Source, mixed);

        // Risk hours by the manual's definition.
        Estimate Risk(StartingState start)
        {
            var projection = Projector.Project(model, start, SettingsFor(mixed));
            double Of(Func<Estimate, double> harm, Func<Estimate, double> performance) =>
                (Hours * (1 - performance(projection.Services[0].RMop)) / 2)
                + projection.Adequacy.Lolp.Skip(1).Sum(point => harm(point.ToEstimate()))
                + (10 * harm(projection.Adequacy.EensMwh) / peakMw);
            return new Estimate(
                Of(one => one.Value, one => one.Value),
                Of(one => one.Low, one => one.High),
                Of(one => one.High, one => one.Low)
            );
        }

        static Estimate Less(Estimate first, Estimate second) =>
            new(first.Value - second.Value, first.Low - second.High, first.High - second.Low);

        // Advice does not let islands plan to the end of their outage, as the manual says.
        var slack =
            model.Source.Distribution?.Dispatch.Scheme == OutageScheme.Predictive ? 0.1 * advice.RiskHours.Value : 1e-3;
        var present = Risk(mixed.Start(down));
        Assert.Equal(
            down.Order(),
            advice.Repairs.Where(repair => repair.Components.Count == 1).Select(repair => repair.Components[0]).Order()
        );
        foreach (var repair in advice.Repairs)
        {
            AssertAgree(
                Less(present, Risk(mixed.Start(down.Except(repair.Components)))),
                repair.RiskHoursRemoved,
                $"Repair of {repair.Components[0]}",
                slack
            );
        }

        foreach (var failure in advice.NextFailures.Take(3))
        {
            var failed = (failure.Component, mixed.HasMicrogrids) switch
            {
                ("g2", false) => new ComponentStart { Readings = new Readings { UnitsDown = 1 } },
                ("steam", _) => new ComponentStart { Readings = new Readings { State = "half" } },
                _ => new ComponentStart { Health = Health.Down },
            };
            AssertAgree(
                Less(Risk(mixed.Start(down).With(failure.Component, failed)), present),
                failure.RiskHoursAdded,
                $"Failure of {failure.Component}",
                slack
            );
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_replay_with_no_edit_equals_what_happened(int seed)
    {
        var mixed = new MixedModel(seed);
        var model = mixed.Compile();
        var end = mixed.Time.AddHours(Hours);
        using var folder = new TempFolder();
        var rows = mixed.Down().Select(id => $"{id},{mixed.Time:O},{end.AddHours(-2):O}");
        var log = new OutageLog(folder.Write("log.csv", $"component,start,end\n{string.Join('\n', rows)}"), model);
        var withoutEffect = new WhatIf([new Edit(EditKind.SetRates, "g1") { Mttr = new Duration(7) }]);

        var replay = Replayer.States(model, log, new ReplayRequest(mixed.Time, end, Settings, withoutEffect));

        var state = new Assessment(model, mixed.Start(mixed.Down())).States[0];
        var service = replay.Actual.Services[0];
        Assert.Equal(
            (state == ServiceState.Limited ? 4 : 0, state == ServiceState.Failed ? 4 : 0),
            (service.HoursLimited, service.HoursFailed)
        );
        Assert.Equal(replay.Actual.Supply, replay.WhatIf.Supply);
        Assert.Equal((service.R, service.RMop), (replay.WhatIf.Services[0].R, replay.WhatIf.Services[0].RMop));

        // With nothing left to chance, a projection says what the first four hours must have lost.
        var frozen = Frozen(model.Source);
        var firstHours = Replayer.States(model, log, new ReplayRequest(mixed.Time, end.AddHours(-2), Settings));
        var projected = Projector.Project(
            frozen,
            mixed.Start(mixed.Down()),
            Settings with
            {
                Horizon = new Duration(4),
                Samples = mixed.HasMicrogrids ? 1 : null,
            }
        );
        Assert.Equal(projected.Adequacy.EensMwh.Value, firstHours.Actual.Supply.EnergyLostMwh, 1e-4);
    }

    private static CompiledModel Frozen(TwinModel model)
    {
        model = model.Components.Aggregate(model, (frozen, component) =>
            frozen.WithOutage(component.Id, _ => FailureMode.Never)
        );
        Generator WithoutChain(Generator unit) => unit with { Output = null };
        var blind = model.Distribution is { } system
            ? system with
            {
                Dispatch = system.Dispatch with { FirstPrediction = new Duration(1000) },
            }
            : null;
        return new CompiledModel(
            model with
            {
                Grid = model.Grid with { Generators = [.. model.Grid.Generators.Select(WithoutChain)] },
                Distribution = blind,
            }
        );
    }

    // The sum of the loads' highest demands: on a grid within the horizon, and on feeders at any time.
    private static double PeakMw(TwinModel model, MixedModel mixed)
    {
        double Factor(string id)
        {
            if (model.Profiles.FirstOrDefault(candidate => candidate.Id == id) is not { } profile)
            {
                return 1;
            }

            var times = Enumerable
                .Range(0, (Hours * 12) + 1)
                .Select(step => TimeZoneInfo.ConvertTime(mixed.Time.AddMinutes(5 * step), model.TimeZone).DateTime);
            var steps = times.Select(time =>
                (long)((time - new DateTime(2001, 1, 1)).TotalMinutes / Math.Round(60 * profile.Step.Hours))
            );
            return mixed.HasMicrogrids
                ? profile.Values.Max()
                : steps.Max(step => profile.Values[(int)(step % profile.Values.Count)]);
        }

        return model.Grid.Loads.Sum(load => load.Demand.Megawatts * Factor(load.Profile))
            + (model.Distribution?.LoadPoints ?? []).Sum(load => load.Demand.Megawatts * Factor(load.Profile));
    }

    private static EngineSettings SettingsFor(MixedModel mixed) =>
        Settings with
        {
            Samples = mixed.HasMicrogrids ? 100 : null,
        };

    private static Projection Project(MixedModel mixed, IEnumerable<string> down) =>
        Projector.Project(mixed.Compile(), mixed.Start(down), SettingsFor(mixed));

    private static void AssertSame(Projection expected, Projection actual, bool isSampledAlike)
    {
        static Estimate[] FiguresOf(Projection projection) =>
            [
                projection.Services[0].RWithoutE,
                projection.Services[0].RMop,
                projection.Adequacy.EensMwh,
                .. projection.Adequacy.Lolp.Select(point => point.ToEstimate()),
            ];

        foreach (var (index, (first, second)) in FiguresOf(expected).Zip(FiguresOf(actual)).Index())
        {
            AssertAgree(
                isSampledAlike ? Estimate.Exact(first.Value) : first,
                isSampledAlike ? Estimate.Exact(second.Value) : second,
                $"Figure {index}"
            );
        }
    }

    private static void AssertAgree(Estimate first, Estimate second, string what, double slack = 1e-6)
    {
        AssertNotAbove(first, second, what, slack);
        AssertNotAbove(second, first, what, slack);
    }

    // Many thousand figures are compared, so each 95 % interval is stretched to two and a half times its width.
    private static void AssertNotAbove(Estimate lower, Estimate higher, string what, double slack = 1e-6)
    {
        var allowance =
            (2.5 * (lower.Value - lower.Low + higher.High - higher.Value))
            + (Rounding * Math.Abs(higher.Value))
            + slack;
        Assert.True(lower.Value <= higher.Value + allowance, $"{what}: {lower} is above {higher}");
    }
}
