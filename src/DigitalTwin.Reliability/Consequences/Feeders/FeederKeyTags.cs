namespace DigitalTwin.Reliability;

/// <summary>
/// The values with which facts about a distribution system enter a <see cref="StateKey"/>. Zones, switches and loads
/// are each numbered from 0 and so share slots. Each kind of fact therefore needs a value of its own.
/// </summary>
internal static class FeederKeyTags
{
    public const int OutOfControl = -1;
    public const int ComponentDown = 1;
    public const int DeadZone = 2;
    public const int OperatedSwitch = 3;

    /// <summary>The zone's <see cref="OperatingMode"/> is added to this, so it takes four values.</summary>
    public const int ZoneInMode = 4;
    public const int ConductingSwitch = 8;
    public const int WorkingUnit = 9;
    public const int WorkingStore = 10;
    public const int FirmLoad = 11;
    public const int SheddableLoad = 12;

    /// <summary>The <see cref="SwitchPosition"/> is added to this, so it takes two values.</summary>
    public const int HeldSwitch = 13;
}
