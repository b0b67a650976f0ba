using System.Globalization;
using DigitalTwin.Model.Input;

namespace DigitalTwin.Model.Reading;

/// <summary>Reads one entry of the <c>profiles</c> section.</summary>
internal static class ProfileReader
{
    /// <summary>One second, less a little for the rounding in its conversion to hours.</summary>
    private const double ShortestStepMs = 999.999;

    private static readonly string[] StartFormats =
    [
        "yyyy-MM-dd",
        "yyyy-MM-dd HH:mm",
        "yyyy-MM-ddTHH:mm",
        "yyyy-MM-dd HH:mm:ss",
        "yyyy-MM-ddTHH:mm:ss",
    ];

    public static Profile Read(Fields fields, IdTable ids, TimeZoneInfo zone)
    {
        var id = ids.Declare(fields, "profile");
        var file = fields.Optional("file");
        var step = fields.Single("step", required: file is null)?.AsDuration();
        if (step?.Milliseconds < ShortestStepMs)
        {
            fields.Error("step", $"'step' of {fields.Subject} is under a second. Check the unit.");
            step = null;
        }

        var listed = fields.Values("values", required: !fields.Has("file"));
        double[] values = [.. listed.Select(value => value.AsNumber(zeroAllowed: true) ?? 1)];
        var profile = new Profile(id, step ?? new Duration(Hours: 1), values)
        {
            Start = ReadStart(fields.Optional("start")),
            Location = fields.Location,
        };
        var column = fields.Optional("column");
        var decimalMark = fields.Optional("decimal");
        var dates = fields.Optional("dates");
        var mark = decimalMark?.AsChoice(("point", '.'), ("comma", ','));
        var order = dates?.AsChoice(("dmy", DateOrder.DayFirst), ("mdy", DateOrder.MonthFirst));
        if (file is null)
        {
            (column ?? decimalMark ?? dates)?.Warn(
                "there is no 'file' for it to apply to. Add one, or remove this key."
            );
        }
        else if (listed.Count > 0)
        {
            file.Error("'values' is given too. Keep one of them.");
        }
        else
        {
            profile = new ProfileFile(file, column, mark, order ?? DateOrder.Unsettled, zone).ReadInto(profile, step);
        }

        return fields.Flag("normalise", otherwise: false) ? WithPeakOfOne(profile) : profile;
    }

    private static Profile WithPeakOfOne(Profile profile)
    {
        var peak = profile.Values.DefaultIfEmpty().Max();
        return peak > 0 ? profile with { Values = [.. profile.Values.Select(value => value / peak)] } : profile;
    }

    private static DateTime? ReadStart(Value? value)
    {
        if (value is null)
        {
            return null;
        }

        var culture = CultureInfo.InvariantCulture;
        if (DateTime.TryParseExact(value.Text, StartFormats, culture, DateTimeStyles.None, out var start))
        {
            return start;
        }

        value.Error(
            $"'{value.Text}' is not a local time. "
                + "Write it as 2026-01-05 00:00; the model's 'timeZone' gives the zone."
        );
        return null;
    }
}
