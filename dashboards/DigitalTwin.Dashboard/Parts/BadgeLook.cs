namespace DigitalTwin.Dashboard.Parts;

/// <summary>The colour and the word of a <see cref="Badge{T}"/>.</summary>
internal readonly record struct BadgeLook(Tone Tone, string Text)
{
    public static BadgeLook Unknown => new(Tone.Doubt, "Unknown");

    public static BadgeLook Calm(string text) => new(Tone.Calm, text);

    public static BadgeLook Warning(string text) => new(Tone.Warning, text);

    public static BadgeLook ForPriority(Priority priority) => new(Tones.ForPriority(priority), priority.ToString());

    public static BadgeLook ForMicrogrid(MicrogridAssessment microgrid, bool isBlind)
    {
        if (isBlind)
        {
            return Unknown;
        }

        var tone = microgrid.IsAbnormal ? TwinEvent.ToneOf(microgrid.Mode) : Tone.Calm;
        return new BadgeLook(tone, MicrogridWords.Mode(microgrid));
    }
}
