namespace DigitalTwin.Dashboard.Drawing;

/// <summary>How the diagram shows a component that is not simply up.</summary>
/// <param name="Code">Stands for it in what is sent to the browser.</param>
/// <param name="CssClass">Gives it its colour.</param>
/// <param name="Sign">The SVG path data of what is drawn on a disc beside it. Empty for no disc.</param>
/// <param name="Meaning">What the legend says.</param>
public sealed record StatusMark(char Code, string CssClass, string Sign, string Meaning)
{
    private const string Cross = "M-3.2-3.2l6.4 6.4M3.2-3.2l-6.4 6.4";
    private const string Question = "M-2.3-2a2.3 2.3 0 1 1 3.3 2q-1 .5-1 1.3M0 4v.1";
    private const string Battery = "M-4.2-2.2h7v4.4h-7zM4.6-.6v1.2";

    public static StatusMark Down { get; } = new('x', "danger", Cross, "down");

    public static StatusMark Corrupt { get; } = new('c', "danger", "M0-4v4.5M0 4v.1", "corrupt");

    public static StatusMark DownWithGroup { get; } = new('g', "danger", Cross, "down with its risk group");

    public static StatusMark BatteryEmpty { get; } = new('e', "danger", Battery, "out of battery");

    /// <summary>In doubt, and faulty when it was last seen.</summary>
    public static StatusMark FaultyInDoubt { get; } = new('f', "danger", Question, "faulty when last seen");

    public static StatusMark LoadShed { get; } =
        new('l', "danger", "M0-4v8M-3 1l3 3 3-3", "losing load") { IsWidespread = true };

    public static StatusMark OnBattery { get; } = new('b', "warning", Battery, "on battery");

    /// <summary>Storage without which load would be lost.</summary>
    public static StatusMark Discharging { get; } = new('d', "warning", Battery, "discharging");

    public static StatusMark NoControl { get; } =
        new('n', "warning", "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0M-2.6 2.6l5.2-5.2", "without control");

    public static StatusMark Slow { get; } = new('s', "warning", "M-4 .5q2-4 4-.5t4-.5", "slow");

    public static StatusMark CutOff { get; } = new('o', "warning", "M-4 0h8", "cut off") { IsWidespread = true };

    public static StatusMark InDoubt { get; } =
        new('q', "doubt", Question, "unreachable or unknown") { IsWidespread = true };

    /// <summary>Its failure alone would now do more harm than with everything healthy.</summary>
    public static StatusMark SinglePoint { get; } =
        new('p', "exposed", "M-2-1.8l2.4-2v7.8", "new single point of failure");

    public static StatusMark Unmonitored { get; } = new('u', "unmonitored", "", "unmonitored");

    /// <summary>The gravest first.</summary>
    public static IReadOnlyList<StatusMark> All { get; } =
    [
        Down,
        Corrupt,
        DownWithGroup,
        BatteryEmpty,
        FaultyInDoubt,
        LoadShed,
        OnBattery,
        Discharging,
        NoControl,
        Slow,
        CutOff,
        InDoubt,
        SinglePoint,
        Unmonitored,
    ];

    /// <summary>Whether one fault can put it on very many components. From afar, those get the colour alone.</summary>
    public bool IsWidespread { get; private init; }

    /// <summary>Whether it marks a cause, and not what follows from one.</summary>
    public bool IsFault => this == Slow || (CssClass == "danger" && this != LoadShed);
}
