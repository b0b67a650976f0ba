using DigitalTwin.Edge.Probes;

namespace DigitalTwin.Edge.Monitors;

/// <summary>A network monitor that the utility already runs. It is only read, and never asked twice at once.</summary>
/// <remarks>A new kind is a class with this interface, and an entry in <see cref="MonitorReader"/>.</remarks>
internal interface IMonitor
{
    /// <summary>What it says of its hosts now. A host may come several times, once for each of its checks.</summary>
    /// <exception cref="CannotAskException">It does not answer, or refuses.</exception>
    Task<IReadOnlyList<MonitoredHost>> ReadAsync(CancellationToken stop);
}

/// <summary>One check of one host of a monitor.</summary>
/// <param name="Name">What the monitor calls the host.</param>
/// <param name="Aliases">Its other names and its addresses.</param>
/// <param name="Labels">Its labels, custom variables or tags.</param>
internal sealed record MonitoredHost(
    string Name,
    IReadOnlyList<string> Aliases,
    IReadOnlyDictionary<string, string> Labels,
    Finding Finding
)
{
    /// <summary>What a check that the monitor has stopped repeating proves.</summary>
    public static Finding Stale(string monitor, TimeSpan age) =>
        Unknown($"{monitor}'s last result is {Duration.FromSeconds(Math.Round(age.TotalSeconds))} old");

    public static Finding Unknown(string why) => new(ReportStatus.Unknown, why);
}
