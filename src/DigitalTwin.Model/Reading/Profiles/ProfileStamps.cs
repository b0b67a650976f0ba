using System.Globalization;
using System.Text.RegularExpressions;
using DigitalTwin.Model.Input;

namespace DigitalTwin.Model.Reading;

/// <summary>When each row of a profile begins, as its table says.</summary>
/// <param name="Times">By row. Each is of kind UTC, or else a reading of the clock in the zone.</param>
/// <param name="AreEnds">Whether they say when each row ends instead.</param>
internal sealed record Stamps(DateTime[] Times, TimeZoneInfo Zone, bool AreEnds);

/// <summary>
/// Reads the stamps of a profile's rows: from one column, from a range such as ENTSO-E's, from a date beside a time or
/// a numbered period, or from the columns year, month and day.
/// </summary>
internal sealed partial class ProfileStamps(List<Row> rows, int valueColumn, DateOrder order, TimeZoneInfo zone)
{
    private static readonly string[] NamesOfPeriods =
    [
        "period",
        "settlementperiod",
        "interval",
        "hour",
        "hourending",
        "he",
        "stunde",
    ];

    private readonly Table _table = rows[0].Table;

    /// <summary>Whether a cell holds a date, with or without a time. A plain number is none.</summary>
    public static bool IsDate(string? cell) =>
        cell is not null
        && !cell.All(char.IsAsciiDigit)
        && (CanRead(cell, DateOrder.DayFirst) || CanRead(cell, DateOrder.MonthFirst));

    /// <summary>Null if the rows have no dates.</summary>
    /// <exception cref="InputException">A stamp cannot be read, or could mean two things.</exception>
    public Stamps? Read(Duration? step)
    {
        var others = Enumerable.Range(0, _table.Names.Length).Where(column => column != valueColumn).ToArray();
        var dateColumn = others.FirstOrDefault(column => IsDate(rows[0][column]) || IsUnixTime(column), -1);
        var hasDateInParts = _table.Has("year") && _table.Has("month") && _table.Has("day");
        if (dateColumn < 0 && !hasDateInParts)
        {
            return null;
        }

        string DateOf(Row row) =>
            dateColumn < 0 ? $"{row["year"]}-{row["month"]}-{row["day"]}" : StartOfRange(row[dateColumn] ?? "");

        // A workbook gives every date a time, which is midnight.
        var hasOnlyDates = rows.TrueForAll(row => !Midnight().Replace(DateOf(row), "").Contains(':'));
        var timeColumn = hasOnlyDates
            ? others.FirstOrDefault(column => TimeOfDay().IsMatch(rows[0][column] ?? ""), -1)
            : -1;
        string StampOf(Row row) =>
            timeColumn < 0
                ? DateOf(row)
                : $"{Midnight().Replace(DateOf(row), "")} {StartOfRange(row[timeColumn] ?? "")}";

        var times = Parse(rows.ConvertAll(StampOf), step);
        var headings = string.Join(
            ' ',
            new[] { dateColumn, timeColumn }.Where(column => column >= 0).Select(_table.Describe)
        );
        var stampZone = ZoneNamedIn(headings);
        if (hasOnlyDates && timeColumn < 0 && _table.Has(NamesOfPeriods))
        {
            return new Stamps(AddPeriods(times, step, stampZone), stampZone, AreEnds: false);
        }

        return new Stamps(times, stampZone, AreEnds: Ending().IsMatch(headings));
    }

    private static bool CanRead(string cell, DateOrder order) =>
        Timestamps.TryReadClock(StartOfRange(cell), order, out _, out _);

    private static string StartOfRange(string cell) => DashOfRange().Split(cell)[0];

    private bool IsUnixTime(int column) =>
        _table.Names[column] is "time" or "timestamp" or "clock" && CanRead(rows[0][column] ?? "", DateOrder.Unsettled);

    private TimeZoneInfo ZoneNamedIn(string heading)
    {
        var name = ZoneName().Match(heading).Value.ToUpperInvariant();
        return name switch
        {
            "UTC" or "GMT" => TimeZoneInfo.Utc,
            "CET" => TimeZoneInfo.FindSystemTimeZoneById("Europe/Brussels"),
            "EET" => TimeZoneInfo.FindSystemTimeZoneById("Europe/Helsinki"),
            "WET" => TimeZoneInfo.FindSystemTimeZoneById("Europe/Lisbon"),
            _ => zone,
        };
    }

    private DateTime[] Parse(List<string> texts, Duration? step)
    {
        var settled = order == DateOrder.Unsettled ? Timestamps.OrderOf(texts) : order;
        if (settled == DateOrder.Unsettled && step is not null)
        {
            settled = OrderWithoutGaps(texts, step.Value);
        }

        var times = new DateTime[texts.Count];
        foreach (var (index, text) in texts.Index())
        {
            if (!Timestamps.TryReadClock(text, settled, out times[index], out var problem))
            {
                var isAmbiguous = problem.Contains(Timestamps.Ambiguous);
                var advice =
                    $"'{text}' {Timestamps.Ambiguous}. Say which with 'dates: dmy' or 'dates: mdy' in the profile.";
                throw new InputException(rows[index].At, isAmbiguous ? advice : problem);
            }
        }

        return times;
    }

    // Read the wrong way round, days that follow each other lie a month apart.
    private static DateOrder OrderWithoutGaps(List<string> texts, Duration step)
    {
        bool FitsStep(DateOrder order)
        {
            if (
                !Timestamps.TryReadClock(texts[0], order, out var first, out _)
                || !Timestamps.TryReadClock(texts[^1], order, out var last, out _)
            )
            {
                return false;
            }

            var expectedHours = step.Hours * (texts.Count - 1);
            return Math.Abs(Math.Abs((last - first).TotalHours) - expectedHours) <= TimeSpan.HoursPerDay;
        }

        var fitting = Array.FindAll([DateOrder.DayFirst, DateOrder.MonthFirst], FitsStep);
        return fitting.Length == 1 ? fitting[0] : DateOrder.Unsettled;
    }

    // Periods are counted from 0 or from 1. A day with one for each real step of it is counted in real time, so that it
    // may have 23 or 25 hours, and any other on the wall clock.
    private DateTime[] AddPeriods(DateTime[] dates, Duration? step, TimeZoneInfo stampZone)
    {
        var column = _table.Find(NamesOfPeriods);
        int PeriodOf(Row row) =>
            int.TryParse(row[column], CultureInfo.InvariantCulture, out var period) && period is >= 0 and <= 100_000
                ? period
                : throw new InputException(
                    row.At,
                    $"'{row[column]}' is not the number of a period. Count them from 1."
                );

        var periods = rows.ConvertAll(PeriodOf);
        var first = Math.Min(1, periods.Min());
        var countsHours = _table.Names[column] is not ("period" or "settlementperiod" or "interval");
        var length = countsHours ? TimeSpan.FromHours(1) : step?.ToTimeSpan() ?? TimeSpan.FromHours(1);
        var countByDate = dates.CountBy(date => date).ToDictionary();

        DateTime StartOf(DateTime date, int period)
        {
            var midnight = new DateTimeOffset(date.Ticks, stampZone.GetUtcOffset(date));
            var dayLength = TimeSpan.FromDays(1) + midnight.Offset - stampZone.GetUtcOffset(date.AddDays(1));
            var sinceMidnight = (period - first) * length;
            return countByDate[date] * length == dayLength
                ? midnight.UtcDateTime + sinceMidnight
                : date + sinceMidnight;
        }

        return [.. dates.Zip(periods, StartOf)];
    }

    [GeneratedRegex(@" [-–] |(?<=^[0-9]{1,2}:[0-9]{2})[-–]")]
    private static partial Regex DashOfRange();

    [GeneratedRegex("^[0-9]{1,2}:[0-9]{2}")]
    private static partial Regex TimeOfDay();

    [GeneratedRegex(" 00:00:00$")]
    private static partial Regex Midnight();

    [GeneratedRegex("(?<![a-z])(UTC|GMT|CET|EET|WET)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex ZoneName();

    [GeneratedRegex("(?<![a-z])(end|ending|bis)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex Ending();
}
