namespace DigitalTwin.Live.Tests;

/// <summary>Batteries, storage and hazards in the live twin and in replays, on timelines worked out by hand.</summary>
public sealed class BackupPowerTests : IDisposable
{
    private const string Yaml = """
        ict:
          nodes: [{id: host, kind: server}, {id: router, kind: router, poweredBy: site, battery: 4h, recharge: 8h}]
          links: [{id: fibre, from: host, to: router, mttf: 100h, mttr: 5h}]
        services: [{id: control, kind: quorum, hosts: [host], endpoints: [router]}]
        hazards: [{id: storm, kinds: [link], failureRateFactor: 10}]
        agents: [{id: west, heartbeat: 1d}]
        grid:
          buses: [{id: a}, {id: b}, {id: c}]
          branches: [{id: line, from: a, to: b, reactance: 0.1}, {id: cable, from: a, to: c, reactance: 0.1}]
          generators: [{id: plant, bus: a, capacity: 16MW}]
          loads: [{id: site, bus: b, demand: 1MW}, {id: island, bus: c, demand: 10MW}]
          storage: [{id: store, bus: c, power: 10MW, capacity: 20MWh}]
        """;

    private const double Hour = 3600;

    private readonly Rig _twin = new(Yaml);

    public void Dispose() => _twin.Dispose();

    [Fact]
    public void A_node_that_nobody_monitors_stops_when_its_battery_is_empty_and_the_alarm_says_why()
    {
        _twin.Send("west", "line:down");
        Assert.Equal(Rig.Start.AddHours(4), _twin.Now.OnBattery.Single().StopsAt);
        _twin.Pass((4 * Hour) - 1);
        Assert.Equal(ServiceState.Normal, _twin.Service.State);

        _twin.Run(15);
        Assert.Equal(ServiceState.Failed, _twin.Service.State);
        Assert.Contains(_twin.Now.Alarms, alarm => alarm.Message.Contains("router has run out of power"));
        Assert.Contains(_twin.Entries(), entry =>
            entry.Services?.Any(service => service.State == ServiceState.Failed) == true
        );

        _twin.Send("west", "line:up");
        Assert.Equal((ServiceState.Normal, null), (_twin.Service.State, _twin.Now.OnBattery));
    }

    [Fact]
    public void A_node_that_is_reported_up_outlasts_its_modelled_battery()
    {
        _twin.Send("west", "line:down router:up");
        _twin.Pass(5 * Hour);
        _twin.Send("west", "line:down router:up");
        Assert.Equal(ServiceState.Normal, _twin.Service.State);
        Assert.Contains(
            "may stop at any moment",
            _twin.Now.OnBattery.Single().Describe(_twin.Model.Source, _twin.Time)
        );
    }

    [Fact]
    public void Storage_counts_down_from_its_reported_charge_and_load_is_lost_once_it_is_empty()
    {
        void ReportCharge(double share) =>
            _twin.Do(core =>
                core.Receive("west", new([new HealthReport("store", ReportStatus.Up) { StateOfCharge = share }]), false)
            );

        ReportCharge(0.75);
        _twin.Send("west", "cable:down");
        Assert.Empty(_twin.Now.ShedMw);
        Assert.Equal(
            "store carries 10 MW of load, and is empty at 11:30.",
            _twin.Now.Discharging.Single().Describe(_twin.Model.Source, _twin.Time)
        );

        ReportCharge(0);
        Assert.Equal((10, null), (_twin.Now.ShedMw["island"], _twin.Now.Discharging));
    }

    [Fact]
    public void Storage_that_nobody_monitors_is_taken_to_run_empty()
    {
        _twin.Send("west", "cable:down");
        _twin.Pass((2 * Hour) - 1);
        Assert.Empty(_twin.Now.ShedMw);
        _twin.Run(2);
        Assert.Equal(10, _twin.Now.ShedMw["island"]);
    }

    [Theory]
    [InlineData("line,1,7", 2)]
    [InlineData("line,-3,2", 1)]
    [InlineData("line,0,4 line,8,12", 2)]
    [InlineData("router,-9,-8 line,1,7", 0)]
    [InlineData("router,-9,-8 line,1,7 router,6,7", 1)]
    public void A_replay_stops_a_node_that_runs_out_of_power_unless_reports_cover_it(string outages, double hoursFailed)
    {
        var result = Replay(outages);
        Assert.Equal(hoursFailed, result.Actual.Services[0].HoursFailed);
        var isModelled = !outages.Contains("router");
        Assert.Equal(isModelled, result.Notes.Any(note => note.Contains("router ran out of power")));
    }

    [Theory]
    [InlineData("router,-9,-8", "{do: add-failure, component: line, at: 2026-03-01 11:00, until: 2026-03-01 17:00}", 2)]
    [InlineData("router,-9,-8 line,1,7", "{do: move-repair, component: line, until: 2026-03-01 19:00}", 2)]
    [InlineData("router,-9,-8 line,1,7 router,6,7", "{do: remove-failure, component: line}", 0)]
    [InlineData("router,-9,-8 line,1,7 router,6,7", "{do: add-spare, component: host}", 1)]
    [InlineData("router,-9,-8 line,1,3 router,6,7", "{do: remove-failure, component: line}", 1)]
    public void A_what_if_that_changes_the_supply_changes_what_batteries_do(
        string outages,
        string edit,
        double hoursFailed
    ) => Assert.Equal(hoursFailed, Replay(outages, edit).WhatIf.Services[0].HoursFailed);

    [Fact]
    public void A_replay_drains_and_refills_storage()
    {
        // Two hours with 5 MW to spare put back one hour of the island's load.
        var supply = Replay("cable,0,3 cable,5,8").Actual.Supply;
        Assert.Equal(1 + 2, supply.HoursLost, 1e-6);
        Assert.Equal(10 + 20, supply.EnergyLostMwh, 1e-5);
    }

    [Fact]
    public void What_was_really_reported_of_batteries_and_storage_does_not_leak_into_a_what_if()
    {
        void Report(HealthReport report) => _twin.Do(core => core.Receive("west", new([report]), false));

        Report(new HealthReport("host", ReportStatus.Up) { BatteryMinutes = 30 });
        _twin.Pass(300);
        Report(new HealthReport("host", ReportStatus.Up));
        for (var hour = 0; hour < 5; hour++)
        {
            Report(new HealthReport("store", ReportStatus.Up) { StateOfCharge = hour % 2 == 0 ? 1 : 0.99 });
            _twin.Pass(Hour);
        }

        var outage = Scenario("{do: add-failure, component: cable, at: 2026-03-01 10:30, until: 2026-03-01 14:30}");
        var request = new ReplayRequest(
            Rig.Start.AddMinutes(1),
            Rig.Start.AddHours(4.75),
            new EngineSettings(),
            outage
        );
        var whatIf = Replayer.States(_twin.Model, _twin.Journal.File, request).WhatIf;
        Assert.Equal(20, whatIf.Supply.EnergyLostMwh, 1e-3);
        Assert.Equal(0, whatIf.Services[0].HoursFailed);
    }

    [Fact]
    public void Lost_load_is_put_down_to_the_fault_that_costs_most_of_it()
    {
        _twin.Send("west", "cable:down store:down");
        _twin.Pass(1);
        _twin.Send("west", "line:down");
        var advice = Adviser.Advise(_twin.Model, _twin.Now.ToStart(), new() { Samples = 50 });
        var advised = _twin.Now with { Advice = new TaggedAdvice(_twin.Now.Revision, _twin.Time, advice) };
        Assert.Equal(["cable"], new RootCauses(advised).OfSupply().Select(cause => cause.Subject).Except(["store"]));
    }

    [Fact]
    public void A_hazard_in_a_what_if_changes_the_projections_that_it_reaches()
    {
        var edit = "{do: add-hazard, hazard: storm, at: 2026-03-01 12:00, until: 2026-03-01 15:00}";
        var result = Replayer.WithProjections(Replay("", edit), new EngineSettings());
        double[] ResilienceOf(ReplaySide side) =>
            [.. side.Projected.Select(point => point.Figures.Services[0].R.Value)];

        Assert.True(ResilienceOf(result.WhatIf)[0] < ResilienceOf(result.Actual)[0] - 0.02);
        Assert.Equal(ResilienceOf(result.Actual)[1], ResilienceOf(result.WhatIf)[1]);
    }

    [Fact]
    public void A_plan_file_may_hold_a_hazard_and_is_saved_with_it()
    {
        var outage = "{do: add-failure, component: cable, at: 2026-03-01 11:00, until: 2026-03-01 12:00}";
        var stormy = Scenario(
            $"{outage}, {{do: add-hazard, hazard: storm, at: 2026-03-01 10:00, until: 2026-03-02 10:00}}"
        );
        double Resilience(WhatIf plan) =>
            plan.Plan(_twin.Model, StartingState.Healthy, Rig.Start, new() { Samples = 500 }, RunControl.Unlimited)
                .Planned.Services[0]
                .R.Value;

        Assert.True(Resilience(stormy) < Resilience(Scenario(outage)) - 0.1);
        Assert.Contains("{do: add-hazard, hazard: storm,", WhatIfFile.Write(stormy).Replace("\"", ""));
    }

    [Theory]
    [InlineData(
        "{do: add-hazard, hazard: strom, at: 2026-03-01 12:00, until: 2026-03-01 15:00}",
        "Did you mean 'storm'?"
    )]
    [InlineData("{do: add-hazard, hazard: storm, at: 2026-03-01 12:00, until: 2026-03-01 11:00}", "hazard ends before")]
    public void An_impossible_hazard_names_its_line(string edit, string message)
    {
        var error = Assert.Throws<InputException>(() => Replay("", edit)).Message;
        Assert.Contains("scenario.yaml:2: error", error);
        Assert.Contains(message, error);
    }

    [Fact]
    public void Learned_repair_times_of_a_group_and_of_the_grids_storage_export_as_a_model()
    {
        var path = _twin.Folder.Write(
            "base.yaml",
            Yaml + "\nriskGroups: [{id: duct, members: [fibre], mttf: 1y, mttr: 9h}]"
        );
        var model = new CompiledModel(ModelFile.Read(path).OrThrow());
        var outages = Enumerable
            .Range(1, 20)
            .SelectMany(day =>
                new[] { $"duct,{24 * day},{(24 * day) + 5 + (day % 3)}", $"store,{24 * day},{(24 * day) + 2}" }
            );
        var learned = LearnedRates.From(model, Log(model, string.Join(' ', outages)), Rig.Start, Rig.Start.AddDays(22));
        var exported = ModelFile
            .Read(_twin.Folder.Write("learned.yaml", LearnedRates.ToYaml(learned, model, "base.yaml")))
            .OrThrow();

        Assert.NotNull(exported.RiskGroups[0].Outage.Repair);
        Assert.InRange(exported.RiskGroups[0].Outage.Mttr.Value.Hours, 5.9, 6.3);
        Assert.InRange(exported.Grid.Storage[0].Outage.Mttr.Value.Hours, 1.9, 2.1);
    }

    /// <param name="outages">Each is a component, and the hours from the start at which it fails and returns.</param>
    private OutageLog Log(CompiledModel model, string outages)
    {
        string Time(string hours) => Rig.Start.AddHours(double.Parse(hours, null)).ToString("O");

        var rows = outages
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(outage => outage.Split(','))
            .Select(cells => $"{cells[0]},{Time(cells[1])},{Time(cells[2])}\n");
        return new OutageLog(_twin.Folder.Write("log.csv", "component,start,end\n" + string.Concat(rows)), model);
    }

    private WhatIf Scenario(string edits) =>
        WhatIfFile.Read(_twin.Folder.Write("scenario.yaml", $"version: 1\nedits: [{edits}]"), TimeZoneInfo.Utc);

    private ReplayResult Replay(string outages, string edits = "")
    {
        var request = new ReplayRequest(
            Rig.Start,
            Rig.Start.AddHours(14),
            new EngineSettings(),
            Scenario(edits),
            Points: 2
        );
        return Replayer.States(_twin.Model, Log(_twin.Model, $"host,-99,-98 {outages}"), request);
    }
}
