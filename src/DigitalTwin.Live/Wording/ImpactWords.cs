namespace DigitalTwin.Live;

/// <summary>What the faults of a snapshot mean for supply, microgrids and services, gravest first.</summary>
public static class ImpactWords
{
    private const int MostNamed = 3;

    /// <summary>What is lost or impaired at this moment. Empty if nothing is.</summary>
    public static IEnumerable<Statement> Present(Snapshot snapshot) =>
        [
            .. LostLoad(snapshot),
            .. Services(snapshot, ServiceState.Failed, "has failed", "have failed"),
            .. Microgrids(snapshot),
            .. Services(snapshot, ServiceState.Limited, "is limited", "are limited"),
            .. LostControl(snapshot),
        ];

    /// <summary>What the faults have made likelier. Empty if nothing.</summary>
    public static IEnumerable<Statement> Threats(Snapshot snapshot) =>
        [.. Storage(snapshot), .. Batteries(snapshot), .. LostMargin(snapshot), .. LostRedundancy(snapshot)];

    private static IEnumerable<Statement> LostLoad(Snapshot snapshot)
    {
        if (snapshot.ShedMw.Count == 0)
        {
            yield break;
        }

        string[] loads = [.. snapshot.ShedMw.OrderByDescending(shed => shed.Value).Select(shed => shed.Key)];
        var customers = PlaceWords.CustomersOf(loads, snapshot.Model);
        var whose = customers > 0 ? $"lost for {Words.Count(customers, "customer")}" : "of load is lost";
        var atLeast = snapshot.ShedIsLowerBound ? "At least " : "";
        var lost = AdviceWords.Megawatts(snapshot.ShedMw.Values.Sum());
        var where = $"At {PlaceWords.ListLoads(loads, snapshot.Model)}.";
        var detail = $"{Restoration.OfSupply(snapshot)?.Describe()} {where}";
        yield return new Statement(Tone.Danger, $"{atLeast}{lost} {whose}", detail.TrimStart());
    }

    private static IEnumerable<Statement> Services(Snapshot snapshot, ServiceState state, string ofOne, string ofMany)
    {
        var tone = TwinEvent.ToneOf(state);
        ServiceView[] services = [.. snapshot.Services.Where(service => service.State == state)];
        if (services is [var only])
        {
            var detail = only.Unobservable is { } buses ? Words.Unobservable(buses) : Mechanism(only.Reason);
            yield return new Statement(tone, $"{only.Name} {ofOne}", detail) { Service = only.Id };
        }
        else if (services.Length > 1)
        {
            var names = Words.List(services.Select(service => service.Name), MostNamed);
            yield return new Statement(tone, $"{Words.Count(services.Length, "service")} {ofMany}", $"{names}.");
        }
    }

    // A reason reads "X is limited: Y is down, so Z." The briefing has said the first two parts already.
    private static string Mechanism(string reason)
    {
        const string Link = ", so ";
        var start = reason.LastIndexOf(Link, StringComparison.Ordinal);
        return start < 0 ? "" : $"Now {reason[(start + Link.Length)..]}";
    }

    private static IEnumerable<Statement> Microgrids(Snapshot snapshot)
    {
        var abnormal = (snapshot.Microgrids ?? []).Where(microgrid => microgrid.IsAbnormal);
        foreach (var alike in abnormal.OrderByDescending(microgrid => microgrid.Mode).GroupBy(MicrogridWords.Mode))
        {
            var first = alike.First();
            var tone = TwinEvent.ToneOf(first.Mode);
            var mode = MicrogridWords.ModeInSentence(first);
            var names = Words.List(alike.Select(microgrid => microgrid.Name), MostNamed);
            yield return alike.Count() == 1
                ? new Statement(tone, $"{first.Name} is {mode}", MicrogridWords.Endurance(first))
                : new Statement(tone, $"{Words.Count(alike.Count(), "microgrid")} are {mode}", $"{names}.");
        }
    }

    private static IEnumerable<Statement> LostControl(Snapshot snapshot)
    {
        if (snapshot.OutOfControl is [var only])
        {
            yield return new Statement(Tone.Warning, $"No control of {only}") { Component = only };
        }
        else if (snapshot.OutOfControl is [_, ..] several)
        {
            var text = $"No control of {Words.Count(several.Count, "grid element")}";
            yield return new Statement(Tone.Warning, text, $"{Words.List(several, MostNamed)}.");
        }
    }

    private static IEnumerable<Statement> Storage(Snapshot snapshot)
    {
        if (snapshot.Discharging is [var first, ..] all)
        {
            var text = $"{AdviceWords.Megawatts(all.Sum(storage => storage.OutputMw))} of load hangs on storage";
            var detail = first.Describe(snapshot.Model.Source, snapshot.Time);
            yield return new Statement(Tone.Warning, text, detail) { Component = first.Id };
        }
    }

    private static IEnumerable<Statement> Batteries(Snapshot snapshot)
    {
        if (snapshot.OnBattery?.FirstOrDefault(node => node is { HasStopped: false, Worsens.Count: > 0 }) is { } first)
        {
            var detail = first.Describe(snapshot.Model.Source, snapshot.Time);
            yield return new Statement(Tone.Warning, "A service hangs on a battery", detail) { Component = first.Id };
        }
    }

    private static IEnumerable<Statement> LostMargin(Snapshot snapshot)
    {
        Contingency[] points = [.. (snapshot.Contingencies?.Failures ?? []).Where(failure => failure.IsNewForSupply)];
        if (points.MaxBy(point => point.ShedMw) is { } worst)
        {
            var text = $"Losing {worst.Component} would shed {AdviceWords.Megawatts(worst.ShedMw)}";
            var count = Words.Count(points.Length, "new single point");
            yield return new Statement(Tone.Warning, text, $"Supply has {count} of failure.");
        }
    }

    private static IEnumerable<Statement> LostRedundancy(Snapshot snapshot)
    {
        // Older advice may speak of a service that has been degraded since.
        var normal = snapshot.Services.Where(service => service.State == ServiceState.Normal);
        var names = normal.ToDictionary(service => service.Id, service => service.Name);
        var exposed = (snapshot.Advice?.Advice.LostRedundancy ?? []).Where(lost => names.ContainsKey(lost.Service));
        switch (exposed.ToArray())
        {
            case [var only]:
                var detail = $"It now depends on {Words.List(only.SinglePoints, MostNamed)}.";
                var text = $"{names[only.Service]} has lost redundancy";
                yield return new Statement(Tone.Warning, text, detail) { Service = only.Service };
                break;
            case [_, ..] several:
                var list = Words.List(several.Select(lost => names[lost.Service]), MostNamed);
                var count = Words.Count(several.Length, "service");
                yield return new Statement(Tone.Warning, $"{count} have lost redundancy", $"{list}.");
                break;
        }
    }

    /// <summary>What cannot be ruled out while components are unreachable or unknown. Empty if none is.</summary>
    public static IEnumerable<Statement> Doubts(Snapshot snapshot)
    {
        var inDoubt = snapshot.Components.Count(view => view.IsInDoubt);
        if (inDoubt == 0)
        {
            yield break;
        }

        var atRisk = snapshot.Services.Where(service => service.WorstCase > service.State);
        ServiceMove[] moves = [.. atRisk.Select(service => new ServiceMove(service.Id, service.WorstCase))];
        var detail = moves.Length > 0 ? $"At worst: {AdviceWords.Moves(moves, snapshot.Model.Source)}." : "";
        yield return new Statement(Tone.Doubt, $"{Words.Count(inDoubt, "component")} cannot be seen", detail);
    }
}
