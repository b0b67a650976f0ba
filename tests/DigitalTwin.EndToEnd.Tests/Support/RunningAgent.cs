namespace DigitalTwin.EndToEnd.Tests.Support;

/// <summary>The real <c>gridtwin-edge</c>, with a configuration beside a twin's model.</summary>
internal static class RunningAgent
{
    /// <summary>In the variable SECRET. It must never be printed.</summary>
    public const string Secret = "correct-horse-1";

    /// <param name="verb">"run" or "check".</param>
    /// <param name="sections">What it watches, as YAML.</param>
    public static Child Agent(this RunningTwin twin, string verb, string sections, string secret = Secret)
    {
        var config = $"site: plant\nagent: outside\nbroker: 127.0.0.1:{twin.MqttPort}\ninterval: 300ms\n{sections}";
        var start = Child.EdgeStart(verb, twin.Folder.Write($"{Guid.NewGuid()}.yaml", config));
        start.Environment["SECRET"] = secret;
        return new Child(start);
    }

    public static JsonNode Component(this JsonNode snapshot, string id) =>
        snapshot["components"].AsArray().Single(view => (string)view["id"] == id);

    public static Task<JsonNode> WhenUnknownAsync(this RunningTwin twin, string id, string because) =>
        twin.WhenAsync(now =>
            RunningTwin.Status(now, id) == "unknown" && $"{now.Component(id)["detail"]}".Contains(because)
        );

    public static Task<JsonNode> WhenAlarmedAsync(this RunningTwin twin, string subject) =>
        twin.WhenAsync(
            alarms => alarms.AsArray().Any(alarm => (string)alarm["subject"] == subject && (bool)alarm["active"]),
            "alarms"
        );
}
