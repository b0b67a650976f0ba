namespace DigitalTwin.Web;

/// <summary>
/// What a snapshot's forecasts come to, in a size that does not grow with the grid. Each is null until its first is
/// ready, and has the revision that it is for.
/// </summary>
internal sealed record Headlines(
    ProjectionHeadline? Projection,
    AdviceHeadline? Advice,
    ContingencyHeadline? Contingencies
)
{
    public static Headlines Of(Snapshot snapshot) =>
        new(
            snapshot.Projection is { } projection ? ProjectionHeadline.Of(projection) : null,
            snapshot.Advice is { } advice ? AdviceHeadline.Of(advice) : null,
            snapshot.Contingencies is { } list ? new ContingencyHeadline(list.Revision, list.Harmful, list.New) : null
        );
}

/// <param name="Lolp">The highest in the horizon.</param>
/// <param name="WeakestService">The one with the lowest R^MOP.</param>
internal sealed record ProjectionHeadline(
    long Revision,
    Estimate? Lolp,
    Estimate? EensMwh,
    ServiceFigures? WeakestService
)
{
    public static ProjectionHeadline Of(TaggedProjection projection)
    {
        var figures = Figures.Of(projection);
        var weakest = figures.Services.MinBy(service => service.RMop.Value);
        return new ProjectionHeadline(projection.Revision, figures.Lolp, figures.EensMwh, weakest);
    }
}

/// <param name="RepairFirst">The components of the best repair.</param>
/// <param name="WouldHurtNext">The component whose failure is most to be feared.</param>
internal sealed record AdviceHeadline(long Revision, IReadOnlyList<string>? RepairFirst, string? WouldHurtNext)
{
    public static AdviceHeadline Of(TaggedAdvice tagged) =>
        new(
            tagged.Revision,
            tagged.Advice.Repairs is [var best, ..] ? best.Components : null,
            tagged.Advice.NextFailures is [var worst, ..] ? worst.Component : null
        );
}

/// <summary>How many single failures would do harm, and how many of those are new.</summary>
internal sealed record ContingencyHeadline(long Revision, int Harmful, int New);
