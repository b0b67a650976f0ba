using System.Text.Json.Nodes;
using DigitalTwin.Edge.Probes;

namespace DigitalTwin.Edge.Monitors;

/// <summary>Reads an instant query of Prometheus, in which 0 is down and any other number up.</summary>
/// <remarks>
/// Prometheus answers with a sample that is up to five minutes old, and stamps it with the time of the query. So the
/// time of each sample is asked for separately.
/// </remarks>
internal sealed class PrometheusMonitor(MonitorClient client, Fields fields) : IMonitor
{
    private const string MetricName = "__name__";

    private static readonly TimeSpan DefaultStaleAfter = TimeSpan.FromMinutes(2.5);

    private readonly string _query = fields.Optional("query")?.Text ?? "up";
    private readonly TimeSpan _staleAfter = fields.Optional("staleAfter")?.AsWaitingTime() ?? DefaultStaleAfter;

    public async Task<IReadOnlyList<MonitoredHost>> ReadAsync(CancellationToken stop)
    {
        var series = await QueryAsync(_query, at: null, stop);
        if (series.Count == 0)
        {
            return [];
        }

        // The line break ends any comment in the query.
        var stamps = await QueryAsync($"timestamp({_query}\n)", at: series[0].Time, stop);
        var stampsByLabels = stamps.ToLookup(stamp => stamp.Identity, stamp => stamp.Value);
        return series.ConvertAll(one => ToHost(one, stampsByLabels[one.Identity].FirstOrDefault(double.NaN)));
    }

    private static Series ReadSeries(JsonNode? node)
    {
        var labels = node.At("metric").Labels();
        var identifying = labels.Where(label => label.Key != MetricName).Select(label => $"{label.Key}={label.Value}");
        var sample = node.At("value").Items().ToArray();
        return new Series(
            labels,
            string.Join('\n', identifying.Order(StringComparer.Ordinal)),
            Time: sample.ElementAtOrDefault(0).Number(),
            Value: sample.ElementAtOrDefault(1).Number()
        );
    }

    private async Task<List<Series>> QueryAsync(string query, double? at, CancellationToken stop)
    {
        var time = at is null ? "" : FormattableString.Invariant($"&time={at}");
        var answer = (
            await client.AskAsync($"/api/v1/query?query={Uri.EscapeDataString(query)}{time}", body: null, stop)
        ).Body;
        if (answer.At("status").Text() != "success")
        {
            throw new CannotAskException($"it refuses the query ({HealthCodec.Tidy(answer.At("error").Text())})");
        }

        if (answer.At("data").At("resultType").Text() != "vector")
        {
            throw new CannotAskException("the query does not give one value for each host. Use one such as 'up'");
        }

        return [.. answer.At("data").At("result").Items().Select(ReadSeries)];
    }

    private MonitoredHost ToHost(Series series, double sampledAt)
    {
        var name = series.Labels.GetValueOrDefault("instance") ?? series.Identity.Replace('\n', ',');
        return new MonitoredHost(name, Aliases: [], series.Labels, Judge(series, sampledAt));
    }

    private Finding Judge(Series series, double sampledAt)
    {
        if (!double.IsFinite(series.Value + series.Time + sampledAt))
        {
            return MonitoredHost.Unknown("Prometheus has no number for it");
        }

        var age = TimeSpan.FromSeconds(series.Time - sampledAt);
        if (age > _staleAfter)
        {
            return MonitoredHost.Stale("Prometheus", age);
        }

        return series.Value == 0 ? Finding.Down("Prometheus finds it down") : Finding.Up;
    }

    /// <param name="Identity">Its labels without the metric's name, which functions drop.</param>
    /// <param name="Time">That of the query, in seconds since 1970.</param>
    private sealed record Series(Dictionary<string, string> Labels, string Identity, double Time, double Value);
}
