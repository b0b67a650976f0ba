using System.Text.Json;
using System.Text.Json.Serialization;

namespace DigitalTwin.Live;

/// <summary>Reads stored text in NFC, so that history which spells an id in another form still belongs to it.</summary>
internal sealed class NfcStrings : JsonConverter<string>
{
    public override string Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.TokenType == JsonTokenType.String
            ? Nfc.Of(reader.GetString()!)
            : throw new JsonException("Text was expected.");

    public override void Write(Utf8JsonWriter writer, string value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value);

    public override string ReadAsPropertyName(
        ref Utf8JsonReader reader,
        Type typeToConvert,
        JsonSerializerOptions options
    ) => Nfc.Of(reader.GetString()!);

    public override void WriteAsPropertyName(Utf8JsonWriter writer, string value, JsonSerializerOptions options) =>
        writer.WritePropertyName(value);
}
