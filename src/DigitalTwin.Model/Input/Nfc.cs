using ADRaffy.ENSNormalize;

namespace DigitalTwin.Model;

/// <summary>
/// Spells text in Unicode's composed form, NFC. A letter such as ü can be stored as one character or as two, which look
/// the same, so ids are brought to this form wherever they enter.
/// </summary>
public static class Nfc
{
    // No character before this one is changed by composition, or combines with the one before it.
    private const char FirstCombiningMark = '\u0300';

    /// <summary>The text in NFC. It is the same string if it has only plain or Western letters.</summary>
    /// <param name="text">Any text.</param>
    public static string Of(string text)
    {
        // The programs run without the system's ICU library, and string.Normalize then does nothing.
        var mayChange = text.AsSpan().ContainsAnyInRange(FirstCombiningMark, char.MaxValue);
        return mayChange ? ENSNormalize.NF.NFC(text) : text;
    }
}
