using System.Text.Json;
using System.Text.Json.Serialization;

namespace DigitalTwin.Live;

/// <summary>
/// What a journal entry tells. The state follows from the kinds up to <see cref="Checkpoint"/>; the rest are for
/// people, and <see cref="TwinState"/> skips them.
/// </summary>
public enum EntryKind
{
    /// <summary>An agent said something new.</summary>
    Reports,

    /// <summary>An agent's reports stopped being fresh.</summary>
    Silence,

    /// <summary>The twin started, resumed after a pause or a step of the clock, or took another model.</summary>
    Started,

    /// <summary>The twin stopped running. After a kill, this is written at the next start.</summary>
    Stopped,

    /// <summary>The whole state, so that a reader need not begin at the beginning.</summary>
    Checkpoint,

    /// <summary>What the entries before it meant for components, services and microgrids.</summary>
    Effects,

    /// <summary>The headline figures of a projection.</summary>
    Figures,

    /// <summary>A line of the alarm log.</summary>
    Alarm,
}

/// <summary>How reports arrived, which decides what they prove.</summary>
public enum Arrival
{
    /// <summary>In order and in time, so that they tell the present state.</summary>
    Fresh,

    /// <summary>From the broker's store, of unknown age.</summary>
    Retained,

    /// <summary>The agent's newest reports, but held up too long to be fresh.</summary>
    Delayed,

    /// <summary>After newer reports. They belong to history alone.</summary>
    Late,
}

/// <summary>
/// One thing that happened. It is stored as JSON, so the names here and in every type that it holds are part of the
/// journal's format. Properties that do not apply to its kind are null.
/// </summary>
/// <param name="Time">
/// When the twin recorded it. Only a start can be earlier than the entry before, after the clock was set back. So it is
/// the ids that give the order.
/// </param>
public sealed record JournalEntry(EntryKind Kind, DateTimeOffset Time)
{
    /// <summary>How the <see cref="Cause"/> of a start begins after a step of the clock. It is stored.</summary>
    internal const string ClockJumped = "The twin's clock jumped";

    private static readonly JsonSerializerOptions Format = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new NfcStrings(), new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
    };

    /// <summary>Its place in the journal, counted from 1.</summary>
    public long Id { get; init; }

    /// <summary>The agent that reported, or fell silent.</summary>
    public string? Agent { get; init; }

    /// <summary>How <see cref="Reports"/> arrived.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public Arrival Arrival { get; init; }

    /// <summary>When the reports were made, unless they came at once; or when a silent agent was last heard.</summary>
    public DateTimeOffset? AsOf { get; init; }

    /// <summary>Those reports of a message that were news.</summary>
    public IReadOnlyList<HealthReport>? Reports { get; init; }

    /// <summary>
    /// For late reports: what the agent had said of the same components by the time that they arrived. A replay returns
    /// to this after it has shown the late ones.
    /// </summary>
    public IReadOnlyList<HealthReport>? Standing { get; init; }

    /// <summary>
    /// When the agent made the reports that stand from this entry on, by its own clock. Null if that time cannot be
    /// compared with the times in its backlog.
    /// </summary>
    public DateTimeOffset? SaidAt { get; init; }

    /// <summary>
    /// The cause of a silence, or of a stop and start while the twin's process ran on, in words. Reports have one if
    /// they came from the partner of a pair.
    /// </summary>
    public string? Cause { get; init; }

    /// <summary>For a start: the state does not follow from the entries before, but from the next checkpoint.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool StartsAfresh { get; init; }

    /// <summary>The model in force from a start or at a checkpoint.</summary>
    public ModelVersion? Model { get; init; }

    public Checkpoint? Checkpoint { get; init; }

    /// <summary>For effects: the components that changed.</summary>
    public IReadOnlyList<ComponentChange>? Components { get; init; }

    /// <summary>For effects: the services whose state or worst case changed.</summary>
    public IReadOnlyList<ServiceChange>? Services { get; init; }

    /// <summary>For effects: the microgrids whose mode, or the reason for it, changed.</summary>
    public IReadOnlyList<MicrogridChange>? Microgrids { get; init; }

    /// <summary>For effects: a repair time or a hazard that was entered. <see cref="Cause"/> has it in words.</summary>
    public Expectation? Expectation { get; init; }

    public Figures? Figures { get; init; }

    public AlarmRecord? Alarm { get; init; }

    /// <summary>Whether history places it at <see cref="AsOf"/> rather than where it was recorded.</summary>
    [JsonIgnore]
    public bool IsBackdated => Kind == EntryKind.Reports && AsOf is not null && Arrival != Arrival.Retained;

    /// <summary>
    /// Whether it is a start after a step of the clock, across which times cannot be compared exactly.
    /// </summary>
    [JsonIgnore]
    public bool FollowsClockStep => Kind == EntryKind.Started && TellsOfClockStep;

    /// <summary>Whether it is the stop with which a running twin marks a step of the clock.</summary>
    [JsonIgnore]
    public bool PrecedesClockStep => Kind == EntryKind.Stopped && TellsOfClockStep;

    private bool TellsOfClockStep => Cause?.StartsWith(ClockJumped, StringComparison.Ordinal) == true;

    /// <summary>Reads a stored entry from UTF-8.</summary>
    /// <exception cref="JsonException">It is not an entry, or lacks a part that its kind needs.</exception>
    public static JournalEntry FromJson(ReadOnlySpan<byte> json)
    {
        var entry = JsonSerializer.Deserialize<JournalEntry>(json, Format);
        return entry is not null && StoredParts.AreWhole(entry)
            ? entry
            : throw new JsonException("An entry is incomplete.");
    }

    /// <summary>Reads what <see cref="Store"/> wrote.</summary>
    /// <exception cref="JsonException">It is not of that type, or is incomplete.</exception>
    public static T? Load<T>(string json)
    {
        var value = JsonSerializer.Deserialize<T>(json, Format);
        return StoredParts.AreWhole(value) ? value : throw new JsonException("A saved value is incomplete.");
    }

    /// <summary>Writes an entry, or anything else that is stored beside entries, in full precision.</summary>
    public static string Store<T>(T value) => JsonSerializer.Serialize(value, Format);
}

/// <summary>A component whose status or readings changed.</summary>
/// <param name="Health">As last known.</param>
/// <param name="From">Its status before. It is the same if only readings changed.</param>
public sealed record ComponentChange(
    string Id,
    ComponentStatus Status,
    Health Health,
    ComponentStatus From,
    double? LatencyMs
);

/// <summary>A service's new state.</summary>
/// <param name="State">Null while the twin is blind.</param>
/// <param name="WorstCase">With unreachable and unknown components counted as down.</param>
public sealed record ServiceChange(string Id, ServiceState? State, ServiceState WorstCase, string Reason);

/// <summary>A microgrid's new mode.</summary>
/// <param name="Mode">Null while the twin is blind.</param>
public sealed record MicrogridChange(string Id, OperatingMode? Mode, string Reason);
