using System.Diagnostics;
using System.Threading.Channels;

namespace DigitalTwin.Edge.Reporting;

/// <summary>A message that is to be published next.</summary>
/// <param name="Message">What is sent.</param>
/// <param name="StoredChange">The spool's own instance of the change that is sent. Null for a full report.</param>
internal readonly record struct Outgoing(HealthMessage Message, HealthMessage? StoredChange)
{
    public bool IsFullReport => StoredChange is null;
}

/// <summary>Holds what an agent knows, and decides which message it sends next.</summary>
/// <remarks>
/// <para>
/// There are two sorts of message. A <em>change</em> holds the reports whose status has just changed, and is spooled
/// until the broker has it. A <em>full report</em> holds the present state of everything, and is made only when it can
/// be sent: on connecting, at each heartbeat, and when a change cannot go at once.
/// </para>
/// <para>
/// So after an outage the twin learns the present state first. The changes that this has overtaken follow it, marked as
/// <em>backlog</em>, and go only into history.
/// </para>
/// <para>Any thread may call it. Its lock also guards the two spools, which have none of their own.</para>
/// </remarks>
/// <param name="spool">Holds the changes that the broker has not acknowledged.</param>
/// <param name="sent">Holds the <see cref="Unconfirmed"/> changes.</param>
internal sealed class Outbox(Spool spool, Spool sent)
{
    /// <summary>A latency that moves by more than this, and by more than half, is reported without waiting.</summary>
    private const double LeastLatencyJumpMs = 20;

    /// <summary>A demand that moves by more than this share is reported without waiting.</summary>
    private const double LeastShareOfPowerJump = 0.1;

    private const int BootIdBytes = 6;

    /// <summary>The resolution of the times in messages.</summary>
    private static readonly TimeSpan TimeResolution = TimeSpan.FromMilliseconds(1);

    /// <summary>A change that is younger than this loses little by taking the time of a full report.</summary>
    private static readonly TimeSpan FreshFor = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private readonly Dictionary<string, HealthReport> _latestReports = [];
    private readonly Unconfirmed _unconfirmed = new(sent, TimeProvider.System);
    private readonly string _boot = Convert.ToHexStringLower(Guid.NewGuid().ToByteArray(), 0, BootIdBytes);

    /// <summary>Holds at most one signal, so any number of them wake the sender once.</summary>
    private readonly Channel<bool> _news = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(capacity: 1) { FullMode = BoundedChannelFullMode.DropWrite }
    );

    private long _lastSeq;
    private long _lastFullReportSeq;
    private DateTimeOffset _lastFullReportTime;

    // A timestamp of the Stopwatch: when the oldest change that waits since the last full report was made.
    private long? _firstNewChangeAt;
    private bool _wantsFullReport;
    private volatile bool _hasHeardOfTwin;

    /// <summary>
    /// Whether the twin's presence has arrived over this connection. Even "offline" counts, because it shows that the
    /// broker remembers the twin, and will keep messages for it.
    /// </summary>
    public bool HasHeardOfTwin => _hasHeardOfTwin;

    /// <summary>Takes the latest findings, and spools as one change those whose status is new.</summary>
    public void Update(IReadOnlyList<HealthReport> reports) => UpdateAll([this], reports);

    /// <summary>Does <see cref="Update"/> for the outboxes of several brokers, as one step with one time.</summary>
    /// <remarks>
    /// Twins of a pair merge what they have heard. If one outbox could still send the old status after another had
    /// dated the change, the merged history would show the component flicker.
    /// </remarks>
    /// <param name="outboxes">Always in the same order, in which their locks are taken.</param>
    public static void UpdateAll(IReadOnlyList<Outbox> outboxes, IReadOnlyList<HealthReport> reports)
    {
        foreach (var outbox in outboxes)
        {
            outbox._gate.Enter();
        }

        try
        {
            var time = outboxes.Max(outbox => outbox.NextTime());
            foreach (var outbox in outboxes)
            {
                outbox.Take(reports, time);
            }
        }
        finally
        {
            foreach (var outbox in outboxes)
            {
                outbox._gate.Exit();
            }
        }
    }

    /// <summary>Makes the next message a full report.</summary>
    public void RequestFullReport()
    {
        lock (_gate)
        {
            _wantsFullReport = true;
        }
    }

    /// <summary>To be called for each new connection, over which nothing is known of the twin yet.</summary>
    public void ForgetTwinPresence()
    {
        lock (_gate)
        {
            _hasHeardOfTwin = false;
            _unconfirmed.NoteTwinAbsent();
        }
    }

    /// <summary>Takes a message on the twin's presence.</summary>
    /// <param name="isOnline">What the message says.</param>
    /// <param name="isRetained">Whether the broker had kept it. If not, the twin has only just sent it.</param>
    public void NoteTwinPresence(bool isOnline, bool isRetained)
    {
        lock (_gate)
        {
            if (isOnline)
            {
                _unconfirmed.NoteTwinOnline();

                // A twin that has just come online should not have to wait for the next heartbeat.
                _wantsFullReport |= !isRetained;
            }
            else
            {
                _unconfirmed.NoteTwinAbsent();
            }

            _hasHeardOfTwin = true;
            SignalNews();
        }
    }

    /// <summary>Ends when <see cref="Next"/> may have something new to give.</summary>
    public Task WaitForNewsAsync(CancellationToken cancel) => _news.Reader.ReadAsync(cancel).AsTask();

    /// <summary>The message to send now, or null if there is none. A change stays until it is acknowledged.</summary>
    /// <param name="heartbeatIsDue">Whether it is time for a full report.</param>
    /// <param name="maySendChanges">False while the broker might drop them, so that only full reports go.</param>
    public Outgoing? Next(bool heartbeatIsDue, bool maySendChanges)
    {
        lock (_gate)
        {
            var repeat = _unconfirmed.NextToRepeat;
            var change = repeat ?? (spool.Count > 0 ? spool.Oldest : null);
            var isBacklog = repeat is not null || (change is not null && IsOvertaken(change));

            // A new change must not wait behind a backlog, or for the twin, so it goes out in a full report.
            var newChangesMustWait = isBacklog || !maySendChanges;
            var hasNewChange = _lastSeq > _lastFullReportSeq;

            // A heartbeat lets a change that can go now pass first, since it would turn that change into backlog.
            var heartbeatMayGo = change is null || newChangesMustWait;
            var needsFullReport =
                _wantsFullReport || (hasNewChange && newChangesMustWait) || (heartbeatIsDue && heartbeatMayGo);
            if (needsFullReport && _latestReports.Count > 0)
            {
                return new Outgoing(MakeFullReport(), StoredChange: null);
            }

            var hasMadeFullReport = _lastFullReportSeq > 0;
            if (change is null || !maySendChanges || !hasMadeFullReport)
            {
                return null;
            }

            return new Outgoing(change with { Backlog = isBacklog, Dropped = spool.Dropped }, change);
        }
    }

    /// <summary>To be called when the broker has accepted what <see cref="Next"/> gave.</summary>
    public void Acknowledge(Outgoing outgoing)
    {
        lock (_gate)
        {
            if (outgoing.StoredChange is { } change)
            {
                AcknowledgeChange(change);
            }
            else if (spool.Count == 0)
            {
                _unconfirmed.ForgetDelivered();
            }
        }
    }

    private static bool LatencyHasJumped(HealthReport previous, HealthReport report)
    {
        if (previous.LatencyMs is not { } before || report.LatencyMs is not { } now)
        {
            return false;
        }

        return Math.Abs(now - before) > Math.Max(LeastLatencyJumpMs, before / 2);
    }

    private static bool PowerHasJumped(HealthReport previous, HealthReport report) =>
        report.PowerMw is { } now
        && (previous.PowerMw is not { } before || Math.Abs(now - before) > LeastShareOfPowerJump * before);

    private void Take(IReadOnlyList<HealthReport> reports, DateTimeOffset time)
    {
        List<HealthReport> changed = [];
        foreach (var report in reports)
        {
            var previous = _latestReports.GetValueOrDefault(report.Component);
            _latestReports[report.Component] = report;
            if (previous is null || previous.Status != report.Status || previous.State != report.State)
            {
                changed.Add(report);
            }
            else if (
                LatencyHasJumped(previous, report)
                || PowerHasJumped(previous, report)
                || previous.BatteryMinutes.HasValue != report.BatteryMinutes.HasValue
            )
            {
                _wantsFullReport = true;
            }
        }

        if (changed.Count > 0)
        {
            spool.Add(NewMessage(changed, time));
            if (spool.Count == 1 || _firstNewChangeAt is null)
            {
                _firstNewChangeAt = Stopwatch.GetTimestamp();
            }
        }

        if (changed.Count > 0 || _wantsFullReport)
        {
            SignalNews();
        }
    }

    private void SignalNews() => _news.Writer.TryWrite(item: true);

    /// <summary>Whether a change is from an earlier run of the agent, or older than the last full report.</summary>
    private bool IsOvertaken(HealthMessage change) => change.Boot != _boot || change.Seq < _lastFullReportSeq;

    private void AcknowledgeChange(HealthMessage change)
    {
        if (spool.IsOldest(change))
        {
            // It is kept before it is removed, so that a kill between the two cannot lose it.
            _unconfirmed.Add(change);
            spool.Acknowledge(change);
        }
        else
        {
            _unconfirmed.NoteRepeated(change);
        }
    }

    private HealthMessage MakeFullReport()
    {
        var fullReport = NewMessage([.. _latestReports.Values], NextTime()) with { Dropped = spool.Dropped };
        if (FullReportCoversSpool())
        {
            AbsorbSpool(fullReport);
        }

        _lastFullReportSeq = _lastSeq;
        _lastFullReportTime = fullReport.Time!.Value;
        _firstNewChangeAt = null;
        _wantsFullReport = false;
        return fullReport;
    }

    /// <summary>
    /// Whether the spool holds only fresh changes, at most one for each component. A full report then says all that
    /// they say, and sending them after it would tell history the same thing twice.
    /// </summary>
    private bool FullReportCoversSpool()
    {
        var areFresh = _firstNewChangeAt is { } madeAt && Stopwatch.GetElapsedTime(madeAt) < FreshFor;
        if (!areFresh)
        {
            return false;
        }

        HashSet<string> components = [];
        foreach (var change in spool.Messages)
        {
            var isSinceLastFullReport = change.Boot == _boot && change.Seq > _lastFullReportSeq;
            if (!isSinceLastFullReport)
            {
                return false;
            }

            foreach (var report in change.Reports)
            {
                if (!components.Add(report.Component))
                {
                    return false;
                }
            }
        }

        return spool.Count > 0;
    }

    /// <summary>
    /// Empties the spool into one unconfirmed change with the full report's number. If that is ever repeated, the twin
    /// takes it for a duplicate, unless the full report was lost.
    /// </summary>
    private void AbsorbSpool(HealthMessage fullReport)
    {
        var changes = spool.Messages.ToList();
        _unconfirmed.Add(fullReport with { Reports = [.. changes.SelectMany(change => change.Reports)] });
        changes.ForEach(spool.Acknowledge);
    }

    private DateTimeOffset NextTime()
    {
        // History must see that a change came after the full report before it, even within the same millisecond.
        var now = DateTimeOffset.UtcNow;
        var coincidesWithFullReport = (now - _lastFullReportTime).Duration() < TimeResolution;
        return coincidesWithFullReport ? _lastFullReportTime + TimeResolution : now;
    }

    private HealthMessage NewMessage(List<HealthReport> reports, DateTimeOffset time)
    {
        _lastSeq++;
        return new HealthMessage(reports)
        {
            Boot = _boot,
            Seq = _lastSeq,
            Time = time,
        };
    }
}
