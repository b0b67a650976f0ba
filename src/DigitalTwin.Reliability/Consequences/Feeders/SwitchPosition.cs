namespace DigitalTwin.Reliability;

/// <summary>How a switch of a distribution system stands.</summary>
public enum SwitchPosition
{
    /// <summary>It carries no power.</summary>
    Open,

    /// <summary>It joins its two ends.</summary>
    Closed,
}
