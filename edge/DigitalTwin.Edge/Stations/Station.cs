using System.Diagnostics;
using System.Net.Sockets;
using DigitalTwin.Edge.Probes;

namespace DigitalTwin.Edge.Stations;

/// <summary>
/// Follows the points of an IEC 60870-5-104 station, by interrogation and by what it sends by itself.
/// </summary>
internal sealed class Station : ISource
{
    private const int HighestCommonAddress = 65_534;

    private static readonly TimeSpan DefaultTimeout = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan DefaultInterrogateEvery = TimeSpan.FromMinutes(15);

    private readonly Endpoint _endpoint;
    private readonly int _commonAddress;
    private readonly TimeSpan _interval;
    private readonly TimeSpan _timeout;
    private readonly TimeSpan _interrogateEvery;
    private readonly ILookup<int, StationPoint> _byAddress;
    private readonly ILookup<string, StationPoint> _byComponent;

    // These belong to the present connection.
    private readonly Dictionary<int, PointValue> _values = [];
    private readonly HashSet<int> _sentSinceInterrogation = [];
    private readonly Stopwatch _sinceInterrogation = new();
    private readonly Stopwatch _sinceAnswer = new();
    private bool _isInterrogating;
    private bool _hasAllValues;

    public Station(Fields fields, TimeSpan usualInterval)
    {
        _endpoint = fields.Required("iec104") is { } address
            ? Endpoint.Read(address, Iec104Frames.UsualPort)
            : new Endpoint(new HostName(""), Port: 0);
        _commonAddress = fields.Optional("commonAddress")?.AsInteger(least: 1, HighestCommonAddress) ?? 1;
        _interval = fields.Optional("interval")?.AsWaitingTime() ?? usualInterval;
        _timeout = fields.Optional("timeout")?.AsWaitingTime() ?? DefaultTimeout;
        _interrogateEvery = fields.Optional("interrogateEvery")?.AsWaitingTime() ?? DefaultInterrogateEvery;
        var points = fields.List("points", "a point", StationPoint.Read, required: true);
        _byAddress = points.ToLookup(point => point.Address);
        _byComponent = points.ToLookup(point => point.Component);
    }

    public string Target => $"iec104 {_endpoint}";

    private IEnumerable<string> Components => _byComponent.Select(points => points.Key);

    public async Task RunAsync(Action<IReadOnlyList<HealthReport>> report, Action<string> log, CancellationToken stop)
    {
        string? logged = null;
        void LogOnce(string news)
        {
            if (news != logged)
            {
                log($"{Target}: {news}");
            }

            logged = news;
        }

        void Report(IReadOnlyList<HealthReport> reports)
        {
            LogOnce("It is followed.");
            report(reports);
        }

        while (!stop.IsCancellationRequested)
        {
            try
            {
                await FollowAsync(Report, endsAfterInterrogation: false, stop);
            }
            catch (CannotAskException failure)
            {
                LogOnce($"It cannot be followed: {failure.Message}.");
                report([
                    .. _byComponent.Select(points =>
                        points.First().Unknown($"{Target} cannot be followed: {failure.Message}")
                    ),
                ]);
                await Task.Delay(_interval, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    public async Task<Survey> SurveyAsync(CancellationToken stop)
    {
        await FollowAsync(report: _ => { }, endsAfterInterrogation: true, stop);
        var unused = _sentSinceInterrogation.Count(address => !_byAddress.Contains(address));
        return new Survey(
            ReportsOf(Components),
            unused > 0 ? [$"Points that it sends and no entry uses: {unused}."] : []
        );
    }

    /// <summary>Uses one connection for as long as it lasts. It ends without an exception if it is stopped.</summary>
    /// <exception cref="CannotAskException">Says why the connection has ended.</exception>
    private async Task FollowAsync(
        Action<IReadOnlyList<HealthReport>> report,
        bool endsAfterInterrogation,
        CancellationToken stop
    )
    {
        using var closed = CancellationTokenSource.CreateLinkedTokenSource(stop);
        using var deadline = new Deadline(_timeout, stop);
        try
        {
            await _endpoint.Host.ResolveAsync(deadline);
            await using var stream = await _endpoint.OpenStreamAsync(deadline.Token);
            var link = new StationLink(stream, _interval, _timeout, closed.Token);
            _values.Clear();
            _hasAllValues = false;
            await link.StartAsync();
            await InterrogateAsync(link);
            while (!(endsAfterInterrogation && _hasAllValues))
            {
                await StepAsync(link, report);
            }
        }
        catch (Exception error) when (CauseOf(error, deadline) is { } cause)
        {
            if (!stop.IsCancellationRequested)
            {
                throw new CannotAskException(cause);
            }
        }
        finally
        {
            await closed.CancelAsync();
        }
    }

    private static string? CauseOf(Exception error, Deadline deadline) =>
        error switch
        {
            TimeoutException or OperationCanceledException => deadline.NoAnswer,
            EndOfStreamException => "it closed the connection",
            SocketException or IOException or InvalidDataException => error.GetBaseException().Message.TrimEnd('.'),
            _ => null,
        };

    private Task InterrogateAsync(StationLink link)
    {
        _isInterrogating = true;
        _sentSinceInterrogation.Clear();
        _sinceInterrogation.Restart();
        _sinceAnswer.Restart();
        return link.InterrogateAsync(_commonAddress);
    }

    private async Task StepAsync(StationLink link, Action<IReadOnlyList<HealthReport>> report)
    {
        var data = await link.ReceiveAsync();
        if (data is { Type: Asdu.InterrogationType, IsRefusal: true })
        {
            throw new CannotAskException(
                $"it refuses the interrogation with cause {data.Cause}. Check 'commonAddress'"
            );
        }

        var isOwn = data?.CommonAddress == _commonAddress;
        if (isOwn)
        {
            Take(data!, report);
        }

        if (_isInterrogating && _sinceAnswer.Elapsed > _timeout)
        {
            throw new CannotAskException("it does not finish the interrogation. Check 'commonAddress'");
        }

        var hasRestarted = isOwn && data!.Type == Asdu.InitialisedType;
        if (!_isInterrogating && (hasRestarted || _sinceInterrogation.Elapsed > _interrogateEvery))
        {
            await InterrogateAsync(link);
        }
    }

    private void Take(Asdu data, Action<IReadOnlyList<HealthReport>> report)
    {
        if (data.Cause == Asdu.Interrogated)
        {
            _sinceAnswer.Restart();
        }

        foreach (var value in data.Points)
        {
            _sentSinceInterrogation.Add(value.Address);
            if (_byAddress.Contains(value.Address))
            {
                _values[value.Address] = value;
            }
        }

        if (data is { Type: Asdu.InterrogationType, Cause: Asdu.Terminated })
        {
            foreach (var address in _values.Keys.Except(_sentSinceInterrogation).ToList())
            {
                _values.Remove(address);
            }

            _isInterrogating = false;
            _hasAllValues = true;
            report(ReportsOf(Components));
        }
        else if (_hasAllValues)
        {
            // Before that, events from the station's buffer may come, which tell of the past.
            var changed = data.Points.SelectMany(value => _byAddress[value.Address]).Select(point => point.Component);
            report(ReportsOf(changed.Distinct()));
        }
    }

    private HealthReport[] ReportsOf(IEnumerable<string> components) => [.. components.Select(ReportOf)];

    private HealthReport ReportOf(string component) =>
        StationPoint.Combine([
            .. _byComponent[component].Select(point => (point, point.Judge(_values.GetValueOrDefault(point.Address)))),
        ]);
}
