using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace DigitalTwin.Web;

/// <summary>Snapshots as JSON. Safe to share between threads.</summary>
/// <remarks>
/// Each snapshot is written once, however many clients ask for it. So is each projection and each list of components,
/// which are large and often pass unchanged from one snapshot to the next.
/// </remarks>
internal sealed class SnapshotJson
{
    private readonly CachingConverter<Snapshot> _snapshots;

    private SnapshotJson(bool includesCurves)
    {
        var resolver = new DefaultJsonTypeInfoResolver();
        if (!includesCurves)
        {
            resolver.Modifiers.Add(OmitCurves);
        }

        resolver.Modifiers.Add(ShortenContingencies);

        // The parts are written without the caching converters, which would otherwise call themselves.
        PartOptions = new JsonSerializerOptions(TwinJson.Options) { TypeInfoResolver = resolver };
        var snapshotOptions = new JsonSerializerOptions(PartOptions);
        snapshotOptions.Converters.Add(new CachingConverter<TaggedProjection>(PartOptions));
        snapshotOptions.Converters.Add(new CachingConverter<IReadOnlyList<ComponentView>>(PartOptions));
        _snapshots = new CachingConverter<Snapshot>(snapshotOptions);
    }

    /// <summary>For the snapshot's own route.</summary>
    public static SnapshotJson Whole { get; } = new(includesCurves: true);

    /// <summary>For the hub: without the curves of each service and load, which are most of a large snapshot.</summary>
    public static SnapshotJson Lean { get; } = new(includesCurves: false);

    /// <summary>Writes any member of a snapshot as the whole snapshot has it.</summary>
    public JsonSerializerOptions PartOptions { get; }

    public RawJson Serialize(Snapshot snapshot) => new(_snapshots.GetBytes(snapshot));

    private static void OmitCurves(JsonTypeInfo type)
    {
        foreach (var property in type.Properties)
        {
            var holdsCurves =
                property.PropertyType == typeof(IReadOnlyList<StateProbabilities>)
                || property.PropertyType == typeof(IReadOnlyList<LoadProjection>);
            if (holdsCurves)
            {
                property.ShouldSerialize = (_, _) => false;
            }
        }
    }

    // A snapshot carries only the head of the N-1 list. A large grid's whole list has a route of its own.
    private static void ShortenContingencies(JsonTypeInfo type)
    {
        foreach (var property in type.Properties)
        {
            if (property.PropertyType == typeof(TaggedContingencies))
            {
                property.Get = snapshot => ((Snapshot)snapshot).Contingencies?.Brief();
            }
        }
    }

    /// <summary>Keeps the JSON of each immutable object for as long as that object lives.</summary>
    private sealed class CachingConverter<T>(JsonSerializerOptions innerOptions) : JsonConverter<T>
        where T : class
    {
        private readonly ConditionalWeakTable<T, Lazy<byte[]>> _cache = [];

        public byte[] GetBytes(T value) => _cache.GetValue(value, SerializeLazily).Value;

        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException();

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            writer.WriteRawValue(GetBytes(value), skipInputValidation: true);

        // The table may call this on several threads at once, but it keeps one result, so the work is done once.
        private Lazy<byte[]> SerializeLazily(T value) =>
            new(() => JsonSerializer.SerializeToUtf8Bytes(value, innerOptions));
    }
}
