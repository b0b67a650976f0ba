namespace DigitalTwin.Live.Tests;

/// <summary>Gives a rig the forecasts that the loops of a running twin would.</summary>
internal static class Forecast
{
    public static readonly EngineSettings Settings = new() { Samples = 1000, Threads = 1 };

    public static void CatchUp(this Rig rig)
    {
        var now = rig.Now;
        var projection = Projector.Project(rig.Model, now.ToStart(), Settings);
        var advice = Adviser.Advise(rig.Model, now.ToStart(), Settings);
        rig.Do(core =>
        {
            core.SetProjection(rig.Model, new TaggedProjection(projection, now.Revision, now.Time));
            core.SetAdvice(rig.Model, new TaggedAdvice(now.Revision, now.Time, advice));
            core.SetContingencies(rig.Model, TaggedContingencies.Of(advice.Contingencies, now.Revision, now.Time));
        });
    }
}
