using static System.FormattableString;

namespace DigitalTwin.Host.Reports;

/// <summary>A replay for a terminal. Each row of what happened is followed by the same row of the what-if.</summary>
internal static class ReplayText
{
    private const int MostOutageRows = 30;
    private const int ResilienceDigits = 4;
    private const string NoValue = "-";

    public static string Format(ReplayResult result, TwinModel model, WhatIf scenario)
    {
        var zone = model.TimeZone;
        List<NamedSide> sides = [new("actual", result.Actual)];
        if (result.WhatIf is not null)
        {
            sides.Add(new("what-if", result.WhatIf));
        }

        var heading = $"{model.Name}, from {Words.Time(result.From, zone)} to {Words.Time(result.To, zone)}";
        return TextLines.Join([heading, .. TextLines.DescribeEdits("What if", scenario, zone), .. result.Notes])
            + ServiceTable(sides, new Duration(result.StepHours))
            + MicrogridTable(sides)
            + SupplyTable(sides)
            + OutageTable(result.Actual, zone)
            + WorstProjectionTable(sides);
    }

    private static Table ServiceTable(List<NamedSide> sides, Duration step)
    {
        var table = new Table(
            $"Hours in each state, and observed figures in steps of {step}",
            ["Service", "", "Normal", "Limited", "Failed", "Unknown", "R", "e", "R without e", "R^MOP", ""]
        );
        List<string[]> rows = [];
        foreach (var (sideName, side) in sides)
        {
            rows.AddRange((side.Services ?? []).Select(service => ServiceRow(service, sideName)));
        }

        AddGroupedById(table, rows);
        return table;
    }

    private static string[] ServiceRow(ServiceHistory service, string sideName) =>
        [
            service.Id,
            sideName,
            Number(service.HoursNormal),
            Number(service.HoursLimited),
            Number(service.HoursFailed),
            Number(service.HoursUnknown),
            service.R?.ValueText(ResilienceDigits) ?? NoValue,
            Number(service.E),
            service.RWithoutE?.ValueText(ResilienceDigits) ?? NoValue,
            service.RMop?.ValueText(ResilienceDigits) ?? NoValue,
            service.Note ?? "",
        ];

    private static Table MicrogridTable(List<NamedSide> sides)
    {
        var table = new Table(
            "Hours in each mode, by the worst part",
            ["Microgrid", "", "Normal", "Joint", "Island", "Shutdown", "Unknown"]
        );
        List<string[]> rows = [];
        foreach (var (sideName, side) in sides)
        {
            rows.AddRange((side.Microgrids ?? []).Select(microgrid => MicrogridRow(microgrid, sideName)));
        }

        AddGroupedById(table, rows);
        return table;
    }

    private static string[] MicrogridRow(MicrogridHistory microgrid, string sideName) =>
        [
            microgrid.Id,
            sideName,
            Number(microgrid.HoursNormal),
            Number(microgrid.HoursJoint),
            Number(microgrid.HoursIsland),
            Number(microgrid.HoursShutdown),
            Number(microgrid.HoursUnknown),
        ];

    /// <summary>Keeps together the rows that have the same id in their first cell.</summary>
    private static void AddGroupedById(Table table, List<string[]> rows)
    {
        foreach (var rowsOfOneId in rows.GroupBy(row => row[0]))
        {
            foreach (var row in rowsOfOneId)
            {
                table.AddRow(row);
            }
        }
    }

    private static Table SupplyTable(List<NamedSide> sides)
    {
        var table = new Table("Load lost, by the model", ["", "Hours", "MWh"]);
        foreach (var (sideName, side) in sides)
        {
            if (side.Supply is { } supply)
            {
                table.AddRow(sideName, Number(supply.HoursLost), Number(supply.EnergyLostMwh));
            }
        }

        return table;
    }

    private static Table OutageTable(ReplaySide actual, TimeZoneInfo zone)
    {
        string Clock(DateTimeOffset time) => Words.Clock(time, zone, "yyyy-MM-dd HH:mm:ss");

        var isCutShort = actual.OutageCount > MostOutageRows;
        var title = isCutShort ? $"The first {MostOutageRows} of {actual.OutageCount} outages" : "Outages";
        var table = new Table(title, ["Component", "Status", "From", "Repaired"]);
        foreach (var outage in actual.Outages.Take(MostOutageRows))
        {
            var repaired = outage.To is { } end ? Clock(end) : "not in this window";
            table.AddRow(outage.Component, outage.Health.Word(), Clock(outage.From), repaired);
        }

        return table;
    }

    private static Table WorstProjectionTable(List<NamedSide> sides)
    {
        var table = new Table(
            "The worst that projections would have said",
            ["", "Lowest R", "Highest LOLP", "Highest EENS, MWh"]
        );
        foreach (var (sideName, side) in sides)
        {
            var projections = side.Projected.Select(point => point.Figures).OfType<Figures>().ToArray();
            if (projections.Length == 0)
            {
                continue;
            }

            var services = projections.SelectMany(figures => figures.Services);
            var lowestR = services.MinBy(service => service.R.Value)?.R;
            var highestLolp = projections.MaxBy(figures => figures.Lolp?.Value ?? 0)!.Lolp;
            var highestEens = projections.MaxBy(figures => figures.EensMwh?.Value ?? 0)!.EensMwh;
            table.AddRow(sideName, Cell(lowestR), Cell(highestLolp), Cell(highestEens));
        }

        return table;
    }

    private static string Cell(Estimate? estimate) => estimate?.ToString() ?? NoValue;

    private static string Number(double value) => Invariant($"{value:0.####}");

    private sealed record NamedSide(string Name, ReplaySide Side);
}
