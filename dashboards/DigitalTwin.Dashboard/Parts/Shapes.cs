namespace DigitalTwin.Dashboard.Parts;

internal static class Shapes
{
    /// <summary>Colour never stands alone.</summary>
    public static string Of(Tone tone) => tone switch { Tone.Calm => "●", Tone.Doubt => "?", Tone.Warning => "▲", _ => "■" };
}
