namespace DigitalTwin.Live;

/// <summary>
/// Turns agents' messages, and their silence, into journal entries. Only what changes the state, or adds to history,
/// becomes one. Used on the twin's thread alone.
/// </summary>
/// <remarks>
/// For each message, <see cref="AgentRoster"/> finds the agent's <see cref="AgentTrack"/>, which decides how the
/// message arrived. <see cref="ReportSorter"/> then picks the reports that are worth recording.
/// </remarks>
internal sealed class Intake
{
    private readonly JournaledState _journaled;
    private readonly AgentRoster _roster;
    private readonly ReportSorter _sorter;
    private readonly Refusals _refusals;
    private readonly AgentTrack _selfTests = new();

    // By agent: the reports that were fresh when it went offline. They stand again if it is back soon, in the same
    // boot.
    private readonly Dictionary<string, HealthReport[]> _withdrawnByWill = [];

    public Intake(JournaledState journaled, AgentRoster roster, Refusals refusals)
    {
        _journaled = journaled;
        _roster = roster;
        _refusals = refusals;
        _sorter = new ReportSorter(refusals, Drift);
    }

    public LatencyDrift Drift { get; } = new();

    private TwinState State => _journaled.State;

    public void UseModel(TwinModel model)
    {
        _roster.UseModel(model);
        _sorter.UseModel(model);
        Drift.Clear();
    }

    /// <summary>
    /// Withdraws what agents have said of components that the model does not let them report. Nothing else would,
    /// because those agents stay fresh and their corrections are refused.
    /// </summary>
    public void WithdrawUnownedReports(DateTimeOffset now)
    {
        var ownership = new Ownership(State.Model.Source);
        foreach (var (agent, _) in _roster.Online)
        {
            var components = State.FreshFrom(agent).Select(evidence => evidence.Report.Component);
            var unowned = components.Where(component => ownership.Problem(agent, component) is not null);
            var withdrawals = unowned.Select(component => new HealthReport(component, ReportStatus.Unknown)
            {
                Detail = $"the model has taken it from agent {agent}, and no other has reported it since",
            });
            RecordReports(agent, [.. withdrawals], Arrival.Fresh, now, asOf: null, saidAt: null);
        }

        foreach (var (agent, reports) in _withdrawnByWill.ToList())
        {
            _withdrawnByWill[agent] = [.. reports.Where(report => ownership.Problem(agent, report.Component) is null)];
        }
    }

    /// <summary>Puts a self-test in order like any agent's message, and returns whether it is fresh.</summary>
    public bool AdmitSelfTest(HealthMessage message, DateTimeOffset now) =>
        _selfTests.Admit(message, retained: false, now, staleAfter: TimeSpan.MaxValue)?.Arrival == Arrival.Fresh;

    /// <summary>Records what a message adds: at most one entry of news, and one of late reports.</summary>
    public void Receive(string agent, HealthMessage message, bool retained, DateTimeOffset now)
    {
        if (_roster.Accept(agent) is not { } track)
        {
            return;
        }

        if (track.Admit(message, retained, now, _roster.StaleAfter(agent)) is not { } admission)
        {
            return;
        }

        if (message is { Backlog: true, Reports.Count: > 0 } && admission.Time is null)
        {
            _refusals.Message(agent, "a backlog needs a 'time' that is not in the future. Check the agent's clock");
        }

        var (news, late) = _sorter.Sort(agent, track.Order, admission.Message, admission, State, now);
        var arrival = admission.Arrival;
        if (arrival == Arrival.Fresh)
        {
            if (admission.Rebooted)
            {
                news.AddRange(UnreportedSinceReboot(agent, admission.Message));
            }

            // A message that is older than the agent's newest may have been sent before its last will, so it cannot
            // bring the agent back online.
            if (track.Status == AgentStatus.Online || !track.HasSeenLaterNumber(message))
            {
                news.InsertRange(0, TakeWithdrawnReports(agent, track, admission.Rebooted, now));
                track.LastHeard = now;
                _roster.SetStatus(agent, track, AgentStatus.Online);
            }
            else
            {
                arrival = Arrival.Delayed;
            }
        }

        if (late.Count > 0)
        {
            track.Late++;
        }

        RecordNews(agent, track, news, arrival, admission.Time, now);
        RecordReports(agent, late, Arrival.Late, now, asOf: admission.Time, saidAt: track.LatestTime);
    }

    /// <summary>
    /// Records reports that only the partner of a pair has heard. They go into history, and where this twin has nothing
    /// newer they become the last known state. They are never fresh, since the agent itself has not been heard.
    /// </summary>
    public void ReceiveFromPartner(MissedReports missed, DateTimeOffset now)
    {
        if (missed.Reports is null)
        {
            foreach (var ofAgent in State.AllFrom(missed.Agent).GroupBy(evidence => evidence.Agent).ToList())
            {
                var unknown = ofAgent.Select(evidence => new HealthReport(
                    evidence.Report.Component,
                    ReportStatus.Unknown
                ));
                RecordCopies(ofAgent.Key, [.. unknown], Arrival.Late, missed.Time, now);
            }
        }
        else if (_roster.Accept(missed.Agent!) is { } track)
        {
            var usable = missed.Reports.Where(report => Plausibility.Problem(State.Model, report) is null);
            var byRecency = usable.ToLookup(report =>
                IsNewest(State.Model.IndexOf(report.Component), track, missed.Time)
            );
            RecordCopies(missed.Agent!, [.. byRecency[true]], Arrival.Delayed, missed.Time, now);
            RecordCopies(missed.Agent!, [.. byRecency[false]], Arrival.Late, missed.Time, now);
        }
    }

    /// <summary>Takes in an agent's "online", or its "offline", which the broker also sends as its last will.</summary>
    public void Presence(string agent, bool online, bool retained, DateTimeOffset now)
    {
        // A broker keeps the last word of a retired agent for ever, which must not bring that agent back.
        if (retained && !_roster.Knows(agent))
        {
            return;
        }
        if (_roster.Accept(agent) is not { } track)
        {
            return;
        }

        // "Online" proves nothing about components, and a retained will may be older than anything heard since.
        var mayBeOldWill = retained && track.Status == AgentStatus.Online;
        if (online || mayBeOldWill || track.Status == AgentStatus.Offline)
        {
            return;
        }

        var standing = State.FreshFrom(agent).Where(evidence => !evidence.AwaitsRepeat);
        _withdrawnByWill[agent] = [.. standing.Select(evidence => evidence.Report)];
        RecordSilence(agent, track, AgentStatus.Offline, "it went offline", now);
    }

    /// <summary>
    /// Expires the reports of agents that have missed their heartbeats. The last will is not enough, because a frozen
    /// broker sends none.
    /// </summary>
    public void WatchSilence(DateTimeOffset now)
    {
        foreach (var (agent, track) in _roster.Online)
        {
            if (now - track.LastHeard > _roster.StaleAfter(agent))
            {
                var cause = $"it missed {AgentRoster.MissedHeartbeats} heartbeats";
                RecordSilence(agent, track, AgentStatus.Silent, cause, now);
            }
        }
    }

    /// <summary>Records all the small changes of latency that have been held back.</summary>
    public void RecordDrift(DateTimeOffset now)
    {
        foreach (var reports in Drift.ByAgent())
        {
            RecordReports(reports.Key, [.. reports], Arrival.Fresh, now, asOf: null, saidAt: null);
        }

        Drift.Clear();
    }

    /// <summary>Reports of "unknown" for what the agent's earlier boot had reported, and its new one has not.</summary>
    private IEnumerable<HealthReport> UnreportedSinceReboot(string agent, HealthMessage message)
    {
        var named = message.Reports.Select(report => report.Component).ToHashSet();
        foreach (var evidence in State.FreshFrom(agent))
        {
            if (!named.Contains(evidence.Report.Component))
            {
                yield return new HealthReport(evidence.Report.Component, ReportStatus.Unknown)
                {
                    Detail = "its agent restarted, and has not reported it since",
                };
            }
        }
    }

    /// <summary>Forgets the reports that the agent's last will withdrew, and returns them if they still hold.</summary>
    private HealthReport[] TakeWithdrawnReports(string agent, AgentTrack track, bool rebooted, DateTimeOffset now)
    {
        if (!_withdrawnByWill.Remove(agent, out var withdrawn))
        {
            return [];
        }

        var isBackInTime = now - track.LastHeard <= _roster.StaleAfter(agent);
        return isBackInTime && !rebooted ? withdrawn : [];
    }

    private bool IsNewest(int component, AgentTrack track, DateTimeOffset time)
    {
        var view = State.Components[component];
        var knownAt = view.IsFresh ? view.Since : view.KnownAt;
        var isOvertaken = knownAt > time || track.Order.NewestTime(component) >= time;
        return !isOvertaken;
    }

    private void RecordCopies(
        string agent,
        List<HealthReport> reports,
        Arrival arrival,
        DateTimeOffset madeAt,
        DateTimeOffset now
    )
    {
        if (reports.Count > 0 && _roster.Accept(agent) is { } track)
        {
            var saidAt = arrival == Arrival.Late ? track.LatestTime : madeAt;
            RecordReports(agent, reports, arrival, now, asOf: madeAt, saidAt, MissedHistory.CopiedCause);
        }
    }

    private void RecordNews(
        string agent,
        AgentTrack track,
        List<HealthReport> news,
        Arrival arrival,
        DateTimeOffset? messageTime,
        DateTimeOffset now
    )
    {
        var asOf = arrival == Arrival.Fresh ? track.MadeAtIfItWaited(messageTime, now) : messageTime ?? now;
        var trustedTime = track.HasUsableTimes() ? messageTime : null;
        RecordReports(agent, news, arrival, now, asOf, saidAt: asOf is null ? trustedTime : messageTime ?? asOf);
    }

    private void RecordReports(
        string agent,
        List<HealthReport> reports,
        Arrival arrival,
        DateTimeOffset now,
        DateTimeOffset? asOf,
        DateTimeOffset? saidAt,
        string? cause = null
    )
    {
        if (reports.Count == 0)
        {
            return;
        }

        var entry = new JournalEntry(EntryKind.Reports, now)
        {
            Agent = agent,
            Reports = reports,
            Arrival = arrival,
            AsOf = asOf > now ? now : asOf,
            Standing = arrival == Arrival.Late ? StandingReports(agent, reports) : null,
            SaidAt = saidAt,
            Cause = cause,
        };
        _journaled.Record(entry);

        // The track goes into the same commit, so that a restart knows this message as seen.
        _roster.Save(agent);
    }

    /// <summary>For each late report: the agent's fresh report of that component, or else one of "unknown".</summary>
    private List<HealthReport> StandingReports(string agent, List<HealthReport> lateReports)
    {
        var standing = new List<HealthReport>(lateReports.Count);
        foreach (var late in lateReports)
        {
            var evidence = State.Find(agent, State.Model.IndexOf(late.Component));
            var freshReport = evidence is { IsFresh: true } ? evidence.Report : null;
            standing.Add(freshReport ?? new HealthReport(late.Component, ReportStatus.Unknown));
        }

        return standing;
    }

    private void RecordSilence(string agent, AgentTrack track, AgentStatus status, string cause, DateTimeOffset now)
    {
        // Only an agent that is online has fresh reports to expire.
        if (track.Status == AgentStatus.Online)
        {
            var entry = new JournalEntry(EntryKind.Silence, now)
            {
                Agent = agent,
                AsOf = track.LastHeard,
                Cause = cause,
            };
            _journaled.Record(entry);
            Drift.ForgetAgent(agent);
        }

        _roster.SetStatus(agent, track, status);
    }
}
