using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace DigitalTwin.Host.Server;

/// <summary>A snapshot written as JSON once, however many clients are sent it.</summary>
[JsonConverter(typeof(Verbatim))]
internal sealed class SnapshotJson(Snapshot snapshot)
{
    private static readonly ConditionalWeakTable<Snapshot, SnapshotJson> Written = [];

    private readonly Lazy<byte[]> _bytes = new(() => JsonSerializer.SerializeToUtf8Bytes(snapshot, TwinJson.Options));

    public byte[] Bytes => _bytes.Value;

    public static SnapshotJson Of(Snapshot snapshot) => Written.GetValue(snapshot, one => new SnapshotJson(one));

    private sealed class Verbatim : JsonConverter<SnapshotJson>
    {
        public override SnapshotJson Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => throw new NotSupportedException();

        public override void Write(Utf8JsonWriter writer, SnapshotJson value, JsonSerializerOptions options) => writer.WriteRawValue(value.Bytes, skipInputValidation: true);
    }
}
