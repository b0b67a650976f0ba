using DigitalTwin.Edge.Simulation;

namespace DigitalTwin.Host.Demo;

/// <summary>A fault in the demo's past week. Its hours count from midnight UTC, seven days ago.</summary>
internal sealed record PastFault(double FromHour, double ToHour, string Component, Condition Condition)
{
    /// <summary>The hour for which the crew promised its end. Null if it gave no estimate.</summary>
    public double? ExpectedBackHour { get; init; }
}

/// <summary>What happens in one demo.</summary>
/// <param name="ModelFile">The path of its model, among the examples.</param>
/// <param name="Subject">What it simulates, as the greeting names it. Null for the model's name.</param>
/// <param name="Script">Played live, over and over.</param>
/// <param name="Week">The history that the demo starts with.</param>
/// <param name="IncidentName">The name of the saved scenario, which shows the week's fifth evening.</param>
internal sealed record DemoStory(
    string ModelFile,
    string? Subject,
    ScriptStep[] Script,
    PastFault[] Week,
    string IncidentName
)
{
    /// <summary>The name under which the demo acts as an operator.</summary>
    public const string Operator = "the simulation";

    public static DemoStory Services { get; } =
        new(
            ModelFile: "demo/story.yaml",
            Subject: "the CIGRE MV grid",
            Script:
            [
                new FieldChange(6, "router-5", Condition.Down),
                new FieldChange(18, "router-5", Condition.Up),
                // One dig cuts two fibres, and leaves the ring hanging on its way through router-14.
                new FieldChange(6, "duct-3", Condition.Down),
                new CrewEstimate(14, "duct-3", BackInHours: 6),
                // That router loses its supply, and its battery will not last until the duct is mended.
                new FieldChange(8, "line-13-14", Condition.Down),
                new FieldChange(20, "line-13-14", Condition.Up),
                new FieldChange(8, "fibre-0-13", Condition.Down),
                new FieldChange(18, "duct-3", Condition.Up),
                new FieldChange(10, "fibre-0-13", Condition.Up),
                new FieldChange(14, "router-7", Condition.Slow),
                new FieldChange(16, "router-7", Condition.Up),
                new FieldChange(12, "sensor-14", Condition.Corrupt),
                new FieldChange(16, "sensor-14", Condition.Up),
            ],
            Week:
            [
                new(9.2, 20.6, "duct-3", Condition.Down) { ExpectedBackHour = 22 },
                new(14.5, 15.8, "line-13-14", Condition.Down),
                new(33.4, 41.9, "fibre-10-11", Condition.Down),
                new(58.2, 63.5, "sensor-11", Condition.Down),
                new(78.7, 80.1, "router-7", Condition.Slow),
                new(110.3, 117.6, "server-1", Condition.Down),
                new(113.1, 119.8, "battery-5", Condition.Down),
                new(140.5, 143.0, "sensor-14", Condition.Corrupt),
            ],
            IncidentName: "The evening when server-1 failed"
        );

    public static DemoStory Large { get; } =
        new(
            ModelFile: "rts96/model.yaml",
            Subject: "the three-area RTS-96",
            Script:
            [
                // A dig leaves Alder and Alger with one fibre. When that fails too, the plant at Alder stops.
                new FieldChange(6, "duct-ali", Condition.Down),
                new CrewEstimate(12, "duct-ali", BackInHours: 6),
                new FieldChange(6, "fibre-alder-baffin", Condition.Down),
                // Alder and Alger now hang on one tie, which is too weak for them by day.
                new FieldChange(16, "line-alger-ali-1", Condition.Down),
                new FieldChange(8, "line-alger-ali-2", Condition.Down),
                // It trips too. Both go dark, and their routers run on batteries.
                new FieldChange(22, "tie-alder-baffin", Condition.Down),
                // With the duct mended, the plant carries both as an island before any line is repaired.
                new FieldChange(30, "duct-ali", Condition.Up),
                new FieldChange(18, "tie-alder-baffin", Condition.Up),
                new FieldChange(10, "line-alger-ali-1", Condition.Up),
                new FieldChange(6, "line-alger-ali-2", Condition.Up),
                new FieldChange(6, "fibre-alder-baffin", Condition.Up),
                // The backup control centre takes over an area.
                new FieldChange(22, "ems-west", Condition.Down),
                new FieldChange(20, "ems-west", Condition.Up),
            ],
            Week:
            [
                new(12.4, 61.0, "unit-bayle-1", Condition.Down) { ExpectedBackHour = 64 },
                new(33.4, 44.9, "fibre-chase-cobb", Condition.Down),
                new(78.7, 83.1, "router-bell", Condition.Down),
                new(108.3, 116.6, "duct-ali", Condition.Down) { ExpectedBackHour = 117 },
                new(110.1, 122.5, "fibre-alder-baffin", Condition.Down),
                new(111.2, 120.4, "line-alger-ali-1", Condition.Down),
                new(113.1, 119.8, "line-alger-ali-2", Condition.Down) { ExpectedBackHour = 121 },
                new(115.0, 117.5, "tie-alder-baffin", Condition.Down),
                new(140.5, 143.0, "ems-west", Condition.Down),
            ],
            IncidentName: "The evening when Alder and Alger went dark"
        );

    public static DemoStory Microgrids { get; } =
        new(
            ModelFile: "rbts-bus6-microgrids/model.yaml",
            Subject: null,
            Script:
            [
                new FieldChange(8, "link-mg3", Condition.Down),
                new FieldChange(25, "link-mg3", Condition.Up),
                new FieldChange(15, "S57", Condition.Down),
                new FieldChange(20, "S57", Condition.Up),
                new FieldChange(15, "upstream", Condition.Down),
                new FieldChange(25, "upstream", Condition.Up),
            ],
            Week:
            [
                new(33.4, 39.9, "link-mg3", Condition.Down),
                new(58.2, 63.5, "S63", Condition.Down),
                new(110.3, 121.6, "dms", Condition.Down),
                new(140.5, 149.0, "wind-2", Condition.Down),
            ],
            IncidentName: "The evening when the DMS failed"
        );
}
