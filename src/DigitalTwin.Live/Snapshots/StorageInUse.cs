namespace DigitalTwin.Live;

/// <summary>A storage of the grid that serves load which would otherwise be lost, as viewers see it.</summary>
/// <param name="OutputMw">What the model says that it must give.</param>
/// <param name="EmptyAt">If that output holds.</param>
public sealed record StorageInUse(string Id, double OutputMw, double EnergyMwh, DateTimeOffset EmptyAt)
{
    /// <summary>Such as "store-1 carries 40 MW of load, and is empty at 21:40."</summary>
    public string Describe(TwinModel model, DateTimeOffset now)
    {
        var emptyAt = NodeOnBattery.TimeOf(EmptyAt, model, now);
        return $"{Id} carries {AdviceWords.Megawatts(OutputMw)} of load, and is empty at {emptyAt}.";
    }
}
