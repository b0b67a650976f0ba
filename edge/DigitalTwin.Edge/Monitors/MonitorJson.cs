using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace DigitalTwin.Edge.Monitors;

/// <summary>
/// Reads the answers of monitors, which write numbers as text or as numbers, and leave out what is empty.
/// </summary>
internal static class MonitorJson
{
    /// <summary>Null unless the node is an object with that key.</summary>
    public static JsonNode? At(this JsonNode? node, string key) => (node as JsonObject)?[key];

    /// <summary>None unless the node is an array.</summary>
    public static IEnumerable<JsonNode?> Items(this JsonNode? node) => node as JsonArray ?? [];

    /// <summary>Empty unless the node is a single value.</summary>
    public static string Text(this JsonNode? node) => node is JsonValue ? node.ToString() : "";

    /// <summary>NaN unless the node is a number, or the text of one.</summary>
    public static double Number(this JsonNode? node) =>
        double.TryParse(node.Text(), CultureInfo.InvariantCulture, out var number) ? number : double.NaN;

    /// <summary>The single values of an object, by key.</summary>
    public static Dictionary<string, string> Labels(this JsonNode? node) =>
        (node as JsonObject ?? [])
            .Where(label => label.Value is JsonValue)
            .ToDictionary(label => label.Key, label => label.Value.Text());

    /// <summary>Whether an exception says that an answer is not of the form that the monitor documents.</summary>
    public static bool MeansOddAnswer(this Exception error) =>
        error is JsonException or InvalidOperationException or ArgumentException or OverflowException;
}
