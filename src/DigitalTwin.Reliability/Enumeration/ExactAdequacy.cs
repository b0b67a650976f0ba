using DigitalTwin.Reliability.Curtailment;
using DigitalTwin.Reliability.Lz;

namespace DigitalTwin.Reliability.Enumeration;

/// <summary>Applies the exact method asked for, or for <see cref="Method.Auto"/> the first that is valid and precise enough.</summary>
internal static class ExactAdequacy
{
    /// <returns>Null if sampling must do it.</returns>
    /// <exception cref="InputException">The method asked for cannot be applied.</exception>
    public static AdequacyFigures? Solve(Scenario scenario, Instants instants, EngineSettings settings, RunControl control)
    {
        var effort = Effort.For(scenario, instants, settings, control);
        AdequacyFigures ByLz() => LzEngine.Solve(scenario, instants, effort);
        AdequacyFigures ByEnumeration() => Enumerator.Solve(scenario, instants, effort);
        if (settings.Method == Method.Auto)
        {
            // Where the network matters, Lz ends in an enumeration too, and the P-Table is valid for more models.
            return (Curtailer.NetworkCanMatter(scenario, instants.Schedule) ? null : Try(ByLz, effort.Tolerance)) ?? Try(ByEnumeration, effort.Tolerance);
        }

        try
        {
            return settings.Method == Method.Lz ? ByLz() : ByEnumeration();
        }
        catch (MethodNotValidException reason)
        {
            var (name, others) = settings.Method == Method.Lz ? ("The Lz transform", "auto, enumerate or sample") : ("Enumeration", "auto or sample");
            throw new InputException($"{name} cannot be exact for this model: {reason.Message}. Use the method {others}.");
        }
    }

    public static AdequacyFigures? Try(Func<AdequacyFigures> solve, double? tolerance)
    {
        try
        {
            var figures = solve();
            return figures.IsWithin(tolerance ?? double.MaxValue) ? figures : null;
        }
        catch (MethodNotValidException)
        {
            return null;
        }
    }
}
