using System.Net;
using System.Net.Sockets;
using MQTTnet.Adapter;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Formatter;
using MQTTnet.Implementations;
using MQTTnet.Server;

namespace DigitalTwin.Host.Mqtt;

/// <summary>Accepts connections for the embedded broker. The library's own listener has no place to limit or amend packets.</summary>
/// <param name="tooLarge">Told of a sender that was cut off for the size of a packet.</param>
internal sealed class BrokerListener(IPEndPoint endpoint, Action<EndPoint?> tooLarge) : IMqttServerAdapter
{
    private readonly TcpListener _listener = new(endpoint);

    public Func<IMqttChannelAdapter, Task>? ClientHandler { get; set; }

    public IPEndPoint Endpoint => (IPEndPoint)_listener.LocalEndpoint;

    public Task StartAsync(MqttServerOptions options, IMqttNetLogger logger)
    {
        _listener.Start(1000);
        _ = AcceptAsync(logger);
        return Task.CompletedTask;
    }

    public Task StopAsync()
    {
        _listener.Stop();
        return Task.CompletedTask;
    }

    public void Dispose() => _listener.Dispose();

    private async Task AcceptAsync(IMqttNetLogger logger)
    {
        while (true)
        {
            try
            {
                var socket = await _listener.AcceptSocketAsync();
                _ = Task.Run(() => ServeAsync(socket, logger));
            }
            catch (SocketException error) when (error.SocketErrorCode != SocketError.OperationAborted)
            {
                // Out of descriptors, or a client that gave up: those already connected go on.
                await Task.Delay(100);
            }
            catch (Exception error) when (error is SocketException or ObjectDisposedException or InvalidOperationException)
            {
                return;
            }
        }
    }

    private async Task ServeAsync(Socket socket, IMqttNetLogger logger)
    {
        socket.NoDelay = true;
        var (local, remote) = (socket.LocalEndPoint, socket.RemoteEndPoint);
        await using var stream = new NetworkStream(socket, ownsSocket: true);
        var channel = new BoundedChannel(new MqttTcpChannel(stream, local, remote, null), () => tooLarge(remote));
        using var connection = new NamingConnection(new MqttChannelAdapter(channel, new MqttPacketFormatterAdapter(new MqttBufferWriter(4096, 65_535)), logger));
        await ClientHandler!(connection);
    }
}
