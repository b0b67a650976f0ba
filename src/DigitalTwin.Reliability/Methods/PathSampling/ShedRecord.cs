namespace DigitalTwin.Reliability;

/// <summary>The same load is shed from one hour to another.</summary>
internal readonly record struct ShedSpell(double From, double To, Shed Shed);

/// <summary>Keeps what one path sheds, in order of time. One per thread.</summary>
internal sealed class ShedRecord : IShedObserver
{
    public List<ShedSpell> Spells { get; } = [];

    /// <summary>The shed at the last instant, which belongs to no spell.</summary>
    public Shed? AtHorizon { get; set; }

    public void OnShed(double from, double to, Shed shed) => Spells.Add(new ShedSpell(from, to, shed));
}
