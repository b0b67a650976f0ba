using System.Diagnostics;
using System.Threading.Channels;

namespace DigitalTwin.Web;

/// <summary>
/// Keeps a twin in touch with its partner: it exchanges their states, and copies the history that was missed.
/// </summary>
public sealed class PartnerLink(PartnerAddress partner, Twin twin, SqliteJournal journal) : IDisposable
{
    private const int OwnEntriesAtOnce = 1000;

    // One failure to copy is usual when the partner restarts.
    private const int FailuresBeforeTrouble = 3;

    private static readonly TimeSpan ExchangeEvery = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan CatchUpEvery = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestWaitToShare = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan MostSkew = TimeSpan.FromSeconds(2);

    private readonly PartnerClient _client = new(partner);

    // Holds at most one signal, so any number of them cause one exchange.
    private readonly Channel<bool> _news = Channel.CreateBounded<bool>(capacity: 1);
    private TaskCompletionSource _nextExchange = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile string? _clockTrouble;

    /// <summary>
    /// Ends once the partner has been told all that has happened so far, or has had a second for that.
    /// </summary>
    public async Task ShareAsync()
    {
        var exchanged = Volatile.Read(ref _nextExchange).Task;
        _news.Writer.TryWrite(item: true);
        await exchanged.WaitAsync(LongestWaitToShare).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>
    /// Exchanges states until it is stopped, and then throws <see cref="OperationCanceledException"/>.
    /// </summary>
    public async Task KeepInTouchAsync(CancellationToken stop)
    {
        twin.Post(core => core.Pair!.WhenChanged(() => _news.Writer.TryWrite(item: true)));
        await using var timer = new Timer(
            _ => _news.Writer.TryWrite(item: true),
            state: null,
            TimeSpan.Zero,
            ExchangeEvery
        );
        while (await _news.Reader.ReadAsync(stop))
        {
            var exchange = Interlocked.Exchange(
                ref _nextExchange,
                new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)
            );
            try
            {
                await ExchangeAsync(stop);
            }
            catch (Exception error) when (error is IOException or InputException)
            {
                twin.Post(core => core.Pair!.NoteFailure(error.Message.TrimEnd('.')));
            }

            exchange.SetResult();
        }
    }

    /// <summary>Copies history until it is stopped, and then throws <see cref="OperationCanceledException"/>.</summary>
    public async Task KeepCatchingUpAsync(CancellationToken stop)
    {
        var failures = 0;
        while (true)
        {
            try
            {
                await CatchUpAsync(succeeded: () => failures = 0, stop);
            }
            catch (Exception error) when (error is IOException or InputException)
            {
                // A partner that cannot be reached at all is a trouble of its own.
                failures = twin.Snapshots.Current.Partner?.Reached == true ? failures + 1 : 0;
                ShowTrouble(
                    failures >= FailuresBeforeTrouble
                        ? $"The partner's history cannot be copied: {error.Message.TrimEnd('.')}."
                        : null
                );
                await Task.Delay(CatchUpEvery, stop);
            }
        }
    }

    public void Dispose() => _client.Dispose();

    private async Task ExchangeAsync(CancellationToken stop)
    {
        var began = Stopwatch.GetTimestamp();
        var own = await twin.AskAsync(core => core.Pair!.Describe(), stop);
        var answer = await _client.ExchangeAsync(own, stop);
        var skew = (answer.Time - own.Time).Duration() - Stopwatch.GetElapsedTime(began);
        _clockTrouble =
            skew > MostSkew
                ? "The clocks of the two twins differ, so notices may come twice and history be "
                    + "misplaced. Set both by NTP."
                : null;
        await twin.HearPartnerAsync(answer, isAnswer: true, stop);
    }

    /// <summary>Goes on from the stored cursor. It ends if that has ceased to fit the partner's journal.</summary>
    private async Task CatchUpAsync(Action succeeded, CancellationToken stop)
    {
        var cursor = journal.Load<PairCursor>(PairCore.CursorKey)
            ?? new PairCursor(Journal: "", PartnerId: 0, OwnId: 0);
        var history = new MissedHistory(id => journal.File.After(id, OwnEntriesAtOnce), cursor.OwnId);
        while (true)
        {
            // Nothing is taken from a twin that has not been accepted as the partner.
            if (twin.Snapshots.Current.Partner?.Reached != true)
            {
                await Task.Delay(CatchUpEvery, stop);
                continue;
            }

            var page = await _client.ReadHistoryAsync(cursor, stop);
            succeeded();
            ShowTrouble(null);
            if (page.Journal != cursor.Journal || page.LastId < cursor.PartnerId)
            {
                await twin.RunAsync(core =>
                        core.Pair!.CatchUp([], new PairCursor(page.Journal, PartnerId: 0, OwnId: 0))
                    )
                    .WaitAsync(stop);
                return;
            }

            if (page.LastId > cursor.PartnerId)
            {
                var missed = history.Find(page.Entries);
                var next = new PairCursor(page.Journal, page.LastId, history.OwnCursor);
                await twin.RunAsync(core => core.Pair!.CatchUp(missed, next)).WaitAsync(stop);
                cursor = next;
            }

            await Task.Delay(page.HasMore ? TimeSpan.Zero : CatchUpEvery, stop);
        }
    }

    private void ShowTrouble(string? trouble) =>
        twin.Post(core => core.SetTrouble(TwinParts.PartnerHistory, trouble ?? _clockTrouble));
}
