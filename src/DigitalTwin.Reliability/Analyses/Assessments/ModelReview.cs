namespace DigitalTwin.Reliability;

/// <summary>Warns of what is legal in a model but suspicious, and shows only when the model is evaluated.</summary>
public static class ModelReview
{
    /// <summary>
    /// One warning for each thing that is wrong even with every component up, and for each false redundancy.
    /// </summary>
    public static IEnumerable<Diagnostic> Warnings(CompiledModel model)
    {
        var healthy = new Assessment(model, StartingState.Healthy);
        foreach (var (service, assessed) in model.Source.Services.Zip(healthy.Explain()))
        {
            if (assessed.State != ServiceState.Normal)
            {
                yield return Warning(service.Location, $"{assessed.Reason} Check its links, hosts and limits.");
            }
        }

        foreach (var id in healthy.TakenOut)
        {
            yield return WarnOfLostControl(model, id);
        }

        var microgrids = model.Source.Distribution?.Microgrids ?? [];
        foreach (var (microgrid, assessed) in microgrids.Zip(healthy.Microgrids()))
        {
            if (assessed.Mode != OperatingMode.Normal)
            {
                yield return Warning(
                    microgrid.Location,
                    $"Even with everything up: {assessed.Reason} "
                        + "Check its way to a supply, and its controller's to the DMS."
                );
            }
        }

        foreach (var warning in FalseRedundancy.Warnings(model))
        {
            yield return warning;
        }

        var shedAtPeak = new Assessment(model, AtPeakDemand(model.Source)).Shed();
        if (shedAtPeak.Count > 0)
        {
            yield return WarnOfShed(model, shedAtPeak);
        }
    }

    private static Diagnostic WarnOfLostControl(CompiledModel model, string id)
    {
        var coupling = model.Source.Couplings.FirstOrDefault(candidate => candidate.Element == id);
        if (coupling is null)
        {
            return Warning(
                model.Components[model.IndexOf(id)].Location,
                $"The controller of '{id}' cannot be reached even with everything up. Check its links."
            );
        }

        return Warning(
            coupling.Location,
            $"A coupling takes '{id}' out even with everything up. "
                + "Check the path from its controller to its hosts, or its service."
        );
    }

    private static Diagnostic WarnOfShed(CompiledModel model, IReadOnlyDictionary<string, Power> shed)
    {
        var total = new Power(shed.Values.Sum(power => power.Megawatts));
        var firstLoad = model.Components.First(load => shed.ContainsKey(load.Id));
        return Warning(
            firstLoad.Location,
            $"At peak demand {total} is shed even with everything up, part of it at '{firstLoad.Id}'. "
                + "Check capacities, ratings and open branches."
        );
    }

    // The peak of the profile with the most load is a real instant. The sum of every load's own peak might never occur.
    private static StartingState AtPeakDemand(TwinModel model)
    {
        double LoadFollowing(string profile) =>
            model.Grid.Loads.Where(load => load.Profile == profile).Sum(load => load.Demand.Megawatts);

        var largest = model.Profiles.MaxBy(profile => LoadFollowing(profile.Id));
        if (largest is null)
        {
            return StartingState.Healthy;
        }

        var peakStep = largest.Values.Index().MaxBy(value => value.Item).Index;
        var middleOfPeakStep = new Duration((peakStep + 0.5) * largest.Step.Hours);
        return new StartingState { Time = largest.InstantAt(middleOfPeakStep, model.TimeZone) };
    }

    private static Diagnostic Warning(SourceLocation location, string message) =>
        new(Severity.Warning, location, message);
}
