using Microsoft.AspNetCore.Components;

namespace DigitalTwin.Dashboard.Report;

/// <summary>A part of an incident report, with the words for times that all parts share.</summary>
public abstract class ReportSection : ComponentBase
{
    [Parameter, EditorRequired]
    public IncidentReport Report { get; set; } = null!;

    private protected TwinModel Model => Report.Model.Source;

    private protected ReplaySide Actual => Report.Replay.Actual;

    /// <summary>A length of time in hours, or a dash for none.</summary>
    private protected static string Hours(double hours) => hours > 0 ? Span(TimeSpan.FromHours(hours)) : "–";

    private protected static string Span(TimeSpan span) => span.TotalSeconds < 1 ? "under 1 s" : Words.Span(span);

    /// <summary>A quantity to about three digits, which never reads as 0 unless it is.</summary>
    private protected static string Amount(double value) => value >= 100 ? $"{value:N0}" : $"{value:G3}";

    /// <summary>A time in the model's zone, with its offset only if the window began with another.</summary>
    private protected string Time(DateTimeOffset time)
    {
        const string Format = "d MMM HH:mm:ss";
        var zone = Model.TimeZone;
        var hasUsualOffset = zone.GetUtcOffset(time) == zone.GetUtcOffset(Report.Window.From);
        return hasUsualOffset ? Words.Clock(time, zone, Format) : Words.Time(time, zone, Format);
    }
}
