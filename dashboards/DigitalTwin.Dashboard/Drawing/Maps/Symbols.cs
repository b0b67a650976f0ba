namespace DigitalTwin.Dashboard.Drawing;

/// <summary>The symbols of the diagram and its legend.</summary>
internal static class Symbols
{
    /// <summary>The SVG path data of a kind's symbol, about 14 units wide and centred on the origin.</summary>
    public static string Outline(ComponentKind kind) =>
        kind switch
        {
            ComponentKind.Router or ComponentKind.Gateway => "M-7 0a7 7 0 1 0 14 0a7 7 0 1 0-14 0M-4 0h8M0-4v8",
            ComponentKind.Switch => "M-7-5h14v10h-14zM-4-2h8M-4 2h8",
            ComponentKind.Server => "M-5-7h10v14h-10zM-3-3h6M-3 0h6",
            ComponentKind.Sensor => "M0-7l7 7-7 7-7-7z",
            ComponentKind.Controller => "M-6-6h12v12h-12zM-2-2h4v4h-4z",
            ComponentKind.Generator or ComponentKind.Diesel or ComponentKind.Microturbine =>
                "M-7 0a7 7 0 1 0 14 0a7 7 0 1 0-14 0M-4 0q2-4 4 0t4 0",
            ComponentKind.Supply => "M-7-7h14v14h-14zM-7 0l7-7 7 7-7 7zM-7-7l14 14M7-7l-14 14",
            ComponentKind.Load or ComponentKind.LoadPoint => "M-6-5h12l-6 11z",
            ComponentKind.Breaker => "M-5-5h10v10h-10z",
            ComponentKind.Fuse => "M-3-3h6v6h-6z",
            ComponentKind.Disconnect or ComponentKind.Tie => "M0-5.5l5.5 5.5-5.5 5.5-5.5-5.5z",
            ComponentKind.Transformer or ComponentKind.Branch =>
                "M-7 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0M-2 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0",
            ComponentKind.WindTurbine or ComponentKind.Wind => "M0 1v-8M0 1l6 5M0 1l-6 5",
            ComponentKind.Solar => "M-4-5h11l-3 10h-11zM-5.5 0h11",
            ComponentKind.Storage => "M-7-4h12v8h-12zM7-2v4M-3-4v8",
            _ => "M-7 0l3.5-6h7l3.5 6-3.5 6h-7z",
        };
}
