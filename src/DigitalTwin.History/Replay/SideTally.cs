namespace DigitalTwin.History;

/// <summary>
/// Adds up one side of a replay, the actual or the what-if, as its moments pass. Its memory is bounded, however long
/// the window is. One thread at a time may use it.
/// </summary>
internal sealed class SideTally
{
    private const int MostOutages = 2000;

    private readonly DateTimeOffset _end;
    private readonly Playback _playback;
    private readonly ServiceTrack[] _services;
    private readonly ModeTrack[] _microgrids;
    private readonly FilmRecorder _film;
    private readonly GroupInference? _groups;
    private readonly Outages _outages = new(MostOutages);
    private readonly double[] _hoursBySight = new double[Enum.GetValues<Sight>().Length];
    private readonly ComponentView[] _views;
    private double _hoursWithLostLoad;
    private double _energyLostMwh;
    private DateTimeOffset _now;
    private Sight _sight = Sight.Off;

    /// <param name="infersGroups">
    /// False for a history that knows every component, and so leaves nothing to infer.
    /// </param>
    public SideTally(CompiledModel model, ReplayRequest request, bool infersGroups)
    {
        _groups = infersGroups && model.Source.RiskGroups.Count > 0 ? new GroupInference(model) : null;
        Model = model;
        _views = ComponentView.AllUnmonitored(model);
        _now = request.From;
        _end = request.To;
        _playback = new Playback(model, request.From, request.To);
        _services = [.. model.Source.Services.Select(service => new ServiceTrack(service.Id, request))];
        _microgrids =
        [
            .. (model.Source.Distribution?.Microgrids ?? []).Select(microgrid => new ModeTrack(microgrid.Id)),
        ];
        _film = new FilmRecorder(model, request, _groups);
    }

    public CompiledModel Model { get; }

    /// <summary>Whether a node that is reported up runs, however empty the model says that its battery is.</summary>
    public bool TrustsReports { get; init; }

    /// <summary>The ids of the nodes that the model has stopped while they were not reported down.</summary>
    public SortedSet<string> RanOutOfPower { get; } = new(StringComparer.Ordinal);

    /// <inheritdoc cref="Playback.LossIsLowerBound"/>
    public bool LossIsLowerBound => _playback.LossIsLowerBound;

    /// <inheritdoc cref="Playback.StorageNeededMw"/>
    public double StorageNeededMw => _playback.StorageNeededMw;

    /// <summary>How long the twin has been seeing, blind or off so far.</summary>
    public double HoursOf(Sight sight) => _hoursBySight[(int)sight];

    /// <summary>Whether a fresh report says that a node is up.</summary>
    public bool IsSeenRunning(int node) => _views[node].Status == ComponentStatus.Up;

    /// <inheritdoc cref="Playback.SetSeenRunning"/>
    public void SetSeenRunning(int node, bool isSeen) => _playback.SetSeenRunning(node, isSeen);

    /// <inheritdoc cref="Playback.IsOffSupply"/>
    public bool IsOffSupply(int node) => _playback.IsOffSupply(node);

    /// <summary>
    /// Accounts for the time up to a moment, and applies its changes. Moments must come in order of time.
    /// </summary>
    public void Add(StateChange moment)
    {
        PassUntil(moment.Time);
        foreach (var (index, view) in moment.Changes)
        {
            var start = view.ToStart(moment.Time);
            _views[index] = view;
            _playback.Set(index, start);
            if (TrustsReports)
            {
                _playback.SetSeenRunning(index, IsSeenRunning(index));
            }

            _outages.Note(moment.Time, index, view);
            _film.NoteChange(index, view, start);
        }

        foreach (var (group, condition) in _groups?.Update(moment) ?? [])
        {
            _playback.Set(group, condition);
        }

        _sight = moment.Sight;
        _playback.Settle(moment.Time, moment.Time);
        EnterStates();
        _film.EndMoment(moment);
    }

    /// <summary>Accounts for the rest of the window, and sums up. To be called once.</summary>
    public ReplaySide Finish()
    {
        PassUntil(_end);
        var services = _services
            .Zip(_playback.FactorsE(), (track, e) => track.Finish(Model.Source.Weights, e))
            .ToArray();
        var microgrids = Array.ConvertAll(_microgrids, track => track.Finish(_end));
        var supply = Model.Source.HasLoad ? new SupplyHistory(_hoursWithLostLoad, _energyLostMwh) : null;
        return new ReplaySide(services.Length > 0 ? services : null, supply, _outages.Listed, _outages.Count)
        {
            Microgrids = microgrids.Length > 0 ? microgrids : null,
            Film = _film.Finish(),
        };
    }

    /// <summary>Accounts for a stretch in which no component changes, other than by running out of power.</summary>
    public void PassUntil(DateTimeOffset time)
    {
        _film.PassUntil(time);
        _hoursBySight[(int)_sight] += (time - _now).TotalHours;
        while (_now < time)
        {
            var next = _playback.Settle(_now, time);
            if (_sight == Sight.Seeing)
            {
                if (_playback.HasBackup)
                {
                    EnterStates();
                }

                PassKnownStretch(next);
            }
            else
            {
                PassUnknownStretch();
            }

            _now = next;
        }

        _now = time;
    }

    private void EnterStates()
    {
        var states = _playback.States;
        for (var service = 0; service < _services.Length; service++)
        {
            _services[service].Enter(states[service], _sight, _now);
        }

        foreach (var node in _playback.Stopped)
        {
            if (_sight == Sight.Seeing && _views[node].Health == Health.Up)
            {
                RanOutOfPower.Add(_views[node].Id);
            }
        }
    }

    // Even without changes, demand follows its profile and crews switch, so lost load and modes vary within it.
    private void PassKnownStretch(DateTimeOffset end)
    {
        var (hours, energyMwh) = _playback.Lost(_now, end);
        _hoursWithLostLoad += hours;
        _energyLostMwh += energyMwh;
        for (var microgrid = 0; microgrid < _microgrids.Length; microgrid++)
        {
            foreach (var (from, modes) in _playback.MicrogridModes())
            {
                _microgrids[microgrid].Enter(modes[microgrid].Word(), from);
            }
        }
    }

    private void PassUnknownStretch()
    {
        foreach (var microgrid in _microgrids)
        {
            microgrid.Enter(_sight.Word(), _now);
        }
    }
}
