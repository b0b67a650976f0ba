namespace DigitalTwin.Reliability;

/// <summary>An ICT node that has lost its supply.</summary>
/// <param name="Node">Its id.</param>
/// <param name="HoursLeft">Until it stops, if the supply stays off. Zero if its battery is empty.</param>
/// <param name="Worsens">What its stop then does to services, after that of the nodes that stop earlier.</param>
public sealed record BatteryCountdown(string Node, double HoursLeft, IReadOnlyList<ServiceMove> Worsens)
{
    /// <summary>Those of a state that are not known to be down already, the soonest to stop first.</summary>
    /// <exception cref="InputException">The state names something that the model lacks.</exception>
    public static IReadOnlyList<BatteryCountdown> AllOf(CompiledModel model, StartingState start)
    {
        var mayHaveAny =
            model.Source.Ict.Nodes.Any(node => node.PoweredBy is not null)
            || start.Components.Values.Any(known => known.Readings.BatteryLeft is not null);
        if (!mayHaveAny)
        {
            return [];
        }

        var scenario = new Scenario(model, start);
        var structure = new StructureFunction(scenario);
        var batteries = new Batteries(scenario, new PathState(scenario, structure), seed: null, horizon: 0);
        batteries.Begin(sample: 0);

        int[] state = [.. scenario.Shown];
        var before = structure.Evaluate(state).Services;
        List<BatteryCountdown> countdowns = [];
        foreach (
            var (node, hoursLeft) in batteries
                .OffSupply.Where(battery => Mode.Works(scenario.Shown[battery.Node]))
                .OrderBy(battery => battery.HoursLeft)
        )
        {
            state[node] = Mode.Down;
            var after = structure.Evaluate(state).Services;
            var worsened = Enumerable.Range(0, after.Length).Where(service => after[service] > before[service]);
            var moves = worsened.Select(service => new ServiceMove(model.Source.Services[service].Id, after[service]));
            countdowns.Add(new BatteryCountdown(model.Components[node].Id, hoursLeft, [.. moves]));
            before = after;
        }

        return countdowns;
    }
}
