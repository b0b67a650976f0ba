namespace DigitalTwin.Host.Server;

/// <summary>The HTTP routes.</summary>
internal static class Api
{
    public static void Map(WebApplication site)
    {
        site.MapGet("/api/v1/snapshot", (Feed<Snapshot> snapshots) => Results.Bytes(SnapshotJson.Of(snapshots.Current).Bytes, "application/json"));
        site.MapGet("/healthz", () => "ok");
        site.MapGet("/readyz", (Feed<Snapshot> snapshots) => snapshots.Current.Troubles.Where(trouble => trouble.Key is "journal" or "broker").ToArray() is [var first, ..]
            ? Results.Text(first.Value, statusCode: StatusCodes.Status503ServiceUnavailable)
            : Results.Text("ready"));
    }
}
