namespace DigitalTwin.Host.Reports;

/// <summary>A projection for a terminal.</summary>
internal static class ProjectionText
{
    private const int MostTimeRows = 25;
    private const int ProbabilityDigits = 3;

    public static void Write(TextWriter output, ProjectionReport report)
    {
        var projection = report.Projection;
        var horizon = new Duration(projection.HorizonHours);
        output.WriteLine($"{report.ModelName}: the next {horizon}, in steps of {new Duration(projection.StepHours)}");
        output.Write(TextLines.Join(Reasons(report)));
        output.Write(TextLines.Join(Notes(projection)));

        foreach (var service in projection.Services ?? [])
        {
            output.Write(ResilienceTables.ForService(service, $"now {service.State.Word()}; projected"));
        }

        output.Write(TimeTable(projection));
        if (projection.Adequacy is { } adequacy)
        {
            output.Write(LossOfLoadTable(adequacy));
        }

        output.WriteLine(ClosingLine(projection));
    }

    private static IEnumerable<string> Reasons(ProjectionReport report) =>
        [
            .. report.Services.Select(service => Words.Reason(service.Reason, service.Unobservable)),
            .. report.Microgrids.Select(microgrid => $"{microgrid.Reason} {MicrogridWords.Endurance(microgrid)}"),
        ];

    private static IEnumerable<string> Notes(Projection projection)
    {
        var serviceNotes = (projection.Services ?? []).Select(service => service.Note);
        return serviceNotes.Append(projection.Adequacy?.Note).Append(projection.WhySampled).OfType<string>();
    }

    private static Table TimeTable(Projection projection)
    {
        var services = projection.Services ?? [];
        List<string> header = ["Ahead"];
        if (projection.Adequacy is not null)
        {
            header.Add("LOLP");
        }

        header.AddRange(services.Select(service => service.Id));
        var title = services.Count > 0 ? "Over time (probability of normal / limited / failed)" : "Over time";
        var table = new Table(title, header);
        foreach (var instant in InstantsToShow(CountInstants(projection)))
        {
            List<string> cells = [instant == 0 ? "now" : new Duration(instant * projection.StepHours).ToString()];
            if (projection.Adequacy is { } adequacy)
            {
                cells.Add(adequacy.Lolp[instant].ToEstimate().ToString());
            }

            cells.AddRange(services.Select(service => StatesCell(service.Probabilities[instant])));
            table.AddRow(cells);
        }

        return table;
    }

    private static int CountInstants(Projection projection)
    {
        if (projection.Adequacy is { } adequacy)
        {
            return adequacy.Lolp.Count;
        }

        return projection.Services is [var first, ..] ? first.Probabilities.Count : 0;
    }

    /// <summary>Evenly spaced instants and the last one, at the smallest stride that fits the rows allowed.</summary>
    private static IEnumerable<int> InstantsToShow(int count)
    {
        var last = count - 1;
        var mostGaps = MostTimeRows - 1;
        var stride = Math.Max(1, (int)Math.Ceiling((double)last / mostGaps));
        return Enumerable.Range(0, count).Where(instant => instant % stride == 0 || instant == last);
    }

    private static string StatesCell(StateProbabilities probabilities)
    {
        Estimate[] states = [probabilities.Normal, probabilities.Limited, probabilities.Failed];
        return string.Join(" / ", states.Select(state => state.ValueText(ProbabilityDigits)));
    }

    private static Table LossOfLoadTable(AdequacyProjection adequacy)
    {
        var table = new Table(
            $"Loss of load (method {adequacy.Method.Word()}: {adequacy.Detail})",
            ["Load", "Highest LOLP at a step", "EENS, MWh"]
        );
        table.AddRow("whole system", adequacy.Peak().ToEstimate().ToString(), adequacy.EensMwh.ToString());

        var microgrids = adequacy.Microgrids ?? [];
        var loadsAtRisk = adequacy.Loads.Where(load => load.EensMwh.Value > 0);
        foreach (var load in microgrids.Concat(loadsAtRisk.OrderByDescending(load => load.EensMwh.Value)))
        {
            table.AddRow(load.Id, load.Peak().ToEstimate().ToString(), load.EensMwh.ToString());
        }

        return table;
    }

    private static string ClosingLine(Projection projection)
    {
        if (projection.Sampling is { } sampling)
        {
            var samples = Words.Sampling(sampling, Words.Unit(sampling));
            return $"{Environment.NewLine}Sampled {samples} (seed {sampling.Seed}).";
        }

        var isEmpty = projection is { Services: null, Adequacy: null };
        return isEmpty ? "The model has no services and no loads, so there is nothing to project." : "";
    }
}
