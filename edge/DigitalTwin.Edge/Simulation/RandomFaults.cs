namespace DigitalTwin.Edge.Simulation;

internal static class RandomFaults
{
    /// <summary>Outages and repairs at a model's own rates, in order of time, for as long as any is left.</summary>
    public static IEnumerable<(double Hours, string Id, Condition Condition)> Of(TwinModel model, int seed)
    {
        var random = new Random(seed);
        PriorityQueue<(Component Component, Condition Next), double> due = new();
        void Schedule(Component component, Condition next, double now)
        {
            if ((next == Condition.Down ? component.Outage.Mttf : component.Outage.Mttr) is { } mean)
            {
                due.Enqueue((component, next), now - (mean.Hours * Math.Log(1 - random.NextDouble())));
            }
        }

        foreach (var component in model.Components.Where(component => component is not Generator { Units: > 1 }))
        {
            Schedule(component, Condition.Down, 0);
        }

        while (due.TryDequeue(out var change, out var hours))
        {
            yield return (hours, change.Component.Id, change.Next);
            Schedule(change.Component, change.Next == Condition.Down ? Condition.Up : Condition.Down, hours);
        }
    }
}
