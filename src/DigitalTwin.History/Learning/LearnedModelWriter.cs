using DigitalTwin.Model.Input;

namespace DigitalTwin.History;

/// <summary>Writes learned times as the YAML of a model that extends the one from which they were learned.</summary>
internal static class LearnedModelWriter
{
    // About a second. Rounding must not make a time zero.
    private const double ShortestHours = 0.0003;

    public static string Write(IEnumerable<LearnedComponent> learned, CompiledModel model, string basePath)
    {
        List<string> lines =
        [
            "# Mean times learned from history. Everything else is as in the model that this extends.",
            .. YamlText.Pairs(("version", "1"), ("extends", basePath)),
        ];
        var lists = learned
            .GroupBy(component => PlaceOf(model.Components[model.IndexOf(component.Id)], model.Source))
            .OrderBy(list => list.Key.Section, StringComparer.Ordinal)
            .ThenBy(list => list.Key.List, StringComparer.Ordinal);
        foreach (var section in lists.GroupBy(list => list.Key.Section))
        {
            var isTopLevel = section.Key.Length == 0;
            if (!isTopLevel)
            {
                lines.Add($"{section.Key}:");
            }
            foreach (var list in section)
            {
                lines.Add(isTopLevel ? $"{list.Key.List}:" : $"  {list.Key.List}:");
                lines.AddRange(list.Select(LineOf));
            }
        }

        return string.Join('\n', lines) + '\n';
    }

    private static Place PlaceOf(Component component, TwinModel model) =>
        component switch
        {
            IctNode => new Place("ict", "nodes"),
            IctLink => new Place("ict", "links"),
            Branch => new Place("grid", "branches"),
            Generator => new Place("grid", "generators"),
            Storage storage when model.Grid.Storage.Contains(storage) => new Place("grid", "storage"),
            Load => new Place("grid", "loads"),
            DemandResponse => new Place("grid", "demandResponse"),
            RiskGroup => new Place(Section: "", "riskGroups"),
            Supply => new Place("distribution", "supplies"),
            Section => new Place("distribution", "sections"),
            PowerSwitch => new Place("distribution", "switches"),
            Transformer => new Place("distribution", "transformers"),
            LoadPoint => new Place("distribution", "loadPoints"),
            LocalUnit => new Place("distribution", "units"),
            _ => new Place("distribution", "storage"),
        };

    private static string LineOf(LearnedComponent component)
    {
        var id = YamlText.Scalar(component.Id);
        var mttf = KeysOf(component.Mttf, timeKey: "mttf", rateKey: "failureRate");
        var mttr = KeysOf(component.Mttr, timeKey: "mttr", rateKey: "repairRate");
        var failures = Words.Count(component.Mttf.Events, "failure");
        return $"    - {{id: {id}{mttf}{mttr}{KeysOf(component.Repair)}}}  # {failures} seen";
    }

    // The model beneath may give another distribution, whose parameter is then removed.
    private static string KeysOf(RepairFit? fit)
    {
        if (fit is not { BeatsExponential: true, Shape: var shape })
        {
            return "";
        }

        var parameter = FormattableString.Invariant($"{shape.Parameter:0.###}");
        var sigma = shape.Law == RepairLaw.Lognormal ? parameter : "null";
        var weibullShape = shape.Law == RepairLaw.Weibull ? parameter : "null";
        return $", repair: {{distribution: {shape.Law.Word()}, sigma: {sigma}, shape: {weibullShape}}}";
    }

    // The model beneath may give a rate where this one gives a time, so the rate is removed.
    private static string KeysOf(LearnedTime time, string timeKey, string rateKey)
    {
        if (time.LearnedHours is not { } hours)
        {
            return "";
        }

        var decimals = hours.Value switch
        {
            < 1 => 4,
            < 100 => 2,
            _ => 0,
        };
        var rounded = Math.Max(ShortestHours, Math.Round(hours.Value, decimals));
        return FormattableString.Invariant($", {timeKey}: {rounded}h, {rateKey}: null");
    }

    /// <summary>The two keys under which a model's file lists a kind of component. The first may be empty.</summary>
    private readonly record struct Place(string Section, string List);
}
