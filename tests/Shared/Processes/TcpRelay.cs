using System.Net;
using System.Net.Sockets;

namespace DigitalTwin.Testing;

/// <summary>
/// Passes TCP connections on to a port. While it is cut it passes nothing, and says nothing, as a dead link.
/// </summary>
internal sealed class TcpRelay : IDisposable
{
    private readonly TcpListener _listener;
    private readonly int _target;
    private CancellationTokenSource _connections = new();
    private volatile bool _isCut;

    public TcpRelay(int target)
    {
        _target = target;
        _listener = new TcpListener(IPAddress.Loopback, Port);
        _listener.Start();
        _ = AcceptAsync();
    }

    public int Port { get; } = Child.FreePort();

    /// <summary>Told of all that passes, and whether it goes towards the target.</summary>
    public Action<bool, byte[]> Passed { get; set; }

    public void Cut() => _isCut = true;

    /// <summary>The connections of before have lost data, and are closed.</summary>
    public void Mend()
    {
        Interlocked.Exchange(ref _connections, new CancellationTokenSource()).Cancel();
        _isCut = false;
    }

    public void Dispose()
    {
        _listener.Dispose();
        _connections.Cancel();
        _connections.Dispose();
    }

    private async Task AcceptAsync()
    {
        try
        {
            while (true)
            {
                _ = JoinAsync(await _listener.AcceptTcpClientAsync(), _connections.Token);
            }
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            // The relay has been disposed of.
        }
    }

    private async Task JoinAsync(TcpClient near, CancellationToken closed)
    {
        using var far = new TcpClient { NoDelay = true };
        using (near)
        {
            near.NoDelay = true;
            await far.ConnectAsync(IPAddress.Loopback, _target, closed);
            await Task.WhenAny(
                PumpAsync(near, far, isForward: true, closed),
                PumpAsync(far, near, isForward: false, closed)
            );
            await Task.Delay(_isCut ? Timeout.Infinite : 0, closed);
        }
    }

    private async Task PumpAsync(TcpClient from, TcpClient to, bool isForward, CancellationToken closed)
    {
        var buffer = new byte[65_536];
        for (
            var length = await from.GetStream().ReadAsync(buffer, closed);
            length > 0;
            length = await from.GetStream().ReadAsync(buffer, closed)
        )
        {
            if (!_isCut)
            {
                Passed?.Invoke(isForward, buffer[..length]);
                await to.GetStream().WriteAsync(buffer.AsMemory(..length), closed);
            }
        }
    }
}
