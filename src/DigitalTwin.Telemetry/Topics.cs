namespace DigitalTwin.Telemetry;

/// <summary>The MQTT topics by which agents and the twin of one site talk.</summary>
public static class Topics
{
    /// <summary>The payload by which an agent or the twin says that it is connected.</summary>
    public const string Online = "online";

    /// <summary>The payload that says that it has gone, sent by itself or as its last will.</summary>
    public const string Offline = "offline";

    /// <summary>Carries an agent's <see cref="HealthMessage"/>s.</summary>
    public static string Health(string site, string agent) => $"gridtwin/{site}/health/{agent}";

    /// <summary>Carries the windows for which an agent, such as a weather service, puts hazards in force.</summary>
    public static string Hazard(string site, string agent) => $"gridtwin/{site}/hazard/{agent}";

    /// <summary>Retains whether an agent is <see cref="Online"/> or <see cref="Offline"/>.</summary>
    public static string Presence(string site, string agent) => $"gridtwin/{site}/agent/{agent}";

    /// <summary>
    /// Retains the twin's own presence. Any message here shows an agent that the broker has a subscription of the
    /// twin's, so that a backlog will not be dropped.
    /// </summary>
    public static string Twin(string site) => $"gridtwin/{site}/twin";

    /// <summary>Carries the messages that the twin sends to itself, to prove that reports reach it.</summary>
    public static string SelfTest(string site) => $"gridtwin/{site}/self-test";

    /// <summary>Carries the notices of an MQTT notification channel that names no topic of its own.</summary>
    public static string Alarms(string site) => $"gridtwin/{site}/alarms";
}
