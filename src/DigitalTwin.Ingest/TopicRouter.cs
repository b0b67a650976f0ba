using System.Text;

namespace DigitalTwin.Ingest;

/// <summary>
/// Decodes MQTT messages and hands them to the twin, whichever broker they came through. Safe to share between threads.
/// </summary>
public sealed class TopicRouter(Twin twin, TimeProvider clock)
{
    private const int LongestAgentName = 200;

    // Enough for "online" or "offline" with quotes and spaces, and short enough to repeat in a refusal.
    private const int LongestPresenceBytes = 40;

    /// <summary>The second level of this twin's topics.</summary>
    public string Site { get; } = twin.Snapshots.Current.Model.Source.Site;

    public SparkplugHost Sparkplug { get; } = new(twin, clock);

    /// <summary>Where a broker reports the messages that it refuses by itself.</summary>
    public Refusals Refusals => twin.Refusals;

    /// <summary>What to subscribe to on an outside broker. Sparkplug has a connection of its own.</summary>
    public IEnumerable<string> Filters => [Topics.Health(Site, "+"), Topics.Presence(Site, "+"), .. HazardFilters];

    // A broker's access rules need allow this topic only where the model has hazards.
    private string[] HazardFilters =>
        twin.Snapshots.Current.Model.Source.Hazards.Count > 0 ? [Topics.Hazard(Site, "+")] : [];

    /// <summary>The topic of the twin's self-tests, which it must subscribe to as well.</summary>
    public string SelfTestTopic => field ??= Topics.SelfTest(Site);

    /// <summary>Completes once the message's changes are durable, which is when it may be acknowledged.</summary>
    /// <param name="retained">It comes from the broker's store, not straight from its sender.</param>
    public Task RouteAsync(string topic, ReadOnlyMemory<byte> payload, bool retained)
    {
        if (topic.StartsWith(SparkplugHost.Namespace, StringComparison.Ordinal))
        {
            return Sparkplug.RouteAsync(topic, payload, retained);
        }

        // An empty payload only clears a retained message.
        if (payload.IsEmpty)
        {
            return Task.CompletedTask;
        }

        if (topic == SelfTestTopic)
        {
            return RouteSelfTestAsync(payload);
        }

        // Other topics are none of the twin's business: the broker may carry anything.
        if (
            topic.Split('/')
            is not ["gridtwin", var site, var kind and ("health" or "agent" or "hazard"), .. var agentLevels]
        )
        {
            return Task.CompletedTask;
        }

        if (site != Site || agentLevels is not [var agent] || !IsAgentName(agent))
        {
            var cause = $"this twin listens on {Topics.Health(Site, "<agent>")}, not on {HealthCodec.Tidy(topic)}";
            Refusals.Message(string.Join('/', agentLevels), cause);
            return Task.CompletedTask;
        }

        return kind switch
        {
            "health" => RouteHealthAsync(Nfc.Of(agent), payload, retained),
            "hazard" => RouteHazardAsync(Nfc.Of(agent), payload, retained),
            _ => RoutePresenceAsync(Nfc.Of(agent), payload, retained),
        };
    }

    /// <summary>Whether the twin shows a trouble of its journal.</summary>
    internal bool IsJournalTroubled() => twin.Snapshots.Current.Troubles.ContainsKey("journal");

    /// <inheritdoc cref="TwinCore.SetTrouble"/>
    internal void SetTrouble(string part, string? trouble) => twin.Post(core => core.SetTrouble(part, trouble));

    private static bool IsAgentName(string level) =>
        level.Length is > 0 and <= LongestAgentName && !level.Any(char.IsControl);

    private Task RouteHealthAsync(string agent, ReadOnlyMemory<byte> payload, bool retained)
    {
        List<string> problems = [];
        List<string> droppedFields = [];
        var message = HealthCodec.Read(payload, problems, droppedFields);
        if (message is null)
        {
            Refusals.Message(agent, problems[0]);
            return Task.CompletedTask;
        }

        // The message is usable, so each problem is about one report in it.
        foreach (var problem in problems)
        {
            Refusals.Report(agent, problem);
        }

        foreach (var cause in droppedFields)
        {
            Refusals.Field(agent, cause);
        }

        return twin.RunAsync(core => core.Receive(agent, message, retained));
    }

    private async Task RouteHazardAsync(string agent, ReadOnlyMemory<byte> payload, bool retained)
    {
        try
        {
            var window = WindowMessage.Parse(
                Encoding.UTF8.GetString(payload.Span),
                twin.Snapshots.Current.Model.Source.TimeZone
            );
            var hazard = window.Hazard ?? throw new InputException("'hazard' is missing. Give its id.");
            await twin.RunAsync(core =>
            {
                // The broker's store is of unknown age, and must not undo what was said since.
                if (!retained || !core.Expectations.KnowsOf(hazard))
                {
                    core.Expectations.SetHazard(
                        hazard,
                        window.From,
                        window.Until,
                        new Signature(agent, core.Now, window.Comment)
                    );
                }
            });
        }
        catch (InputException error)
        {
            Refusals.Message(agent, $"its hazard is refused. {HealthCodec.Tidy(error.Message).TrimEnd('.')}");
        }
    }

    // Nothing is lost with a self-test, so it is acknowledged at once and holds up no message behind it.
    private Task RouteSelfTestAsync(ReadOnlyMemory<byte> payload)
    {
        if (HealthCodec.Read(payload, problems: []) is { } message)
        {
            twin.Post(core => core.ReceiveSelfTest(message));
        }

        return Task.CompletedTask;
    }

    private Task RoutePresenceAsync(string agent, ReadOnlyMemory<byte> payload, bool retained)
    {
        var text = Encoding.UTF8.GetString(payload.Span[..Math.Min(payload.Length, LongestPresenceBytes)]);
        var word = text.Trim().Trim('"').ToLowerInvariant();
        if (word is Topics.Online or Topics.Offline)
        {
            return twin.RunAsync(core => core.Presence(agent, word == Topics.Online, retained));
        }

        var cause = $"'{HealthCodec.Tidy(word)}' is not a presence. Send {Topics.Online} or {Topics.Offline}";
        Refusals.Message(agent, cause);
        return Task.CompletedTask;
    }
}
