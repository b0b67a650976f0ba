namespace DigitalTwin.Live;

/// <summary>
/// The live state, kept in step with the journal: whatever changes it is recorded as an entry first. It also writes the
/// checkpoints from which a restart rebuilds it. Used on the twin's thread alone.
/// </summary>
internal sealed class JournaledState(CompiledModel model, Recorder recorder, RecentActivity recent)
{
    // Reading a checkpoint costs about as much as reading one entry for each component, so a large model gets them less
    // often.
    private const int EntriesPerComponentBetweenCheckpoints = 20;
    private const int FewestEntriesBetweenCheckpoints = 5000;

    private ModelVersion _version = ModelVersion.Of(model.Source);
    private long _checkpointId;
    private DateTimeOffset _checkpointTime;

    /// <summary>It is replaced with the model, so do not keep it.</summary>
    public TwinState State { get; private set; } = new(model);

    public ModelVersion Version => _version;

    /// <summary>The time of the newest entry of a kind that can change the state.</summary>
    public DateTimeOffset ChangedAt { get; private set; }

    /// <summary>Numbers an entry, queues it for the journal, and applies it to the state.</summary>
    /// <returns>The entry as it will be stored.</returns>
    public JournalEntry Record(JournalEntry entry)
    {
        var numbered = recorder.Add(entry);
        State.Apply(numbered);
        var isOnlyForPeople = numbered.Kind is EntryKind.Effects or EntryKind.Figures or EntryKind.Alarm;
        if (!isOnlyForPeople)
        {
            ChangedAt = numbered.Time;
        }

        recent.Add(numbered);
        return numbered;
    }

    /// <summary>Records that the twin runs on the present model from now on, with a checkpoint.</summary>
    /// <param name="cause">A sentence for the event list. Null for a start of the process, or a reload.</param>
    /// <param name="afresh">Whether the state does not follow from the entries before.</param>
    /// <param name="at">Null for now.</param>
    public void RecordStart(string? cause, bool afresh, DateTimeOffset? at = null)
    {
        Record(
            new JournalEntry(EntryKind.Started, at ?? recorder.Now)
            {
                Model = _version,
                Cause = cause,
                StartsAfresh = afresh,
            }
        );
        RecordCheckpoint();
    }

    /// <summary>Records a checkpoint if many entries or much time have passed since the last.</summary>
    public void RecordCheckpointIfDue()
    {
        var mostEntries = Math.Max(
            FewestEntriesBetweenCheckpoints,
            EntriesPerComponentBetweenCheckpoints * State.Components.Count
        );
        if (recorder.LastId - _checkpointId > mostEntries || recorder.Now - _checkpointTime > TwinCore.CheckpointEvery)
        {
            RecordCheckpoint();
        }
    }

    /// <summary>Carries what is known over to another model. <see cref="RecordStart"/> must follow.</summary>
    public void UseModel(CompiledModel replacement)
    {
        State = State.Rewritten(replacement, checkpoint => checkpoint);
        _version = ModelVersion.Of(replacement.Source);
    }

    /// <summary>Replaces the state with an edited copy of it. <see cref="RecordStart"/> must follow.</summary>
    public void Rewrite(Func<Checkpoint, Checkpoint> edit) => State = State.Rewritten(State.Model, edit);

    /// <summary>Rebuilds the state from the journal's last checkpoint and the entries after it.</summary>
    /// <returns>The journal's last entry, or null if it is empty.</returns>
    public JournalEntry? Restore(IJournal journal)
    {
        JournalEntry? last = null;
        foreach (var entry in journal.Tail())
        {
            if (entry.Checkpoint is { } checkpoint)
            {
                State = new TwinState(State.Model, checkpoint);
            }

            State.Apply(entry);
            recorder.ContinueAfter(entry);
            last = entry;
        }

        // These changes are not news: they were journaled before the restart.
        State.Changed.Clear();
        return last;
    }

    private void RecordCheckpoint()
    {
        var checkpoint = State.ToCheckpoint();
        Record(new JournalEntry(EntryKind.Checkpoint, recorder.Now) { Model = _version, Checkpoint = checkpoint });
        _checkpointId = recorder.LastId;
        _checkpointTime = recorder.Now;
    }
}
