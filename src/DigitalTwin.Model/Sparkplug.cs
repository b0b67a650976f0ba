namespace DigitalTwin.Model;

/// <param name="HostId">Names the twin in its STATE messages.</param>
public sealed record SparkplugSettings(string HostId, IReadOnlyList<SparkplugMapping> Mappings);

public enum SparkplugReading
{
    Status,
    LatencyMs,
    PowerMw,
}

/// <summary>Ties a metric to a component. Without a metric, it is the birth and death of the device or node itself that count.</summary>
public sealed record SparkplugMapping(string Group, string Node, string? Device, string? Metric, string Component)
{
    public SparkplugReading Reads { get; init; }

    /// <summary>The values of a status that mean up, in any letter case. Others mean down.</summary>
    public IReadOnlyList<string> Up { get; init; } = ["true", "1", "up"];

    public IReadOnlyList<string> Corrupt { get; init; } = ["corrupt"];

    /// <summary>The name under which its node counts as an agent. No other agent's can hold a slash.</summary>
    public string Agent => $"{Group}/{Node}";
}
