using System.Buffers;
using System.Net.Sockets;

namespace DigitalTwin.Edge.Probes;

/// <summary>The requests of one run of an SNMP probe.</summary>
/// <remarks>
/// Each request has the whole timeout, so that a device which keeps answering is never down for being asked much.
/// Within that time it is sent again while no reply has come, because datagrams get lost.
/// </remarks>
/// <param name="socket">A UDP socket that is connected to the device. The caller disposes of it.</param>
/// <param name="deadline">Restarted for each request.</param>
internal sealed class SnmpSession(Socket socket, ISnmpSecurity security, Deadline deadline)
{
    private const int RowsPerRequest = 25;
    private const int AuthorizationError = 16;
    private const int MostCopies = 3;

    private static readonly TimeSpan LongestPauseBetweenCopies = TimeSpan.FromSeconds(1);

    public Deadline Deadline => deadline;

    /// <summary>How long the latest reply took, counted from the copy of the request that it answers.</summary>
    public TimeSpan Latency { get; private set; }

    /// <summary>The value of an object, or null if the device does not have it.</summary>
    public async Task<string?> GetAsync(string oid)
    {
        var bindings = await RequestAsync(oid, following: 0);
        return bindings is [var only] && only.Oid == oid ? only.Value : null;
    }

    /// <summary>Some of the objects that come after one, in their order.</summary>
    public Task<IReadOnlyList<SnmpBinding>> GetFollowingAsync(string oid) => RequestAsync(oid, RowsPerRequest);

    /// <summary>A port refuses for a moment while its daemon restarts, so only the last refusal counts.</summary>
    private static bool IsRefusal(Exception? error) =>
        error is SocketException { SocketErrorCode: SocketError.ConnectionRefused or SocketError.ConnectionReset };

    private async Task<IReadOnlyList<SnmpBinding>> RequestAsync(string oid, int following)
    {
        var reply = await security.RequestAsync(() => SendUntilAnsweredAsync(oid, following), deadline);
        if (reply.Error == AuthorizationError)
        {
            throw new CannotAskException(
                "the device does not let this user read. Check 'auth', 'privacy' and its access rules"
            );
        }
        if (reply.Error != 0)
        {
            throw new CannotAskException($"the device answered with SNMP error {reply.Error}");
        }

        return reply.Bindings;
    }

    private async Task<SnmpReply> SendUntilAnsweredAsync(string oid, int following)
    {
        deadline.Restart();

        // Each copy has an id of its own, and a reply to any of them will do.
        Dictionary<int, TimeSpan> sentAt = [];
        var share = deadline.Limit / MostCopies;
        var pause = share < LongestPauseBetweenCopies ? share : LongestPauseBetweenCopies;
        for (var copy = 1; copy < MostCopies; copy++)
        {
            using var untilNextCopy = CancellationTokenSource.CreateLinkedTokenSource(deadline.Token);
            untilNextCopy.CancelAfter(pause);
            var attempt = SendAndReceiveAsync(oid, following, sentAt, untilNextCopy.Token);
            await ((Task)attempt).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (IsRefusal(attempt.Exception?.InnerException))
            {
                await Task.Delay(pause, deadline.Token);
            }
            else if (!attempt.IsCanceled)
            {
                return await attempt;
            }
        }

        return await SendAndReceiveAsync(oid, following, sentAt, deadline.Token);
    }

    /// <summary>Sends one copy. Ignores datagrams that are malformed, or that answer another request.</summary>
    private async Task<SnmpReply> SendAndReceiveAsync(
        string oid,
        int following,
        Dictionary<int, TimeSpan> sentAt,
        CancellationToken cancel
    )
    {
        var id = System.Security.Cryptography.RandomNumberGenerator.GetInt32(int.MaxValue);
        sentAt[id] = deadline.Elapsed;
        await socket.SendAsync(security.Wrap(id, oid, following), cancel);

        using var buffer = MemoryPool<byte>.Shared.Rent(UsmMessage.LargestBytes);
        while (true)
        {
            var length = await socket.ReceiveAsync(buffer.Memory, cancel);
            if (security.Unwrap(buffer.Memory[..length], sentAt.ContainsKey) is { } reply)
            {
                Latency = deadline.Elapsed - sentAt[reply.RequestId];
                return reply;
            }
        }
    }
}
