namespace DigitalTwin.Web;

/// <summary>The HTTP routes. A route needs a viewer, unless it or its group says otherwise.</summary>
/// <remarks>
/// The OpenAPI document tags a route with the class of its handler, or with the application's name if the handler is a
/// lambda. Turning the one into the other therefore changes that document.
/// </remarks>
internal static class Api
{
    private const int MostAuditLines = 1000;

    public static void Map(WebApplication site)
    {
        var viewers = site.MapGroup("/api/v1").AddEndpointFilter(TurnErrorsIntoProblemsAsync);
        MapState(viewers);

        var operators = viewers.MapGroup("").RequireAuthorization(Role.Operator.Word());
        AlarmApi.Map(viewers, operators);
        ExpectationApi.Map(operators);

        var admins = viewers.MapGroup("").RequireAuthorization(Role.Admin.Word());
        MapAdministration(admins);

        MapMonitoring(site);
        site.MapOpenApi();
    }

    private static void MapState(RouteGroupBuilder viewers)
    {
        viewers
            .MapGet("snapshot", (Feed<Snapshot> snapshots) => WholeSnapshot(snapshots.Current))
            .Produces<Snapshot>()
            .WithSummary("Everything that the twin holds now");
        viewers
            .MapGet("advice", (Feed<Snapshot> snapshots) => OkOnceCalculated(snapshots.Current.Advice, "advice"))
            .WithSummary("Repairs, next failures and expected times for the present state");
        viewers
            .MapGet("contingencies", Contingencies)
            .Produces<TaggedContingencies>()
            .WithSummary("The N-1 list: every single failure that would shed load or worsen a service");
        viewers
            .MapGet("advice/design", (DesignAdvice design) => design.GetAsync())
            .WithSummary("Components and spares by their long-run effect. The first call takes seconds");
    }

    private static void MapAdministration(RouteGroupBuilder admins)
    {
        admins
            .MapGet("audit", (AuditLog audit) => audit.Latest(MostAuditLines))
            .WithSummary("The last 1,000 lines of the audit log");
        admins
            .MapPost("model/reload", (HttpContext context, ModelReloader reloader) => ReloadAsync(context, reloader))
            .WithSummary("Read the model file again. A bad one is refused with its errors");
        admins
            .MapGet("sessions", (OpenIdSessions sessions, AccessStore access) => ListSessions(sessions, access))
            .WithSummary("Who is signed in through OpenID Connect");
        admins
            .MapDelete(
                "sessions/{name}",
                (string name, HttpContext context, AccessStore access, OpenIdSessions sessions) =>
                    EndSessions(name, context, access, sessions)
            )
            .WithSummary("End all sessions of a person");
    }

    private static IEnumerable<SessionLine> ListSessions(OpenIdSessions sessions, AccessStore access) =>
        sessions
            .All.Where(session => !Sessions.WasEnded(session.Name, session.Since, access))
            .Select(session => new SessionLine(session.Name, session.Role, session.Since));

    private static IResult EndSessions(string name, HttpContext context, AccessStore access, OpenIdSessions sessions)
    {
        if (access.Current.Find(name) is null && sessions.All.All(session => session.Name != name))
        {
            throw new KeyNotFoundException($"There is no account or session of '{name}'.");
        }

        access.Save(access.Current.WithSignedOut(name, DateTimeOffset.UtcNow));
        context.Audit(context.VisitorName(), $"ended the sessions of {name}");
        return Results.NoContent();
    }

    private static void MapMonitoring(WebApplication site)
    {
        site.MapGet("/healthz", () => "ok").AllowAnonymous().WithSummary("200 while the process runs");
        site.MapGet("/readyz", (Feed<Snapshot> snapshots, TimeProvider clock) => Ready(snapshots.Current, clock))
            .AllowAnonymous()
            .WithSummary("503 while the self-test fails, or projections have stalled");
        site.MapGet("/metrics", Metrics.WriteAsync).WithSummary("Prometheus metrics");
    }

    private static IResult WholeSnapshot(Snapshot snapshot) =>
        Results.Bytes(SnapshotJson.Whole.Serialize(snapshot).Bytes, "application/json");

    private static IResult Contingencies(Feed<Snapshot> snapshots) =>
        OkOnceCalculated(snapshots.Current.Contingencies, "N-1 list");

    /// <summary>Answers with a result of the twin's background work, or with 503 until there is a first one.</summary>
    private static IResult OkOnceCalculated<T>(T? result, string name)
        where T : class
    {
        if (result is null)
        {
            var message = $"The first {name} is being calculated. Ask again in a moment.";
            return Results.Problem(message, statusCode: StatusCodes.Status503ServiceUnavailable);
        }

        return Results.Ok(result);
    }

    private static async Task<IResult> ReloadAsync(HttpContext context, ModelReloader reloader)
    {
        context.Audit(context.VisitorName(), "asked for a reload");
        await reloader.ReloadAsync();
        return Results.NoContent();
    }

    private static IResult Ready(Snapshot snapshot, TimeProvider clock) =>
        Readiness.Problem(snapshot, clock) is { } problem
            ? Results.Text(problem, statusCode: StatusCodes.Status503ServiceUnavailable)
            : Results.Text("ready");

    /// <summary>The exceptions that a caller can cause or should know of become problem documents.</summary>
    public static async ValueTask<object?> TurnErrorsIntoProblemsAsync(
        EndpointFilterInvocationContext context,
        EndpointFilterDelegate next
    )
    {
        try
        {
            return await next(context);
        }
        catch (Exception error) when (error is KeyNotFoundException or InputException or IOException)
        {
            return Results.Problem(error.Message, statusCode: StatusFor(error));
        }
    }

    public static int StatusFor(Exception error) =>
        error switch
        {
            KeyNotFoundException => StatusCodes.Status404NotFound,
            InputException => StatusCodes.Status400BadRequest,

            // This is the IOException with which Kestrel refuses a body, such as one that is too large.
            BadHttpRequestException refused => refused.StatusCode,
            _ => StatusCodes.Status503ServiceUnavailable,
        };

    private sealed record SessionLine(string Name, Role Role, DateTimeOffset Since);
}
