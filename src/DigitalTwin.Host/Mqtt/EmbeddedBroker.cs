using System.Buffers;
using System.Net;
using System.Net.Sockets;
using MQTTnet;
using MQTTnet.Server;

namespace DigitalTwin.Host.Mqtt;

/// <summary>A broker inside the twin. It acknowledges a message only once its changes are in the journal.</summary>
internal sealed class EmbeddedBroker : IBroker
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(5);

    private readonly BrokerListener _listener;
    private readonly MqttServer _server;

    private EmbeddedBroker(IPEndPoint endpoint, TopicRouter router)
    {
        _listener = new BrokerListener(endpoint, sender =>
            router.Refusals.Message($"{(sender as IPEndPoint)?.Address}", $"it is not MQTT, or is larger than {HealthCodec.MostBytes >> 20} MB, so the connection was closed"));
        _server = new MqttServerFactory().CreateMqttServer(new MqttServerOptions(), [_listener]);
        _server.InterceptingPublishAsync += async publish =>
        {
            try
            {
                await router.RouteAsync(publish.ApplicationMessage.Topic, publish.ApplicationMessage.Payload.ToArray(), retained: false).WaitAsync(LongestWait);
            }
            catch (Exception error) when (error is IOException or TimeoutException)
            {
                // Closing is the only way to withhold the acknowledgement. The sender will try again.
                (publish.ProcessPublish, publish.CloseConnection) = (false, true);
            }
        };
    }

    public BrokerAddress Address => new(_listener.Endpoint.Address.ToString(), _listener.Endpoint.Port, Tls: false);

    /// <exception cref="IOException">It cannot listen there.</exception>
    public static async Task<EmbeddedBroker> StartAsync(IPEndPoint endpoint, TopicRouter router)
    {
        var broker = new EmbeddedBroker(endpoint, router);
        try
        {
            await broker._server.StartAsync();
        }
        catch (SocketException error)
        {
            broker._server.Dispose();
            throw new IOException($"The MQTT broker cannot listen on {endpoint}: {error.Message}. Choose another port with --mqtt, or use the broker that is there with --broker.", error);
        }

        await broker.PublishAsync(Topics.Twin(router.Site), System.Text.Encoding.UTF8.GetBytes(Topics.Online), retain: true, CancellationToken.None);
        return broker;
    }

    public Task PublishAsync(string topic, byte[] payload, bool retain, CancellationToken stop)
    {
        var message = new MqttApplicationMessageBuilder().WithTopic(topic).WithPayload(payload).WithRetainFlag(retain)
            .WithQualityOfServiceLevel(MQTTnet.Protocol.MqttQualityOfServiceLevel.AtLeastOnce);
        return _server.InjectApplicationMessage(new InjectedMqttApplicationMessage(message.Build()), stop);
    }

    public async ValueTask DisposeAsync()
    {
        await _server.StopAsync();
        _server.Dispose();
    }
}
