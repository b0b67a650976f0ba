namespace DigitalTwin.Reliability;

/// <summary>The switches that a scenario keeps in one position. Immutable.</summary>
internal sealed class HeldSwitches
{
    private readonly SwitchPosition?[] _positions;

    private HeldSwitches(SwitchPosition?[] positions)
    {
        _positions = positions;
        foreach (var (switchIndex, position) in positions.Index())
        {
            if (position is not null)
            {
                Key ^= StateKey.Of(switchIndex, FeederKeyTags.HeldSwitch + (int)position);
            }
        }
    }

    public StateKey Key { get; }

    /// <summary>Null for a switch that is free to move.</summary>
    public SwitchPosition? this[int switchIndex] => _positions[switchIndex];

    /// <summary>Null if there is none.</summary>
    /// <param name="counts">Picks among them, by their indices as components. Null takes all.</param>
    public static HeldSwitches? In(Scenario scenario, Func<int, bool>? counts = null)
    {
        SwitchPosition? PositionOf(Placed<PowerSwitch> one) =>
            counts?.Invoke(one.Index) == false ? null : scenario.Known(one.Index)?.Readings.HeldIn;

        var positions = Array.ConvertAll(scenario.Model.Feeders!.Switches, PositionOf);
        return Array.Exists(positions, position => position is not null) ? new HeldSwitches(positions) : null;
    }
}
