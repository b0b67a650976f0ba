namespace DigitalTwin.Import.Tables;

/// <summary>Guesses a node's kind from the role that an inventory gives it, such as "Core switch".</summary>
internal static class DeviceRoles
{
    /// <summary>
    /// A keyword of this length also counts inside a longer word, as in "coreswitch". A shorter one would be found by
    /// chance, as "ups" is in "groups".
    /// </summary>
    private const int ShortestKeywordInsideWord = 6;

    /// <summary>The first rule that has one of its keywords in the role decides.</summary>
    private static readonly Rule[] Rules =
    [
        new(Kind: null, ["pdu", "ups", "console"]),
        new(ComponentKind.Switch, ["switch", "spine", "leaf"]),
        new(ComponentKind.Router, ["router", "firewall"]),
        new(ComponentKind.Gateway, ["gateway", "modem", "radio", "converter"]),
        new(ComponentKind.Server, ["server", "scada", "ems", "dms", "historian", "workstation"]),
        new(ComponentKind.Sensor, ["sensor", "pmu", "meter"]),
        new(ComponentKind.Controller, ["controller", "rtu", "ied", "plc", "relay"]),
    ];

    /// <summary>Whether a role is that of a patch panel, which only joins each cable to one other.</summary>
    public static bool IsPanel(string role)
    {
        var name = CsvTable.Simplify(role);
        return name.Contains("patch") || name is "odf" or "panel" or "fiberpanel" or "fibrepanel";
    }

    /// <summary>Whether the role is recognised.</summary>
    /// <param name="role">As the inventory gives it.</param>
    /// <param name="kind">The kind of a recognised role. Null for a device that carries no data of the grid's.</param>
    public static bool TryGuess(string role, out ComponentKind? kind)
    {
        var lettersAndSpaces = role.ToLowerInvariant().Select(letter => char.IsLetter(letter) ? letter : ' ');
        var words = string.Concat(lettersAndSpaces).Split(' ');
        var match = Array.Find(Rules, rule => rule.Keywords.Any(keyword => IsAmong(keyword, words)));
        kind = match?.Kind;
        return match is not null;
    }

    private static bool IsAmong(string keyword, string[] words) =>
        keyword.Length >= ShortestKeywordInsideWord
            ? words.Any(word => word.Contains(keyword))
            : words.Contains(keyword);

    private sealed record Rule(ComponentKind? Kind, string[] Keywords);
}
