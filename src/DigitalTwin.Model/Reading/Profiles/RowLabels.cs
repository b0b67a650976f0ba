using System.Globalization;
using DigitalTwin.Model.Input;

namespace DigitalTwin.Model.Reading;

/// <summary>
/// Checks the first column of a profile without dates, if it counts the rows or gives their time of day.
/// </summary>
internal static class RowLabels
{
    private const double HoursPerDay = 24;
    private const double Rounding = 1e-3;

    /// <summary>Warns of the first row whose label does not follow from the one before.</summary>
    public static void Check(List<Row> rows, Duration step, DiagnosticBag diagnostics)
    {
        var isTimeOfDay = rows[0].Cells[0].Contains(':');
        var isCount = rows[0].Table.Names[0] is "hour" or "stunde" or "index" or "step" or "period";
        var labels = rows.ConvertAll(row => Read(row.Cells[0]));
        if (rows.Count < 2 || !(isTimeOfDay || isCount) || labels[0] is not { } first || labels[1] is not { } second)
        {
            return;
        }

        var stride = isTimeOfDay ? step.Hours : second - first;
        for (var row = 1; row < rows.Count; row++)
        {
            // Both a time and a count of hours may begin again with each day.
            var excess = labels[row] - labels[row - 1] - stride;
            var follows = excess is { } hours && Math.Abs(Math.IEEERemainder(hours, HoursPerDay)) < Rounding;
            var beginsAgain = !isTimeOfDay && labels[row] == first;
            if (!follows && !beginsAgain)
            {
                diagnostics.Warn(
                    rows[row].At,
                    $"'{rows[row].Cells[0]}' does not follow '{rows[row - 1].Cells[0]}', but each row is taken as the "
                        + $"next {step}. Check the 'step', and look for a missing or an extra row."
                );
                return;
            }
        }
    }

    // A time of day is given in hours.
    private static double? Read(string label)
    {
        if (label.Contains(':'))
        {
            var isTime = TimeOnly.TryParse(label.Replace("24:00", "00:00"), CultureInfo.InvariantCulture, out var time);
            return isTime ? time.ToTimeSpan().TotalHours : null;
        }

        return double.TryParse(label.Replace(',', '.'), CultureInfo.InvariantCulture, out var number) ? number : null;
    }
}
