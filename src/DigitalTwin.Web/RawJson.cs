using System.Buffers;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace DigitalTwin.Web;

/// <summary>A member of a JSON object, whose value is already written in UTF-8.</summary>
internal readonly record struct RawMember(string Name, byte[] Value);

/// <summary>JSON that is already written, in UTF-8. A serialiser copies it as it is.</summary>
[JsonConverter(typeof(VerbatimConverter))]
internal sealed record RawJson(byte[] Bytes)
{
    public static RawJson Write(Action<Utf8JsonWriter> write)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(buffer))
        {
            write(writer);
        }

        return new RawJson(buffer.WrittenSpan.ToArray());
    }

    public static RawJson ObjectOf(IEnumerable<RawMember> members) =>
        Write(writer =>
        {
            writer.WriteStartObject();
            foreach (var (name, value) in members)
            {
                writer.WritePropertyName(name);
                writer.WriteRawValue(value, skipInputValidation: true);
            }

            writer.WriteEndObject();
        });

    private sealed class VerbatimConverter : JsonConverter<RawJson>
    {
        public override RawJson Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException();

        public override void Write(Utf8JsonWriter writer, RawJson value, JsonSerializerOptions options) =>
            writer.WriteRawValue(value.Bytes, skipInputValidation: true);
    }
}
