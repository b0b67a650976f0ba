namespace DigitalTwin.Model;

/// <summary>A generating unit on a feeder.</summary>
/// <param name="UnitKind">A diesel, a microturbine, a wind turbine or a solar plant.</param>
/// <param name="Bus">The name of the bus that it feeds.</param>
/// <param name="Capacity">The most that it can give, before any profile is applied.</param>
public sealed record LocalUnit(ComponentKind UnitKind, string Bus, Power Capacity) : ControlledComponent
{
    /// <inheritdoc/>
    public override ComponentKind Kind => UnitKind;

    /// <summary>
    /// The id of the profile that multiplies the capacity of a wind turbine or solar plant. Null for other units.
    /// </summary>
    public string? Profile { get; init; }

    /// <summary>The cost of each megawatt-hour that it gives. The default is zero.</summary>
    public double Cost { get; init; }

    /// <summary>How far its output can change from one slot of the dispatch to the next. Null for no limit.</summary>
    public Power? Ramp { get; init; }
}

/// <summary>A battery or other store of energy, on a feeder or at a bus of the grid.</summary>
/// <param name="Bus">The name of the bus that it is connected to.</param>
/// <param name="Power">The highest power at which it charges or discharges.</param>
/// <param name="CapacityMwh">The most energy that it holds.</param>
public sealed record Storage(string Bus, Power Power, double CapacityMwh) : ControlledComponent
{
    /// <inheritdoc/>
    public override ComponentKind Kind => ComponentKind.Storage;

    /// <summary>The energy below which it is never discharged. The default is zero.</summary>
    public double LeastMwh { get; init; }

    /// <summary>
    /// What it holds unless a report says otherwise, by default its capacity. On a feeder that is its charge at
    /// midnight in normal operation.
    /// </summary>
    public double UsualMwh { get; init; } = CapacityMwh;

    /// <summary>
    /// The share of the energy that is left after charging, and again after discharging, so that a round trip leaves
    /// the square of it. The default is 1.
    /// </summary>
    public double Efficiency { get; init; } = 1;

    /// <summary>The cost of each megawatt-hour that it takes in. The default is zero.</summary>
    public double ChargeCost { get; init; }

    /// <summary>The cost of each megawatt-hour that it gives out. The default is zero.</summary>
    public double DischargeCost { get; init; }
}
