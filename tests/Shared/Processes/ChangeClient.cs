using System.Text.Json;
using Microsoft.AspNetCore.SignalR.Client;

namespace DigitalTwin.Testing;

/// <summary>A real SignalR client of the stream of changes, which keeps the state as the manual says.</summary>
internal sealed class ChangeClient : IAsyncDisposable
{
    private readonly HubConnection _hub;
    private readonly TaskCompletionSource<Exception> _closed = new();
    private JsonNode _state;

    /// <param name="query">Such as "parts=all".</param>
    /// <param name="received">Given the state after each message. It must not keep that, which changes later.</param>
    public ChangeClient(string url, string query, Action<JsonNode> received)
    {
        void Receive(JsonNode before, JsonNode message)
        {
            _state = Apply(before, message);
            received(_state);
        }

        _hub = new HubConnectionBuilder().WithUrl($"{url}/hubs/changes?{query}").Build();
        _hub.On<JsonElement>("state", state => Receive(before: null, JsonNode.Parse(state.GetRawText())));
        _hub.On<JsonElement>("change", change => Receive(_state, JsonNode.Parse(change.GetRawText())));
        _hub.On<JsonElement>("snapshot", _ => GotSnapshot = true);
        _hub.Closed += error =>
        {
            _closed.SetResult(error);
            return Task.CompletedTask;
        };
    }

    public bool GotSnapshot { get; private set; }

    /// <summary>Ends with the connection, and gives the twin's reason.</summary>
    public Task<Exception> Closed => _closed.Task;

    /// <summary>Applies a merge patch by the rule of RFC 7386. An object that is patched is changed in place.</summary>
    public static JsonNode Apply(JsonNode target, JsonNode patch)
    {
        if (patch is not JsonObject changes)
        {
            return patch.DeepClone();
        }

        var members = target as JsonObject ?? [];
        foreach (var (name, change) in changes)
        {
            if (change is null)
            {
                members.Remove(name);
                continue;
            }

            var patched = Apply(members[name], change);
            if (patched.Parent is null)
            {
                members[name] = patched;
            }
        }

        return members;
    }

    public Task StartAsync() => _hub.StartAsync();

    public ValueTask DisposeAsync() => _hub.DisposeAsync();
}
