namespace DigitalTwin.Live;

/// <summary>
/// What operators can do about alarms, for the dashboard and the API alike. Each task ends once the action is in the journal, or throws
/// <see cref="KeyNotFoundException"/> or <see cref="InputException"/>.
/// </summary>
internal sealed class AlarmDesk(Twin twin, TimeProvider clock)
{
    private const int LongestComment = 1000;

    public Task<Alarm> AcknowledgeAsync(string id, string by, string? comment) => AskAsync(book => book.Acknowledge(id, Sign(by, comment)));

    public Task<Alarm> ShelveAsync(string id, TimeSpan time, string by, string? reason) => AskAsync(book => book.Shelve(id, time, Sign(by, reason)));

    public Task UnshelveAsync(string id, string by) => DoAsync(book => book.Return(book.Find(id).Key, Sign(by, null)));

    public Task ReturnAsync(string key, string by) => DoAsync(book => book.Return(key, Sign(by, null)));

    public Task TakeOutOfServiceAsync(string component, string by, string? reason) => twin.Snapshots.Current.Model.IndexOf(component) >= 0
        ? DoAsync(book => book.TakeOutOfService(component, Sign(by, reason)))
        : throw new KeyNotFoundException($"The model has no component '{component}'.");

    public Task TestAsync(string channel, string by) => DoAsync(book => book.Test(channel, Sign(by, null)));

    private Task DoAsync(Action<AlarmBook> work) => twin.RunAsync(core => work(core.Alarms));

    private async Task<Alarm> AskAsync(Func<AlarmBook, Alarm> work)
    {
        Alarm? result = null;
        await DoAsync(book => result = work(book));
        return result!;
    }

    private Signature Sign(string by, string? comment) => comment?.Length > LongestComment
        ? throw new InputException($"A comment can have up to {LongestComment} characters. Shorten it.")
        : new Signature(HealthCodec.Tidy(by), clock.GetUtcNow(), string.IsNullOrWhiteSpace(comment) ? null : comment.Trim());
}
