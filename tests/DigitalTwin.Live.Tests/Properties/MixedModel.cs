using static System.FormattableString;

namespace DigitalTwin.Live.Tests;

/// <summary>
/// A small seeded model that mixes services, couplings, chains and profiles on a radial grid, or on two microgrids. The
/// same model can be written with other names, in another order, or with finer profiles.
/// </summary>
internal sealed record MixedModel(int Seed)
{
    /// <summary>What every id begins with.</summary>
    public string Prefix { get; init; } = "";

    public bool IsReversed { get; init; }

    /// <summary>Into how many equal steps each step of a profile is cut.</summary>
    public int Division { get; init; } = 1;

    public bool HasMicrogrids => Seed % 3 == 0;

    /// <summary>Often just before the clocks change.</summary>
    public DateTimeOffset Time =>
        DateTimeOffset.Parse(
            ((string[])["2026-03-28T23:10Z", "2026-10-24T22:00Z", "2026-06-03T09:45Z", "2026-12-31T20:00Z"])[Seed % 4],
            null
        );

    public CompiledModel Compile() => new(ModelFile.Parse(Write()).OrThrow());

    /// <summary>Some components that are down at the start, without the prefix.</summary>
    public string[] Down()
    {
        var random = new Random(Seed);
        string[] ids = HasMicrogrids
            ?
            [
                "supply",
                "supply",
                "line1",
                "line2",
                "g1",
                "g2",
                "store",
                "sun",
                "dms",
                "cc1",
                "cc2",
                "rtu",
                "trunk",
                "to-dms",
                "to-cc2",
                "sw2",
            ]
            : ["srv", "sw", "rtu1", "rtu2", "c1", "line1", "line2", "g1", "g2", "steam"];
        return [.. random.GetItems(ids, random.Next(1, 4)).Distinct()];
    }

    public StartingState Start(IEnumerable<string> down) =>
        StartingState.WithDown(down.Select(id => Prefix + id)) with
        {
            Time = Time,
        };

    public string Write()
    {
        var random = new Random(Seed);
        string Any(params string[] choices) => choices[random.Next(choices.Length)];
        string Rates() => Any("", ", mttf: 40h, mttr: 3h", ", mttf: 150h, mttr: 12h", ", mttr: 5h", ", mttf: 300h");
        string List(params string[] items) => $"[{string.Join(", ", IsReversed ? items.Reverse() : items)}]";
        string Profile(string id, int minutes)
        {
            var values = Enumerable
                .Range(0, random.Next(3, 9))
                .Select(_ => Any("0", "0.4", "0.8", "1", "1.5"))
                .ToArray();
            var repeated = values.SelectMany(value => Enumerable.Repeat(value, Division));
            return Invariant(
                $"{{id: {id}, step: {(double)minutes / Division}min, values: [{string.Join(", ", repeated)}]}}"
            );
        }

        var profiles = List(Profile("@day", random.GetItems([15, 60, 180], 1)[0]), Profile("@sky", 120));
        var body = HasMicrogrids
            ? $$"""
                ict:
                  nodes: {{List(
                    "{id: @dms, kind: server" + Rates() + "}",
                    "{id: @sw1, kind: switch}",
                    "{id: @sw2, kind: switch" + Rates() + "}",
                    "{id: @cc1, kind: server}",
                    "{id: @cc2, kind: server" + Rates() + "}",
                    "{id: @rtu, kind: controller}"
                )}}
                  links: {{List(
                    "{id: @to-dms, from: @dms, to: @sw1}",
                    "{id: @trunk, from: @sw1, to: @sw2" + Rates() + "}",
                    "{id: @to-cc1, from: @cc1, to: @sw1}",
                    "{id: @to-cc2, from: @cc2, to: @sw2}",
                    "{id: @to-rtu, from: @rtu, to: @sw2}"
                )}}
                services: [{id: @control, kind: quorum, hosts: [@dms], endpoints: [@cc1, @cc2], limited: 1}]
                distribution:
                  control: {dms: [@dms], distributed: {{Any("true", "false")}}}
                  dispatch: {scheme: {{Any("predictive", "uncoordinated", "centralised", "hierarchical")}}}
                  supplies: [{id: @supply, bus: @s{{Rates()}}}]
                  sections: {{List("{id: @line1, from: @s, to: @a" + Rates() + "}", "{id: @line2, from: @s, to: @b}")}}
                  switches: {{List(
                    "{id: @poi1, kind: breaker, section: @line1}",
                    "{id: @poi2, kind: breaker, section: @line2}"
                )}}
                  microgrids: {{List(
                    "{id: @m1, bus: @a, controllers: [@cc1]}",
                    "{id: @m2, bus: @b, controllers: [@cc2]}"
                )}}
                  loadPoints: {{List(
                    "{id: @p1, bus: @a, demand: 1MW, profile: @day}",
                    "{id: @p2, bus: @b, demand: " + Any("0.5", "2") + "MW}"
                )}}
                  units: {{List(
                    "{id: @g1, kind: diesel, bus: @a, capacity: " + Any("0.5", "1.5") + "MW" + Rates() + "}",
                    "{id: @g2, kind: diesel, bus: @b, capacity: 1MW, controller: @rtu}",
                    "{id: @sun, kind: solar, bus: @b, capacity: 1MW, profile: @sky}"
                )}}
                  storage: [{id: @store, bus: @a, power: 400kW, capacity: {{Any("0.5", "3")}}MWh, efficiency: 0.9}]
                """
            : $$"""
                ict:
                  nodes: {{List(
                    "{id: @srv, kind: server" + Rates() + "}",
                    "{id: @sw, kind: switch}",
                    "{id: @rtu1, kind: controller" + Rates() + "}",
                    "{id: @rtu2, kind: controller" + Rates() + "}"
                )}}
                  links: {{List(
                    "{id: @c0, from: @srv, to: @sw}",
                    "{id: @c1, from: @sw, to: @rtu1}",
                    "{id: @c2, from: @sw, to: @rtu2}"
                )}}
                services: [{id: @control, kind: quorum, hosts: [@srv], endpoints: [@rtu1, @rtu2], limited: 1}]
                chains:
                  - id: @boiler
                    states: {{List("{id: @full, level: 1}", "{id: @half, level: 0.5}", "{id: @out, level: 0}")}}
                    transitions: {{List(
                    "{from: @full, to: @half, rate: 0.02/h}",
                    "{from: @half, to: @out, rate: 0.05/h}",
                    "{from: @half, to: @full, rate: 0.1/h}",
                    "{from: @out, to: @half, rate: 0.2/h}"
                )}}
                grid:
                  buses: {{List("{id: @a}", "{id: @b}", "{id: @c}")}}
                  branches: {{List(
                    "{id: @line1, from: @a, to: @b, reactance: 0.1, mttf: 200h, mttr: 6h, rating: "
                        + Any("30", "90")
                        + "MW}",
                    "{id: @line2, from: @b, to: @c, reactance: 0.2" + Rates() + "}"
                )}}
                  generators: {{List(
                    "{id: @g1, bus: @a, capacity: 60MW" + Rates() + "}",
                    "{id: @g2, bus: @" + Any("a", "c") + ", capacity: 20MW, units: 2, mttf: 80h, mttr: 9h}",
                    "{id: @steam, bus: @b, capacity: 50MW, chain: @boiler}"
                )}}
                  loads: {{List(
                    "{id: @town, bus: @b, demand: " + Any("30", "60") + "MW, profile: @day}",
                    "{id: @works, bus: @c, demand: 25MW" + Any("", ", profile: @sky") + "}"
                )}}
                couplings: {{List(
                    Any("{element: @g1, controller: @rtu1, hosts: [@srv]}", "{element: @steam, service: @control}"),
                    "{element: @line1, controller: @rtu2"
                        + Any("", ", failureRateFactor: 20", ", repairTimeFactor: 3")
                        + "}"
                )}}
                """;
        return $"timeZone: Europe/Berlin\nprofiles: {profiles}\n{body}".Replace("@", Prefix);
    }
}
