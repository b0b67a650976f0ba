using static DigitalTwin.Edge.Stations.Iec104Frames;

namespace DigitalTwin.Edge.Probes;

/// <summary>Finds a station up if it confirms an IEC 60870-5-104 test frame.</summary>
/// <remarks>
/// Data transfer is never started, so the station sends the probe no event that its master would then miss.
/// </remarks>
internal sealed class Iec104Probe : IProbe, IQuestion
{
    private readonly Endpoint _endpoint;
    private readonly SharedDevice _device;

    public Iec104Probe(Value value, Fields fields, SharedDevices devices)
    {
        _endpoint = Endpoint.Read(value, UsualPort);
        _device = devices.ReadDevice(_endpoint, fields);
    }

    public string Target => $"iec104 {_endpoint}";

    public HostName Host => _endpoint.Host;

    public Task<Finding> RunAsync(Deadline deadline) => _device.AskAsync(_endpoint, this, deadline);

    public async Task<Finding> AskAsync(Stream stream, Deadline deadline)
    {
        await stream.WriteAsync(Unnumbered(TestActivation), deadline.Token);

        // Other frames may come first. They are skipped, but a station ends a connection that ignores its own test.
        var stationHasTested = false;
        var body = await ReadBodyAsync(stream, deadline.Token);
        while (body is not [TestConfirmation, 0, 0, 0])
        {
            stationHasTested |= body is [TestActivation, 0, 0, 0];
            body = await ReadBodyAsync(stream, deadline.Token);
        }

        if (stationHasTested)
        {
            await ConfirmAsync(stream, deadline.Token);
        }

        return Finding.Up;
    }

    private static async Task ConfirmAsync(Stream stream, CancellationToken timeout)
    {
        try
        {
            await stream.WriteAsync(Unnumbered(TestConfirmation), timeout);
        }
        catch (IOException)
        {
            // The station has answered, and so is up. The next request finds that the connection is closed.
        }
    }
}
