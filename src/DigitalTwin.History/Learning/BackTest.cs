namespace DigitalTwin.History;

/// <summary>One figure of one service: the mean of what was projected, and of what then happened.</summary>
/// <param name="Figure">"R" or "R^MOP".</param>
/// <param name="Projections">How many projections were compared.</param>
/// <param name="Observed">With its 95 % interval.</param>
/// <param name="Verdict">"consistent", "too hopeful", "too gloomy" or "too few to tell".</param>
public sealed record BackTestRow(
    string Service,
    string Figure,
    int Projections,
    double Projected,
    Estimate Observed,
    string Verdict
)
{
    /// <summary>Whether enough was compared, and the projected mean lies outside the observed interval.</summary>
    public bool Disagrees => Verdict is "too hopeful" or "too gloomy";
}

/// <summary>Sets past projections beside what then happened.</summary>
/// <remarks>
/// The window is cut into horizons, counted back from its end, and one projection is taken at the start of each. The
/// times are fixed in advance, so the outcomes neither overlap nor are picked by what happened. The mean of the
/// projected figures should then lie within the interval of the mean of the observed ones.
/// </remarks>
/// <param name="Recorded">
/// Whether the projections are those that the twin made at the time. Otherwise they were made for this test, from the
/// states at the time.
/// </param>
public sealed record BackTest(double HorizonHours, bool Recorded, IReadOnlyList<BackTestRow> Rows)
{
    private const int FewestForVerdict = 20;
    private const int MostProjections = 400;

    // A time counts as the start of a horizon if it is within this share of a horizon from one.
    private const double Tolerance = 1e-9;

    // The twin records figures at least every minute while it sees.
    private static readonly TimeSpan OldestUsableRecord = TimeSpan.FromMinutes(2);

    /// <summary>Tests a window of history. There are no rows if it is shorter than the engine's horizon.</summary>
    public static BackTest Run(
        CompiledModel model,
        IHistory history,
        DateTimeOffset from,
        DateTimeOffset to,
        EngineSettings engine,
        CancellationToken stop = default
    )
    {
        var horizon = engine.Horizon.ToTimeSpan();
        var observer = new OutcomeObserver(horizon, engine.CountSteps(), model.Source.Weights);
        var count = (int)Math.Min(MostProjections, (to - from) / horizon);
        if (count == 0 || model.Source.Services.Count == 0)
        {
            return new BackTest(engine.Horizon.Hours, Recorded: false, Rows: []);
        }

        var start = to - (count * horizon);
        var request = new ReplayRequest(start, to, engine, Points: count);
        var actual = Replayer.States(model, history, request, progress: null, stop).Actual;

        // A replay also takes stills at changes. Those are left out, because what happened has picked them.
        bool BeginsHorizon(Still still) => Math.Abs(Math.IEEERemainder((still.Time - start) / horizon, 1)) < Tolerance;
        var stills = actual.Film.Stills.Where(still => still.State is not null && BeginsHorizon(still)).ToArray();

        var recorded = FindRecorded(history, stills, engine);
        var projections = recorded ?? [.. stills.Select(still => ProjectAgain(model, still, engine, stop))];
        var rows = actual.Services!.SelectMany(service => RowsOf(service, projections, observer));
        return new BackTest(engine.Horizon.Hours, Recorded: recorded is not null, [.. rows]);
    }

    /// <summary>
    /// The projections that the twin recorded at the stills. Null unless each has one with the engine's horizon and
    /// step.
    /// </summary>
    private static List<PastProjection>? FindRecorded(IHistory history, Still[] stills, EngineSettings engine)
    {
        List<PastProjection> recorded = [];
        foreach (var still in stills)
        {
            var entries = history.OfKind(EntryKind.Figures, still.Time - OldestUsableRecord, still.Time);
            var figures = entries.LastOrDefault()?.Figures;
            if (
                figures is null
                || figures.HorizonHours != engine.Horizon.Hours
                || figures.StepHours != engine.Step.Hours
            )
            {
                return null;
            }

            recorded.Add(new PastProjection(still.Time, figures));
        }

        return recorded.Count > 0 ? recorded : null;
    }

    private static PastProjection ProjectAgain(
        CompiledModel model,
        Still still,
        EngineSettings engine,
        CancellationToken stop
    ) => new(still.Time, Replayer.Project(model, [still.State!], engine, onEach: null, stop).Single());

    private static BackTestRow[] RowsOf(
        ServiceHistory service,
        List<PastProjection> projections,
        OutcomeObserver observer
    )
    {
        if (service.Timeline is not { } timeline)
        {
            return [];
        }

        List<Comparison> ofR = [];
        List<Comparison> ofRMop = [];
        foreach (var projection in projections)
        {
            var projected = projection.Figures!.Find(service.Id);
            if (projected is not null && observer.Observe(timeline, projection.Time) is { } observed)
            {
                ofR.Add(new Comparison((projected.RWithoutE ?? projected.R).Value, observed.R));
                ofRMop.Add(new Comparison(projected.RMop.Value, observed.RMop));
            }
        }

        if (ofR.Count == 0)
        {
            return [];
        }

        var weights = observer.Weights;
        return
        [
            RowOf(service.Id, "R", ofR, least: 0, most: 1),
            RowOf(service.Id, "R^MOP", ofRMop, least: -weights.Failed, most: Math.Max(weights.Normal, weights.Limited)),
        ];
    }

    /// <param name="least">The lowest value that the figure can take.</param>
    /// <param name="most">The highest.</param>
    private static BackTestRow RowOf(string service, string figure, List<Comparison> pairs, double least, double most)
    {
        var projected = pairs.Average(pair => pair.Projected);
        var observed = Observed.Mean([.. pairs.Select(pair => pair.Observed)], least, most);
        return new BackTestRow(
            service,
            figure,
            pairs.Count,
            projected,
            observed,
            Judge(pairs.Count, projected, observed)
        );
    }

    private static string Judge(int count, double projected, Estimate observed)
    {
        if (count < FewestForVerdict)
        {
            return "too few to tell";
        }

        if (projected > observed.High)
        {
            return "too hopeful";
        }

        return projected < observed.Low ? "too gloomy" : "consistent";
    }

    private readonly record struct Comparison(double Projected, double Observed);

    private readonly record struct ObservedFigures(double R, double RMop);

    /// <summary>Works out the figures that a service really had over one horizon.</summary>
    private sealed record OutcomeObserver(TimeSpan Horizon, int Steps, ResilienceWeights Weights)
    {
        /// <returns>Null unless the service's state is known at every step.</returns>
        public ObservedFigures? Observe(IReadOnlyList<Spell> timeline, DateTimeOffset start)
        {
            var stepLength = Horizon / Steps;
            var transitions = new TransitionCounts();
            var spell = 0;
            ServiceState? previous = null;
            for (var step = 0; step <= Steps; step++)
            {
                var time = start + (step * stepLength);
                while (spell + 1 < timeline.Count && timeline[spell + 1].From <= time)
                {
                    spell++;
                }

                // The spells "blind" and "off" name no state.
                if (!Enum.TryParse<ServiceState>(timeline[spell].State, ignoreCase: true, out var state))
                {
                    return null;
                }

                if (previous is { } before)
                {
                    transitions.Add(before, state);
                }

                previous = state;
            }

            // The factor e comes from the model, so there is nothing in it to test.
            var observed = Observed.Resilience(transitions.Counts, Weights);
            return observed is { } figures ? new ObservedFigures(figures.RWithoutE, figures.RMop) : null;
        }
    }
}
