namespace DigitalTwin.Import.OpenDss;

/// <summary>
/// Adds what joins the buses of an OpenDSS circuit as sections and switches, with what protects them.
/// </summary>
/// <remarks>
/// Phases play no part, so the units of a bank and the conductors of a line lie side by side between the same buses. A
/// fault on any of them is a fault there, as it should be. A transformer is a section without a length.
/// </remarks>
internal sealed class DssNetwork(DssScript script, Draft draft)
{
    public static readonly string[] Classes =
    [
        "vsource",
        "line",
        "linecode",
        "transformer",
        "autotrans",
        "reactor",
        "fuse",
        "recloser",
        "relay",
        "swtcontrol",
    ];

    private const string Conductor = "line";

    private static readonly Dictionary<string, double> KilometresByUnit = new()
    {
        ["mi"] = 1.609344,
        ["kft"] = 0.3048,
        ["km"] = 1,
        ["m"] = 0.001,
        ["ft"] = 0.0003048,
        ["in"] = 0.0000254,
        ["cm"] = 0.00001,
        ["mm"] = 0.000001,
    };

    // By the element that each of them opens.
    private readonly ILookup<DssElement?, DssElement> _devices = script
        .Elements.Where(device => device.Class is "fuse" or "recloser" or "relay" or "swtcontrol" && device.IsEnabled)
        .ToLookup(device => script.Find((device["switchedobj"] ?? device["monitoredobj"])?.Value ?? ""));

    /// <summary>The buses that a supply, a section or a switch touches.</summary>
    public HashSet<string> Buses { get; } = [];

    public void AddAll()
    {
        foreach (var element in script.Elements)
        {
            switch (element.Class)
            {
                case "vsource" when element.IsEnabled:
                    AddSupply(element);
                    break;
                case "line":
                    Join(element, [element.Bus("bus1"), element.Bus("bus2")]);
                    break;
                case "transformer" or "autotrans":
                    Join(element, element.WindingBuses);
                    break;
                case "reactor" or "capacitor" when element.Bus("bus2") is { } far && far != element.Bus("bus1"):
                    Join(element, [element.Bus("bus1"), far]);
                    break;
            }
        }

        var idle = _devices.Where(devices =>
            devices.Key?.Class is not ("line" or "transformer" or "autotrans" or "reactor" or "capacitor")
        );
        draft.NoteAll(
            "Dropped protection that opens no line or transformer",
            idle.SelectMany(devices => devices).Select(device => device.Id)
        );
        var conductor = Draft.Map(at: default, ("id", Conductor), ("failureRatePerKm", "0.065/y"), ("mttr", "5h"));
        draft.Assumptions.Add(("distribution.conductors", conductor));
        draft.Note($"Lines fail by their length, as the conductor '{Conductor}' says. Give it your own figures.");
    }

    private static bool IsSetOpen(DssElement device) =>
        device.LastOf("action", "state", "normal") is { } property
        && device[property]!.Value.ToLowerInvariant() is ['o', ..];

    private static string KindOf(DssElement? device) =>
        device?.Class switch
        {
            "fuse" => "fuse",
            "recloser" or "relay" => "breaker",
            _ => "disconnect",
        };

    private void AddSupply(DssElement source)
    {
        var bus = source.Bus("bus1") ?? "sourcebus";
        Buses.Add(bus);
        draft.Kinds.Add(ComponentKind.Supply);
        draft.Add("distribution.supplies", source.At, ("id", source.Id), ("bus", bus));
    }

    private void Join(DssElement element, string?[] ends)
    {
        string[] buses = [.. ends.OfType<string>().Distinct()];
        if (buses.Length < 2)
        {
            draft.Note("Dropped lines and transformers that do not join two buses", element.Id);
            return;
        }

        Buses.UnionWith(buses);
        var isOpen = element.IsOpen || !element.IsEnabled || _devices[element].Any(IsSetOpen);

        // Of several devices at one place, one that opens by itself counts.
        var devices = _devices[element].OrderBy(device => device.Class == "swtcontrol").ToArray();
        if (isOpen)
        {
            draft.Note("Took what is open or disabled as a tie, which may close to restore supply", element.Id);
        }

        if (element["switch"]?.IsYes == true)
        {
            var kind = isOpen ? "tie" : KindOf(devices.FirstOrDefault());
            draft.Add(
                "distribution.switches",
                element.At,
                ("id", element.Id),
                ("kind", kind),
                ("from", buses[0]),
                ("to", buses[1])
            );
            return;
        }

        foreach (var (index, far) in buses.Skip(1).Index())
        {
            AddSection(index == 0 ? element.Id : $"{element.Id}-w{index + 2}", element, buses[0], far);
        }

        if (isOpen)
        {
            AddSwitchOn(element, $"{element.Id}-open", "tie", buses[1]);
            return;
        }

        string BusOf(DssElement device) =>
            (device.Number("switchedterm") ?? device.Number("monitoredterm")) == 2 ? buses[1] : buses[0];
        foreach (var device in devices.DistinctBy(BusOf))
        {
            AddSwitchOn(element, device.Id, KindOf(device), BusOf(device));
        }
    }

    private void AddSwitchOn(DssElement section, string id, string kind, string bus) =>
        draft.Add(
            "distribution.switches",
            section.At,
            ("id", id),
            ("kind", kind),
            ("section", section.Id),
            ("at", bus)
        );

    private void AddSection(string id, DssElement element, string from, string to)
    {
        var length = element.Class == "line" ? Draft.Number(Kilometres(element), "km") : Draft.KeepKey;
        if (length is null)
        {
            draft.Kinds.Add(ComponentKind.Section);
            draft.Note("Took transformers and series reactors as sections, which fail as 'defaults' say", id);
        }

        draft.Add("distribution.sections", element.At, ("id", id), ("from", from), ("to", to), ("length", length));
    }

    // A length without a unit is in that of its line code.
    private double Kilometres(DssElement line)
    {
        var code = script.Find($"linecode.{line["linecode"]?.Value}");
        var units = new[] { line["units"], code?["units"] }.Select(unit => unit?.Value.ToLowerInvariant() ?? "");
        var known = units.FirstOrDefault(KilometresByUnit.ContainsKey);
        if (known is null)
        {
            draft.Note("Took lengths without a unit as thousands of feet", line.Id);
        }

        return (line.Number("length") ?? 1) * KilometresByUnit[known ?? "kft"];
    }
}
