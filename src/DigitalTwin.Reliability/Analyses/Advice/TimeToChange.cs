namespace DigitalTwin.Reliability;

/// <summary>Finds the mean time until each service fails, and until it is normal again.</summary>
/// <remarks>
/// Paths are cut off at a limit, and the estimate is all the time spent waiting over the number of arrivals seen. That
/// is the plain mean if no path is cut off. If some are, it is right for a time whose tail is exponential.
/// </remarks>
internal static class TimeToChange
{
    private const int UsualPaths = 400;
    private const int BatchSize = 20;

    // A path may have this many events over the number of variables, within two limits.
    private const double EffortPerPath = 200_000;
    private const double FewestEvents = 20;
    private const double MostEvents = 2000;
    private const double MostHours = 1000 * Duration.HoursPerYear;

    // The rate of events is judged over this many hours. The least rate only avoids a division by zero.
    private const double TrialHours = 1000;
    private const double LeastEventsPerHour = 1e-9;

    // Each service has two targets, which are the states that it may arrive in.
    private const int TargetsPerService = 2;

    /// <param name="present">The state of each service now.</param>
    public static ExpectedTimes[] Sample(
        Scenario scenario,
        ServiceState[] present,
        EngineSettings settings,
        RunControl control
    )
    {
        var limit = SearchedHours(scenario, settings);
        var total = new RatioTally[TargetsPerService * present.Length];
        bool Merge(RatioTally[] batch, long paths)
        {
            for (var target = 0; target < total.Length; target++)
            {
                total[target].Merge(batch[target]);
            }

            return false;
        }

        Batch<RatioTally[]> CreateWorker()
        {
            var walker = new PathWalker(scenario, settings.Seed, limit);
            return (first, count) => DrawBatch(walker, present, first, count);
        }

        var samples = present.Length == 0 ? 1 : settings.Samples ?? UsualPaths;
        new BatchRunner<RatioTally[]>(BatchSize, settings with { Samples = samples }, control).Run(CreateWorker, Merge);

        Estimate? MeanHours(int target) => total[target].IsDefined ? total[target].Positive() : null;
        ExpectedTimes TimesOf(Service service, int index) =>
            new(service.Id, MeanHours(FailedTarget(index)), MeanHours(NormalTarget(index)), limit);
        return [.. scenario.Model.Source.Services.Select(TimesOf)];
    }

    private static int FailedTarget(int service) => TargetsPerService * service;

    private static int NormalTarget(int service) => (TargetsPerService * service) + 1;

    private static bool IsReached(int target, ServiceState[] states)
    {
        var service = target / TargetsPerService;
        var wanted = target == FailedTarget(service) ? ServiceState.Failed : ServiceState.Normal;
        return states[service] == wanted;
    }

    private static double SearchedHours(Scenario scenario, EngineSettings settings)
    {
        var trialEvents = PathWalker.EventsPerPath(scenario, TrialHours) - scenario.RandomVariables.Length;
        var eventsPerHour = Math.Max(trialEvents / TrialHours, LeastEventsPerHour);
        var events = Math.Clamp(EffortPerPath / (scenario.Start.Length + 1), FewestEvents, MostEvents);
        // Batteries follow the changes of demand, which the count of events leaves out.
        var followsDemand = scenario.BatteryNodes.Length > 0 && scenario.Model.Source.Profiles.Count > 0;
        var mostHours = Math.Max(settings.Horizon.Hours, followsDemand ? TrialHours : MostHours);
        return Math.Clamp(events / eventsPerHour, settings.Horizon.Hours, mostHours);
    }

    // By target: the hours waited, over the arrivals.
    private static RatioTally[] DrawBatch(PathWalker walker, ServiceState[] present, long first, int count)
    {
        var sums = new RatioTally[TargetsPerService * present.Length];
        for (var sample = first; sample < first + count; sample++)
        {
            walker.Start(sample);
            var awaited = Enumerable.Range(0, sums.Length).Where(target => !IsReached(target, present)).ToList();
            WalkUntilReached(walker, awaited, sums);
        }

        return sums;
    }

    private static void WalkUntilReached(PathWalker walker, List<int> awaited, RatioTally[] sums)
    {
        var now = 0.0;
        while (awaited.Count > 0)
        {
            for (var i = awaited.Count - 1; i >= 0; i--)
            {
                if (IsReached(awaited[i], walker.Outcome.Services))
                {
                    sums[awaited[i]].Add(numerator: now, denominator: 1);
                    awaited.RemoveAt(i);
                }
            }

            now = walker.NextEvent;
            if (double.IsInfinity(now))
            {
                break;
            }

            walker.Advance();
        }

        foreach (var neverReached in awaited)
        {
            sums[neverReached].Add(numerator: walker.Horizon, denominator: 0);
        }
    }
}
