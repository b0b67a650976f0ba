namespace DigitalTwin.Dashboard.Parts;

/// <summary>One service's state beside its figures, for lists that put the worst first.</summary>
/// <param name="Index">Its place in the model.</param>
/// <param name="Projected">Null until the first projection is ready, as is <paramref name="Healthy"/>.</param>
internal sealed record ServiceStanding(
    int Index,
    ServiceView View,
    ServiceProjection? Projected,
    ServiceFigures? Healthy,
    bool HasLostRedundancy
)
{
    /// <summary>Whether it is not normal, may not be, or is one failure closer to that than usual.</summary>
    public bool NeedsAttention => View.WorstCase != ServiceState.Normal || IsDegraded || HasLostRedundancy;

    public bool IsDegraded => View.State != ServiceState.Normal;

    /// <summary>
    /// All services: by state, then by the state that cannot be ruled out, then by lost redundancy, and then by R^MOP.
    /// </summary>
    public static ServiceStanding[] WorstFirst(Snapshot snapshot)
    {
        var exposed = (snapshot.Advice?.Advice.LostRedundancy ?? []).Select(lost => lost.Service).ToHashSet();
        ServiceStanding StandingOf(ServiceView view, int index) =>
            new(
                index,
                view,
                snapshot.Projection?.Services?[index],
                snapshot.Healthy?.Services.ElementAtOrDefault(index),
                HasLostRedundancy: view.State == ServiceState.Normal && exposed.Contains(view.Id)
            );

        return
        [
            .. snapshot
                .Services.Select(StandingOf)
                .OrderByDescending(standing => standing.View.State)
                .ThenByDescending(standing => standing.View.WorstCase)
                .ThenByDescending(standing => standing.HasLostRedundancy)
                .ThenBy(standing => standing.Projected?.RMop.Value),
        ];
    }

    /// <summary>Its state, or for a normal service the reason why it needs attention all the same.</summary>
    public BadgeLook Look(bool isBlind) =>
        this switch
        {
            _ when isBlind => BadgeLook.Unknown,
            { IsDegraded: true } => new(TwinEvent.ToneOf(View.State), View.State.ToString()),
            { View.WorstCase: not ServiceState.Normal } => new(Tone.Doubt, $"Maybe {View.WorstCase.Word()}"),
            { HasLostRedundancy: true } => BadgeLook.Calm("No backup"),
            _ => BadgeLook.Calm("Normal"),
        };
}
