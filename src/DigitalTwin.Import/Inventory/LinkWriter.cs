using Columns = DigitalTwin.Import.Tables.InventoryColumns;

namespace DigitalTwin.Import.Tables;

/// <summary>Adds routes as links, with ids that stay the same from one import to the next.</summary>
internal sealed class LinkWriter(Draft draft, IEnumerable<KnownLink> known)
{
    private readonly Dictionary<string, KnownLink> _known = known
        .DistinctBy(link => link.Id)
        .ToDictionary(link => link.Id);
    private readonly ILookup<string, string> _knownByEnds = known.ToLookup(
        link => Ends(link.From, link.To),
        link => link.Id
    );
    private readonly HashSet<string> _reused = [];
    private readonly HashSet<SourceLocation> _cablesSeen = [];
    private readonly UniqueIds _ids = new();

    public void Add(Route route)
    {
        draft.Kinds.Add(ComponentKind.Link);
        var keys = route.Cables is [var only] ? KeysOf(only) : KeysInSeries(route.Cables);
        var at = route.Cables[0].At;
        draft.Add("ict.links", at, [("id", ChooseId(route)), ("from", route.From), ("to", route.To), .. keys]);
    }

    private static string Ends(string from, string to) =>
        string.Join('\n', new[] { from, to }.Order(StringComparer.Ordinal));

    private static (string Key, object? Value)[] KeysOf(Row cable) =>
        [("latency", cable.Time("latency")), .. cable.FailureKeys()];

    private static string? NameOf(Row cable)
    {
        var name = cable["label"] ?? Columns.IdOf(cable);
        return name is not null && name.All(char.IsAsciiDigit) ? $"cable-{name}" : name;
    }

    // Latencies and failure rates add up. A repair is taken to be as slow as the slowest.
    private static (string Key, object? Value)[] KeysInSeries(List<Row> cables)
    {
        var diagnostics = new DiagnosticBag();
        IEnumerable<Value> Given(string key) =>
            from cable in cables
            from pair in KeysOf(cable)
            where pair.Key == key && pair.Value is string { Length: > 0 } and not "never"
            select new Value((string)pair.Value!, cable.At, $"'{key}'", diagnostics);

        var latencyMs = Given("latency").Sum(value => value.AsDuration(zeroAllowed: true)?.Milliseconds ?? 0);
        var failuresPerHour =
            Given("mttf").Sum(value => 1 / value.AsDuration()?.Hours ?? 0)
            + Given("failureRate").Sum(value => value.AsRate()?.PerHour ?? 0);
        var repairHours = Given("mttr").Max(value => value.AsDuration()?.Hours);
        if (diagnostics.HasErrors)
        {
            throw new InputException(diagnostics.InFileOrder());
        }

        return
        [
            ("latency", latencyMs > 0 ? Draft.Number(latencyMs, "ms") : Draft.KeepKey),
            ("mttf", failuresPerHour > 0 ? Draft.Number(1 / failuresPerHour, "h") : Draft.KeepKey),
            ("failureRate", failuresPerHour > 0 ? Draft.RemoveKey : Draft.KeepKey),
            ("mttr", repairHours is { } hours ? Draft.Number(hours, "h") : Draft.KeepKey),
            ("repairRate", repairHours is null ? Draft.KeepKey : Draft.RemoveKey),
        ];
    }

    private string ChooseId(Route route)
    {
        var names = route.Cables.Select(NameOf).OfType<string>().ToArray();
        var wanted = names.Length > 0 ? string.Join('+', names) : $"{route.From}~{route.To}";

        // An id that repeats is a fault, which the model's check reports. Labels may repeat, and so does the
        // id of a breakout cable, so those are numbered.
        var isFirstOfCable = _cablesSeen.Add(route.Cables[0].At);
        if (route.Cables is [var only] && only["label"] is null && names.Length > 0 && isFirstOfCable)
        {
            _ids.Claim(wanted);
            return wanted;
        }

        bool HasThisLabel(string id) => id == wanted || id.StartsWith($"{wanted}.", StringComparison.Ordinal);
        var same = _knownByEnds[Ends(route.From, route.To)]
            .FirstOrDefault(id => HasThisLabel(id) && !_reused.Contains(id));
        if (same is not null)
        {
            _reused.Add(same);
            return same;
        }

        var id = _ids.Claim(wanted);
        while (_known.ContainsKey(id))
        {
            id = _ids.Claim(wanted);
        }

        if (id != wanted && names.Length > 0)
        {
            draft.Note("Numbered cables whose label another link has", id);
        }

        return id;
    }
}
