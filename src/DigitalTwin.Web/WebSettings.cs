using DigitalTwin.Dashboard;

namespace DigitalTwin.Web;

/// <summary>Where the web server listens, and what its pages need to know of the running twin.</summary>
public sealed record WebSettings
{
    /// <summary>Such as <c>http://127.0.0.1:5080</c>. One with https needs a certificate in the data folder.</summary>
    public required IReadOnlyList<string> Urls { get; init; }

    /// <summary>Holds the certificate and the keys that protect cookies.</summary>
    public required string DataFolder { get; init; }

    /// <summary>Holds the scenarios and plans that visitors save.</summary>
    public required string ScenarioFolder { get; init; }

    public ProxySettings Proxy { get; init; } = new();

    public required DashboardOptions Dashboard { get; init; }

    /// <summary>Makes the web server log in the same way as the rest of the twin.</summary>
    public required Action<ILoggingBuilder> ConfigureLogging { get; init; }
}
