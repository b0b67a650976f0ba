namespace DigitalTwin.Live;

/// <summary>A microgrid in words, for the dashboard, alarms and the command line.</summary>
public static class MicrogridWords
{
    /// <summary>Its mode as a label, such as "Partly islanded".</summary>
    public static string Mode(MicrogridAssessment microgrid)
    {
        var mode = microgrid.Mode switch
        {
            OperatingMode.Normal => "on the grid",
            OperatingMode.Joint => "joint",
            OperatingMode.Island => "islanded",
            _ => "shut down",
        };
        return Words.Capital(microgrid.IsPartial ? $"partly {mode}" : mode);
    }

    /// <summary>Its mode as it follows "is", such as "in joint operation".</summary>
    public static string ModeInSentence(MicrogridAssessment microgrid) =>
        Mode(microgrid).ToLowerInvariant().Replace("joint", "in joint operation");

    /// <summary>A sentence on how long it can carry its load alone. Empty while none of it runs.</summary>
    public static string Endurance(MicrogridAssessment microgrid)
    {
        if (microgrid.Endurance is not { } endurance)
        {
            return "";
        }

        var isIsland = microgrid.Mode == OperatingMode.Island;
        if (endurance.CriticalHours == 0)
        {
            var itCannot = isIsland ? "It cannot" : "Alone, it could not";
            return $"{itCannot} carry even its critical load.";
        }

        var itCan = isIsland ? "It can" : "Alone, it could";
        var forAll = HowLong(endurance.AllHours, endurance.SearchedHours);
        if (endurance.AllHours == endurance.CriticalHours)
        {
            return $"{itCan} carry all its load {forAll}.";
        }

        var forCritical = HowLong(endurance.CriticalHours, endurance.SearchedHours);
        return endurance.AllHours == 0
            ? $"{itCan} carry only part of its load: the critical part {forCritical}."
            : $"{itCan} carry its critical load {forCritical}, or all its load {forAll}.";
    }

    private static string HowLong(double? hours, double searchedHours) =>
        hours is { } known
            ? $"for {Words.Span(TimeSpan.FromHours(known))}"
            : $"for more than {new Duration(searchedHours)}";
}
