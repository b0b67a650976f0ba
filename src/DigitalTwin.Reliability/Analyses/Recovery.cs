namespace DigitalTwin.Reliability;

/// <summary>Finds the coefficient e of Narayan et al. 2023, eq. 5, from the model instead of from a history.</summary>
/// <remarks>
/// In the paper e is 0 for a service that absorbs a failure and never recovers. A sample or a window may lack a
/// recovery by chance, so here e is 0 only where the model rules one out: components have failed to which it gives a
/// failure rate and no repair, and without them the service is worse than with everything up. Further faults can only
/// add to those components, so a worse state never has a higher e, and e cannot invert a comparison.
/// </remarks>
internal static class Recovery
{
    /// <summary>Why R is 0 where e is.</summary>
    public const string NeverRecovers =
        "R is 0 because its factor e is: the model gives no repair for a fault that degrades the service.";

    /// <summary>Why R is 0 where e is not.</summary>
    public const string AlwaysFailed = "R is 0 because the service has failed at one end or both of every step.";

    /// <summary>By service: whether e is 1 in the scenario's starting state.</summary>
    public static bool[] IsPossible(Scenario scenario)
    {
        var model = scenario.Model;
        bool HasFailedForGood(int component) =>
            !Mode.Works(scenario.Start[component])
            && !scenario.IsRandom(component)
            && scenario.Chain(component).ReachableFrom(Mode.Up).Contains(scenario.Start[component]);

        int[] lost = [.. Enumerable.Range(0, model.Components.Count).Where(HasFailedForGood)];
        if (lost.Length == 0)
        {
            return [.. model.Services.Select(_ => true)];
        }

        var healthy = new Assessment(model, StartingState.Healthy).States;
        var atBest = new Assessment(model, StartingState.WithDown(lost.Select(fault => model.Components[fault].Id)));
        return [.. atBest.States.Zip(healthy, (best, usual) => best <= usual)];
    }
}
