namespace DigitalTwin.Reliability;

/// <summary>
/// Applies the exact method that was asked for. For <see cref="Method.Auto"/> it applies the first that is valid and
/// precise enough.
/// </summary>
internal static class ExactAdequacy
{
    /// <param name="settings">Its method must not be <see cref="Method.Sample"/>.</param>
    /// <returns>Null if sampling must do it.</returns>
    /// <exception cref="InputException">The method asked for cannot be applied.</exception>
    public static AdequacyFigures? Solve(
        Scenario scenario,
        Instants instants,
        EngineSettings settings,
        RunControl control
    )
    {
        var effort = Effort.For(scenario, instants, settings, control);
        var obstacle = PathNeeds.AgainstExactAdequacy(scenario);
        if (settings.Method == Method.Auto)
        {
            return obstacle is null ? SolveByAny(scenario, instants, effort) : null;
        }

        if (obstacle is not null)
        {
            throw new InputException(
                $"No exact method can be applied, because {obstacle}. Use the method auto or sample."
            );
        }

        var isLz = settings.Method == Method.Lz;
        try
        {
            return isLz ? LzEngine.Solve(scenario, instants, effort) : Enumerator.Solve(scenario, instants, effort);
        }
        catch (MethodNotValidException reason)
        {
            var name = isLz ? "The Lz transform" : "Enumeration";
            var others = isLz ? "auto, enumerate or sample" : "auto or sample";
            throw new InputException(
                $"{name} cannot be exact for this model: {reason.Message}. Use the method {others}."
            );
        }
    }

    /// <summary>The figures of a method, or null if it is not valid or they are not within a relative error.</summary>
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

    private static AdequacyFigures? SolveByAny(Scenario scenario, Instants instants, Effort effort)
    {
        // Where the network matters, Lz ends in an enumeration too, and the P-Table is valid for more models.
        if (!Curtailer.NetworkCanMatter(scenario, instants.Schedule))
        {
            var byLz = Try(() => LzEngine.Solve(scenario, instants, effort), effort.Tolerance);
            if (byLz is not null)
            {
                return byLz;
            }
        }

        // An enumeration that cannot even list the double outages is no match for sampling, which has the single ones
        // exactly.
        return CanReachAllPairs(scenario, effort)
            ? Try(() => Enumerator.Solve(scenario, instants, effort), effort.Tolerance)
            : null;
    }

    private static bool CanReachAllPairs(Scenario scenario, Effort effort)
    {
        // Without couplings, the ICT side has no bearing on load shed.
        var firstRelevant = scenario.Model.Couplings.Length > 0 ? 0 : scenario.Model.Graph.Count;
        double variables = scenario.RandomVariables.Count(variable => variable >= firstRelevant);
        return variables * (variables - 1) / 2 <= effort.MostStates;
    }
}
