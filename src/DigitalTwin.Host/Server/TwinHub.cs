using Microsoft.AspNetCore.SignalR;

namespace DigitalTwin.Host.Server;

/// <summary>Sends "snapshot" on connecting and on change. Each client has its own loop, so a slow one delays no other.</summary>
internal sealed class TwinHub(Feed<Snapshot> snapshots, IHubContext<TwinHub> hub) : Hub
{
    public override Task OnConnectedAsync()
    {
        _ = SendAsync(hub.Clients.Client(Context.ConnectionId), Context.ConnectionAborted);
        return Task.CompletedTask;
    }

    private async Task SendAsync(IClientProxy client, CancellationToken gone)
    {
        await foreach (var snapshot in snapshots.WatchAsync(gone))
        {
            await client.SendAsync("snapshot", SnapshotJson.Of(snapshot), gone).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
