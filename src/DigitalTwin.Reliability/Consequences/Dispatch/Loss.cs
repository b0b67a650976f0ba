namespace DigitalTwin.Reliability;

/// <summary>A load point is not fully served between two hours.</summary>
/// <param name="Load">Its place in <see cref="FeederNetwork.Loads"/>.</param>
/// <param name="DemandMwh">All that it asked for in that time, whether served or not.</param>
/// <param name="ShedShares">By level of cost: the share that is shed. Null if the load point is lost whole.</param>
/// <param name="Mode">The mode in which its zone runs meanwhile.</param>
internal readonly record struct Loss(
    int Load,
    double From,
    double To,
    double DemandMwh,
    double[]? ShedShares,
    OperatingMode Mode
)
{
    /// <summary>
    /// Whether it counts towards LOLP. A load point that is cut off while it asks for nothing loses no load, although
    /// its customers are interrupted.
    /// </summary>
    public bool LosesLoad => ShedShares is not null || DemandMwh > Shed.ThresholdMw * (To - From);

    /// <summary>The share of its whole demand that is lost, from 0 to 1.</summary>
    public double Share(FeederNetwork network)
    {
        if (ShedShares is not { } shedShares)
        {
            return 1;
        }

        return network.Segments[Load].Sum(segment => segment.Share * shedShares[segment.Level]);
    }
}

/// <summary>Is told what a <see cref="Dispatcher"/> finds.</summary>
internal interface ILossObserver
{
    /// <summary>The losses of one load point come in order of time, but those of different ones need not.</summary>
    void OnLoss(in Loss loss);

    /// <summary>An area sheds load for others, or serves load at their expense, for some hours.</summary>
    void OnTrade(in Trade trade, double hours) { }
}
