using System.Text.Json;

namespace DigitalTwin.Live.Tests;

/// <summary>"What if this fails now?", against a twin to which the failure is really reported.</summary>
public class FailureTrialTests
{
    [Fact]
    public void It_foretells_what_the_twin_shows_once_any_component_really_fails()
    {
        using var rig = new Rig(Rig.QuietPlant);
        rig.Send("west", "rtu1:down");
        foreach (var id in rig.Model.Components.Select(component => component.Id).Except(["rtu1"]))
        {
            var liveBefore = Json(rig.Now);
            var trial = FailureTrial.Begin(rig.Now, id).Project(Forecast.Settings, TimeSpan.FromHours(1), default);
            Assert.Equal(liveBefore, Json(rig.Now));

            // An agent that is not in the model sees everything, so that rtu1 never becomes unreachable.
            rig.Send("anyone", $"rtu1:down {id}:down");
            var real = Projector.Project(rig.Model, rig.Now.ToStart(), Forecast.Settings);
            Assert.Equal(Json(rig.Now.Services), Json(trial.After.Services));
            Assert.Equal(rig.Now.ShedMw, trial.After.ShedMw);
            Assert.Equal(Json(Figures.Of(real)), Json(Figures.Of(trial.After.Projection)));
            rig.Send("anyone", $"{id}:up");
        }
    }

    [Fact]
    public void It_tells_only_what_the_failure_would_add()
    {
        using var rig = new Rig(Rig.QuietPlant);
        rig.Send("west", "g1:down");

        var added = FailureWords.Describe(FailureTrial.Begin(rig.Now, "sw2"));
        var harmless = FailureWords.Describe(FailureTrial.Begin(rig.Now, "g1"));

        Assert.Equal(
            ["It would shed another 6 MW at bus b", "control would be limited", "Control of g2 would be lost"],
            added.Select(statement => statement.Text)
        );
        Assert.Equal("Nothing more would be lost at once", Assert.Single(harmless).Text);
    }

    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 4)]
    public void A_farm_loses_one_unit_or_all(bool oneUnit, double shedMw)
    {
        using var rig = new Rig(
            Rig.QuietPlant.Replace("{id: g1, bus: b, capacity: 6MW}", "{id: g1, bus: b, capacity: 3MW, units: 2}")
        );

        Assert.Equal(shedMw, FailureTrial.Begin(rig.Now, "g1", oneUnit).After.ShedMw["town"], precision: 6);
    }

    [Fact]
    public void A_projection_of_an_earlier_state_is_not_shown_as_the_present()
    {
        using var rig = new Rig(Rig.QuietPlant);
        rig.Send("west", "sw1:up");
        rig.CatchUp();
        rig.Send("west", "sw1:down");

        var trial = FailureTrial.Begin(rig.Now, "g1").Project(Forecast.Settings, TimeSpan.FromHours(1), default);

        Assert.Equal(ServiceState.Failed, trial.Present.Projection.Services[0].State);
    }

    private static string Json<T>(T value) => JsonSerializer.Serialize(value, TwinJson.Options);
}
