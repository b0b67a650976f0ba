namespace DigitalTwin.Reliability;

/// <summary>What one more failure would do, if it and the present state held for the whole horizon.</summary>
/// <param name="Services">The state of each service after it: the worst to which it brings it at any time.</param>
/// <param name="AddedRisk">The risk hours that it adds by lost load.</param>
/// <param name="AddedMw">The most that it adds to the shed at any demand.</param>
/// <param name="Loads">The loads that then lose more, by their components, most first.</param>
internal sealed record FailureEffect(ServiceState[] Services, double AddedRisk, double AddedMw, int[] Loads)
{
    /// <summary>The most that is shed at any demand without the failure.</summary>
    public double ShedBeforeMw { get; init; }

    /// <summary>Whether it adds to the shed, and hits a load that is fully served without it.</summary>
    public bool HitsServedLoad { get; init; }

    /// <summary>How long backup power keeps all its harm off.</summary>
    public double AfterHours { get; init; }

    /// <summary>The difference between two states that were each played through the horizon.</summary>
    /// <param name="presentServices">The state of each service now.</param>
    public static FailureEffect Between(Harm present, Harm after, ServiceState[] presentServices, CompiledModel model)
    {
        var ofSupply = model.Feeders is null ? OnGrid(present, after, model.Network) : OnFeeders(present, after);
        if (present.Course is null || after.Course is null)
        {
            return ofSupply;
        }

        ServiceState[] services = [.. presentServices];
        var firstHarmAt = ofSupply.AddedMw > 0 ? ofSupply.AfterHours : double.PositiveInfinity;
        foreach (var (from, service, state) in after.Course.ServicesWorseThan(present.Course))
        {
            services[service] = state > services[service] ? state : services[service];
            firstHarmAt = Math.Min(firstHarmAt, from);
        }

        return ofSupply with
        {
            Services = services,
            AfterHours = double.IsFinite(firstHarmAt) ? firstHarmAt : 0,
        };
    }

    private static FailureEffect OnFeeders(Harm present, Harm after)
    {
        var addedMw = after.ShedsMoreThan(present) ? (after.LostMwh - present.LostMwh) / after.LostHours : 0;
        var loadPoints =
            from lost in after.LostMwhByLoadPoint
            let addedMwh = lost.Value - present.LostMwhByLoadPoint.GetValueOrDefault(lost.Key)
            where addedMwh > Shed.ThresholdMw
            orderby addedMwh descending, lost.Key
            select lost.Key;
        return new FailureEffect(after.Services, after.Supply - present.Supply, Math.Max(0, addedMw), [.. loadPoints]);
    }

    private static FailureEffect OnGrid(Harm present, Harm after, GridNetwork network)
    {
        var addedRisk = after.Supply - present.Supply;
        var excesses = after.Course!.ShedsMoreThan(present.Course!).ToArray();
        if (excesses.Length == 0)
        {
            return new FailureEffect(after.Services, addedRisk, AddedMw: 0, Loads: []);
        }

        var (_, worst, meanwhile) = excesses.MaxBy(excess => excess.Own.TotalMw - (excess.Other?.TotalMw ?? 0));
        var mwBefore = (meanwhile?.Loads ?? []).ToDictionary(shed => shed.Load, shed => shed.Mw);
        var loads =
            from shed in worst.Loads
            let addedMw = shed.Mw - mwBefore.GetValueOrDefault(shed.Load)
            where addedMw > Shed.NegligibleMw
            orderby addedMw descending
            select network.FirstLoad + shed.Load;
        return new FailureEffect(after.Services, addedRisk, worst.TotalMw - (meanwhile?.TotalMw ?? 0), [.. loads])
        {
            ShedBeforeMw = present.Course!.PeakShedMw,
            HitsServedLoad = Array.Exists(worst.Loads, shed => !mwBefore.ContainsKey(shed.Load)),
            AfterHours = excesses[0].From,
        };
    }
}
