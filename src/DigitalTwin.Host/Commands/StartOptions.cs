using System.CommandLine;
using System.Globalization;

namespace DigitalTwin.Host.Commands;

/// <summary>The options that describe the state from which to look ahead.</summary>
internal sealed class StartOptions
{
    private readonly Option<string[]> _down = new("--down")
    {
        HelpName = "ID,ID",
        Description = "Components that are down now.",
    };
    private readonly Option<string[]> _corrupt = new("--corrupt")
    {
        HelpName = "ID,ID",
        Description = "Components that give wrong data now.",
    };
    private readonly Option<string?> _at = new("--at")
    {
        HelpName = "TIME",
        Description = "The present time, or 'now', to place the load profiles. Default: their start.",
    };
    private readonly Option<string[]> _measurements = new("--set")
    {
        HelpName = "ID=VALUE",
        Description =
            "A measured value: a latency (sw1=80ms), a demand or output (g1=247MW), units down (farm=3), "
            + "a charge (ess=0.4MWh), a switch's position (cb=open) or a chain's state (wind=calm).",
    };

    private readonly Option<string[]> _downFor = new("--down-for")
    {
        HelpName = "ID=TIME",
        Description = "A component is down, and has been for this long (sw1=4h).",
    };

    private readonly Option<string[]> _backIn = new("--back-in")
    {
        HelpName = "ID=TIME",
        Description = "A component is down, and will be back after this long (sw1=3.5h).",
    };

    private readonly Option<string[]> _hazards = new("--hazard")
    {
        HelpName = "ID=WINDOW",
        Description = "A hazard is in force from now on (storm=6h), or later (storm=2h..8h).",
    };

    private readonly Option<string[]> _onBattery = new("--on-battery")
    {
        HelpName = "ID=TIME",
        Description = "A node is on its battery, with this long left (sw1=2h).",
    };

    public void AddTo(Command command) =>
        command.AddOptions(_down, _corrupt, _downFor, _backIn, _onBattery, _hazards, _measurements, _at);

    /// <exception cref="InputException">An id is unknown, or a value does not suit its component.</exception>
    public StartingState Read(ParseResult parsed, CompiledModel model)
    {
        Dictionary<string, ComponentStart> components = [];
        SetHealth(components, ComponentIds.Read(parsed.GetValue(_corrupt), model), Health.Corrupt);
        SetHealth(components, ComponentIds.Read(parsed.GetValue(_down), model), Health.Down);
        foreach (var measurement in parsed.GetValue(_measurements) ?? [])
        {
            SetMeasurement(components, measurement, model);
        }

        SetTimes(components, parsed, _downFor, model, (start, span) => start with { DownFor = span });
        SetTimes(components, parsed, _backIn, model, (start, span) => start with { BackIn = span });
        foreach (var pair in parsed.GetValue(_onBattery) ?? [])
        {
            SetOnBattery(components, pair, model);
        }

        var hazards = (parsed.GetValue(_hazards) ?? []).Select(window => ParseHazard(window, model));
        var time = Parse.Time("--at", parsed.GetValue(_at), model.Source);
        return new StartingState
        {
            Components = components,
            Time = time,
            Hazards = [.. hazards],
        };
    }

    // The last sign separates the two, because an id may contain one.
    private static (string Id, string Value) Split(string option, string pair, string example)
    {
        var separator = pair.LastIndexOf('=');
        if (separator <= 0)
        {
            throw new InputException($"{option}: '{pair}' is not ID=VALUE. Write it as {example}.");
        }

        return (pair[..separator].Trim(), pair[(separator + 1)..].Trim());
    }

    private static void SetTimes(
        Dictionary<string, ComponentStart> components,
        ParseResult parsed,
        Option<string[]> option,
        CompiledModel model,
        Func<ComponentStart, Duration, ComponentStart> withTime
    )
    {
        foreach (var pair in parsed.GetValue(option) ?? [])
        {
            var (id, value) = Split(option.Name, pair, "sw1=4h");
            var component = model.Components[model.Require(id)];
            var start = components.GetValueOrDefault(component.Id, new ComponentStart());
            var faulty = start.Health == Health.Up ? start with { Health = Health.Down } : start;
            components[component.Id] = withTime(faulty, Parse.Duration(value)!.Value);
        }
    }

    private static void SetOnBattery(Dictionary<string, ComponentStart> components, string pair, CompiledModel model)
    {
        var (id, value) = Split("--on-battery", pair, "sw1=2h");
        if (model.Components[model.Require(id)] is not IctNode node)
        {
            throw new InputException($"--on-battery: '{id}' is not an ICT node. Check the id.");
        }

        var start = components.GetValueOrDefault(node.Id, new ComponentStart());
        components[node.Id] = start with { Readings = start.Readings with { BatteryLeft = Parse.Duration(value) } };
    }

    private static HazardWindow ParseHazard(string pair, CompiledModel model)
    {
        var (id, value) = Split("--hazard", pair, "storm=6h or storm=2h..8h");
        var ends = value.Split("..", count: 2, StringSplitOptions.TrimEntries);
        var beginsNow = ends is [_] or ["0" or "0h" or "now", _];
        var from = beginsNow ? default : Parse.Duration(ends[0])!.Value;
        var until = Parse.Duration(ends[^1])!.Value;
        if (until.Hours <= from.Hours)
        {
            throw new InputException($"--hazard: '{value}' ends before it begins. Write it as 2h..8h.");
        }

        return new HazardWindow(model.RequireHazard(id).Id, from, until);
    }

    private static void SetHealth(Dictionary<string, ComponentStart> components, IEnumerable<string> ids, Health health)
    {
        foreach (var id in ids)
        {
            if (components.TryGetValue(id, out var earlier) && earlier.Health != health)
            {
                throw new InputException($"'{id}' is under both --down and --corrupt. Keep one.");
            }

            components[id] = new ComponentStart { Health = health };
        }
    }

    private static void SetMeasurement(
        Dictionary<string, ComponentStart> components,
        string measurement,
        CompiledModel model
    )
    {
        var (id, value) = Split("--set", measurement, "sw1=80ms");
        var component = model.Components[model.Require(id)];
        var start = components.GetValueOrDefault(component.Id, new ComponentStart());
        components[component.Id] = start with { Readings = ParseReading(component, value) };
    }

    /// <summary>What a value means depends on the kind of component, and for a generator on its unit too.</summary>
    private static Readings ParseReading(Component component, string text)
    {
        switch (component)
        {
            case IctComponent:
                return new Readings { Latency = Parse.Duration(text) };
            case PowerSwitch:
                return new Readings { HeldIn = Parse.Choice<SwitchPosition>(text) };
            case Storage storage:
                return new Readings { Charge = ParseStateOfCharge(storage, text) };
            case Load or LoadPoint:
                return new Readings { Power = ParseDemand(text) };
            case Generator { Output: not null, Wind: null } when TryParseOutput(text, out var output):
                return new Readings { Power = output };
            case Generator { Units: > 1 } farm:
                var unitsDown = Parse.WholeNumber(text, 0, farm.Units);
                return new Readings { UnitsDown = Convert.ToInt32(unitsDown, CultureInfo.InvariantCulture) };
            case Wind or Generator { Output: not null } or DemandResponse { Reserve: not null }:
                return new Readings { State = text };
            default:
                throw new InputException(
                    $"--set: the {component.Kind.Word()} '{component.Id}' has no measured value. "
                        + "Use --down if it is out."
                );
        }
    }

    /// <summary>Turns an energy into a share of the capacity.</summary>
    private static double ParseStateOfCharge(Storage storage, string text)
    {
        if (Power.EnergyUnits.TryParse(text, out var mwh, out _) && mwh >= 0 && mwh <= storage.CapacityMwh)
        {
            return mwh / storage.CapacityMwh;
        }

        var capacity = FormattableString.Invariant($"{storage.CapacityMwh}MWh");
        throw new InputException(
            $"--set: '{text}' is not a charge of '{storage.Id}'. Give one from 0MWh to {capacity}."
        );
    }

    private static Power ParseDemand(string text)
    {
        if (Power.Units.TryParse(text, out var megawatts, out var problem) && megawatts >= 0)
        {
            return new Power(megawatts);
        }

        var reason = problem.Length > 0 ? problem : "A demand cannot be negative.";
        throw new InputException($"--set: {reason}");
    }

    private static bool TryParseOutput(string text, out Power output)
    {
        var isPower = Power.Units.TryParse(text, out var megawatts, out _);
        output = new Power(megawatts);
        return isPower && megawatts >= 0;
    }
}
