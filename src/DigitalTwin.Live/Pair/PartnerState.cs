namespace DigitalTwin.Live;

/// <summary>How a twin is paired.</summary>
/// <param name="Partner">The partner's address, for messages.</param>
/// <param name="Broker">The address of this twin's outside broker. Null if its broker is embedded.</param>
public sealed record PairSettings(string Partner, string? Broker = null);

/// <summary>How things stand with the other twin of a pair.</summary>
/// <param name="Reached">Whether it answers.</param>
/// <param name="NotifiesFirst">Whether it is this twin that sends a notice at once, while the other waits.</param>
public sealed record PartnerView(string Address, bool Reached, bool NotifiesFirst);

/// <summary>
/// What one twin of a pair tells the other, twice a second. Its names are those of the JSON that is sent.
/// </summary>
/// <param name="Run">A random name for this run of the twin. The twin with the lower one notifies first.</param>
/// <param name="LogVersion">Changes whenever its log does.</param>
public sealed record PartnerState(string Run, string Site, ModelVersion Model, DateTimeOffset Time, string LogVersion)
{
    /// <inheritdoc cref="PairSettings.Broker"/>
    public string? Broker { get; init; }

    /// <summary>The version of the receiver's log that the sender has.</summary>
    public string? KnownLogVersion { get; init; }

    /// <summary>Null if the receiver has this version already.</summary>
    public PairLog? Log { get; init; }

    public IReadOnlyList<StandingAlarm> Standing { get; init; } = [];

    public IReadOnlyList<Hold> Holds { get; init; } = [];

    /// <summary>Null if it has none.</summary>
    public IReadOnlyList<Expectation>? Expectations { get; init; }

    /// <summary>Reads what <see cref="JournalEntry.Store"/> wrote. Null if it is anything else.</summary>
    public static PartnerState? Parse(string json)
    {
        try
        {
            return JournalEntry.Load<PartnerState>(json);
        }
        catch (System.Text.Json.JsonException)
        {
            return null;
        }
    }
}

/// <summary>An alarm that is active.</summary>
/// <param name="Key">As <see cref="PairLog.SharedKey"/> gives it.</param>
public sealed record StandingAlarm(string Key, DateTimeOffset RaisedAt, bool Acknowledged);
