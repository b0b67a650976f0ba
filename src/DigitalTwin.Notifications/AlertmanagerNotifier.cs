using System.Text;
using System.Text.Json;

namespace DigitalTwin.Notifications;

/// <summary>Sends alarms as alerts to Prometheus Alertmanager.</summary>
/// <remarks>
/// Alertmanager resolves an alert at the end that it is given. Alarms get a distant end, so that they do not resolve
/// themselves if the twin dies. A watchdog alert gets a near end and does resolve, which is how to notice that.
/// <para>
/// It compares those ends with its own clock, and a new end that is still ahead does not replace a distant one. So all
/// times are given by its clock, which the twin reads from the date of each answer.
/// </para>
/// </remarks>
/// <param name="isPaired">If so, alerts have labels on which both twins agree, and Alertmanager merges them.</param>
internal sealed class AlertmanagerNotifier(NotificationChannel channel, bool isPaired = false) : INotifier
{
    private const string AlertsPath = "/api/v2/alerts";

    // The watchdog resolves once this many pulses have been missed.
    private const int PulsesInWatchdogLife = 3;
    private static readonly TimeSpan LifeOfTest = TimeSpan.FromMinutes(2);

    // The date of an answer is in whole seconds. Clocks that seem within a few of each other count as agreeing.
    private static readonly TimeSpan OneSecond = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ReadingError = TimeSpan.FromSeconds(4);

    private readonly ChannelAccess _access = new(channel);

    // How far Alertmanager's clock was ahead of the twin's at its last answer, rounded down.
    private TimeSpan _ahead;

    public Task<DeliveryResult> SendAsync(Notice notice, IReadOnlyList<string> recipients, CancellationToken stop)
    {
        List<object> MakeAlerts(DateTimeOffset now)
        {
            var alarm = notice.Alarm;
            List<object> alerts = [];

            // The priority is a label, so an alarm that grows graver ends one alert and begins another.
            if (alarm.Told.TryGetValue(channel.Id, out var earlierPriority))
            {
                alerts.Add(Alert(notice.Site, alarm, earlierPriority, now, endsAt: now));
            }

            if (notice.Action != AlarmAction.Cleared)
            {
                var endsAt = notice.Action == AlarmAction.Test ? now + LifeOfTest : DistantEnd(now);
                alerts.Add(Alert(notice.Site, alarm, alarm.Priority, now, endsAt));
            }

            return alerts;
        }

        return PostByItsClockAsync(MakeAlerts, stop);
    }

    /// <summary>
    /// Renews the watchdog while it beats, and sends the standing alarms again, as Alertmanager forgets them when it
    /// restarts.
    /// </summary>
    public Task<DeliveryResult> PulseAsync(string site, Pulse pulse, CancellationToken stop)
    {
        List<object> MakeAlerts(DateTimeOffset now)
        {
            var watchdogLife = PulsesInWatchdogLife * channel.Every.ToTimeSpan();
            List<object> alerts = pulse.Beats ? [Watchdog(site, endsAt: now + watchdogLife)] : [];
            foreach (var alarm in pulse.Alarms)
            {
                if (alarm.Told.TryGetValue(channel.Id, out var priority))
                {
                    alerts.Add(Alert(site, alarm, priority, now, DistantEnd(now)));
                }
            }

            return alerts;
        }

        return PostByItsClockAsync(MakeAlerts, stop);
    }

    private static DateTimeOffset DistantEnd(DateTimeOffset now) => now.AddYears(1);

    private static object Watchdog(string site, DateTimeOffset endsAt)
    {
        var labels = new
        {
            Alertname = "GridTwinWatchdog",
            Site = site,
            Severity = "none",
        };
        return new { Labels = labels, EndsAt = endsAt };
    }

    private object Alert(string site, Alarm alarm, Priority priority, DateTimeOffset now, DateTimeOffset endsAt)
    {
        var raisedAt = _ahead.Duration() > ReadingError ? alarm.RaisedAt + _ahead : alarm.RaisedAt;
        var labels = new
        {
            Alertname = "GridTwinAlarm",
            Site = site,
            Alarm = isPaired ? PairLog.SharedKey(alarm.Key) ?? alarm.Key : alarm.Id,
            alarm.Subject,
            Severity = priority,
        };
        return new
        {
            Labels = labels,
            Annotations = new { Summary = alarm.Message, Action = alarm.NextAction },
            StartsAt = raisedAt < now ? raisedAt : now,
            EndsAt = endsAt,
        };
    }

    /// <summary>Posts alerts, and again if the answer shows that their times were wrong for Alertmanager.</summary>
    private async Task<DeliveryResult> PostByItsClockAsync(
        Func<DateTimeOffset, List<object>> makeAlerts,
        CancellationToken stop
    )
    {
        var assumedTime = DateTimeOffset.UtcNow + _ahead;
        var answer = await PostAsync(makeAlerts(assumedTime), stop);
        if (answer.ReceiverTime is not { } itsTime)
        {
            return answer.Result;
        }

        // The date is rounded down, so a time up to it has surely passed, and any later one may not have.
        _ahead = itsTime - DateTimeOffset.UtcNow - OneSecond;
        var wasWrong = assumedTime > itsTime || itsTime - assumedTime > ReadingError;
        if (wasWrong && answer.Result.Outcome == DeliveryOutcome.Delivered)
        {
            answer = await PostAsync(makeAlerts(itsTime), stop);
        }

        return answer.Result;
    }

    private Task<HttpAnswer> PostAsync(List<object> alerts, CancellationToken stop)
    {
        // The channel's address may or may not include the path.
        var server = _access.Address.AbsoluteUri.TrimEnd('/').Replace(AlertsPath, "");
        var body = JsonSerializer.SerializeToUtf8Bytes(alerts, TwinJson.Options);
        Header[] headers = Credentials() is { } credentials ? [new Header("Authorization", credentials)] : [];
        return JsonPoster.PostAsync(new Uri(server + AlertsPath), body, headers, stop);
    }

    // Alertmanager itself knows only basic authentication. A bearer token is for a proxy before it.
    private string? Credentials()
    {
        if (channel.User is { } user)
        {
            return Basic($"{user}:{_access.Secret}");
        }

        if (_access.Address.UserInfo is { Length: > 0 } account)
        {
            return Basic(Uri.UnescapeDataString(account));
        }

        return _access.Secret is { } token ? $"Bearer {token}" : null;
    }

    private static string Basic(string account) => $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes(account))}";
}
