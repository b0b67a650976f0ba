namespace DigitalTwin.Model;

/// <summary>The upstream grid, or a neighbouring feeder.</summary>
public sealed record Supply(string Bus) : Component
{
    public override ComponentKind Kind => ComponentKind.Supply;

    public Power? Rating { get; init; }
}

/// <summary>A line, a cable or anything else in series. Its failure is a fault that protection must isolate.</summary>
public sealed record Section(string From, string To) : Component
{
    public override ComponentKind Kind => ComponentKind.Section;
}

/// <summary>A component that may be worked through a node of the ICT network.</summary>
public abstract record ControlledComponent : Component
{
    /// <summary>Null if it needs none.</summary>
    public string? Controller { get; init; }
}

/// <summary>A breaker, fuse, disconnect or tie. Its failures are those of its actuator.</summary>
public sealed record PowerSwitch(ComponentKind SwitchKind) : ControlledComponent
{
    public override ComponentKind Kind => SwitchKind;

    /// <summary>The bus on its one side.</summary>
    public string? From { get; init; }

    /// <summary>The bus on its other side, unless that is a <see cref="Section"/>.</summary>
    public string? To { get; init; }

    public string? Section { get; init; }

    /// <summary>A node that must work for a fault beside it to be located.</summary>
    public string? Sensor { get; init; }

    /// <summary>How long a disconnect or tie without a controller takes.</summary>
    public Duration SwitchingTime { get; init; }

    public Power? Rating { get; init; }

    public bool IsManual => Controller is null && Kind is ComponentKind.Disconnect or ComponentKind.Tie;
}

/// <summary>Feeds load points from a bus.</summary>
public sealed record Transformer(string Bus) : Component
{
    public override ComponentKind Kind => ComponentKind.Transformer;

    /// <summary>Its failure costs only its own load points. Otherwise it is a fault at its bus.</summary>
    public bool Fused { get; init; }
}

/// <param name="Cost">Of interrupting it.</param>
public sealed record LoadSegment(double Share, double Cost);

public sealed record LoadPoint : ControlledComponent
{
    public override ComponentKind Kind => ComponentKind.LoadPoint;

    /// <summary>Null if it is behind a <see cref="Transformer"/>.</summary>
    public string? Bus { get; init; }

    public string? Transformer { get; init; }

    public required Power Demand { get; init; }

    public string? Profile { get; init; }

    public int Customers { get; init; } = 1;

    public IReadOnlyList<LoadSegment> Segments { get; init; } = [new(1, 10_000)];
}

/// <summary>A diesel, a microturbine, a wind turbine or a solar plant.</summary>
public sealed record LocalUnit(ComponentKind UnitKind, string Bus, Power Capacity) : ControlledComponent
{
    public override ComponentKind Kind => UnitKind;

    /// <summary>Factors of its capacity.</summary>
    public string? Profile { get; init; }

    public double Cost { get; init; }

    /// <summary>How far its output can change from one slot to the next.</summary>
    public Power? Ramp { get; init; }
}

public sealed record Storage(string Bus, Power Power, double CapacityMwh) : ControlledComponent
{
    public override ComponentKind Kind => ComponentKind.Storage;

    public double LeastMwh { get; init; }

    /// <summary>What it holds at midnight in normal operation.</summary>
    public double UsualMwh { get; init; } = CapacityMwh;

    /// <summary>Of charging, and again of discharging.</summary>
    public double Efficiency { get; init; } = 1;

    public double ChargeCost { get; init; }

    public double DischargeCost { get; init; }
}
