namespace DigitalTwin.Live;

/// <summary>
/// Keeps and journals the expected repair times and the hazards in force. Used on the twin's thread alone.
/// </summary>
public sealed class ExpectationBook
{
    private const string StorageKey = "expectations";

    private static readonly TimeSpan FurthestAhead = TimeSpan.FromDays(366);

    private readonly JournaledState _journaled;
    private readonly Recorder _recorder;
    private readonly Action _changed;

    /// <param name="changed">Called after each change, which calls for a new projection.</param>
    internal ExpectationBook(JournaledState journaled, Recorder recorder, Action changed)
    {
        _journaled = journaled;
        _recorder = recorder;
        _changed = changed;
        All = recorder.Load<Expectation[]>(StorageKey) ?? [];
    }

    /// <summary>
    /// The latest on each subject, also those that are withdrawn or over, so that no older one returns.
    /// </summary>
    internal IReadOnlyList<Expectation> All { get; private set; }

    private CompiledModel Model => _journaled.State.Model;

    /// <summary>Says when a faulty component will be back.</summary>
    /// <param name="at">Null withdraws the time.</param>
    /// <exception cref="KeyNotFoundException">The model has no such component.</exception>
    /// <exception cref="InputException">It has no fault of its own, or the time is impossible.</exception>
    public void ExpectBack(string component, DateTimeOffset? at, Signature signature)
    {
        var index = Model.IndexOf(component);
        if (index < 0)
        {
            throw new KeyNotFoundException($"The model has no component '{component}'.");
        }

        var id = Model.Components[index].Id;
        if (at is { } time)
        {
            RequireOwnFault(index);
            RequireAhead(time);
        }

        Store(new Expectation(ExpectationKind.Repair, id, at, signature));
    }

    /// <summary>Puts a hazard in force for one window, in place of any earlier.</summary>
    /// <param name="from">Null for now.</param>
    /// <param name="until">Null calls the hazard off.</param>
    /// <exception cref="InputException">The model has no such hazard, or the window is impossible.</exception>
    public void SetHazard(string hazard, DateTimeOffset? from, DateTimeOffset? until, Signature signature)
    {
        var id = Model.RequireHazard(hazard).Id;
        if (until is { } end)
        {
            RequireAhead(end);
        }

        if (until <= from)
        {
            throw new InputException("This window ends before it begins. Check its two times.");
        }

        Store(new Expectation(ExpectationKind.Hazard, id, until, signature) { From = from ?? _recorder.Now });
    }

    /// <summary>Whether anybody has ever said anything of a hazard.</summary>
    public bool KnowsOf(string hazard) => Find(ExpectationKind.Hazard, Nfc.Of(hazard)) is not null;

    /// <summary>Takes over those of the partner's that are later than this twin's own.</summary>
    internal void Adopt(IEnumerable<Expectation> ofPartner)
    {
        foreach (var expectation in ofPartner)
        {
            var own = Find(expectation.Kind, expectation.Id);
            if (own is null || own.Signature.At < expectation.Signature.At)
            {
                Store(expectation);
            }
        }
    }

    /// <summary>Those that apply to a situation, overdue repairs too. Null if none does.</summary>
    internal Expectation[]? ApplyingTo(Snapshot situation, DateTimeOffset now)
    {
        if (All.All(expectation => expectation.Until is null))
        {
            return null;
        }

        var start = Situation.StartOf(Model, situation.Components, now);
        Expectation[] applying = [.. All.Where(expectation => expectation.AppliesTo(Model, start, now))];
        return applying.Length > 0 ? applying : null;
    }

    private Expectation? Find(ExpectationKind kind, string id) =>
        All.FirstOrDefault(expectation => expectation.Kind == kind && expectation.Id == id);

    private void RequireOwnFault(int component)
    {
        var views = _journaled.State.Components;
        var id = views[component].Id;
        var start = Situation.StartOf(Model, views, _recorder.Now);
        if (start.Components.GetValueOrDefault(id) is { Health: not Health.Up })
        {
            return;
        }

        throw new InputException(
            views[component].Health == Health.Up
                ? $"'{id}' is not known to be faulty, so it cannot be expected back. Check the id."
                : $"'{id}' is down because its risk group is. Give the time for that group instead."
        );
    }

    private void RequireAhead(DateTimeOffset time)
    {
        if (time <= _recorder.Now || time - _recorder.Now > FurthestAhead)
        {
            throw new InputException(
                $"{Words.Time(time, Model.Source.TimeZone)} is impossible. "
                    + "Give a time that lies ahead, by at most a year."
            );
        }
    }

    private void Store(Expectation expectation)
    {
        var earlier = Find(expectation.Kind, expectation.Id);
        All = [.. All.Where(other => other != earlier), expectation];
        _recorder.Save(StorageKey, All);
        _journaled.Record(
            new JournalEntry(EntryKind.Effects, _recorder.Now)
            {
                Expectation = expectation,
                Cause = expectation.Describe(Model.Source.TimeZone),
            }
        );
        _changed();
    }
}
