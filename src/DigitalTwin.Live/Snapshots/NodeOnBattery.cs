namespace DigitalTwin.Live;

/// <summary>An ICT node that has lost its supply, as viewers see it.</summary>
/// <param name="StopsAt">If the supply stays off.</param>
/// <param name="Worsens">What its stop then does to services.</param>
public sealed record NodeOnBattery(string Id, DateTimeOffset StopsAt, IReadOnlyList<ServiceMove> Worsens)
{
    /// <inheritdoc cref="BatteryCountdown.HasStopped"/>
    public bool HasStopped { get; init; }

    /// <summary>Such as "router-3 stops at 21:40; State estimation then fails."</summary>
    public string Describe(TwinModel model, DateTimeOffset now)
    {
        string Consequence(ServiceMove move)
        {
            var name = model.Services.First(service => service.Id == move.Service).Name ?? move.Service;
            if (HasStopped)
            {
                return move.To == ServiceState.Failed ? $"{name} has failed" : $"{name} is limited";
            }

            return move.To == ServiceState.Failed ? $"{name} then fails" : $"{name} is then limited";
        }

        var stop = this switch
        {
            { HasStopped: true } => $"{Id} has run out of power, by the model",
            _ when StopsAt > now => $"{Id} stops at {TimeOf(StopsAt, model, now)}",
            _ => $"{Id} may stop at any moment, as its battery should be empty",
        };
        return Worsens.Count > 0 ? $"{stop}; {Words.List(Worsens.Select(Consequence))}." : $"{stop}.";
    }

    /// <summary>The end of a countdown, with its date unless it is near.</summary>
    internal static string TimeOf(DateTimeOffset end, TwinModel model, DateTimeOffset now) =>
        Words.Clock(end, model.TimeZone, end - now < TimeSpan.FromHours(20) ? "HH:mm" : "d MMM HH:mm");
}
