namespace DigitalTwin.Host.Server;

/// <summary>The HTTP routes.</summary>
internal static class Api
{
    public static void Map(WebApplication site)
    {
        var api = site.MapGroup("/api/v1").AddEndpointFilter(ExplainAsync);
        api.MapGet("snapshot", (Feed<Snapshot> snapshots) => Results.Bytes(SnapshotJson.Of(snapshots.Current).Bytes, "application/json")).WithSummary("Everything that the twin holds now");
        api.MapGet("advice", (Feed<Snapshot> snapshots) => snapshots.Current.Advice is { } advice
                ? Results.Ok(advice)
                : Results.Problem("The first advice is being calculated. Ask again in a moment.", statusCode: StatusCodes.Status503ServiceUnavailable))
            .WithSummary("Repairs, next failures and expected times for the present state");
        api.MapGet("advice/design", (DesignAdvice design) => design.GetAsync()).WithSummary("Components and spares by their long-run effect. The first call takes seconds");
        AlarmApi.Map(api, api);
        site.MapGet("/healthz", () => "ok");
        site.MapGet("/readyz", (Feed<Snapshot> snapshots) => snapshots.Current.Troubles.Where(trouble => trouble.Key is "journal" or "broker").ToArray() is [var first, ..]
            ? Results.Text(first.Value, statusCode: StatusCodes.Status503ServiceUnavailable)
            : Results.Text("ready"));
    }

    private static async ValueTask<object?> ExplainAsync(EndpointFilterInvocationContext context, EndpointFilterDelegate next)
    {
        try
        {
            return await next(context);
        }
        catch (Exception error) when (error is KeyNotFoundException or InputException or IOException)
        {
            return Results.Problem(error.Message, statusCode: error switch
            {
                KeyNotFoundException => StatusCodes.Status404NotFound,
                InputException => StatusCodes.Status400BadRequest,
                BadHttpRequestException refused => refused.StatusCode,
                _ => StatusCodes.Status503ServiceUnavailable,
            });
        }
    }
}
