using DigitalTwin.Edge.Reporting;

namespace DigitalTwin.Edge.Stations;

/// <summary>What a point of a station tells of its component.</summary>
internal enum PointUse
{
    /// <summary>On is in service, and off is down.</summary>
    Status,

    /// <summary>On is a closed switch, and off an open one.</summary>
    Position,

    /// <summary>A measured value is what a load takes.</summary>
    Demand,
}

/// <summary>One entry of a station's <c>points</c>.</summary>
/// <param name="Scale">The megawatts of a measured value of 1.</param>
internal sealed record StationPoint(int Address, string Component, PointUse Use, bool IsInverted, double Scale)
{
    private const int HighestAddress = 0xFFFFFF;

    public static StationPoint Read(Fields fields)
    {
        var use = fields.Optional("as")?.AsEnum<PointUse>() ?? PointUse.Status;
        return new StationPoint(
            fields.Required("address")?.AsInteger(least: 0, HighestAddress) ?? 0,
            fields.Required("component")?.Text ?? "",
            use,
            IsInverted: fields.Flag("invert", otherwise: false),
            Scale: use == PointUse.Demand ? ReadScale(fields) : 1
        );
    }

    /// <summary>
    /// One report from all the points of a component. A line with a breaker at each end is down if either is open, and
    /// up only if both are known to be closed.
    /// </summary>
    public static HealthReport Combine(IReadOnlyList<(StationPoint Point, HealthReport Report)> parts)
    {
        var combined = ReportMerger.Combine([.. parts.Select(part => part.Report)]);
        var doubtful = parts.FirstOrDefault(part =>
            part.Point.Use == PointUse.Status && part.Report.Status == ReportStatus.Unknown
        );
        return combined.Status == ReportStatus.Down ? combined : doubtful.Report ?? combined;
    }

    public HealthReport Unknown(string why) => new(Component, ReportStatus.Unknown) { Detail = why };

    /// <param name="value">Null if the station has not sent the point.</param>
    public HealthReport Judge(PointValue? value)
    {
        if (value is null)
        {
            return Unknown($"the station sends no point {Address} of a type that is read");
        }

        if (value.IsMeasured != (Use == PointUse.Demand))
        {
            var sort = value.IsMeasured ? "a measured value" : "no measured value";
            return Unknown($"point {Address} is {sort}. Check its 'as'");
        }

        if (value.Doubt is { } doubt)
        {
            return Unknown($"point {Address} {doubt}");
        }

        var report = value.IsMeasured ? JudgeDemand(value.Value) : JudgeState(isOn: value.Value == 1 != IsInverted);
        return value.IsSubstituted ? report with { Detail = $"point {Address} was entered by hand" } : report;
    }

    private static double ReadScale(Fields fields) => fields.Optional("scale")?.AsPower()?.Megawatts ?? 1;

    private HealthReport JudgeDemand(double value)
    {
        var megawatts = IsInverted ? 0 - (value * Scale) : value * Scale;
        return megawatts >= 0
            ? new HealthReport(Component, ReportStatus.Up) { PowerMw = megawatts }
            : Unknown($"point {Address} gives a negative demand. If it counts the other way, set 'invert'");
    }

    private HealthReport JudgeState(bool isOn)
    {
        if (Use == PointUse.Position)
        {
            return new HealthReport(Component, ReportStatus.Up) { State = isOn ? "closed" : "open" };
        }

        return isOn
            ? new HealthReport(Component, ReportStatus.Up)
            : new HealthReport(Component, ReportStatus.Down) { Detail = $"point {Address} is off" };
    }
}
