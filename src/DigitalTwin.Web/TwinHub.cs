using Microsoft.AspNetCore.SignalR;

namespace DigitalTwin.Web;

/// <summary>Sends "snapshot" when a client connects, and on each change.</summary>
internal sealed class TwinHub(HubFeeder<TwinHub> feeder) : Hub
{
    public override Task OnConnectedAsync()
    {
        feeder.Start(Context, snapshot => new HubMessage("snapshot", SnapshotJson.Lean.Serialize(snapshot)));
        return Task.CompletedTask;
    }
}
