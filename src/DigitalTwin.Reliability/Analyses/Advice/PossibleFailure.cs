namespace DigitalTwin.Reliability;

/// <summary>The next way in which one working component can fail.</summary>
/// <param name="Change">What it does to the system's variables.</param>
/// <param name="After">What would then be known of the component.</param>
/// <param name="RatePerHour">
/// With any indirect coupling that is broken now, and the mean factor of any hazard. Zero if the model gives no rate.
/// </param>
internal sealed record PossibleFailure(int Component, Change Change, ComponentStart After, double RatePerHour)
{
    /// <summary>
    /// One for each component that works. A farm loses one more unit, and a multi-state unit with no rate of its own
    /// falls to the lowest state that it can reach at once. Weather, and loads that never fail, are left out.
    /// </summary>
    public static PossibleFailure[] AllOf(Scenario scenario, double horizon)
    {
        var indirect = PresentIndirectRates(scenario);
        var hazards = HazardPlan.For(scenario);
        List<PossibleFailure> failures = [];
        foreach (var (index, component) in scenario.Model.Components.Index())
        {
            var isLeftOut = component is Wind or Load { Outage.Mttf: null } or LoadPoint { Outage.Mttf: null };
            if (isLeftOut || !Mode.Works(scenario.Shown[index]))
            {
                continue;
            }

            var inPart = component is Generator generator ? LossOfOutput(scenario, index, generator) : null;
            var rateFactor =
                (indirect?.Factor(index, Mode.Up) ?? 1) * (hazards?.MeanFailureFactor(index, horizon) ?? 1);
            failures.Add(inPart ?? Outage(scenario, index, rateFactor));
        }

        return [.. failures];
    }

    /// <summary>The same failure once more, for a farm that has another unit to lose. Otherwise null.</summary>
    public PossibleFailure? Repeated(CompiledModel model)
    {
        if (model.Components[Component] is not Generator { Units: > 1 } farm || Change.State >= farm.Units)
        {
            return null;
        }

        var down = Change.State + 1;
        var after = After with { Readings = After.Readings with { UnitsDown = down } };
        return this with { Change = new Change(Change.Variable, down), After = after };
    }

    /// <summary>The probability that it happens within some hours.</summary>
    public double Likelihood(double hours)
    {
        // Subtracting from zero, unlike negating, never gives a negative zero.
        return 0 - double.ExpM1(-RatePerHour * hours);
    }

    private static IndirectRates? PresentIndirectRates(Scenario scenario)
    {
        var indirect = IndirectRates.For(scenario);
        if (indirect is null)
        {
            return null;
        }

        var outcome = new StructureFunction(scenario).Evaluate(scenario.Shown);
        foreach (var element in indirect.Elements)
        {
            indirect.Update(element, outcome);
        }

        return indirect;
    }

    // Its rate is that of going down or becoming corrupt. A slow spell is neither.
    private static PossibleFailure Outage(Scenario scenario, int component, double rateFactor)
    {
        var rate = 0.0;
        foreach (var exit in scenario.Chain(component).Exits(Mode.Up))
        {
            if (!Mode.Works(exit.To))
            {
                rate += exit.Rate;
            }
        }

        var after = new ComponentStart { Health = Health.Down, Readings = ReadingsOf(scenario, component) };
        var totalRate = (rate * rateFactor) + RateOfFallsToNothing(scenario, component);
        return new PossibleFailure(component, new Change(component, Mode.Down), after, totalRate);
    }

    // A unit that has both a chain and a rate of its own can lose all its output in either way.
    private static double RateOfFallsToNothing(Scenario scenario, int component)
    {
        if (scenario.Model.Components[component] is not Generator { Output.Chain: { } chain })
        {
            return 0;
        }

        var variable = scenario.Model.Variables.LevelVariablesOf(component).Level;
        var exits = scenario.Chain(variable).Exits(scenario.Start[variable]).ToArray();
        return exits.Where(exit => chain.States[exit.To].Level == 0).Sum(exit => exit.Rate);
    }

    // Null if the generator fails only as a whole.
    private static PossibleFailure? LossOfOutput(Scenario scenario, int component, Generator generator)
    {
        var variables = scenario.Model.Variables.LevelVariablesOf(component);
        if (variables.Units != LevelVariables.Absent)
        {
            return LossOfUnit(scenario, component, generator, variables.Units);
        }

        return generator is { Output: { } output, Outage.Mttf: null }
            ? Derating(scenario, component, output.Chain, variables.Level)
            : null;
    }

    private static PossibleFailure LossOfUnit(Scenario scenario, int component, Generator farm, int variable)
    {
        var down = scenario.Start[variable];
        var rate = (farm.Units - down) * farm.Outage.FailureRate.PerHour;
        var downAfter = Math.Min(farm.Units, down + 1);
        var after = new ComponentStart { Readings = ReadingsOf(scenario, component) with { UnitsDown = downAfter } };
        return new PossibleFailure(component, new Change(variable, downAfter), after, rate);
    }

    // Null if no transition leads from the present state to a lower output.
    private static PossibleFailure? Derating(Scenario scenario, int component, Chain chain, int variable)
    {
        var states = chain.States;
        var present = scenario.Start[variable];
        var exits = scenario.Chain(variable).Exits(present).ToArray();
        var falls = Array.FindAll(exits, exit => states[exit.To].Level < states[present].Level);
        if (falls.Length == 0)
        {
            return null;
        }

        var lowest = falls.MinBy(exit => states[exit.To].Level).To;
        var readings = ReadingsOf(scenario, component) with { State = states[lowest].Id };
        var after = new ComponentStart { Readings = readings };
        return new PossibleFailure(component, new Change(variable, lowest), after, falls.Sum(exit => exit.Rate));
    }

    private static Readings ReadingsOf(Scenario scenario, int component)
    {
        var id = scenario.Model.Components[component].Id;
        return scenario.StartingState.Components.GetValueOrDefault(id)?.Readings ?? Readings.None;
    }
}
