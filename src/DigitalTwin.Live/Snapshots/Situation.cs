namespace DigitalTwin.Live;

/// <summary>
/// Works out what the state of the components means at one moment: for services, microgrids and supply.
/// </summary>
public static class Situation
{
    /// <summary>Makes a snapshot with that alone. It has no forecasts, agents, events or alarms.</summary>
    /// <param name="views">Of all components, in the model's order. They are copied.</param>
    /// <param name="blind">Whether no report is fresh.</param>
    public static Snapshot Assess(
        CompiledModel model,
        IReadOnlyList<ComponentView> views,
        bool blind,
        long revision,
        DateTimeOffset time
    )
    {
        var start = StartOf(model, views, time);
        var assessment = new Assessment(model, start);
        var worstCases = views.Any(view => view.IsInDoubt)
            ? new Assessment(model, ComponentView.ToStart(views, time, worstCase: true)).States
            : assessment.States;
        var shed = assessment.Shed();
        var services = assessment
            .Explain()
            .Select((service, index) => ViewOf(service, model.Source.Services[index], worstCases[index]))
            .ToArray();
        var microgrids = assessment.Microgrids();

        // In whole milliseconds, or rounding errors would make the same countdown look new at every pulse.
        DateTimeOffset After(double hours)
        {
            var span = TimeSpan.FromHours(Math.Min(hours, Duration.HoursPerYear));
            return time.AddMilliseconds(Math.Round(span.TotalMilliseconds));
        }

        var onBattery = assessment
            .Countdowns()
            .Select(countdown => new NodeOnBattery(countdown.Node, After(countdown.HoursLeft), countdown.Worsens)
            {
                HasStopped = countdown.HasStopped,
            })
            .ToArray();
        var discharging = assessment
            .Discharging.Select(storage => new StorageInUse(
                storage.Storage,
                storage.OutputMw,
                storage.EnergyMwh,
                After(storage.HoursLeft)
            ))
            .ToArray();
        return new Snapshot
        {
            Model = model,
            Name = model.Source.Name,
            Revision = revision,
            Time = time,
            Blind = blind,
            Components = [.. views],
            Services = services,
            Microgrids = microgrids is [_, ..] ? microgrids : null,
            ShedMw = shed.ToDictionary(load => load.Key, load => load.Value.Megawatts),
            ShedIsLowerBound = assessment.ShedIsLowerBound,
            OnBattery = onBattery.Length > 0 ? onBattery : null,
            Discharging = discharging.Length > 0 ? discharging : null,
            OutOfControl = [.. assessment.TakenOut],
        };
    }

    /// <summary>
    /// The state from which the engine starts, with what the reports imply of risk groups and switches.
    /// </summary>
    internal static StartingState StartOf(
        CompiledModel model,
        IReadOnlyList<ComponentView> views,
        DateTimeOffset time
    ) => ReportedPositions.HoldUnexplained(model, SharedCauses.Attribute(model, ComponentView.ToStart(views, time)));

    /// <summary>
    /// The services whose state or worst case differs from an earlier snapshot; all of them if there is none. Another
    /// reason alone is not a change.
    /// </summary>
    internal static ServiceChange[] ServiceChanges(Snapshot? before, Snapshot after)
    {
        var unchanged = ServicesOf(before).Select(WithoutReason).ToHashSet();
        return [.. ServicesOf(after).Where(service => !unchanged.Contains(WithoutReason(service)))];
    }

    /// <summary>The microgrids whose mode or reason differs from an earlier snapshot; null if none does.</summary>
    internal static MicrogridChange[]? MicrogridChanges(Snapshot? before, Snapshot after)
    {
        var changes = MicrogridsOf(after).Except(MicrogridsOf(before)).ToArray();
        return changes.Length > 0 ? changes : null;
    }

    private static ServiceView ViewOf(ServiceAssessment assessed, Service service, ServiceState worstCase) =>
        new(assessed.Id, service.Name ?? assessed.Id, assessed.State, worstCase, assessed.Reason, assessed.Causes)
        {
            Unobservable = assessed.Unobservable,
        };

    private static ServiceChange WithoutReason(ServiceChange service) => service with { Reason = "" };

    private static IEnumerable<ServiceChange> ServicesOf(Snapshot? snapshot)
    {
        foreach (var service in snapshot?.Services ?? [])
        {
            yield return snapshot!.Blind
                ? new ServiceChange(service.Id, State: null, service.WorstCase, ReasonWhileBlind(service.Name))
                : new ServiceChange(service.Id, service.State, service.WorstCase, service.Reason);
        }
    }

    private static IEnumerable<MicrogridChange> MicrogridsOf(Snapshot? snapshot)
    {
        foreach (var microgrid in snapshot?.Microgrids ?? [])
        {
            yield return snapshot!.Blind
                ? new MicrogridChange(microgrid.Id, Mode: null, ReasonWhileBlind(microgrid.Name))
                : new MicrogridChange(microgrid.Id, microgrid.Mode, microgrid.Reason);
        }
    }

    private static string ReasonWhileBlind(string name) => $"{name} is unknown: no report is fresh.";
}
