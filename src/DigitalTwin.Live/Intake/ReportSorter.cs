namespace DigitalTwin.Live;

/// <summary>The reports of one message that are worth recording.</summary>
/// <param name="News">Those that change the state.</param>
/// <param name="Late">Those that newer ones have overtaken, and that belong to history alone.</param>
internal readonly record struct SortedReports(List<HealthReport> News, List<HealthReport> Late);

/// <summary>
/// Sorts the reports of a message into news, late reports, drift and repeats, and refuses those that cannot be used.
/// Used on the twin's thread alone.
/// </summary>
internal sealed class ReportSorter(Refusals refusals, LatencyDrift drift)
{
    // The components in the news of the message at hand. It is a field so that a message need not allocate a set.
    private readonly HashSet<int> _inNews = [];
    private Ownership _ownership = new(new TwinModel());

    public void UseModel(TwinModel model) => _ownership = new Ownership(model);

    /// <summary>
    /// Sorts a message, and notes in <paramref name="order"/> which components it is the newest to name.
    /// </summary>
    public SortedReports Sort(
        string agent,
        ReportOrder order,
        HealthMessage message,
        Admission admission,
        TwinState state,
        DateTimeOffset now
    )
    {
        List<HealthReport> news = [];
        List<HealthReport> late = [];
        List<HealthReport> stillCutOff = [];
        var hasRecovery = false;
        var arrival = admission.Arrival;
        _inNews.Clear();
        foreach (var received in message.Reports)
        {
            var sent = WithIdsInNfc(received);
            var problem = Plausibility.Problem(state.Model, sent) ?? _ownership.Problem(agent, sent.Component);
            if (problem is not null)
            {
                refusals.Report(agent, problem);
                continue;
            }

            var component = state.Model.IndexOf(sent.Component);
            var report = Plausibility.WithoutMisfits(sent, state.Model.Components[component], agent, refusals);
            var before = state.Find(agent, component);

            // A missing message may have changed the component. If it comes later, history needs this report to tell
            // when that change ended, even though it is a repeat.
            var followsGap = order.HasGapSince(component);
            var recency =
                arrival == Arrival.Late ? Recency.Overtaken : order.Place(component, message.Seq, admission.Time, now);
            if (IsOutdated(recency, admission, before))
            {
                // A retained report, or one without a time, has no place in history either. One whose time cannot be
                // right is kept for the record, because it may be the twin's clock that is wrong.
                var isKept = admission.Time is not null || message is { Time: not null, Backlog: false };
                if (isKept && arrival != Arrival.Retained)
                {
                    late.Add(report);
                }
            }
            else if (before is null || followsGap || ChangesState(before, report, arrival))
            {
                drift.Forget(agent, component);
                news.Add(report);
                _inNews.Add(component);
                hasRecovery |= before?.Report.Status == ReportStatus.Down;
            }
            else if (arrival == Arrival.Fresh && before.IsCutOff)
            {
                stillCutOff.Add(report);
            }
            else if (arrival == Arrival.Fresh && report.LatencyMs is not null)
            {
                drift.Note(before, report);
            }
        }

        // When something recovers, what is still reported down behind it may have a clear path, and is judged again.
        if (hasRecovery)
        {
            news.InsertRange(0, stillCutOff);
        }

        return new SortedReports(news, late);
    }

    private static HealthReport WithIdsInNfc(HealthReport report)
    {
        var component = Nfc.Of(report.Component);
        var state = report.State is null ? null : Nfc.Of(report.State);
        return component == report.Component && state == report.State
            ? report
            : report with
            {
                Component = component,
                State = state,
            };
    }

    private static bool IsOutdated(Recency recency, Admission admission, Evidence? before)
    {
        if (recency != Recency.Unknown)
        {
            return recency == Recency.Overtaken;
        }

        // Where nothing tells the order, the broker's retained copy does not replace what the same boot has reported.
        return admission.Arrival == Arrival.Retained && before is not null && !admission.Rebooted;
    }

    private bool ChangesState(Evidence before, HealthReport report, Arrival arrival)
    {
        // A message may name a component twice. Its last report counts, even if that repeats the state before.
        if (Plausibility.IsNews(before.Report, report) || _inNews.Contains(before.Component))
        {
            return true;
        }

        // A fresh repeat is news if the same report had stopped counting.
        var isFresh = arrival == Arrival.Fresh && report.Status != ReportStatus.Unknown;
        return isFresh && (!before.IsFresh || before.AwaitsRepeat);
    }
}
