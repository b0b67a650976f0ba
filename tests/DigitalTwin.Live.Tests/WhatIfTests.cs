using System.Text;
using DigitalTwin.Edge.Simulation;

namespace DigitalTwin.Live.Tests;

/// <summary>On an outage log small enough to work by hand.</summary>
public sealed class WhatIfTests : IDisposable
{
    private const string Log = """
        time,component,status
        2026-03-01T09:00:00Z,rtu1,down
        2026-03-01T11:30:00Z,rtu1,up
        2026-03-01T13:30:00Z,srv,down
        2026-03-01T15:30:00Z,srv,up
        2026-03-01T17:30:00Z,srv,down
        2026-03-01T18:30:00Z,srv,up
        """;

    private readonly TempFolder _folder = new();
    private readonly CompiledModel _model = new(ModelFile.Parse(Plant.Yaml).OrThrow());

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_window_starts_from_the_true_state_and_gives_hours_energy_and_observed_figures()
    {
        var actual = Replay("").Actual;
        var service = actual.Services[0];
        Assert.Equal(
            (5.5, 1.5, 3, 0),
            (service.HoursNormal, service.HoursLimited, service.HoursFailed, service.HoursUnknown)
        );
        Assert.Equal(12, actual.Supply.EnergyLostMwh, 1e-6);

        // Hourly: L L N N F F N N F N N. Five of the ten steps avoid a failure, and the model can recover.
        Assert.Equal(0.5, service.R.Value.Value, 1e-12);
        Assert.Equal((6 + 0.5 - 3) / 10, service.RMop.Value.Value, 1e-12);
        Assert.Equal(0.5, Replay("{do: remove-failure, component: rtu1}").WhatIf.Services[0].R.Value.Value, 1e-12);
    }

    [Theory]
    [InlineData("{do: remove-failure, component: srv}", 1.5, 0)]
    [InlineData("{do: remove-failure, component: srv, at: 2026-03-01 14:00}", 1.5, 1)]
    [InlineData("{do: add-failure, component: rtu2, at: 2026-03-01 11:00, until: 2026-03-01 12:00}", 1.5, 3.5)]
    [InlineData("{do: add-failure, component: sw1, at: 2026-03-01 19:00}", 1.5, 4)]
    [InlineData("{do: move-repair, component: srv, at: 2026-03-01 13:30, until: 2026-03-01 14:00}", 1.5, 1.5)]
    [InlineData("{do: move-repair, component: rtu1, until: 2026-03-01 13:00}", 3, 3)]
    [InlineData("{do: add-spare, component: srv}", 1.5, 0)]
    [InlineData(
        "{do: add-failure, component: c2, at: 2026-03-01 19:00}, {do: add-link, component: sw1, to: sw2}",
        1.5,
        3
    )]
    public void An_edit_changes_the_hours_as_worked_by_hand(string edits, double limited, double failed)
    {
        var result = Replay(edits);
        Assert.Equal(
            (limited, failed, 3),
            (
                result.WhatIf.Services[0].HoursLimited,
                result.WhatIf.Services[0].HoursFailed,
                result.Actual.Services[0].HoursFailed
            )
        );
    }

    [Fact]
    public void Other_rates_change_what_would_have_been_projected()
    {
        var result = Replayer.WithProjections(
            Replay("{do: set-rates, component: srv, mttr: 1h}"),
            new EngineSettings { Method = Method.Enumerate }
        );
        Figures At(ReplaySide side) => side.Projected.Single(point => point.Time == Rig.Start.AddHours(3.5)).Figures;
        var direct = Projector.Project(_model, StartingState.WithDown("srv"), new EngineSettings());
        Assert.Equal(direct.Services[0].R.Value, At(result.Actual).Services[0].R.Value, 1e-9);
        Assert.True(At(result.WhatIf).Services[0].R.Value > direct.Services[0].R.Value + 0.2);
    }

    [Theory]
    [InlineData("{do: remove-failure, component: srvv}", "Did you mean 'srv'?")]
    [InlineData("{do: move-repair, component: srv, until: 2026-03-01 14:00}", "is not clear")]
    [InlineData("{do: remove-failure, component: sw1, at: 2026-03-01 14:00}", "did not fail")]
    [InlineData("{do: add-spare, component: rtu1}", "no clear meaning")]
    [InlineData("{do: add-falure, component: srv}", "Did you mean 'add-failure'?")]
    public void An_impossible_edit_names_its_line(string edit, string message)
    {
        var error = Assert.Throws<InputException>(() => Replay(edit)).Message;
        Assert.Contains("scenario.yaml:2: error", error);
        Assert.Contains(message, error);
    }

    [Fact]
    public void A_saved_scenario_comes_back_whole()
    {
        var scenario = new WhatIf([
            new Edit(EditKind.AddFailure, "a: \"b\", {é} #\\")
            {
                At = Rig.Start.AddMilliseconds(7),
                Until = Rig.Start.AddDays(1),
            },
            new Edit(EditKind.SetRates, "null") { Mttr = new Duration(1 / 3.0) },
        ])
        {
            Name = "<b>\n'x'",
            From = Rig.Start,
            IsPlan = true,
        };
        var shelf = new ScenarioStore(_folder["scenarios"]);
        var read = shelf.Load(shelf.Save(scenario));
        Assert.Equal(scenario.Edits, read.Edits);
        Assert.Equal(scenario, read with { Edits = scenario.Edits });
        Assert.Throws<InputException>(() => shelf.Load("../scenario"));
    }

    [Theory]
    [InlineData(
        "Outages, March\n\nStatus; Component ;Time;Note\nDOWN; RTU1 ;01.03.2026 09:00;\"a;\nb\"\n;;;\nUp;rtu1;01.03.2026 12:30:00,0 +01:00;\n"
    )]
    [InlineData("time\tcomponent\tstatus\r\n3/1/2026 11:30 AM\trtu1\tup\r\n2/28/2026 9:00 PM\trtu1\tdown\r\n")]
    [InlineData("time,component,status\n1772355600,rtu1,down\n1 Mar 2026 11:30 UTC,rtu1,up")]
    public void A_log_may_be_saved_in_many_ways(string log) =>
        Assert.Equal(1.5, Replay("", log).Actual.Services[0].HoursLimited);

    [Theory]
    [InlineData(
        "time,component,status\n2026-03-01 10:00,srv,down\n\n2026-03-01 11:00,svr,up",
        ":4: error: The model has no component 'svr'. Did you mean 'srv'?"
    )]
    [InlineData(
        "time,component,status\n01/03/2026 10:00,srv,down",
        ":2: error: '01/03/2026 10:00' could have the day or the month first. Say which with --dates"
    )]
    [InlineData(
        "time,component,status\n2026-03-01 10:00,srv,dwon",
        ":2: error: status: 'dwon' is unknown. Did you mean 'down'?"
    )]
    [InlineData("when,what\n1,2", ":1: error: No header")]
    public void A_bad_log_names_the_line_and_the_remedy(string log, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Replay("", log)).Message);

    [Fact]
    public void Rates_are_recovered_from_a_long_history_and_only_the_true_model_passes_the_back_test()
    {
        var truth = RandomModels.Create(3, failing: 20);
        var log = RandomFaults
            .Of(truth, 1)
            .TakeWhile(change => change.Hours < 40_000)
            .Aggregate(new StringBuilder("time,component,status\n"), (text, change) =>
                text.AppendJoin(',', Rig.Start.AddHours(change.Hours).ToString("O"), change.Id, change.Condition)
                    .Append('\n')
            );
        var wrong = truth
            .Components.Where(part => part.Outage.Mttf is not null)
            .Aggregate(truth, (model, part) => model.WithOutage(part.Id, _ => new FailureMode(new(1000), new(1))));
        var history = new OutageLog(_folder.Write("log.csv", log.ToString()), new CompiledModel(truth));
        var end = Rig.Start.AddHours(40_000);

        var learned = LearnedRates.From(new CompiledModel(wrong), history, Rig.Start, end);
        var pairs = learned
            .SelectMany(one =>
                truth.Components.Single(part => part.Id == one.Id).Outage is var outage
                    ? new[]
                    {
                        (True: outage.Mttf.Value.Hours, Found: one.Mttf.LearnedHours.Value),
                        (True: outage.Mttr.Value.Hours, Found: one.Mttr.LearnedHours.Value),
                    }
                    : []
            )
            .ToArray();
        Assert.Equal(40, pairs.Length);
        Assert.InRange(pairs.Count(pair => pair.Found.Low <= pair.True && pair.True <= pair.Found.High), 35, 40);
        Assert.All(pairs, pair => Assert.InRange(pair.Found.Value / pair.True, 0.7, 1.4));
        Assert.All(learned, one => Assert.True(one.Mttf.Disagrees));

        string[] Verdicts(TwinModel model) =>
            [
                .. BackTest
                    .Run(new CompiledModel(model), history, Rig.Start, end, new EngineSettings { Samples = 100 })
                    .Rows.Where(row => row.Figure == "R^MOP")
                    .Select(row => row.Verdict),
            ];
        Assert.Equal(["consistent", "consistent"], Verdicts(truth));
        Assert.Contains("too hopeful", Verdicts(wrong));
    }

    [Fact]
    public void Learned_rates_export_as_a_model()
    {
        _folder.Write("plant.yaml", Plant.Yaml.Replace("mttf: 3000h", "failureRate: 0.001/h"));
        var model = new CompiledModel(ModelFile.Read(_folder["plant.yaml"]).OrThrow());
        var learned = LearnedRates.From(
            model,
            new OutageLog(_folder.Write("log.csv", Log), model),
            Rig.Start,
            Rig.Start.AddHours(10)
        );
        var server = ModelFile
            .Read(_folder.Write("learned.yaml", LearnedRates.ToYaml(learned, model, "plant.yaml")))
            .OrThrow()
            .Ict.Nodes[0];
        // Two failures in seven hours overrule the assumed 1,000 h. The assumed repair time counts as one event.
        Assert.Equal(7 / 2.0, server.Outage.Mttf.Value.Hours, 0.005);
        Assert.Equal((10 + 3) / 3.0, server.Outage.Mttr.Value.Hours, 0.005);
    }

    private ReplayResult Replay(string edits, string log = Log)
    {
        var scenario = WhatIfFile.Read(
            _folder.Write("scenario.yaml", $"version: 1\nedits: [{edits}]"),
            TimeZoneInfo.Utc
        );
        return Replayer.States(
            _model,
            new OutageLog(_folder.Write("log.csv", log), _model),
            new ReplayRequest(Rig.Start, Rig.Start.AddHours(10), new EngineSettings(), scenario, Points: 2)
        );
    }
}
