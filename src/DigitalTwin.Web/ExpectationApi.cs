namespace DigitalTwin.Web;

/// <summary>The routes by which operators enter repair times and hazards.</summary>
internal static class ExpectationApi
{
    private const string Example = """{"until": "2027-01-15T21:30:00+01:00"}""";

    /// <param name="operators">The group for routes that act.</param>
    public static void Map(IEndpointRouteBuilder operators)
    {
        operators
            .MapPut("components/{id}/expected-back", (string id, HttpContext context, AlarmDesk desk) =>
                ExpectBackAsync(id, context, desk)
            )
            .WithSummary("Say when a faulty component will be back. Body: {until, comment}");
        operators
            .MapDelete("components/{id}/expected-back", (string id, HttpContext context, AlarmDesk desk) =>
                desk.ExpectBackAsync(id, at: null, context.VisitorName(), comment: null)
            )
            .WithSummary("Withdraw that time");
        operators
            .MapPut("hazards/{id}", (string id, HttpContext context, AlarmDesk desk) =>
                SetHazardAsync(id, context, desk)
            )
            .WithSummary("Put a hazard in force. Body: {from, until, comment}");
        operators
            .MapDelete("hazards/{id}", (string id, HttpContext context, AlarmDesk desk) =>
                desk.SetHazardAsync(id, from: null, until: null, context.VisitorName(), comment: null)
            )
            .WithSummary("Call a hazard off");
    }

    private static async Task ExpectBackAsync(string id, HttpContext context, AlarmDesk desk)
    {
        var window = await ReadAsync(context);
        await desk.ExpectBackAsync(id, window.Until, context.VisitorName(), window.Comment);
    }

    private static async Task SetHazardAsync(string id, HttpContext context, AlarmDesk desk)
    {
        var window = await ReadAsync(context);
        await desk.SetHazardAsync(id, window.From, window.Until, context.VisitorName(), window.Comment);
    }

    private static async Task<WindowMessage> ReadAsync(HttpContext context)
    {
        using var reader = new StreamReader(context.Request.Body);
        var zone = context.RequestServices.GetRequiredService<Feed<Snapshot>>().Current.Model.Source.TimeZone;
        var window = WindowMessage.Parse(await reader.ReadToEndAsync(), zone);
        return window.Until is null
            ? throw new InputException($"'until' is missing. Send, for example, {Example}.")
            : window;
    }
}
