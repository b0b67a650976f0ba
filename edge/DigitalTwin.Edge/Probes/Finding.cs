using System.Net.Sockets;

namespace DigitalTwin.Edge.Probes;

/// <summary>The result of running a probe once.</summary>
/// <param name="Status">What the device was found to be.</param>
/// <param name="Detail">Why, as a clause for people. Null if there is nothing to explain.</param>
/// <param name="LatencyMs">How long the device took to answer. Null if that is unknown or not to be reported.</param>
internal sealed record Finding(ReportStatus Status, string? Detail = null, double? LatencyMs = null)
{
    public static Finding Up { get; } = new(ReportStatus.Up);

    /// <summary>Whether it counts without being confirmed. A second run would not find a reboot again.</summary>
    public bool IsCertain { get; init; }

    /// <inheritdoc cref="HealthReport.BatteryMinutes"/>
    public double? BatteryMinutes { get; init; }

    /// <summary>Whether the device is up, and there is still something to say.</summary>
    public bool IsWarning => Status == ReportStatus.Up && Detail is not null;

    /// <summary>The status as messages spell it.</summary>
    public string StatusWord => Status.ToString().ToLowerInvariant();

    /// <summary>The status for the log, in which a warning must not pass for good news.</summary>
    public string Verdict => IsWarning ? "up, with a warning" : StatusWord;

    /// <summary>The device works, but operators should know something of it.</summary>
    public static Finding Warning(string what) => new(ReportStatus.Up, what);

    public static Finding Down(string why) => new(ReportStatus.Down, why);

    public static Finding Corrupt(string why) => new(ReportStatus.Corrupt, why);

    /// <summary>The device could not be asked, which says nothing about its health.</summary>
    public static Finding Unable(string why) => new(ReportStatus.Unknown, $"the probe cannot run: {why}");

    /// <summary>Only a failure on the way to the device, or at it, shows that the device is down.</summary>
    public static Finding FromError(Exception thrown, Deadline deadline)
    {
        var error = thrown.GetBaseException();
        var cause = error.Message.TrimEnd('.');
        if (error is CannotAskException || IsOnAgentsSide(error))
        {
            return Unable(cause);
        }

        if (deadline.HasPassed)
        {
            return Down(deadline.NoAnswer);
        }

        var isFromNetwork = error is SocketException or IOException or HttpRequestException;
        return isFromNetwork ? Down(cause) : Unable(cause);
    }

    private static bool IsOnAgentsSide(Exception error)
    {
        var code = (error as SocketException)?.SocketErrorCode;
        var lacksResources = code is SocketError.TooManyOpenSockets or SocketError.NoBufferSpaceAvailable;
        var lacksAddress = code is SocketError.AddressNotAvailable or SocketError.AddressFamilyNotSupported;
        return lacksResources || lacksAddress || code == SocketError.AccessDenied;
    }
}
