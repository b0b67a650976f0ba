using System.Collections.Immutable;

namespace DigitalTwin.Live;

/// <summary>What is wrong with the twin itself, by part. Used on the twin's thread alone.</summary>
internal sealed class Troubles(TwinClock clock)
{
    // Long enough to raise an alarm, which then stays listed until someone acknowledges it.
    private static readonly TimeSpan IncidentIsShownFor = TimeSpan.FromMinutes(10);

    // By part: the uptime at which its incident is no longer shown.
    private readonly Dictionary<string, TimeSpan> _incidentEnds = [];

    /// <summary>A sentence for each part. The same object stands for as long as nothing changes.</summary>
    public ImmutableDictionary<string, string> All { get; private set; } = [];

    /// <summary>Shows a trouble until it is set again.</summary>
    /// <param name="trouble">A sentence, or null when the part works.</param>
    public void Set(string part, string? trouble)
    {
        if (All.GetValueOrDefault(part) != trouble)
        {
            All = trouble is null ? All.Remove(part) : All.SetItem(part, trouble);
        }
    }

    /// <summary>Shows for a while something that is over, but that people must hear of.</summary>
    public void ShowIncident(string part, string text)
    {
        Set(part, text);
        _incidentEnds[part] = clock.Uptime + IncidentIsShownFor;
    }

    public void EndOldIncidents()
    {
        foreach (var (part, end) in _incidentEnds)
        {
            if (end <= clock.Uptime)
            {
                _incidentEnds.Remove(part);
                Set(part, null);
            }
        }
    }
}

/// <summary>The names under which parts of the twin show their troubles.</summary>
public static class TwinParts
{
    /// <summary>The journal cannot be written.</summary>
    public const string Journal = "journal";

    /// <summary>Something that was stored, or should have been, is lost or was written anew.</summary>
    public const string StoredHistory = "stored history";

    public const string Broker = "broker";

    public const string Clock = "clock";

    /// <summary>The self-test does not get through, for a reason that no other trouble shows.</summary>
    public const string Watchdog = "watchdog";

    /// <summary>No projection has come for too long.</summary>
    public const string ProjectionLoop = "projection loop";

    /// <summary>The other twin of a pair cannot be reached, or runs another model.</summary>
    public const string Partner = "partner";

    /// <summary>The partner's history cannot be copied, or its clock disagrees.</summary>
    public const string PartnerHistory = "partner's history";

    /// <summary>Two programs report under one agent's name.</summary>
    public const string AgentNames = "agent names";

    /// <summary>The part that delivers to a channel.</summary>
    public static string Notification(string channel) => $"notification {channel}";
}
