using DigitalTwin.Dashboard;
using DigitalTwin.Dashboard.Report;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;

namespace DigitalTwin.Web;

/// <summary>Serves incident reports, which are whole pages of their own.</summary>
internal sealed class ReportRoute(
    Feed<Snapshot> snapshots,
    IHistory history,
    DashboardOptions options,
    BackgroundWork background,
    TimeProvider clock,
    ILoggerFactory logs
)
{
    private const string Usage =
        "Ask for one alarm, as in report?alarm=A17, or for a window, as in "
        + "report?from=2027-01-15T18:00Z&to=2027-01-15T22:00Z.";

    private static readonly TimeSpan LongestWork = TimeSpan.FromSeconds(45);

    public void Map(IEndpointRouteBuilder site) =>
        site.MapGet("/report", AnswerAsync)
            .Produces(StatusCodes.Status200OK, contentType: "text/html")
            .WithSummary("An incident report on an alarm, or on a window, as one printable page");

    private async Task<IResult> AnswerAsync(HttpContext context, string? alarm, string? from, string? to)
    {
        context.Response.Headers.ContentSecurityPolicy = $"{ReportStyle.Policy}; frame-ancestors 'none'";
        context.Response.Headers.CacheControl = "no-store";
        try
        {
            var report = await background.RunAsync(() => Gather(alarm, from, to, context.RequestAborted));
            var parameters = new Dictionary<string, object?>
            {
                [nameof(IncidentPage.Report)] = report,
                [nameof(IncidentPage.Reader)] = context.VisitorName(),
                [nameof(IncidentPage.MadeAt)] = clock.GetUtcNow(),
            };
            return await RenderAsync<IncidentPage>(context, parameters, StatusCodes.Status200OK);
        }
        catch (Exception error) when (error is KeyNotFoundException or InputException or IOException)
        {
            var parameters = new Dictionary<string, object?> { [nameof(ReportRefusal.Cause)] = error.Message };
            return await RenderAsync<ReportRefusal>(context, parameters, Api.StatusFor(error));
        }
    }

    private IncidentReport Gather(string? alarm, string? from, string? to, CancellationToken aborted)
    {
        var model = snapshots.Current.Model;
        using var budget = CancellationTokenSource.CreateLinkedTokenSource(aborted);
        budget.CancelAfter(LongestWork);
        try
        {
            var window = (alarm, from, to) switch
            {
                ({ Length: > 0 }, null, null) => IncidentWindow.OfAlarm(history, alarm.Trim(), budget.Token),
                (null, { Length: > 0 }, { Length: > 0 }) => IncidentWindow.Between(
                    history,
                    from,
                    to,
                    model.Source.TimeZone
                ),
                _ => throw new InputException(Usage),
            };
            return IncidentReporter.Gather(model, history, window, options.Engine, budget.Token);
        }
        catch (OperationCanceledException error)
        {
            throw new InputException(
                $"The report was given up after {LongestWork.TotalSeconds} s. Ask for a shorter window with 'from' "
                    + "and 'to', or use 'gridtwin replay'.",
                error
            );
        }
    }

    private async Task<IResult> RenderAsync<TPage>(
        HttpContext context,
        Dictionary<string, object?> parameters,
        int status
    )
        where TPage : IComponent
    {
        await using var renderer = new HtmlRenderer(context.RequestServices, logs);
        var html = await renderer.Dispatcher.InvokeAsync(async () =>
        {
            var page = await renderer.RenderComponentAsync<TPage>(ParameterView.FromDictionary(parameters));
            return page.ToHtmlString();
        });
        return Results.Content(html, "text/html; charset=utf-8", statusCode: status);
    }
}
