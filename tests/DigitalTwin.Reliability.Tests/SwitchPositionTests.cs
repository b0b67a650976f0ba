using static DigitalTwin.Reliability.Tests.Feeder;

namespace DigitalTwin.Reliability.Tests;

/// <summary>Reported positions of switches, on two feeders that a remote-controlled tie can join.</summary>
public class SwitchPositionTests
{
    private const string Yaml = """
        ict: {nodes: [{id: rtu, kind: controller}]}
        distribution:
          supplies: [{id: west, bus: w}, {id: east, bus: e}]
          sections: [{id: l1, from: w, to: a}, {id: l2, from: a, to: b}, {id: l3, from: e, to: c}]
          switches:
            - {id: cb1, kind: breaker, section: l1}
            - {id: cb2, kind: breaker, section: l2}
            - {id: tie, kind: tie, from: b, to: c, controller: rtu}
          loadPoints: [{id: pa, bus: a, demand: 1MW}, {id: pb, bus: b, demand: 2MW}]
        """;

    [Theory]
    [InlineData("", "cb1=closed cb2=closed tie=open", "", 0)]
    [InlineData("", "cb2=open tie=closed", "cb2", 0)]
    [InlineData("", "cb2=open tie=open", "cb2 tie", 2)]
    [InlineData("", "cb1=open cb2=closed tie=open", "cb1 tie", 3)]
    [InlineData("l1", "cb1=open cb2=open tie=closed", "", 1)]
    [InlineData("l1", "cb1=open cb2=open tie=open", "tie", 3)]
    [InlineData("l2", "cb2=closed", "cb2", 3)]
    public void A_position_that_no_fault_explains_is_held(string down, string positions, string held, double shedMw)
    {
        var model = Compile(Yaml);
        var known = new Dictionary<string, ComponentStart>(Down(down).Components);
        foreach (var parts in positions.Split(' ').Select(position => position.Split('=')))
        {
            known[parts[0]] = new ComponentStart { Readings = new Readings { State = parts[1] } };
        }

        var start = ReportedPositions.HoldUnexplained(model, new StartingState { Components = known });

        Assert.Equal(
            held,
            string.Join(
                ' ',
                start.Components.Where(one => one.Value.Readings.HeldIn is not null).Select(one => one.Key).Order()
            )
        );
        Assert.Equal(shedMw, new Assessment(model, start).Shed().Values.Sum(shed => shed.Megawatts), 1e-6);
        Assert.Equal(10 * shedMw, Losses(Yaml, start).Sum(), 1e-4);
    }
}
