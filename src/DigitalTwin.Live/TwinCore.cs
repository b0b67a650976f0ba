using System.Collections.Immutable;

namespace DigitalTwin.Live;

/// <summary>
/// The live twin without threads: messages and ticks go in, and journal entries and snapshots come out. One thread at a
/// time may use it.
/// </summary>
/// <remarks>
/// It only joins its parts. <see cref="Intake"/> turns a message into entries, and <see cref="JournaledState"/> records
/// them and applies them to the state. <see cref="Publish"/> then has <see cref="SituationTracker"/> work out what the
/// state means, and <see cref="AlarmMonitor"/> raise and clear alarms. <see cref="Commit"/> writes all of it to the
/// journal. <see cref="Dispatcher"/> holds the notices, <see cref="Watchdog"/> tests the whole way, and
/// <see cref="Continuity"/> deals with restarts, steps of the clock and a failing journal.
/// </remarks>
public sealed class TwinCore
{
    /// <summary>The key of the saved value that says when the twin last ran.</summary>
    public const string AliveKey = "alive";

    /// <summary>A twin that ran at some time has a checkpoint no longer than about this before it.</summary>
    public static readonly TimeSpan CheckpointEvery = TimeSpan.FromHours(6);

    /// <summary>How often the twin saves that it is alive, and publishes even if nothing has happened.</summary>
    internal static readonly TimeSpan PulseEvery = TimeSpan.FromSeconds(2);

    // Projections of outdated revisions add a point to the trend at most this often.
    private static readonly TimeSpan TrendSpacing = TimeSpan.FromSeconds(1);

    private readonly TimeProvider _timeSource;
    private readonly TwinClock _clock;
    private readonly Troubles _troubles;
    private readonly Refusals _refusals;
    private readonly Recorder _recorder;
    private readonly RecentActivity _recent = new();
    private readonly JournaledState _journaled;
    private readonly AgentRoster _roster;
    private readonly Intake _intake;
    private readonly SituationTracker _situation;
    private readonly Dispatcher _dispatcher;
    private readonly Watchdog _watchdog;
    private readonly ProjectionWatch _projectionWatch;
    private readonly AlarmMonitor _alarmMonitor;
    private readonly Continuity _continuity;
    private LatestForecasts _forecasts = new();
    private MirrorState? _mirror;
    private TimeSpan _pulseDueAt;

    // What the last snapshot showed, to tell whether there is news.
    private Snapshot? _published;
    private ImmutableDictionary<string, string>? _publishedTroubles;
    private long _publishedRosterVersion;
    private long _publishedAlarmEntry;
    private bool _needsPublishing = true;

    /// <summary>Restores what the journal holds, and records a start.</summary>
    /// <param name="acceptsUnlisted">Whether agents that the model does not list are heard.</param>
    /// <param name="pair">Null unless it is one of a pair.</param>
    public TwinCore(
        CompiledModel model,
        IJournal journal,
        TimeProvider clock,
        Refusals refusals,
        bool acceptsUnlisted = true,
        PairSettings? pair = null
    )
    {
        _timeSource = clock;
        _clock = new TwinClock(clock);
        _troubles = new Troubles(_clock);
        _refusals = refusals;
        _recorder = new Recorder(journal, _clock);
        _journaled = new JournaledState(model, _recorder, _recent);
        _roster = new AgentRoster(_recorder, refusals, acceptsUnlisted);
        _intake = new Intake(_journaled, _roster, refusals);
        _intake.UseModel(model.Source);
        _situation = new SituationTracker(_journaled, _recorder);
        var partnership = pair is null ? null : new Partnership(pair, _recorder, _clock);
        _dispatcher = new Dispatcher(
            _recorder,
            _clock,
            _troubles,
            partnership is null ? null : new NoticeSharing(partnership)
        );
        _dispatcher.UseModel(model.Source);
        _watchdog = new Watchdog(_clock, _recorder, _troubles, _dispatcher);
        _projectionWatch = new ProjectionWatch(_clock);
        Alarms = new AlarmBook(_journaled, _recorder, _dispatcher);
        _alarmMonitor = new AlarmMonitor(Alarms, _clock, _watchdog);
        _continuity = new Continuity(
            _clock,
            _recorder,
            _journaled,
            _recent,
            _roster,
            _intake,
            Alarms,
            _dispatcher,
            _troubles
        );
        Expectations = new ExpectationBook(_journaled, _recorder, changed: Reproject);
        _continuity.Restore(journal);
        Pair = partnership is null
            ? null
            : new PairCore(partnership, _journaled, _recorder, Alarms, _intake, Expectations, TryRemoveAgent);
    }

    /// <summary>Whether <see cref="Publish"/> has anything new.</summary>
    public bool HasNews =>
        _needsPublishing
        || State.Changed.Count > 0
        || _intake.Drift.IsUnchecked
        || _troubles.All != _publishedTroubles
        || _watchdog.State != _published?.Watchdog
        || _roster.Version != _publishedRosterVersion
        || _recent.LastAlarmEntry != _publishedAlarmEntry;

    /// <summary>The twin's time, which follows the wall clock but steps only when the twin takes the step.</summary>
    public DateTimeOffset Now => _recorder.Now;

    /// <summary>How many entries the journal has not taken yet.</summary>
    public int Unwritten => _recorder.Waiting;

    /// <summary>The alarms, and what operators can do about them.</summary>
    public AlarmBook Alarms { get; }

    /// <summary>The expected repair times, and the hazards in force.</summary>
    public ExpectationBook Expectations { get; }

    /// <summary>Null unless it is one of a pair.</summary>
    public PairCore? Pair { get; }

    private TwinState State => _journaled.State;

    /// <summary>Takes in an agent's message. What cannot be used is counted in <see cref="Refusals"/>.</summary>
    /// <param name="retained">Whether it comes from the broker's store, and so is of unknown age.</param>
    public void Receive(string agent, HealthMessage message, bool retained = false)
    {
        FollowWallClock();
        _intake.Receive(agent, message, retained, _clock.Now);
    }

    /// <summary>Takes in that an agent is online, or that it or its last will says that it is offline.</summary>
    /// <param name="retained">Whether it comes from the broker's store, and so is of unknown age.</param>
    public void Presence(string agent, bool online, bool retained = false) =>
        _intake.Presence(agent, online, retained, _clock.Now);

    /// <summary>
    /// Makes a self-test, which must be published on <see cref="Topics.SelfTest"/>. The first one starts the watchdog,
    /// which from then on expects one every few seconds, and projections too.
    /// </summary>
    public HealthMessage MakeSelfTest() => _watchdog.MakeSelfTest();

    /// <summary>
    /// Takes in a self-test that has come from the broker. Those of other runs and twins are skipped.
    /// </summary>
    public void ReceiveSelfTest(HealthMessage message)
    {
        if (_watchdog.IsOwn(message) && _intake.AdmitSelfTest(message, _clock.Now))
        {
            _watchdog.PassIntake(message);
        }
    }

    /// <summary>
    /// What a channel should send now, or null if nothing. Its outbox must ask several times a second.
    /// </summary>
    public Delivery? NextDelivery(string channel)
    {
        _watchdog.PassOutbox(channel);
        _watchdog.Judge(Alarms.Stored);
        return _dispatcher.Next(channel, MakePulse);
    }

    /// <summary>Takes in what came of a delivery.</summary>
    public void Finish(Delivery delivery, DeliveryResult result) => _dispatcher.Finish(delivery, result);

    /// <summary>Does what depends on time alone. To be called several times a second.</summary>
    public void Tick()
    {
        FollowWallClock();
        _intake.WatchSilence(_clock.Now);
        if (_clock.Uptime >= _pulseDueAt)
        {
            KeepHouse();
        }

        // The delays of alarms run on while nothing changes. If there is news, the next snapshot reviews them.
        if (_published is not null && !HasNews)
        {
            _alarmMonitor.Review(_published, _recorder.Now);
        }

        Pair?.Tick(_troubles);
        _watchdog.Judge(Alarms.Stored);
        _journaled.RecordCheckpointIfDue();
    }

    /// <summary>Shows a projection, and journals its figures. It is dropped if its model has been replaced.</summary>
    public void SetProjection(CompiledModel model, TaggedProjection projection)
    {
        if (model != State.Model)
        {
            return;
        }

        _forecasts.Projection = projection;
        _projectionWatch.Reset();
        _needsPublishing = true;
        if (BelongsInTrend(projection))
        {
            _journaled.Record(new JournalEntry(EntryKind.Figures, _recorder.Now) { Figures = Figures.Of(projection) });
        }
    }

    /// <summary>Shows the figures with every component up. They are dropped if their model has been replaced.</summary>
    public void SetHealthy(CompiledModel model, Figures healthy)
    {
        if (model == State.Model)
        {
            _forecasts.Healthy = healthy;
        }

        _needsPublishing = true;
    }

    /// <summary>Shows advice. It is dropped if its model has been replaced.</summary>
    public void SetAdvice(CompiledModel model, TaggedAdvice advice)
    {
        if (model == State.Model)
        {
            _forecasts.Advice = advice;
        }

        _needsPublishing = true;
    }

    /// <summary>Shows an N-1 list. It is dropped if its model has been replaced.</summary>
    public void SetContingencies(CompiledModel model, TaggedContingencies contingencies)
    {
        if (model == State.Model)
        {
            _forecasts.Contingencies = contingencies;
            _needsPublishing = true;
        }
    }

    /// <summary>Shows how far the copy in InfluxDB is behind. Its failure is a trouble of the twin.</summary>
    public void SetMirror(MirrorState mirror)
    {
        _mirror = mirror;
        var trouble = mirror.Failure is null
            ? null
            : $"{mirror.Failure} Nothing is lost: the journal keeps it until it can be copied.";
        SetTrouble("history", trouble);
    }

    /// <summary>Says what is wrong with a part of the twin itself.</summary>
    /// <param name="part">Such as "broker" or "journal".</param>
    /// <param name="trouble">A sentence, or null when the part works again.</param>
    public void SetTrouble(string part, string? trouble) => _troubles.Set(part, trouble);

    /// <summary>
    /// Says for ten minutes that something went wrong with a part of the twin, although that is over.
    /// </summary>
    public void ShowIncident(string part, string text) => _troubles.ShowIncident(part, text);

    /// <summary>Goes on with another model, keeping what is known of the components that it still has.</summary>
    public void UseModel(CompiledModel model)
    {
        _journaled.UseModel(model);
        _forecasts = new LatestForecasts();
        _intake.UseModel(model.Source);
        _dispatcher.UseModel(model.Source);
        _watchdog.ExpectNewOutboxes();
        _continuity.ResumeWithNewModel();
        AssessAnew();
    }

    /// <summary>Forgets an agent. What it alone has reported becomes unmonitored.</summary>
    /// <exception cref="KeyNotFoundException">There is no such agent.</exception>
    /// <exception cref="InputException">The model lists it, or it is online.</exception>
    public void RemoveAgent(string agent, Signature? signature = null)
    {
        _roster.RequireRemovable(agent);
        _continuity.RemoveAgents([agent]);
        AssessAnew();
        if (signature is not null)
        {
            Pair?.Deeds.Note(new Deed(DeedKind.RemovedAgent, agent, Priority.Low, signature));
        }
    }

    /// <summary>Records that the twin's process did not run for a while, until now.</summary>
    public void WasPausedFor(TimeSpan length)
    {
        _continuity.ResumeAfterPause(length);
        _projectionWatch.Reset();
        AssessAnew();
    }

    /// <summary>Records an orderly stop. A <see cref="Commit"/> must follow.</summary>
    public void Stop()
    {
        _roster.SaveHeard();
        _journaled.Record(new JournalEntry(EntryKind.Stopped, _recorder.Now));
    }

    /// <summary>Writes what has been recorded to the journal. A failure becomes a trouble of the twin.</summary>
    /// <returns>Whether everything so far is durable.</returns>
    public bool Commit()
    {
        var isDurable = _continuity.Commit();
        if (isDurable)
        {
            _watchdog.PassJournal();
        }

        return isDurable;
    }

    /// <summary>
    /// Gives up the entries that the journal has not taken, of which there must be some, and keeps the state. The
    /// messages that brought them must never be acknowledged.
    /// </summary>
    public void DropUnwritten() => _continuity.DropUnwritten();

    /// <summary>Builds a snapshot, and on the way records the effects of changes and reviews the alarms.</summary>
    public Snapshot Publish()
    {
        RecordDriftIfItMatters();
        var now = _recorder.Now;
        var situation = _situation.Update(now);
        _watchdog.Judge(Alarms.Stored);
        _published = situation with
        {
            Time = now,
            BuiltAt = _timeSource.GetTimestamp(),
            Projection = _forecasts.Projection,
            Healthy = _forecasts.Healthy,
            Advice = _forecasts.Advice,
            Contingencies = _forecasts.Contingencies,
            Agents = _roster.Views(State),
            Ignored = _refusals.Counts,
            Troubles = TroublesWithPowerFlow(situation),
            Watchdog = _watchdog.State,
            Mirror = _mirror,
            Expectations = Expectations.ApplyingTo(situation, now),
            Partner = Pair?.View,
            Events = _recent.Events,
            Trend = _recent.Trend,
        };

        // Alarms follow from all the rest, so they are added last.
        _alarmMonitor.Review(_published, now);
        _needsPublishing = false;
        _publishedTroubles = _troubles.All;
        _publishedRosterVersion = _roster.Version;
        _publishedAlarmEntry = _recent.LastAlarmEntry;
        return _published with
        {
            Alarms = Alarms.Alarms,
            Holds = Alarms.Holds,
            AlarmLoad = Alarms.MeasureLoad(now),
            LastAlarmEntry = _recent.LastAlarmEntry,
        };
    }

    private void TryRemoveAgent(string agent)
    {
        if (
            _roster
                .Views(State)
                .Any(view => view.Id == agent && view is { Listed: false, Status: not AgentStatus.Online })
        )
        {
            RemoveAgent(agent);
        }
    }

    private void FollowWallClock()
    {
        if (_continuity.FollowWallClock())
        {
            AssessAnew();
        }
    }

    private void AssessAnew()
    {
        _situation.Forget();
        _needsPublishing = true;
    }

    private void Reproject()
    {
        _situation.Revise();
        _needsPublishing = true;
    }

    private void KeepHouse()
    {
        _pulseDueAt = _clock.Uptime + PulseEvery;
        _needsPublishing = true;
        _roster.SaveHeard();
        _continuity.SaveAlive();
        _continuity.ShowNewDamage();
        _troubles.EndOldIncidents();

        var doubled = Words.List(_roster.WithSecondCopy(_clock.Now));
        _troubles.Set(
            TwinParts.AgentNames,
            doubled == "" ? null : $"Two programs report as {doubled}, and only the later of them is believed."
        );
        if (_watchdog.State is not null && _published is not null)
        {
            _troubles.Set(TwinParts.ProjectionLoop, _projectionWatch.Judge(_published));
        }
    }

    // Alertmanager is reminded of the standing alarms whether or not the watchdog beats.
    private Pulse? MakePulse(NotificationChannel channel)
    {
        var beats = _watchdog.State is { Beating: true };
        var isStarting = _watchdog.State is null or { Beating: false, Cause: null };
        if (isStarting || (!beats && channel.Kind == ChannelKind.Heartbeat))
        {
            return null;
        }

        return new Pulse(channel.Id, _recorder.Now, beats, State.IsBlind, Alarms.Alarms);
    }

    private bool BelongsInTrend(TaggedProjection projection)
    {
        if (State.IsBlind)
        {
            return false;
        }

        return _recent.Trend.IsEmpty
            || _recorder.Now - _recent.Trend[^1].Time >= TrendSpacing
            || projection.Revision == _situation.Revision;
    }

    private ImmutableDictionary<string, string> TroublesWithPowerFlow(Snapshot situation)
    {
        var note = situation.ShedIsLowerBound
            ? "The power flow of the present state could not be solved, so more load may be lost than is shown."
            : _forecasts.UnsolvedNote;
        return note is null ? _troubles.All : _troubles.All.SetItem(RootCauses.PowerFlow, note);
    }

    // However small a change of latency is, it counts at once if it crosses a service's limit.
    private void RecordDriftIfItMatters()
    {
        var drift = _intake.Drift;
        if (drift.IsUnchecked && State.Model.Source.Services.Any(service => service.MaxLatency is not null))
        {
            var now = _recorder.Now;
            if (_situation.WouldChangeAService(drift.AppliedTo(State.Components), now))
            {
                _intake.RecordDrift(now);
            }
        }

        drift.MarkChecked();
    }
}
