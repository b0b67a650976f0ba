using static DigitalTwin.Edge.Stations.Iec104Frames;

namespace DigitalTwin.Edge.Stations;

/// <summary>The master's side of one connection to a station: starting it, numbering, confirming and testing.</summary>
/// <param name="idle">After this long without a frame, the station is tested (t3 in the standard).</param>
/// <param name="timeout">The time that it has for any answer (t1).</param>
/// <param name="closed">Must fire when the link is no longer used, to end a read that is under way.</param>
internal sealed class StationLink(Stream stream, TimeSpan idle, TimeSpan timeout, CancellationToken closed)
{
    private int _nextToSend;
    private int _nextExpected;
    private bool _awaitsTest;

    // It outlasts a wait that times out, so that no frame is cut in two.
    private Task<byte[]>? _reading;

    /// <summary>Starts data transfer.</summary>
    /// <exception cref="TimeoutException">The station does not confirm that.</exception>
    public async Task StartAsync()
    {
        await SendAsync(Unnumbered(StartActivation));
        async Task AwaitConfirmationAsync()
        {
            var body = await ReadBodyAsync(stream, closed);
            while (body[0] != StartConfirmation)
            {
                await AnswerAsync(body);
                body = await ReadBodyAsync(stream, closed);
            }
        }

        await AwaitConfirmationAsync().WaitAsync(timeout, closed);
    }

    public Task InterrogateAsync(int commonAddress)
    {
        var frame = Interrogation(_nextToSend, _nextExpected, commonAddress);
        _nextToSend = (_nextToSend + 1) % NumberModulus;
        return SendAsync(frame);
    }

    /// <summary>Waits for one frame. Null if it has no data, or if the link was idle and is now being tested.</summary>
    /// <exception cref="TimeoutException">The station has not answered a test.</exception>
    /// <exception cref="InvalidDataException">A frame is malformed, or one was lost.</exception>
    public async Task<Asdu?> ReceiveAsync()
    {
        _reading ??= ReadBodyAsync(stream, closed);
        try
        {
            var body = await _reading.WaitAsync(_awaitsTest ? timeout : idle, closed);
            _reading = null;
            _awaitsTest = false;
            return await AnswerAsync(body);
        }
        catch (TimeoutException) when (!_awaitsTest)
        {
            _awaitsTest = true;
            await SendAsync(Unnumbered(TestActivation));
            return null;
        }
    }

    private async Task<Asdu?> AnswerAsync(byte[] body)
    {
        if (body[0] == TestActivation)
        {
            await SendAsync(Unnumbered(TestConfirmation));
        }

        if (NumberOf(body) is not { } number)
        {
            return null;
        }

        if (number != _nextExpected)
        {
            throw new InvalidDataException($"frame {number} came in place of frame {_nextExpected}");
        }

        // Confirming each frame at once suits every size of window that a station may have.
        _nextExpected = (number + 1) % NumberModulus;
        await SendAsync(Acknowledgement(_nextExpected));
        return Asdu.Read(body.AsSpan(ControlLength));
    }

    private Task SendAsync(byte[] frame) => stream.WriteAsync(frame, closed).AsTask().WaitAsync(timeout, closed);
}
