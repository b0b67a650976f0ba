namespace DigitalTwin.Reliability;

/// <summary>Turns the worth of single repairs into an order of work, where there are more faults than crews.</summary>
/// <remarks>
/// A fault costs risk for every hour until it is repaired. For one crew and costs that add up, the total is least if
/// the work is ordered by cost over duration (Smith 1956). For several crews that order is a good rule, not the proven
/// best. The risk that a repair removes stands in for its cost.
/// </remarks>
internal static class WorkPlanner
{
    /// <summary>
    /// An order for each pool of crews that cannot begin all its repairs at once. Null if there is none.
    /// </summary>
    public static WorkOrder[]? Plan(Scenario scenario, RepairOption[] repairs)
    {
        var model = scenario.Model;
        double HoursOf(int fault) => model.Components[fault].Outage.Mttr!.Value.Hours;

        // A fault that helps only together with others is worth what they remove, in the time that all of them take.
        double WorthPerHour(int fault) =>
            repairs
                .Where(repair => repair.Components.Contains(model.Components[fault].Id))
                .Select(repair =>
                    repair.RiskHoursRemoved.Value
                    / repair.Components.Sum(id => model.Components[model.IndexOf(id)].Outage.Mttr?.Hours ?? 0)
                )
                .DefaultIfEmpty()
                .Max();

        List<WorkOrder> orders = [];
        foreach (var (pool, served) in model.Source.Crews.Zip(model.Crews))
        {
            var faults = Array.FindAll(served, component =>
                scenario.Start[component] == Mode.Down && model.Components[component].Outage.Mttr is not null
            );
            if (faults.Length > pool.Count)
            {
                var inOrder = faults
                    .OrderBy(fault => scenario.BackAt(fault) ?? double.PositiveInfinity)
                    .ThenByDescending(WorthPerHour)
                    .ThenBy(HoursOf);
                orders.Add(
                    new WorkOrder(pool.Id, pool.Count, [.. inOrder.Select(fault => model.Components[fault].Id)])
                );
            }
        }

        return orders.Count > 0 ? [.. orders] : null;
    }
}
