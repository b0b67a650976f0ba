namespace DigitalTwin.EndToEnd.Tests.Support;

/// <summary>
/// A model of 200 services. That of district N needs rtu-N alone, which hangs on the switch with N's last digit.
/// </summary>
internal static class Districts
{
    public const int Count = 200;

    private const int Switches = 10;

    public static string Yaml { get; } =
        $$"""
            version: 1
            name: Districts
            site: plant
            defaults: {switch: {mttf: 9000h, mttr: 8h}, controller: {mttf: 20000h, mttr: 4h} }
            ict:
              nodes:
                - {id: srv, kind: server}
                - {id: core, kind: router}
            {{Entries(Switches, n => $"id: sw-{n}, kind: switch")}}
            {{Entries(Count, n => $"id: rtu-{n}, kind: controller")}}
              links:
                - {id: trunk, from: srv, to: core}
            {{Entries(Switches, n => $"id: up-{n}, from: core, to: sw-{n}")}}
            {{Entries(Count, n => $"id: drop-{n}, from: sw-{n % Switches}, to: rtu-{n}")}}
            services:
            {{Entries(Count, n => $"id: d{n}, name: District {n}, kind: quorum, hosts: [srv], endpoints: [rtu-{n}]")}}
            agents: [{id: anyone, heartbeat: 1d}]
            """;

    private static string Entries(int count, Func<int, string> keys) =>
        string.Join('\n', Enumerable.Range(0, count).Select(number => $"    - {{{keys(number)}}}"));
}
