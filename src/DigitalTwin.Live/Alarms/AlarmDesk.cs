namespace DigitalTwin.Live;

/// <summary>
/// What operators can do about alarms, for the dashboard and the API alike. Safe to share between threads.
/// </summary>
/// <remarks>
/// In each method, <c>by</c> is the operator's name. Its task ends once the action is in the journal. It fails with
/// <see cref="KeyNotFoundException"/> if the alarm, component or channel does not exist, and with
/// <see cref="InputException"/> if a reason is missing, a comment is too long or a time is impossible. It fails
/// with <see cref="IOException"/> if the journal cannot take the action.
/// </remarks>
/// <param name="audit">Called with the operator's name and what they did, once that is in the journal.</param>
public sealed class AlarmDesk(Twin twin, Action<string, string> audit)
{
    private const int LongestComment = 1000;
    private static readonly TimeSpan LongestWaitForJournal = TimeSpan.FromSeconds(10);

    /// <summary>Awaited after each action, to give the partner of a pair the time to hear of it.</summary>
    public Func<Task> ShareAsync { get; init; } = () => Task.CompletedTask;

    /// <summary>Acknowledges an alarm, and returns it as it then is.</summary>
    public Task<Alarm> AcknowledgeAsync(string id, string by, string? comment) =>
        ChangeAlarmAsync(by, $"acknowledged {id}", core => core.Alarms.Acknowledge(id, Sign(core, by, comment)));

    /// <summary>Keeps an alarm quiet for up to seven days, and returns it as it then is.</summary>
    public Task<Alarm> ShelveAsync(string id, TimeSpan time, string by, string? reason) =>
        ChangeAlarmAsync(by, $"shelved {id}", core => core.Alarms.Shelve(id, time, Sign(core, by, reason)));

    /// <summary>Ends the hold on an alarm, given the alarm's id.</summary>
    public Task UnshelveAsync(string id, string by) =>
        DoAsync(by, $"unshelved {id}", core =>
            core.Alarms.Return(core.Alarms.Find(id).Key, Sign(core, by, comment: null))
        );

    /// <summary>Ends a shelf or a time out of service, given the key of its <see cref="Hold"/>.</summary>
    public Task ReturnAsync(string key, string by) =>
        DoAsync(by, $"returned {key}", core => core.Alarms.Return(key, Sign(core, by, comment: null)));

    /// <summary>Keeps a component's alarms quiet until it is returned.</summary>
    public Task TakeOutOfServiceAsync(string component, string by, string? reason)
    {
        if (twin.Snapshots.Current.Model.IndexOf(component) < 0)
        {
            throw new KeyNotFoundException($"The model has no component '{component}'.");
        }

        var deed = $"took {component} out of service";
        return DoAsync(by, deed, core => core.Alarms.TakeOutOfService(component, Sign(core, by, reason)));
    }

    /// <inheritdoc cref="ExpectationBook.ExpectBack"/>
    public Task ExpectBackAsync(string component, DateTimeOffset? at, string by, string? comment) =>
        DoAsync(by, $"set when {component} is expected back", core =>
            core.Expectations.ExpectBack(component, at, Sign(core, by, comment))
        );

    /// <inheritdoc cref="ExpectationBook.SetHazard"/>
    public Task SetHazardAsync(
        string hazard,
        DateTimeOffset? from,
        DateTimeOffset? until,
        string by,
        string? comment
    ) =>
        DoAsync(by, $"set the window of the hazard {hazard}", core =>
            core.Expectations.SetHazard(hazard, from, until, Sign(core, by, comment))
        );

    /// <summary>Queues a test notice for a channel. The task does not wait for its delivery.</summary>
    public Task TestAsync(string channel, string by) =>
        DoAsync(by, $"tested {channel}", core => core.Alarms.Test(channel, Sign(core, by, comment: null)));

    /// <summary>Forgets an agent that the model does not list, and that is not online.</summary>
    public Task RemoveAgentAsync(string agent, string by) =>
        DoAsync(by, $"removed agent {agent}", core => core.RemoveAgent(agent, Sign(core, by, comment: null)));

    private async Task DoAsync(string by, string deed, Action<TwinCore> work)
    {
        try
        {
            await twin.RunAsync(work).WaitAsync(LongestWaitForJournal);
        }
        catch (TimeoutException error)
        {
            audit(by, deed);
            throw new IOException(
                "The journal has not stored this yet. It holds for now, but a restart may undo it.",
                error
            );
        }

        audit(by, deed);
        await ShareAsync();
    }

    private async Task<Alarm> ChangeAlarmAsync(string by, string deed, Func<TwinCore, Alarm> change)
    {
        Alarm? changed = null;
        await DoAsync(by, deed, core => changed = change(core));
        return changed!;
    }

    /// <exception cref="InputException">The comment is too long to keep.</exception>
    internal static void CheckComment(string? comment)
    {
        if (comment?.Length > LongestComment)
        {
            throw new InputException($"A comment can have up to {LongestComment} characters. Shorten it.");
        }
    }

    private static Signature Sign(TwinCore core, string by, string? comment)
    {
        CheckComment(comment);
        var trimmed = string.IsNullOrWhiteSpace(comment) ? null : comment.Trim();
        return new Signature(HealthCodec.Tidy(by), core.Now, trimmed);
    }
}
