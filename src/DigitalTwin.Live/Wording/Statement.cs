namespace DigitalTwin.Live;

/// <summary>One line of a <see cref="Briefing"/>.</summary>
/// <param name="Text">A headline, without a full stop.</param>
/// <param name="Detail">What follows it in smaller print. It may be empty.</param>
public sealed record Statement(Tone Tone, string Text, string Detail = "")
{
    /// <summary>The id of the component that it is about, if it is about one.</summary>
    public string? Component { get; init; }

    /// <summary>The id of the service that it is about, if it is about one.</summary>
    public string? Service { get; init; }

    /// <summary>A sentence without its full stop.</summary>
    internal static string Headline(string sentence) => sentence.TrimEnd('.');
}
