using DigitalTwin.Model.Input;

namespace DigitalTwin.Model.Reading;

/// <summary>Checks that need more than one entry, or that judge what is legal but probably a mistake.</summary>
internal static class ModelChecks
{
    public static void Run(TwinModel model, DiagnosticBag diagnostics)
    {
        CheckIndirectCouplings(model, diagnostics);
        CheckCouplingsOfStorage(model, diagnostics);

        // After an error the model holds placeholders for bad values, which would raise false warnings.
        if (diagnostics.HasErrors)
        {
            return;
        }

        RiskChecks.Run(model, diagnostics);
        if (model.Distribution is { } distribution)
        {
            DistributionChecks.Run(model, distribution, diagnostics);
        }

        foreach (var component in model.Components)
        {
            WarnOfOddRates(component, diagnostics);
        }

        foreach (var service in model.Services.OfType<StateEstimationService>())
        {
            WarnOfBusesOutsideArea(service, diagnostics);
        }

        foreach (var profile in model.Profiles)
        {
            WeekdayCheck.Run(model, profile, diagnostics);
            WarnOfLargeFactors(model, profile, diagnostics);
        }

        WarnOfNodesWithoutLinks(model, diagnostics);
    }

    private static void CheckIndirectCouplings(TwinModel model, DiagnosticBag diagnostics)
    {
        // Ids may still be unknown or duplicated here, which a lookup tolerates and a dictionary does not.
        var components = model.Components.ToLookup(component => component.Id);
        foreach (var coupling in model.Couplings.Where(coupling => coupling.Indirect is not null))
        {
            var element = components[coupling.Element].FirstOrDefault();
            if (element is Generator { Units: > 1 })
            {
                diagnostics.Error(
                    coupling.Location,
                    $"An indirect coupling cannot change the rates of '{element.Id}', which has several units. "
                        + "List them one by one."
                );
            }
            else if (element?.Outage == FailureMode.Never)
            {
                diagnostics.Warn(
                    coupling.Location,
                    $"This indirect coupling does nothing, because '{element.Id}' has no 'mttf' or 'mttr'. Add them."
                );
            }
        }
    }

    private static void CheckCouplingsOfStorage(TwinModel model, DiagnosticBag diagnostics)
    {
        var onFeeders = (model.Distribution?.Storage ?? []).Select(storage => storage.Id).ToHashSet();
        foreach (var coupling in model.Couplings.Where(coupling => onFeeders.Contains(coupling.Element)))
        {
            diagnostics.Error(
                coupling.Location,
                $"A coupling cannot act on '{coupling.Element}', which is on a feeder. Give it a 'controller' instead."
            );
        }
    }

    // A profile in megawatts or kilowatts is right for a load of one such unit.
    private static void WarnOfLargeFactors(TwinModel model, Profile profile, DiagnosticBag diagnostics)
    {
        const double SuspiciousFactor = 10;
        var ofGrid = model.Grid.Loads.Where(load => load.Profile == profile.Id).Select(load => load.Demand);
        var ofFeeders = (model.Distribution?.LoadPoints ?? []).Where(load => load.Profile == profile.Id);
        Power[] demands = [.. ofGrid, .. ofFeeders.Select(load => load.Demand)];
        var givesPowers = demands.Length > 0 && demands.All(demand => demand.Megawatts is 1 or 0.001);
        if (!givesPowers && profile.Values.Any(factor => factor > SuspiciousFactor))
        {
            diagnostics.Warn(
                profile.Location,
                $"The profile '{profile.Id}' multiplies demand by more than {SuspiciousFactor}. If its values are "
                    + "megawatts or per cent, add 'normalise: true' to make its peak 1, or give its load 'demand: 1MW'."
            );
        }
    }

    private static void WarnOfOddRates(Component component, DiagnosticBag diagnostics)
    {
        void Warn(string predicate) =>
            diagnostics.Warn(component.Location, $"The {component.Kind.Word()} '{component.Id}' {predicate}");

        var (mttf, mttr) = component.Outage;
        if (mttf is not null && mttr is null)
        {
            Warn("fails but has no 'mttr', so it stays down for ever. Add one if it is repaired.");
        }
        else if (mttr?.Hours > mttf?.Hours)
        {
            Warn($"is down more than up (mttf {mttf}, mttr {mttr}). Check whether the two are swapped.");
        }

        if (component is IctComponent { Slow: { } slow } ict && slow.Latency.Hours <= ict.Latency.Hours)
        {
            Warn($"is no slower when slow ({slow.Latency}). Give its whole latency in that mode.");
        }
    }

    private static void WarnOfBusesOutsideArea(StateEstimationService service, DiagnosticBag diagnostics)
    {
        if (service.Buses is not { } area)
        {
            return;
        }

        var measuredBuses = service.Sensors.Select(sensor => sensor.Bus).Concat(service.Pseudo.Buses);
        foreach (var bus in measuredBuses.Except(area))
        {
            diagnostics.Warn(
                service.Location,
                $"The service '{service.Id}' ignores its measurements at '{bus}', which is outside its area. "
                    + "Add the bus to its 'buses', or remove them."
            );
        }
    }

    private static void WarnOfNodesWithoutLinks(TwinModel model, DiagnosticBag diagnostics)
    {
        if (model.Ict.Nodes.Count <= 1)
        {
            return;
        }

        // A coupling's controller and a switch's sensor can do their job on the spot, without any link.
        var linkEnds = model.Ict.Links.SelectMany(link => new[] { link.From, link.To });
        var controllers = model.Couplings.Select(coupling => coupling.Controller);
        var sensors = model.Distribution?.Switches.Select(powerSwitch => powerSwitch.Sensor) ?? [];
        HashSet<string?> nodesInUse = [.. linkEnds, .. controllers, .. sensors];
        foreach (var node in model.Ict.Nodes.Where(node => !nodesInUse.Contains(node.Id)))
        {
            diagnostics.Warn(
                node.Location,
                $"The {node.Kind.Word()} '{node.Id}' has no link. Add one, or remove the node."
            );
        }
    }
}
