namespace DigitalTwin.Edge.Probes;

/// <summary>Asks an uninterruptible power supply what it runs on, by the UPS MIB of RFC 1628.</summary>
internal static class SnmpUps
{
    /// <summary>The object upsOutputSource.</summary>
    private const string SourceOid = "1.3.6.1.2.1.33.1.4.1.0";

    /// <summary>The object upsEstimatedMinutesRemaining.</summary>
    private const string MinutesLeftOid = "1.3.6.1.2.1.33.1.2.3.0";

    // Two values of upsOutputSource. With all the others, the mains feed the output.
    private const string NoOutput = "2";
    private const string Battery = "5";

    /// <summary>What that means for the device that the supply feeds.</summary>
    public static async Task<Finding> JudgeAsync(SnmpSession session) =>
        await session.GetAsync(SourceOid) switch
        {
            null => Finding.Unable("the device has no UPS MIB"),
            NoOutput => Finding.Down("its UPS gives no power"),
            Battery => await OnBatteryAsync(session),
            _ => Finding.Up,
        };

    private static async Task<Finding> OnBatteryAsync(SnmpSession session) =>
        uint.TryParse(await session.GetAsync(MinutesLeftOid), out var minutes)
            ? Finding.Warning("it is on battery") with
            {
                BatteryMinutes = minutes,
            }
            : Finding.Warning("it is on battery, and its UPS does not say for how long");
}
