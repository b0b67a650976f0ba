namespace DigitalTwin.History;

/// <summary>Makes the <see cref="Film"/> of one side of a replay as its moments pass.</summary>
/// <param name="groups">Null if no risk group is inferred.</param>
internal sealed class FilmRecorder(CompiledModel model, ReplayRequest request, GroupInference? groups)
{
    private const int MostFilmedChanges = 300_000;
    private const int MostStillsAtChanges = 48;

    // The components that are faulty, in doubt or have readings. A still needs only these, as the engine takes the rest
    // to be up.
    private readonly Dictionary<int, ComponentView> _notable = [];
    private readonly List<Still> _evenStills = [];

    // Each of these two becomes null, and stays so, once it would grow beyond its limit.
    private List<Still>? _stillsAtChanges = [];
    private List<StateChange>? _moments = request.KeepsFilm ? [] : null;

    private Sight _sight = Sight.Off;
    private long _changeCount;
    private bool _hasHealthChanged;

    /// <summary>Takes the evenly spaced stills that fall before a time, from the state as it stands.</summary>
    public void PassUntil(DateTimeOffset time)
    {
        while (_evenStills.Count < request.Points)
        {
            var due = request.From + ((request.To - request.From) * _evenStills.Count / request.Points);
            if (due >= time)
            {
                return;
            }

            _evenStills.Add(TakeStill(due));
        }
    }

    /// <summary>Notes one change of a moment. <see cref="EndMoment"/> must follow the last.</summary>
    /// <param name="start">The view as the engine takes it.</param>
    public void NoteChange(int component, ComponentView view, ComponentStart start)
    {
        var healthBefore = _notable.GetValueOrDefault(component)?.Health ?? Health.Up;
        _hasHealthChanged |= view.Health != healthBefore;
        _notable.Remove(component);
        if (view.Health != Health.Up || view.KnownAt is not null || start.Readings != Readings.None)
        {
            _notable[component] = view;
        }
    }

    /// <summary>
    /// Keeps a moment whose changes have been noted, and takes a still if health or sight has changed.
    /// </summary>
    public void EndMoment(StateChange moment)
    {
        var deservesStill = _hasHealthChanged || moment.Sight != _sight;
        _hasHealthChanged = false;
        _sight = moment.Sight;
        _changeCount += moment.Changes.Length;
        if (_changeCount > MostFilmedChanges)
        {
            _moments = null;
        }

        _moments?.Add(moment);
        if (!deservesStill || request.Points <= 0)
        {
            return;
        }

        if (_stillsAtChanges?.Count >= MostStillsAtChanges)
        {
            _stillsAtChanges = null;
        }

        _stillsAtChanges?.Add(TakeStill(moment.Time));
    }

    public Film Finish()
    {
        var stills = _evenStills.Concat(_stillsAtChanges ?? []).DistinctBy(still => still.Time);
        return new Film(model, _moments, [.. stills.OrderBy(still => still.Time)]);
    }

    private Still TakeStill(DateTimeOffset time)
    {
        if (_sight != Sight.Seeing)
        {
            return new Still(time, State: null);
        }

        var state = ComponentView.ToStart(_notable.Values, time);
        return new Still(time, groups?.Attribute(state, time) ?? state);
    }
}
