namespace DigitalTwin.Host.Reports;

/// <summary>The table of a service's resilience, which projections and studies share.</summary>
internal static class ResilienceTables
{
    /// <param name="context">For the title: what kind of figures these are, such as "long-run".</param>
    public static Table ForService(ResilienceMetrics service, string context)
    {
        var isSampled = service.Method == Method.Sample;
        var method = isSampled ? "sampled" : "exact";
        var intervalHeading = isSampled ? "95 % interval" : "";
        var table = new Table($"Service {service.Id} ({context}, {method})", ["Figure", "Value", intervalHeading]);
        var figures = NamedFigures.OfService(service).ToList();
        figures.InsertRange(1, [new("e", Estimate.Exact(service.E)), new("R without e", service.RWithoutE)]);
        foreach (var figure in figures)
        {
            if (figure.Value is { } estimate)
            {
                table.AddRow(figure.Name, estimate.ValueText(), estimate.RangeText());
            }
        }

        return table;
    }
}
