namespace DigitalTwin.Reliability;

/// <summary>Compares the reported positions of switches with those that the present faults call for.</summary>
/// <remarks>
/// A breaker that is open because of a fault will close after the repair, so its report adds nothing. One that no fault
/// explains was switched by someone, or has not obeyed, and nothing says when that will change. So it is held.
/// </remarks>
public static class ReportedPositions
{
    // By then every crew has finished.
    private const double MuchLaterHours = 1e6;

    /// <summary>Reads "open" or "closed". Null for any other text.</summary>
    public static SwitchPosition? Parse(string? state) =>
        state switch
        {
            "open" => SwitchPosition.Open,
            "closed" => SwitchPosition.Closed,
            _ => null,
        };

    /// <summary>
    /// The same start, with <see cref="Readings.HeldIn"/> set for each switch whose <see cref="Readings.State"/> is a
    /// position that it should have neither now nor once the crews have finished.
    /// </summary>
    public static StartingState HoldUnexplained(CompiledModel model, StartingState start)
    {
        SwitchPosition? Reported(Placed<PowerSwitch> one) =>
            Parse(start.Components.GetValueOrDefault(one.Part.Id)?.Readings.State);

        var positions = Array.ConvertAll(model.Feeders?.Switches ?? [], Reported);
        if (Array.TrueForAll(positions, position => position is null))
        {
            return start;
        }

        // Holding one switch can explain another, as when a tie has closed behind an open breaker.
        while (FirstUnexplained(model, start, positions) is { } switchIndex)
        {
            var id = model.Feeders!.Switches[switchIndex].Part.Id;
            var known = start.Components[id];
            var held = known with { Readings = known.Readings with { HeldIn = positions[switchIndex] } };
            start = start with
            {
                Components = new Dictionary<string, ComponentStart>(start.Components) { [id] = held },
            };
        }

        return start;
    }

    private static int? FirstUnexplained(CompiledModel model, StartingState start, SwitchPosition?[] positions)
    {
        var network = model.Feeders!;
        var scenario = new Scenario(model, start);
        var control = ControlState.Of(network, scenario.Shown);
        var switching = new Switching(network, new ProtectionSampler(network, seed: null), HeldSwitches.In(scenario));
        bool Differs(int index) =>
            positions[index] is { } position && switching.IsClosed(index) != (position == SwitchPosition.Closed);

        switching.Begin(scenario.Shown, scenario.ShownDownFor, now: 0);
        switching.Reconfigure(now: 0, scenario.Shown, control);
        var differing = Enumerable.Range(0, positions.Length).Where(Differs).ToList();
        switching.Reconfigure(MuchLaterHours, scenario.Shown, control);

        var tiesLast = differing.Where(Differs).OrderBy(index => network.Ties.Contains(index));
        return tiesLast.Select(index => (int?)index).FirstOrDefault();
    }
}
