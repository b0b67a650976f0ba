namespace DigitalTwin.Reliability;

/// <summary>Follows along one path which loads are lost whole. One per thread.</summary>
internal interface ISupplyWatch
{
    /// <summary>Whether nodes that have stopped may be tried again now. See <see cref="BackupPower"/>.</summary>
    bool AllowsRestart { get; }

    /// <summary>Goes to hour 0 of the path with this number.</summary>
    void Begin(long sample);

    /// <summary>Marks the loads that the present state of the path loses whole.</summary>
    /// <param name="lost">Receives their indices among the components. It is empty before.</param>
    void FindLost(double now, HashSet<int> lost);

    /// <summary>An hour before which the supply cannot change unless a component does. It may be infinite.</summary>
    /// <param name="until">When a component is next expected to change, beyond which it need not look.</param>
    double NextChange(double now, double until);
}
