namespace DigitalTwin.Live;

/// <summary>An ICT node that has lost its supply, as viewers see it.</summary>
/// <param name="StopsAt">If the supply stays off.</param>
/// <param name="Worsens">What its stop then does to services.</param>
public sealed record NodeOnBattery(string Id, DateTimeOffset StopsAt, IReadOnlyList<ServiceMove> Worsens)
{
    /// <summary>Such as "router-3 stops at 21:40; State estimation then fails."</summary>
    public string Describe(TwinModel model, DateTimeOffset now)
    {
        string Consequence(ServiceMove move)
        {
            var name = model.Services.First(service => service.Id == move.Service).Name ?? move.Service;
            return move.To == ServiceState.Failed ? $"{name} then fails" : $"{name} is then limited";
        }

        var format = StopsAt - now < TimeSpan.FromHours(20) ? "HH:mm" : "d MMM HH:mm";
        var stop =
            StopsAt > now
                ? $"{Id} stops at {Words.Clock(StopsAt, model.TimeZone, format)}"
                : $"{Id} has no battery left, by the model";
        return Worsens.Count > 0 ? $"{stop}; {Words.List(Worsens.Select(Consequence))}." : $"{stop}.";
    }
}
