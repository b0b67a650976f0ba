using System.Net;
using System.Net.Sockets;

namespace DigitalTwin.Edge.Probes;

/// <summary>Runs all the probes of a device at once when it sends a trap or an inform.</summary>
internal sealed class TrapListener : IDisposable
{
    private const int UsualPort = 162;
    private const int LargestDatagramBytes = 65_535;
    private const int MostStrangersLogged = 100;

    /// <summary>However many traps come, a device is probed for them only this often.</summary>
    private static readonly TimeSpan LeastPause = TimeSpan.FromMilliseconds(500);

    private readonly Socket _socket;
    private readonly TrapDecoder _decoder;
    private readonly IReadOnlyList<ProbePlan> _plans;
    private readonly Action<ProbePlan> _runSoon;
    private readonly Action<string> _log;
    private readonly HashSet<IPAddress> _strangers = [];

    // By device: when it was or will be probed for its latest trap, in milliseconds of the monotonic clock.
    private readonly Dictionary<IPAddress, long> _probedAtMs = [];

    /// <exception cref="IOException">It cannot listen.</exception>
    public TrapListener(AgentConfig config, Action<ProbePlan> runSoon, Action<string> log)
    {
        var address = config.Traps!;
        _decoder = new TrapDecoder(config.Identity.Agent);
        _plans = config.Probes;
        _runSoon = runSoon;
        _log = log;
        _socket = new Socket(address.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
        try
        {
            _socket.Bind(address);
        }
        catch (SocketException error)
        {
            _socket.Dispose();
            throw new IOException(
                $"The agent cannot listen for traps on {address}: {error.Message}. "
                    + "Choose another address; a port below 1024 needs CAP_NET_BIND_SERVICE.",
                error
            );
        }

        log($"Listening for traps on {address}, as the SNMP engine {Convert.ToHexStringLower(_decoder.EngineId)}.");
    }

    /// <summary>Reads <c>ADDRESS[:PORT]</c>. Null if there is none, or after reporting a fault.</summary>
    public static IPEndPoint? ReadAddress(Value? value)
    {
        if (value is null)
        {
            return null;
        }

        if (!IPEndPoint.TryParse(value.Text, out var address) || value.Text.All(char.IsAsciiDigit))
        {
            value.Error($"'{value.Text}' is not an address to listen on. Write it as \"10.0.0.2:{UsualPort}\".");
            return null;
        }

        return address.Port == 0 ? new IPEndPoint(address.Address, UsualPort) : address;
    }

    /// <summary>Listens until it is stopped, and then ends without an exception.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        var buffer = new byte[LargestDatagramBytes];
        while (!stop.IsCancellationRequested)
        {
            try
            {
                var received = await _socket.ReceiveFromAsync(buffer, _socket.LocalEndPoint!, stop);
                await TakeAsync(buffer.AsMemory(..received.ReceivedBytes), (IPEndPoint)received.RemoteEndPoint, stop);
            }
            catch (OperationCanceledException)
            {
                return;
            }
            catch (SocketException error)
            {
                _log($"A trap could not be received or confirmed: {error.Message}.");
                await Task.Delay(LeastPause, CancellationToken.None);
            }
        }
    }

    public void Dispose() => _socket.Dispose();

    private async Task TakeAsync(ReadOnlyMemory<byte> datagram, IPEndPoint sender, CancellationToken stop)
    {
        var plans = _plans.Where(plan => plan.Probe.Host?.Addresses.Contains(sender.Address) == true).ToList();
        if (plans.Count == 0)
        {
            LogStranger(sender.Address);
            return;
        }

        var users = plans.Select(plan => (plan.Probe as SnmpProbe)?.User).OfType<UsmUser>();
        var verdict = _decoder.Judge(datagram, users);
        if (verdict.IsNews)
        {
            Schedule(sender.Address, plans, stop);
        }

        if (verdict.Answer is { } answer)
        {
            await _socket.SendToAsync(answer, sender, stop);
        }
    }

    private void LogStranger(IPAddress sender)
    {
        if (_strangers.Count < MostStrangersLogged && !_strangers.Contains(sender))
        {
            _strangers.Add(sender);
            _log($"Traps from {sender} are ignored, because no probe has that address.");
        }
    }

    // A trap that follows another closely is put off and not dropped, since it may tell of the opposite change.
    private void Schedule(IPAddress device, List<ProbePlan> plans, CancellationToken stop)
    {
        var nowMs = Environment.TickCount64;
        var lastMs = _probedAtMs.GetValueOrDefault(device, long.MinValue);
        if (lastMs > nowMs)
        {
            return;
        }

        var nextMs = Math.Max(nowMs, lastMs + (long)LeastPause.TotalMilliseconds);
        _probedAtMs[device] = nextMs;
        _ = Task.Delay(TimeSpan.FromMilliseconds(nextMs - nowMs), stop)
            .ContinueWith(_ => plans.ForEach(_runSoon), TaskScheduler.Default);
    }
}
