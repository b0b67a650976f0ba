namespace DigitalTwin.Reliability;

/// <summary>A subject that was short of supply at the instant of a step.</summary>
internal readonly record struct Shortage(int Subject, int Step);

/// <summary>
/// Adds up the losses of one projected path of a distribution system. Its subjects are the load points, the microgrids,
/// and then the whole system. One per thread.
/// </summary>
internal sealed class PathLedger(FeederNetwork network, int steps, double stepHours) : ILossObserver
{
    /// <summary>A path goes on for this many hours past its horizon, so that the last instant is in it.</summary>
    public const double Overrun = 1e-5;

    // A loss that begins or ends this little after a step does so at that step.
    private const double Rounding = Overrun / 10;

    public HashSet<Shortage> Shortages { get; } = [];

    /// <summary>The energy lost, by subject. One that lost none is absent.</summary>
    public Dictionary<int, double> EnergyMwh { get; } = [];

    public static int MicrogridSubject(FeederNetwork network, int area) => network.Loads.Length + area;

    public static int SystemSubject(FeederNetwork network) => network.Loads.Length + network.MicrogridCount;

    /// <summary>Forgets the last path, and adds up the one with this number.</summary>
    public void Play(FeederPath path, long sample)
    {
        Shortages.Clear();
        EnergyMwh.Clear();
        path.Play(sample, this);
    }

    public void OnLoss(in Loss loss)
    {
        if (!loss.LosesLoad)
        {
            return;
        }

        // What is lost in the overrun lies beyond the horizon.
        var shareInHorizon = Math.Clamp(((steps * stepHours) - loss.From) / (loss.To - loss.From), 0, 1);
        var mwh = loss.DemandMwh * loss.Share(network) * shareInHorizon;
        var firstStep = FirstStepFrom(loss.From);
        var endStep = FirstStepFrom(loss.To);
        Add(loss.Load, mwh, firstStep, endStep);

        var area = network.AreaOf(loss.Load);
        if (area < network.MicrogridCount)
        {
            Add(MicrogridSubject(network, area), mwh, firstStep, endStep);
        }

        Add(SystemSubject(network), mwh, firstStep, endStep);
    }

    private int FirstStepFrom(double hours) => (int)Math.Ceiling((hours - Rounding) / stepHours);

    private void Add(int subject, double mwh, int firstStep, int endStep)
    {
        EnergyMwh[subject] = EnergyMwh.GetValueOrDefault(subject) + mwh;
        for (var step = firstStep; step < endStep && step <= steps; step++)
        {
            Shortages.Add(new Shortage(subject, step));
        }
    }
}
