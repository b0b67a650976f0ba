namespace DigitalTwin.Reliability;

/// <summary>
/// Follows which repairs have a crew along one path. Failures are served in their order. One per thread.
/// </summary>
internal sealed class CrewQueues
{
    /// <summary>What <see cref="Release"/> gives if no repair waits.</summary>
    public const int Nobody = -1;

    private readonly Pool[] _pools;

    // By variable. Null for one whose repair never waits.
    private readonly Pool?[] _poolOf;

    private CrewQueues(Scenario scenario)
    {
        var model = scenario.Model;
        _pools = [.. model.Source.Crews.Select(pool => new Pool(pool.Count))];
        _poolOf = new Pool?[scenario.Start.Length];
        List<int> served = [];
        foreach (var (pool, components) in _pools.Zip(model.Crews))
        {
            // No crew goes to a component that the model never repairs.
            int[] repairable =
            [
                .. components.Where(component =>
                    scenario.IsRandom(component) && model.Components[component].Outage.Mttr is not null
                ),
            ];
            Array.ForEach(repairable, component => _poolOf[component] = pool);
            served.AddRange(repairable);

            var hoursToRepairAll =
                repairable.Sum(component => model.Components[component].Outage.Mttr!.Value.Hours) / pool.Crews;
            SettlingHours = Math.Clamp(
                IndirectRates.TimeConstantsToSettle * hoursToRepairAll,
                SettlingHours,
                Duration.HoursPerYear
            );
        }

        InOrderOfWork =
        [
            .. served.OrderBy(component => scenario.BackAt(component) is null).ThenByDescending(scenario.DownFor),
        ];
    }

    /// <summary>
    /// The components that have crews, in the order in which those that are down at the start get one: first those with
    /// an expected time, and then the longest down.
    /// </summary>
    public int[] InOrderOfWork { get; }

    /// <summary>How long a path must run before the queues are in their steady state.</summary>
    public double SettlingHours { get; }

    /// <summary>Null if the model does not limit its crews.</summary>
    public static CrewQueues? For(Scenario scenario) =>
        scenario.Model.Crews.Length > 0 ? new CrewQueues(scenario) : null;

    /// <summary>Gives a repair a crew if one is free, and otherwise queues it.</summary>
    /// <param name="isUnderWay">Whether it is known to go ahead, even if that takes more crews than there are.</param>
    /// <returns>Whether it can begin.</returns>
    public bool Request(int variable, bool isUnderWay = false)
    {
        if (_poolOf[variable] is not { } pool)
        {
            return true;
        }

        if (pool.Busy >= pool.Crews && !isUnderWay)
        {
            pool.Waiting.Enqueue(variable);
            return false;
        }

        pool.Busy++;
        return true;
    }

    /// <summary>
    /// Ends a repair, and returns the variable whose repair its crew begins next, or <see cref="Nobody"/>.
    /// </summary>
    public int Release(int variable)
    {
        if (_poolOf[variable] is not { } pool)
        {
            return Nobody;
        }

        if (pool.Busy <= pool.Crews && pool.Waiting.TryDequeue(out var next))
        {
            return next;
        }

        pool.Busy--;
        return Nobody;
    }

    /// <summary>Frees every crew, and empties the queues.</summary>
    public void Reset()
    {
        foreach (var pool in _pools)
        {
            pool.Busy = 0;
            pool.Waiting.Clear();
        }
    }

    private sealed record Pool(int Crews)
    {
        public int Busy { get; set; }

        public Queue<int> Waiting { get; } = new();
    }
}
