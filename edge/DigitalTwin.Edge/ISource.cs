using DigitalTwin.Edge.Probes;

namespace DigitalTwin.Edge;

/// <summary>A monitor or a station: one peer that tells the agent of many components.</summary>
internal interface ISource
{
    /// <summary>Says to people what is asked, without any secret: "prometheus http://10.0.0.9:9090".</summary>
    string Target { get; }

    /// <summary>Follows the peer until it is stopped, and then ends without an exception.</summary>
    /// <param name="report">
    /// Told of each component that may have changed. It is told "unknown" while the peer fails.
    /// </param>
    Task RunAsync(Action<IReadOnlyList<HealthReport>> report, Action<string> log, CancellationToken stop);

    /// <summary>Asks once.</summary>
    /// <exception cref="CannotAskException">The peer does not answer, or refuses.</exception>
    Task<Survey> SurveyAsync(CancellationToken stop);
}

/// <summary>What a source says at one time.</summary>
/// <param name="Reports">One for each component.</param>
/// <param name="Notes">Sentences on what could not be matched to a component.</param>
internal sealed record Survey(IReadOnlyList<HealthReport> Reports, IReadOnlyList<string> Notes);
