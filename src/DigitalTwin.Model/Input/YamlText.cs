using System.Text.RegularExpressions;

namespace DigitalTwin.Model.Input;

/// <summary>Writes pieces of YAML that people can read and edit, with quotes only where they are needed.</summary>
internal static partial class YamlText
{
    /// <summary>A single value, in a form that reads back as the same text.</summary>
    public static string Scalar(string text)
    {
        if (SafeWithoutQuotes().IsMatch(text) && text != "null")
        {
            return text;
        }

        var escaped = string.Concat(text.Select(Escape));
        return $"\"{escaped}\"";
    }

    /// <summary>Writes "key: value" for each entry whose value is not null.</summary>
    public static IEnumerable<string> Pairs(params (string Key, string? Value)[] entries) =>
        entries.Where(entry => entry.Value is not null).Select(entry => $"{entry.Key}: {Scalar(entry.Value!)}");

    /// <summary>A mapping on one line, without the entries whose value is null: "{a: 1, b: 2}".</summary>
    public static string Map(params (string Key, string? Value)[] entries) =>
        "{" + string.Join(", ", Pairs(entries)) + "}";

    /// <summary>A list on one line: "[a, b]".</summary>
    public static string List(IEnumerable<string> items) => "[" + string.Join(", ", items.Select(Scalar)) + "]";

    private static string Escape(char letter)
    {
        if (letter is '"' or '\\')
        {
            return $"\\{letter}";
        }

        // A parser would take the line and paragraph separators as line breaks. From U+FEFF on lie the byte-order mark
        // and other characters that it may drop or refuse.
        var needsCode = char.IsControl(letter) || letter is '\u2028' or '\u2029' or >= '\uFEFF';
        return needsCode ? $"\\u{(int)letter:x4}" : letter.ToString();
    }

    [GeneratedRegex(@"\A(-(?=[0-9]))?[\p{L}0-9_./]([\p{L}0-9_./+~ -]*[\p{L}0-9_./])?\z")]
    private static partial Regex SafeWithoutQuotes();
}
