namespace DigitalTwin.Live;

/// <summary>
/// This twin's side of a pair: what it tells its partner, and what it has heard. Used on the twin's thread alone.
/// </summary>
/// <remarks>
/// There is no leader and no vote. Each twin sends its whole recent log whenever that has changed, so any one message
/// makes up for all that were lost. <see cref="NoticeSharing"/> and <see cref="DeedSharing"/> draw the conclusions.
/// </remarks>
internal sealed class Partnership
{
    private const string StorageKey = "pair";

    private static readonly TimeSpan LostAfter = TimeSpan.FromSeconds(3);

    // A longer gap between two looks at the clock means that the twin did not run.
    private static readonly TimeSpan LongestGap = TimeSpan.FromSeconds(1.5);

    private readonly string _run = Guid.NewGuid().ToString("N");
    private readonly Recorder _recorder;
    private readonly TwinClock _clock;
    private long _logChanges;
    private string? _partnerLogVersion;
    private string _failure = "it has not answered yet";

    // Uptimes.
    private TimeSpan? _heardAt;
    private TimeSpan? _reachedAt;
    private TimeSpan _lookedAt;
    private TimeSpan _runsSince;

    public Partnership(PairSettings settings, Recorder recorder, TwinClock clock)
    {
        Settings = settings;
        _recorder = recorder;
        _clock = clock;
        OwnLog = recorder.Load<PairLog>(StorageKey) ?? new PairLog();
    }

    public PairSettings Settings { get; }

    /// <summary>Called when there is something new to tell.</summary>
    public Action? Changed { get; set; }

    public PairLog OwnLog { get; private set; }

    public PairLog PartnerLog { get; private set; } = new();

    /// <summary>As last heard, in this run. Null before that.</summary>
    public PartnerState? Partner { get; private set; }

    public bool IsInContact => _clock.Uptime - _heardAt < LostAfter;

    public bool NotifiesFirst => !IsInContact || string.CompareOrdinal(_run, Partner!.Run) < 0;

    public PartnerView View => new(Settings.Partner, IsReached, NotifiesFirst);

    private bool IsReached => _clock.Uptime - _reachedAt < LostAfter;

    private string LogVersion => $"{_run}/{_logChanges}";

    /// <summary>
    /// Whether the twin has only just started or resumed, and may soon hear what the partner did meanwhile.
    /// </summary>
    public bool AwaitsNews()
    {
        var uptime = _clock.Uptime;
        if (uptime - _lookedAt > LongestGap)
        {
            _runsSince = uptime;
        }

        _lookedAt = uptime;
        var isUpToDate = _reachedAt >= _runsSince && Partner?.Time >= _recorder.Now - (uptime - _runsSince);
        return uptime - _runsSince < LostAfter && !isUpToDate;
    }

    /// <summary>Adds to this twin's log.</summary>
    public void Note(Func<PairLog, PairLog> change)
    {
        OwnLog = change(OwnLog);
        _logChanges++;
        _recorder.Save(StorageKey, OwnLog);
        Changed?.Invoke();
    }

    public PartnerState Describe(string site, ModelVersion model, StoredAlarms alarms)
    {
        var standing =
            from alarm in alarms.Alarms.Values
            let key = PairLog.SharedKey(alarm.Key)
            where alarm.Active && key is not null
            select new StandingAlarm(key, alarm.RaisedAt, alarm.Acknowledged);
        return new PartnerState(_run, site, model, _recorder.Now, LogVersion)
        {
            Broker = Settings.Broker,
            KnownLogVersion = _partnerLogVersion,
            Log = Partner?.KnownLogVersion == LogVersion ? null : OwnLog,
            Standing = [.. standing],
            Holds = [.. alarms.Holds.Values.Where(hold => PairLog.SharedKey(hold.Key) is not null)],
        };
    }

    /// <summary>Takes in what the partner says.</summary>
    /// <param name="isAnswer">Whether this twin has asked, which shows that its own link works.</param>
    /// <exception cref="InputException">It is no partner for this twin.</exception>
    public void Hear(PartnerState partner, string site, bool isAnswer)
    {
        if (partner.Run == _run)
        {
            throw new InputException("--peer names this twin itself. Give the address of the other.");
        }

        if (partner.Site != site)
        {
            throw new InputException("The two twins are of different sites. Give them the same model.");
        }

        _heardAt = _clock.Uptime;
        _reachedAt = isAnswer ? _heardAt : _reachedAt;

        // Questions and answers can overtake each other. A clock that was set back must not silence the partner,
        // though.
        var isOvertaken =
            partner.Run == Partner?.Run && partner.Time < Partner.Time && Partner.Time - partner.Time < LostAfter;
        if (isOvertaken)
        {
            return;
        }

        Partner = partner;
        if (partner.Log is { } log)
        {
            PartnerLog = log;
            _partnerLogVersion = partner.LogVersion;
        }
    }

    /// <param name="cause">A clause without a full stop.</param>
    public void NoteFailure(string cause) => _failure = cause;

    /// <summary>What is wrong with the pair, as sentences. Null if nothing is.</summary>
    public string? Trouble(ModelVersion model)
    {
        if (!IsReached && !AwaitsNews())
        {
            return $"The partner at {Settings.Partner} cannot be reached: {_failure}. This twin goes on alone.";
        }

        return IsReached && Partner!.Model.Fingerprint != model.Fingerprint
            ? $"The partner at {Settings.Partner} runs another model, so the two may disagree. Give both the same."
            : null;
    }
}
