namespace DigitalTwin.Reliability;

/// <summary>The state at one instant of a history, sampled or replayed, in which components can be held down.</summary>
internal interface IPathState
{
    /// <summary>By variable: the state from which consequences follow. It is always the same array.</summary>
    int[] Shown { get; }

    /// <summary>The fingerprint of the grid's elements.</summary>
    StateKey GridKey { get; }

    /// <summary>What the state means for services and couplings.</summary>
    CyberOutcome Outcome { get; }

    /// <summary>Adds a hold on a component, or with -1 takes one away. It is down while it has any.</summary>
    void AddHolds(int variable, int count);
}
