namespace DigitalTwin.History;

/// <summary>What to replay.</summary>
/// <param name="Engine">Its step is the one at which states are observed for R and R^MOP.</param>
/// <param name="Points">
/// How many evenly spaced instants to project from. Changes are projected from too, if they are few.
/// </param>
/// <param name="KeepsFilm">Whether every change is kept, so that any instant can be looked at afterwards.</param>
public sealed record ReplayRequest(
    DateTimeOffset From,
    DateTimeOffset To,
    EngineSettings Engine,
    WhatIf? WhatIf = null,
    int Points = 0,
    bool KeepsFilm = false
);

/// <summary>
/// Replays a window of history, as it happened and as edited. It shares nothing with the live twin but code.
/// </summary>
/// <remarks>
/// <see cref="StateTimeline"/> turns the history into moments, and a <see cref="SideTally"/> adds them up. For a
/// what-if, <see cref="WhatIfOverlay"/> edits the same moments on their way to a second tally.
/// </remarks>
public static class Replayer
{
    // A replay needs many projections, so by default each is a small sample.
    private const int UsualPaths = 1000;

    private const double HoursInSecond = 1 / 3600.0;

    // Expected times and hazards are looked for this long before the window.
    private static readonly TimeSpan LongestNotice = TimeSpan.FromDays(31);

    /// <summary>Replays the states of services, microgrids and supply. It projects nothing.</summary>
    /// <param name="progress">Told the share done, from 0 to 1.</param>
    /// <exception cref="InputException">
    /// The window is empty, an edit is impossible, or the history is unreadable.
    /// </exception>
    public static ReplayResult States(
        CompiledModel model,
        IHistory history,
        ReplayRequest request,
        Action<double>? progress = null,
        CancellationToken stop = default
    )
    {
        if (request.To <= request.From)
        {
            throw new InputException("The window ends before it begins. Check the two times and their zones.");
        }

        StateTimeline NewTimeline() => new(model, history, request.From, request.To);

        var timeline = NewTimeline();
        var actual = new SideTally(model, request, infersGroups: !history.IsComplete) { TrustsReports = true };
        var edited = PrepareWhatIf(actual, history, request, () => ReadMoments(NewTimeline(), request, progress, stop));
        foreach (var moment in ReadMoments(timeline, request, progress, stop))
        {
            actual.Add(moment);
            edited?.Add(moment);
        }

        var expectations = ReadExpectations(history, request);
        var actualSide = WithOutlook(actual.Finish(), expectations, whatIf: null);
        var editedSide = edited is null ? null : WithOutlook(edited.Finish(request.To), expectations, request.WhatIf);
        return new ReplayResult(
            request.From,
            request.To,
            request.Engine.Step.Hours,
            actual.HoursOf(Sight.Off),
            actual.HoursOf(Sight.Blind),
            actualSide,
            editedSide,
            [.. Notes(model, history, request, timeline, actual), .. NotesOnPower(actual, edited?.Tally)]
        );
    }

    /// <summary>Adds what projections would have said. Both sides use the same samples.</summary>
    /// <param name="progress">Told the share done, from 0 to 1.</param>
    public static ReplayResult WithProjections(
        ReplayResult result,
        EngineSettings engine,
        Action<double>? progress = null,
        CancellationToken stop = default
    )
    {
        var total = result.Actual.Film.Stills.Count + (result.WhatIf?.Film.Stills.Count ?? 0);
        var done = 0.0;
        void CountOne()
        {
            done++;
            progress?.Invoke(done / total);
        }

        var actual = ProjectStills(result.Actual, engine, CountOne, stop);
        var whatIf = result.WhatIf is null ? null : ProjectStills(result.WhatIf, engine, CountOne, stop);
        return result with { Actual = actual, WhatIf = whatIf };
    }

    /// <summary>Projects from each state, and returns the figures in the same order.</summary>
    /// <param name="onEach">Called after each projection.</param>
    internal static Queue<Figures> Project(
        CompiledModel model,
        StartingState[] states,
        EngineSettings engine,
        Action? onEach,
        CancellationToken stop
    )
    {
        var settings = engine with
        {
            Samples = engine.Samples ?? UsualPaths,
            Method = engine.Method == Method.Auto ? Method.Sample : engine.Method,
        };
        var figures = new Queue<Figures>();
        void Take(Projection projection)
        {
            figures.Enqueue(Figures.Of(projection));
            onEach?.Invoke();
        }

        Projector.ProjectEach(model, states, settings, Take, stop);
        stop.ThrowIfCancellationRequested();
        return figures;
    }

    private static IEnumerable<StateChange> ReadMoments(
        StateTimeline timeline,
        ReplayRequest request,
        Action<double>? progress,
        CancellationToken stop
    )
    {
        foreach (var moment in ReadAhead.OnSecondThread(timeline.Read()))
        {
            stop.ThrowIfCancellationRequested();
            progress?.Invoke((moment.Time - request.From) / (request.To - request.From));
            yield return moment;
        }
    }

    private static Expectation[] ReadExpectations(IHistory history, ReplayRequest request)
    {
        if (request.Points <= 0)
        {
            return [];
        }

        var isNearBeginning = request.From - DateTimeOffset.MinValue < LongestNotice;
        var entries = history.Expectations(isNearBeginning ? request.From : request.From - LongestNotice, request.To);
        return [.. entries.Select(entry => entry.Expectation!)];
    }

    /// <summary>Gives each state to project from what was then expected, and the hazards of a what-if.</summary>
    private static ReplaySide WithOutlook(ReplaySide side, Expectation[] expectations, WhatIf? whatIf)
    {
        var model = side.Film.Model;
        Still Complete(Still still)
        {
            if (still.State is null)
            {
                return still;
            }

            var state = Expectation.ApplyAsOf(expectations, model, still.State, still.Time);
            return still with { State = whatIf?.WithHazards(state, model, still.Time) ?? state };
        }

        return side with
        {
            Film = side.Film with { Stills = [.. side.Film.Stills.Select(Complete)] },
        };
    }

    private static IEnumerable<string> NotesOnPower(SideTally actual, SideTally? edited)
    {
        if (actual.RanOutOfPower.Count > 0)
        {
            yield return $"By the model, {Words.List(actual.RanOutOfPower)} ran out of power. No report says so.";
        }

        if (edited?.RanOutOfPower.Count > 0)
        {
            yield return $"In the what-if, {Words.List(edited.RanOutOfPower)} would have run out of power.";
        }
    }

    /// <returns>Null if nothing is edited.</returns>
    private static EditedSide? PrepareWhatIf(
        SideTally actual,
        IHistory history,
        ReplayRequest request,
        Func<IEnumerable<StateChange>> readMoments
    )
    {
        if (request.WhatIf is not { ChangesAnything: true } whatIf)
        {
            return null;
        }

        var editedModel = whatIf.Redesign(actual.Model);

        // An unknown hazard is refused now, and not once the whole window has been read.
        whatIf.WithHazards(StartingState.Healthy, editedModel, request.From);
        var overlay = new WhatIfOverlay(whatIf, actual.Model, editedModel, readMoments, request.From);
        var edited = new SideTally(editedModel, request, infersGroups: !history.IsComplete);
        return new EditedSide(overlay, edited, actual);
    }

    private static ReplaySide ProjectStills(
        ReplaySide side,
        EngineSettings engine,
        Action onEach,
        CancellationToken stop
    )
    {
        var stills = side.Film.Stills;
        var knownStates = stills.Select(still => still.State).OfType<StartingState>().ToArray();
        var figures = Project(side.Film.Model, knownStates, engine, onEach, stop);
        List<PastProjection> projected = [];
        foreach (var still in stills)
        {
            var figuresOfStill = still.State is null ? null : figures.Dequeue();
            projected.Add(new PastProjection(still.Time, figuresOfStill));
        }

        return side with
        {
            Projected = projected,
        };
    }

    private static IEnumerable<string> Notes(
        CompiledModel model,
        IHistory history,
        ReplayRequest request,
        StateTimeline timeline,
        SideTally actual
    )
    {
        if (history.Extent() is { } extent && (extent.To < request.From || extent.From > request.To))
        {
            var first = Words.Time(extent.From, model.Source.TimeZone);
            var last = Words.Time(extent.To, model.Source.TimeZone);
            yield return $"The history runs from {first} to {last}, which is outside this window.";
        }

        var gaps = DescribeGaps(actual);
        if (gaps.Count > 0)
        {
            yield return $"The twin was {Words.List(gaps)}. That time counts as unknown.";
        }

        var replayed = ModelVersion.Of(model.Source);
        foreach (var other in timeline.Models.Where(version => version.Fingerprint != replayed.Fingerprint))
        {
            yield return $"The model {other.Name} ({other.Fingerprint}) was in force in this window, "
                + $"but it is replayed on {replayed.Name} ({replayed.Fingerprint}).";
        }

        if (actual.LossIsLowerBound)
        {
            yield return "The power flow of some states could not be solved, "
                + "so more load may have been lost than is shown.";
        }

        var edits = request.WhatIf?.Edits ?? [];
        if (edits.Any(edit => edit.Kind is EditKind.AddSpare or EditKind.AddLink))
        {
            yield return "What is added has no history, and is taken to have been up throughout.";
        }

        if (edits.Any(edit => edit.Kind == EditKind.AddHazard))
        {
            yield return "A hazard changes the projections, and not what failed.";
        }
    }

    /// <summary>Phrases such as "off for 2 h" and "blind for 30 s".</summary>
    private static List<string> DescribeGaps(SideTally actual)
    {
        List<string> gaps = [];
        foreach (var sight in new[] { Sight.Off, Sight.Blind })
        {
            var hours = actual.HoursOf(sight);
            if (hours > 0)
            {
                // A very short gap must not read as "0 s".
                var span = TimeSpan.FromHours(Math.Max(hours, HoursInSecond));
                gaps.Add($"{sight.Word()} for {Words.Span(span)}");
            }
        }

        return gaps;
    }
}
