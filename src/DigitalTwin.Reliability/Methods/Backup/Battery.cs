namespace DigitalTwin.Reliability;

/// <summary>The battery of one ICT node, as it stands on a path. Only <see cref="Batteries"/> changes it.</summary>
/// <param name="Load">The component that supplies the node.</param>
/// <param name="RechargeHours">From empty to full. Zero if that takes no time.</param>
internal sealed record Battery(int Node, int Load, double FullHours, double RechargeHours)
{
    public double HoursLeft { get; set; } = FullHours;

    public bool HasLostLoad { get; set; }

    /// <summary>It is reported on battery although the model supplies it, so nothing says when that will end.</summary>
    public bool IsCutOffLocally { get; set; }

    public bool IsOffSupply => HasLostLoad || IsCutOffLocally;

    public bool HasStopped { get; set; }

    /// <summary>Whether it has been in use on this path.</summary>
    public bool IsActive { get; set; }

    public void Reset()
    {
        HoursLeft = FullHours;
        HasLostLoad = false;
        IsCutOffLocally = false;
        IsActive = false;
    }

    public void Pass(double hours)
    {
        if (IsOffSupply)
        {
            HoursLeft = Math.Max(0, HoursLeft - hours);
        }
        else if (RechargeHours > 0)
        {
            HoursLeft = Math.Min(FullHours, HoursLeft + (hours * FullHours / RechargeHours));
        }
        else
        {
            HoursLeft = FullHours;
        }
    }
}
