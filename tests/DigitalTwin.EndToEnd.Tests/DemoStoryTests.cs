using DigitalTwin.Host.Demo;
using DigitalTwin.Live;
using DigitalTwin.Reliability;
using Microsoft.Extensions.Time.Testing;

namespace DigitalTwin.EndToEnd.Tests;

/// <summary>The demos' scripts show what they are meant to, through real agents and a real broker.</summary>
public class DemoStoryTests
{
    [Fact]
    public async Task The_demo_shows_a_shared_duct_then_an_estimate_and_then_a_battery()
    {
        await using var demo = await ScriptedDemo.StartAsync(DemoStory.Services);

        var cut = await demo.PlayUntilAsync(now => now.Alarms.Any(alarm => alarm.Subject == "duct-3"), steps: 3);
        Assert.Equal(ComponentStatus.Unmonitored, cut.Components.Single(view => view.Id == "duct-3").Status);
        Assert.Contains("fibre-3-4", cut.Alarms.Single(alarm => alarm.Subject == "duct-3").RootCause);

        var estimated = await demo.PlayUntilAsync(now => now.Expectations is not null, steps: 1);
        Assert.InRange(estimated.ToStart().Components["duct-3"].BackIn.Value.Hours, 5.9, 6);

        var dark = await demo.PlayUntilAsync(now => now.OnBattery is not null, steps: 1);
        var router = Assert.Single(dark.OnBattery);
        Assert.Equal("router-14", router.Id);
        Assert.InRange((router.StopsAt - dark.Time).TotalHours, 1.9, 2.01);
        Assert.Contains(new ServiceMove("state-estimation", ServiceState.Failed), router.Worsens);
    }

    [Fact]
    public async Task In_the_large_demo_load_is_lost_for_want_of_both_fibres_and_lines()
    {
        await using var demo = await ScriptedDemo.StartAsync(DemoStory.Large);

        await demo.PlayUntilAsync(now => now.ToStart().Components.ContainsKey("duct-ali"), steps: 1);
        await demo.PlayUntilAsync(now => now.Expectations is not null, steps: 1);
        var cut = await demo.PlayUntilAsync(now => now.OutOfControl.Count > 0, steps: 1);
        Assert.Equal(["unit-alder-1", "unit-alder-2", "unit-alder-3"], cut.OutOfControl.Order());
        Assert.Empty(cut.ShedMw);

        var dark = await demo.PlayUntilAsync(now => now.OnBattery is { Count: 2 }, steps: 3);
        Assert.Equal(["load-alder", "load-alger"], dark.ShedMw.Keys.Order());
        Assert.Equal(["router-alder", "router-alger"], dark.OnBattery.Select(node => node.Id).Order());

        var spliced = await demo.PlayUntilAsync(
            now => now.OutOfControl.Count == 0 && now.Expectations is null,
            steps: 1
        );
        Assert.Empty(spliced.ShedMw);
        Assert.Equal(
            ["fibre-alder-baffin", "line-alger-ali-1", "line-alger-ali-2", "tie-alder-baffin"],
            spliced.Components.Where(view => view.Health == Health.Down).Select(view => view.Id).Order()
        );
    }

    [Fact]
    public async Task The_command_runs_the_large_demo_and_refuses_two_demos_at_once()
    {
        using var twin = await RunningTwin.DemoAsync("--large");
        var snapshot = await twin.WhenAsync(now => !(bool)now["blind"]);
        Assert.Equal("Three-area RTS-96", $"{snapshot["name"]}");

        using var both = Child.GridTwin("demo", "--large", "--microgrids");
        Assert.NotEqual(0, await both.ExitAsync());
        Assert.Contains("Give one of them", both.Errors);
    }

    [Fact]
    public void Every_script_repairs_all_that_it_breaks()
    {
        foreach (var story in new[] { DemoStory.Services, DemoStory.Large, DemoStory.Microgrids })
        {
            var model = new CompiledModel(ModelFile.Read(Repository.Example(story.ModelFile)).OrThrow());
            var changes = story.Script.OfType<FieldChange>().GroupBy(change => change.Component);
            Assert.All(changes, ofOne => Assert.Equal("Up", $"{ofOne.Last().Condition}"));
            Assert.All(story.Script, step => Assert.True(model.IndexOf(step.Component) >= 0, step.Component));
        }
    }

    // The totals are those of the 1999 paper: three times the 24 buses, 38 branches, 3,405 MW and 2,850 MW of RTS-79,
    // with five ties, and bus 325 behind its transformer.
    [Theory]
    [InlineData("rts96/grid.yaml")]
    [InlineData("rts96/model.yaml")]
    public void The_RTS_96_has_its_published_totals(string file)
    {
        var grid = ModelFile.Read(Repository.Example(file)).OrThrow().Grid;
        Assert.Equal(73, grid.Buses.Count);
        Assert.Equal(120, grid.Branches.Count);
        Assert.Equal(96, grid.Generators.Count);
        Assert.Equal(10_215, grid.Generators.Sum(unit => unit.Capacity.Megawatts));
        Assert.Equal(8550, grid.Loads.Sum(load => load.Demand.Megawatts));

        var ties = grid.Branches.Where(branch => branch.From[1] != branch.To[1]);
        Assert.Equal(
            ["b107-b203", "b113-b215", "b123-b217", "b318-b223", "b325-b121"],
            ties.Select(tie => $"{tie.From}-{tie.To}").Order()
        );
    }

    /// <summary>A demo whose script runs on a clock that the test moves.</summary>
    private sealed class ScriptedDemo(DemoStory story, InProcessTwin twin) : IAsyncDisposable
    {
        private readonly FakeTimeProvider _clock = new();
        private readonly CancellationTokenSource _stop = new();
        private readonly DemoSimulation _simulation = new(twin.Now.Model.Source, story);
        private readonly List<string> _warnings = [];
        private Task _running;

        public static async Task<ScriptedDemo> StartAsync(DemoStory story)
        {
            var twin = await InProcessTwin.StartAsync($"version: 1\nextends: '{Repository.Example(story.ModelFile)}'");
            var demo = new ScriptedDemo(story, twin);
            demo.Start();
            await twin.WhenAsync(now => now.Agents.All(agent => agent.Components > 0));
            return demo;
        }

        /// <summary>Plays the next steps, and waits for what they should bring about.</summary>
        public async Task<Snapshot> PlayUntilAsync(Func<Snapshot, bool> holds, int steps)
        {
            for (var played = 0; played < steps; played++)
            {
                await PlayOneStepAsync();
            }

            return await twin.WhenAsync(holds);
        }

        public async ValueTask DisposeAsync()
        {
            await _stop.CancelAsync();
            await _running;
            await twin.DisposeAsync();
            _stop.Dispose();
            Assert.Empty(_warnings);
        }

        // The alarm of lost redundancy follows from the advice.
        private void Start() =>
            _running = Task.WhenAll(
                _simulation.RunAsync(twin.Broker.Address, twin.Twin, _clock, _warnings.Add, _stop.Token),
                new AdviceLoop(twin.Twin, new EngineSettings { Samples = 100 }, TimeProvider.System).RunAsync(
                    _stop.Token
                )
            );

        private async Task PlayOneStepAsync()
        {
            var step = _simulation.NextStep;
            int TickAndLook()
            {
                _clock.Advance(TimeSpan.FromSeconds(1));
                return _simulation.NextStep;
            }

            await Wait.ForAsync(TickAndLook, next => next != step);
        }
    }
}
