using DigitalTwin.Model.Input;

namespace DigitalTwin.Model.Reading;

/// <summary>Warns of a load profile that has quiet weekends, if they may fall on other days of the calendar.</summary>
internal static class WeekdayCheck
{
    private const int DaysPerWeek = 7;
    private const int Saturday = 5;
    private const double HoursPerDay = 24;

    // One day of the week must be this much below the mean of all days to show that the profile has weekends.
    private const double LeastDip = 0.05;

    public static void Run(TwinModel model, Profile profile, DiagnosticBag diagnostics)
    {
        var isPlaced = profile.Start is not null || profile.FirstStamp is not null;
        var isOfLoad =
            model.Grid.Loads.Any(load => load.Profile == profile.Id)
            || (model.Distribution?.LoadPoints ?? []).Any(load => load.Profile == profile.Id);
        if (isPlaced || !isOfLoad || !profile.IsYearly || QuietestDay(profile) is not { } quietest)
        {
            return;
        }

        var beginsOnMonday = ProfileCalendar.Lasts(profile, 52 * DaysPerWeek) && quietest >= Saturday;
        if (!beginsOnMonday)
        {
            diagnostics.Warn(
                profile.Location,
                $"The profile '{profile.Id}' has a quiet day in each week, but nothing says on which weekday it "
                    + "begins. Give its 'start', and keep 52 weeks of it so that they stay on their weekdays."
            );
        }
    }

    // Counted from the profile's first day. Null if no day of the week stands out.
    private static int? QuietestDay(Profile profile)
    {
        var meanByDay = profile
            .Values.Index()
            .GroupBy(value => (int)((value.Index + 0.5) * profile.Step.Hours / HoursPerDay) % DaysPerWeek)
            .ToDictionary(day => day.Key, day => day.Average(value => value.Item));
        var quietest = meanByDay.MinBy(day => day.Value);
        var standsOut = profile.Step.Hours <= HoursPerDay && quietest.Value < (1 - LeastDip) * profile.Values.Average();
        return standsOut ? quietest.Key : null;
    }
}
