using System.Collections.Concurrent;
using System.Net.Http.Json;
using DigitalTwin.History;
using DigitalTwin.Reliability;

namespace DigitalTwin.Testing;

/// <summary>What a run of a pair has found.</summary>
/// <param name="Delays">For each alarm, the time from the end of its on delay until the webhook had it.</param>
/// <param name="Doubled">
/// The faults during which an alarm was notified twice, although the two twins were not cut apart.
/// </param>
/// <param name="Differences">Each way in which a history differs from what the devices did.</param>
internal sealed record PairFindings(List<TimeSpan> Delays, List<string> Doubled, int Changes, List<string> Differences);

/// <summary>
/// Two real twins, each with its own broker, and a real agent that reports to both while devices flap. One twin at a
/// time is killed, paused, cut off from its partner, or cut off from the agent too. Around each such fault one more
/// device fails, and its alarm is acknowledged on one of the twins.
/// </summary>
internal sealed class PairRun(int seed) : IAsyncDisposable
{
    private static readonly TimeSpan OnDelay = TimeSpan.FromSeconds(2);
    private static readonly string[] Flapping = [.. Enumerable.Range(0, 8).Select(number => $"rtu{number}")];
    private static readonly string[] Vital = [.. Enumerable.Range(0, 13).Select(number => $"vital{number}")];

    private readonly Random _random = new(seed);
    private readonly FlappingField _flapping = new(Flapping, steady: "", seed);
    private readonly FlappingField _vital = new(Vital, steady: "", seed);
    private readonly Receiver _webhook = new();
    private readonly ConcurrentQueue<(string Subject, string Action, DateTimeOffset At)> _notices = [];
    private readonly List<(string Device, DateTimeOffset FailedAt, Fault Fault)> _alarms = [];
    private readonly int[] _httpPorts = [Child.FreePort(), Child.FreePort()];
    private RunningTwin[] _twins = [];
    private TcpRelay[] _toTwins = [];
    private TcpRelay[] _toBrokers = [];
    private Child _agent;

    private enum Fault
    {
        Kill,
        Pause,
        CutApart,
        Isolate,
    }

    /// <exception cref="TimeoutException">
    /// An alarm was not notified, or an acknowledgement did not reach both twins.
    /// </exception>
    public async Task<PairFindings> RunAsync(int faults)
    {
        await StartAsync();
        _flapping.Flaps = true;
        var kinds = Enum.GetValues<Fault>();
        for (var round = 0; round < faults; round++)
        {
            if (round % kinds.Length == 0)
            {
                _random.Shuffle(kinds);
            }

            await PlayAsync(Vital[round % Vital.Length], kinds[round % kinds.Length], victim: _random.Next(2));
        }

        _flapping.Flaps = false;
        List<string> differences = [];
        int CountDifferences()
        {
            differences = [.. _twins.SelectMany(Differences)];
            return differences.Count;
        }

        Task untilWhole = Wait.ForAsync(CountDifferences, count => count == 0, seconds: 45);
        await untilWhole.ContinueWith(
            wait => wait.Exception?.Handle(error => error is TimeoutException),
            TaskScheduler.Default
        );
        if (differences.Count > 0)
        {
            differences[0] += $". The journals are kept in {await KeepEvidenceAsync()}";
        }

        var doubled = _alarms.Where(alarm =>
            alarm.Fault is Fault.Kill or Fault.Pause && RaisedSince(alarm.Device, alarm.FailedAt).Count() > 1
        );
        return new PairFindings(
            [.. _alarms.Select(alarm => RaisedSince(alarm.Device, alarm.FailedAt).First() - alarm.FailedAt - OnDelay)],
            [.. doubled.Select(alarm => $"{alarm.Fault} at {alarm.FailedAt:O}")],
            Flapping.Sum(id => _flapping.Changes(id).Count) + Vital.Sum(id => _vital.Changes(id).Count),
            differences
        );
    }

    public async ValueTask DisposeAsync()
    {
        Array.ForEach<IDisposable>([_agent, .. _twins, .. _toTwins, .. _toBrokers], part => part?.Dispose());
        await _flapping.DisposeAsync();
        await _vital.DisposeAsync();
        await _webhook.DisposeAsync();
    }

    private static JsonNode AlarmOf(JsonNode alarms, string device) =>
        alarms.AsArray().FirstOrDefault(alarm => (string)alarm["subject"] == device && (bool)alarm["active"]);

    /// <summary>When the webhook was told of one failure of a device.</summary>
    private IEnumerable<DateTimeOffset> RaisedSince(string device, DateTimeOffset failedAt)
    {
        var nextFailure = _alarms
            .Where(alarm => alarm.Device == device && alarm.FailedAt > failedAt)
            .Select(alarm => alarm.FailedAt)
            .FirstOrDefault(DateTimeOffset.MaxValue);
        return _notices
            .Where(notice =>
                notice.Subject == device && notice.Action == "raised" && notice.At > failedAt && notice.At < nextFailure
            )
            .Select(notice => notice.At);
    }

    private async Task StartAsync()
    {
        _webhook.Answer = (_, body) =>
        {
            var notice = JsonNode.Parse(body);
            _notices.Enqueue(((string)notice["alarm"]["subject"], (string)notice["action"], DateTimeOffset.UtcNow));
            return Task.CompletedTask;
        };
        await Task.WhenAll(_flapping.StartAsync(), _vital.StartAsync(), _webhook.StartAsync());
        _toTwins = Array.ConvertAll(_httpPorts, port => new TcpRelay(port));
        _twins =
        [
            .. _httpPorts.Select(
                (port, index) =>
                    RunningTwin.Prepare(Model(), port, "--peer", $"http://127.0.0.1:{_toTwins[1 - index].Port}")
            ),
        ];
        _toBrokers = Array.ConvertAll(_twins, twin => new TcpRelay(twin.MqttPort));
        await Task.WhenAll(_twins.Select(twin => twin.StartAsync()));

        string Probe(FlappingField field, string id) =>
            $"{{component: {id}, http: '{field.Url}/{id}/agent', timeout: 1h, confirm: 1, reportLatency: false}}";
        string[] probes = [.. Flapping.Select(id => Probe(_flapping, id)), .. Vital.Select(id => Probe(_vital, id))];
        var brokers = string.Join(", ", _toBrokers.Select(relay => $"'mqtt://127.0.0.1:{relay.Port}'"));
        var config =
            $"{{site: pair, agent: a, brokers: [{brokers}], interval: 300ms, heartbeat: 1s, spool: spool, probes: [{string.Join(", ", probes)}]}}";
        _agent = Child.Edge("run", _twins[0].Folder.Write("agent.yaml", config));
        await WhenBothAreWellAsync();
    }

    private string Model()
    {
        string[] devices = [.. Flapping, .. Vital];
        return $$"""
            site: pair
            ict:
              nodes: [{id: srv, kind: server}, {{string.Join(
                ", ",
                devices.Select(id => $"{{id: {id}, kind: controller, mttf: 1y, mttr: 8h}}")
            )}}]
              links: [{{string.Join(", ", devices.Select(id => $"{{id: to-{id}, from: srv, to: {id}}}"))}}]
            services: [{{string.Join(
                ", ",
                Vital.Select(id => $"{{id: of-{id}, kind: quorum, hosts: [srv], endpoints: [{id}]}}")
            )}}]
            agents: [{id: a, heartbeat: 1s}]
            notifications: [{id: hook, kind: webhook, url: "{{_webhook.Url}}"}]
            """;
    }

    private Task<JsonNode[]> WhenBothAreWellAsync() =>
        Task.WhenAll(
            _twins.Select(twin =>
                twin.WhenAsync(now => (bool)now["partner"]["reached"] && (string)now["agents"][0]["status"] == "online")
            )
        );

    // The fault begins before the device fails, while its alarm is being raised and sent, or after that.
    private async Task PlayAsync(string device, Fault fault, int victim)
    {
        var faultAfter = TimeSpan.FromSeconds(7 * _random.NextDouble());
        var length = TimeSpan.FromSeconds(1 + (9 * _random.NextDouble()));
        var acknowledger = fault == Fault.CutApart ? _random.Next(2) : 1 - victim;
        await Task.WhenAll(_twins.Select(twin => twin.WhenAsync(alarms => AlarmOf(alarms, device) is null, "alarms")));

        var harming = HarmAsync(fault, victim, faultAfter, length);
        var failedAt = await ChangeAsync(device);
        _alarms.Add((device, failedAt, fault));
        await Wait.UntilAsync(() => RaisedSince(device, failedAt).Any());

        var alarm = AlarmOf(
            await _twins[acknowledger].WhenAsync(alarms => AlarmOf(alarms, device) is not null, "alarms"),
            device
        );
        var comment = $"{fault} {_alarms.Count}";
        using var answer = await _twins[acknowledger]
            .Http.PostAsJsonAsync($"api/v1/alarms/{alarm["id"]}/ack", new { comment });
        answer.EnsureSuccessStatusCode();

        await harming;
        await Task.WhenAll(
            _twins.Select(twin =>
                twin.WhenAsync(
                    alarms => (string)AlarmOf(alarms, device)?["acknowledgement"]?["comment"] == comment,
                    "alarms"
                )
            )
        );
        await ChangeAsync(device);
        await WhenBothAreWellAsync();
    }

    private async Task<DateTimeOffset> ChangeAsync(string device)
    {
        var before = _vital.Changes(device).Count;
        _vital.Change(device);
        await Wait.UntilAsync(() => _vital.Changes(device).Count > before);
        return _vital.Changes(device)[^1];
    }

    private async Task HarmAsync(Fault fault, int victim, TimeSpan after, TimeSpan length)
    {
        await Task.Delay(after);
        var twin = _twins[victim];
        if (fault is Fault.Kill or Fault.Pause)
        {
            await twin.Process.SignalAsync(fault == Fault.Kill ? "KILL" : "STOP");
            await Task.Delay(length);
            await (fault == Fault.Kill ? twin.StartAsync() : twin.Process.SignalAsync("CONT"));
            return;
        }

        TcpRelay[] cut = fault == Fault.CutApart ? _toTwins : [.. _toTwins, _toBrokers[victim]];
        Array.ForEach(cut, relay => relay.Cut());
        await Task.Delay(length);
        Array.ForEach(cut, relay => relay.Mend());
    }

    private IEnumerable<string> Differences(RunningTwin twin)
    {
        var model = new CompiledModel(ModelFile.Read(twin.ModelPath).OrThrow());
        var source = $"Twin {Array.IndexOf(_twins, twin)}";
        var journal = new JournalFile(twin.Data);
        return new HistoryComparison(model, _flapping, Flapping)
            .Differences(source, journal)
            .Concat(new HistoryComparison(model, _vital, Vital).Differences(source, journal));
    }

    private async Task<string> KeepEvidenceAsync()
    {
        var folder = Directory.CreateTempSubdirectory($"gridtwin-pair-{seed}-").FullName;
        foreach (var (index, twin) in _twins.Index())
        {
            using var copying = Child.GridTwin("backup", Path.Combine(folder, $"{index}"), "--data", twin.Data);
            await copying.ExitAsync();
        }

        await File.WriteAllLinesAsync(
            Path.Combine(folder, "changes.txt"),
            Flapping.SelectMany(_flapping.Changes, (id, time) => $"{id} {time:O}")
        );
        return folder;
    }
}
