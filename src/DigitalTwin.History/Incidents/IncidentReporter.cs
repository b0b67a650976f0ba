namespace DigitalTwin.History;

/// <summary>Gathers an <see cref="IncidentReport"/> from a history. It shares nothing with the live twin.</summary>
public static class IncidentReporter
{
    // Lost load is looked at this often in a window, and at each change if there are few.
    private const int EvenInstants = 24;

    /// <exception cref="InputException">The history is unreadable.</exception>
    /// <exception cref="OperationCanceledException">It was stopped.</exception>
    public static IncidentReport Gather(
        CompiledModel model,
        IHistory history,
        IncidentWindow window,
        EngineSettings engine,
        CancellationToken stop
    )
    {
        var request = new ReplayRequest(window.From, window.To, engine, Points: EvenInstants, KeepsFilm: true);
        var replay = Replayer.States(model, history, request, progress: null, stop);
        var atStart = replay.Actual.Film.Stills[0].State;
        var log = IncidentLog.Read(history, window, atStart, model, stop);
        return new IncidentReport(
            model,
            window,
            replay,
            log,
            [.. FindGaps(replay)],
            FindLosses(model, replay.Actual, stop),
            FigureTrend.Of(history, replay, engine, stop),
            [.. NotesOn(window, replay, log)]
        );
    }

    private static IEnumerable<Gap> FindGaps(ReplayResult replay)
    {
        var sight = Sight.Seeing;
        var since = replay.From;
        var end = new StateChange(replay.To, Sight.Seeing, Changes: []);
        foreach (var moment in (replay.Actual.Film.Moments ?? []).Append(end))
        {
            if (moment.Sight == sight)
            {
                continue;
            }

            if (sight != Sight.Seeing)
            {
                yield return new Gap(sight, since, moment.Time);
            }

            sight = moment.Sight;
            since = moment.Time;
        }
    }

    private static List<LossAtInstant> FindLosses(CompiledModel model, ReplaySide side, CancellationToken stop)
    {
        if (side.Supply is not { HoursLost: > 0 })
        {
            return [];
        }

        List<LossAtInstant> losses = [];
        foreach (var (time, state) in side.Film.Stills)
        {
            stop.ThrowIfCancellationRequested();
            var shed = state is null ? null : new Assessment(model, state).Shed();
            losses.Add(new LossAtInstant(time, shed?.ToDictionary(load => load.Key, load => load.Value.Megawatts)));
        }

        return losses;
    }

    private static IEnumerable<string> NotesOn(IncidentWindow window, ReplayResult replay, IncidentLog log)
    {
        if (window.Note is not null)
        {
            yield return window.Note;
        }

        foreach (var note in replay.Notes)
        {
            yield return note;
        }

        if (log.SilentAgents.Count > 0)
        {
            var agents = log.SilentAgents.Count == 1 ? "the agent" : "the agents";
            yield return $"For a time the twin did not hear {agents} {Words.List(log.SilentAgents)}. "
                + "What no other agent reported then counts as last known.";
        }
    }
}
