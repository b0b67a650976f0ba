using System.Text.Json;
using System.Text.Json.Nodes;

namespace DigitalTwin.Web;

/// <summary>Writes the difference between two JSON values as a merge patch (RFC 7386).</summary>
/// <remarks>
/// The patch between two objects has a member for each that differs: null if it is gone, and otherwise the patch
/// between its two values. Anything but an object is replaced whole. Such a patch cannot set a member to null. That
/// loses nothing here, because in the twin's JSON null and absent mean the same.
/// </remarks>
internal static class MergePatch
{
    /// <summary>The patch from one value to another, in UTF-8. Null if they are equal.</summary>
    public static byte[]? Between(byte[] before, byte[] after)
    {
        if (before.AsSpan().SequenceEqual(after))
        {
            return null;
        }

        // The bytes may differ in the order of members alone.
        var old = JsonNode.Parse(before);
        var present = JsonNode.Parse(after);
        return JsonNode.DeepEquals(old, present) ? null : RawJson.Write(writer => Write(writer, old, present)).Bytes;
    }

    private static void Write(Utf8JsonWriter writer, JsonNode? before, JsonNode? after)
    {
        if (after is null)
        {
            writer.WriteNullValue();
        }
        else if (before is JsonObject oldMembers && after is JsonObject members)
        {
            WriteMembers(writer, oldMembers, members);
        }
        else
        {
            after.WriteTo(writer);
        }
    }

    private static void WriteMembers(Utf8JsonWriter writer, JsonObject before, JsonObject after)
    {
        writer.WriteStartObject();
        foreach (var name in after.Select(member => member.Key).Union(before.Select(member => member.Key)))
        {
            if (!JsonNode.DeepEquals(before[name], after[name]))
            {
                writer.WritePropertyName(name);
                Write(writer, before[name], after[name]);
            }
        }

        writer.WriteEndObject();
    }
}
