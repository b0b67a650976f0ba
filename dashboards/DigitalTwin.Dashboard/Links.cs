using System.Globalization;

namespace DigitalTwin.Dashboard;

/// <summary>The addresses of pages that take an id. They are relative, so they work under a proxy's prefix.</summary>
internal static class Links
{
    public static string Component(string id) => $"component?id={Escape(id)}";

    public static string Service(string id) => $"service?id={Escape(id)}";

    public static string Alarm(string id) => $"alarms?id={Escape(id)}";

    /// <param name="oneUnit">Whether a generator of several units loses only one, as in the N-1 list.</param>
    public static string WhatIf(string id, bool oneUnit = false) =>
        oneUnit ? $"what-if?id={Escape(id)}&oneUnit=true" : $"what-if?id={Escape(id)}";

    /// <summary>A query that lights up what a service depends on. By itself it opens the overview.</summary>
    public static string LightService(string id) => $"?service={Escape(id)}";

    /// <summary>The same for what one more failure would do.</summary>
    public static string LightFailure(string id) => $"?failure={Escape(id)}";

    /// <summary>The same for picking a component.</summary>
    public static string Pick(string id) => $"?component={Escape(id)}";

    /// <summary>The incident report of an alarm. It is no Blazor page, so a link must open it in a new tab.</summary>
    public static string Report(string alarmId) => $"report?alarm={Escape(alarmId)}";

    /// <summary>The same for a window of history.</summary>
    public static string Report(DateTimeOffset from, DateTimeOffset to) => $"report?from={Utc(from)}&to={Utc(to)}";

    private static string Escape(string text) => Uri.EscapeDataString(text);

    private static string Utc(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-ddTHH:mm:ss.fffZ", CultureInfo.InvariantCulture);
}
