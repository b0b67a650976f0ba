using Microsoft.AspNetCore.SignalR;

namespace DigitalTwin.Web;

/// <summary>A call of a method that a hub's client has.</summary>
internal sealed record HubMessage(string Method, RawJson Argument);

/// <summary>
/// Feeds a hub's clients from the twin's snapshots. Each client has its own loop, so a slow one delays no other, and
/// skips to the newest snapshot.
/// </summary>
internal sealed partial class HubFeeder<THub>(Feed<Snapshot> snapshots, IHubContext<THub> hub, ILogger<THub> logger)
    where THub : Hub
{
    /// <summary>Starts a client's loop, which ends when the client disconnects.</summary>
    /// <param name="messageFor">Gives what to send for a snapshot, or null for nothing.</param>
    /// <param name="pause">The least time between two messages.</param>
    public void Start(HubCallerContext connection, Func<Snapshot, HubMessage?> messageFor, TimeSpan pause = default) =>
        _ = FeedAsync(connection, messageFor, pause);

    // A client that gets no more messages must not stay connected, or it would take the last one for the present.
    private async Task FeedAsync(HubCallerContext connection, Func<Snapshot, HubMessage?> messageFor, TimeSpan pause)
    {
        // A hub object lives for one call only, so the loop reaches its client through the lasting context.
        var client = hub.Clients.Client(connection.ConnectionId);
        var disconnected = connection.ConnectionAborted;
        async Task ShowAsync(Snapshot snapshot)
        {
            if (messageFor(snapshot) is { } message)
            {
                await client.SendAsync(message.Method, message.Argument, disconnected);
                await Task.Delay(pause, disconnected);
            }
        }

        try
        {
            await snapshots.ViewAsync(ShowAsync, disconnected);
        }
        catch (Exception error)
        {
            if (!disconnected.IsCancellationRequested)
            {
                LogFailure(error.Message);
                connection.Abort();
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "A snapshot could not be sent, so a hub client was disconnected: {Cause}")]
    private partial void LogFailure(string cause);
}
