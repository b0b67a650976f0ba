using Microsoft.AspNetCore.Http.Features;

namespace DigitalTwin.Web;

/// <summary>The routes by which the partner of a pair reaches this twin. They need an admin.</summary>
internal sealed class PairRoutes(Twin twin, SqliteJournal journal, TimeProvider clock)
{
    public const string StatePath = "/peer/v1/state";
    public const string HistoryPath = "/peer/v1/history";
    public const int LargestStateBytes = 8 * 1024 * 1024;

    private const int EntriesInPage = 1000;

    /// <summary>
    /// An entry is given out only after this time, in which the partner should have had its report too.
    /// </summary>
    private static readonly TimeSpan SettlingTime = TimeSpan.FromSeconds(3);

    public void Map(WebApplication site)
    {
        var partner = site.MapGroup("").RequireAuthorization(Role.Admin.Word()).ExcludeFromDescription();

        // Without the cast this would bind as a RequestDelegate, whose result is thrown away.
        partner.MapPost(StatePath, (Delegate)ExchangeAsync).AddEndpointFilter(Api.TurnErrorsIntoProblemsAsync);
        partner.MapGet(HistoryPath, ReadHistory).AddEndpointFilter(Api.TurnErrorsIntoProblemsAsync);
    }

    private static IResult Json<T>(T value) => Results.Text(JournalEntry.Store(value), "application/json");

    private async Task<IResult> ExchangeAsync(HttpContext context)
    {
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = LargestStateBytes;
        using var reader = new StreamReader(context.Request.Body);
        var partner = PartnerState.Parse(await reader.ReadToEndAsync(context.RequestAborted))
            ?? throw new InputException("That is not the state of a twin. Run the same release on both.");

        return Json(await twin.HearPartnerAsync(partner, isAnswer: false, context.RequestAborted));
    }

    /// <param name="journalId">
    /// The journal that the id belongs to. If it is another, this one is read from its start.
    /// </param>
    private IResult ReadHistory(long after, string? journalId)
    {
        var now = clock.GetUtcNow();
        var isSameJournal = journalId == journal.Identity && after <= journal.LastId;
        var lastId = isSameJournal ? after : 0;

        // An entry far in the future was made before the clock was set back.
        var entries = journal
            .File.After(lastId, EntriesInPage)
            .TakeWhile(entry => (now - entry.Time).Duration() >= SettlingTime)
            .ToList();
        var shared = entries.Where(MissedHistory.IsShared).Select(entry => entry with { Standing = null });
        return Json(
            new HistoryPage(
                journal.Identity,
                entries.LastOrDefault()?.Id ?? lastId,
                HasMore: entries.Count == EntriesInPage,
                [.. shared]
            )
        );
    }
}
