namespace DigitalTwin.Import.OpenDss;

/// <summary>Turns the load shapes that loads and units follow into profiles.</summary>
internal sealed class DssShapes(DssScript script, Draft draft)
{
    // By shape: the id of its profile, or null if it cannot be read.
    private readonly Dictionary<DssElement, string?> _profiles = [];

    /// <summary>
    /// The profile of an element's yearly or else its daily shape. Null if it has none that can be read.
    /// </summary>
    public string? ProfileOf(DssElement element)
    {
        if ((element["yearly"] ?? element["daily"]) is not { Value.Length: > 0 } name)
        {
            return null;
        }

        if (script.Find($"loadshape.{name.Value}") is not { } shape)
        {
            draft.Note("Did not use load shapes that the script does not define", name.Value);
            return null;
        }

        if (!_profiles.TryGetValue(shape, out var id))
        {
            id = Add(shape);
            _profiles[shape] = id;
        }

        return id;
    }

    private static double StepHours(DssElement shape) =>
        shape.LastOf("interval", "minterval", "sinterval") switch
        {
            "minterval" => shape.Number("minterval")!.Value / 60,
            "sinterval" => shape.Number("sinterval")!.Value / 3600,
            _ => shape.Number("interval") ?? 1,
        };

    private string? Add(DssElement shape)
    {
        var stepHours = StepHours(shape);
        var values = stepHours > 0 ? ValuesOf(shape) : [];
        if (values.Length == 0 || values.Min() < 0 || shape["useactual"]?.IsYes == true)
        {
            draft.Note(
                "Did not use load shapes that are binary, uneven, negative, in kW or in a missing file",
                shape.Name
            );
            return null;
        }

        var normalises = shape["action"]?.Value.ToLowerInvariant() is ['n', ..];
        draft.Add(
            "profiles",
            shape.At,
            ("id", shape.Id),
            ("step", Draft.Number(stepHours, "h")),
            ("values", values.Select(value => Draft.Number(value))),
            ("normalise", normalises ? "true" : Draft.RemoveKey)
        );
        return shape.Id;
    }

    // The values are listed, or in a file, as in mult=(file=load.csv, col=2, header=yes).
    private double[] ValuesOf(DssElement shape)
    {
        if (shape.LastOf("mult", "pmult", "csvfile") is not { } property)
        {
            return [];
        }

        var given = shape[property]!;
        var words = property == "csvfile" ? [given with { Name = "file" }] : DssLine.Split(given.Value, given.At);
        var cells = words is [{ Name: not null }, ..] ? CellsOfFile(words) : words;
        var count = int.CreateSaturating(shape.Number("npts") ?? int.MaxValue);
        return [.. cells.Take(count).Select(cell => (cell with { Name = "mult" }).Number())];
    }

    private IEnumerable<DssWord> CellsOfFile(List<DssWord> options)
    {
        if (options[0].Name != "file" || DssFiles.Find(options[0]) is not { } path)
        {
            return [];
        }

        var column = options.Find(option => option.Name is "col" or "column")?.Number() ?? 1;
        var headerLines = options.Find(option => option.Name == "header")?.IsYes == true ? 1 : 0;
        var lines = script
            .Files.Lines(path, options[0].At)
            .Select((line, index) => DssLine.Split(line, new SourceLocation(path, index + 1)));
        return lines.Skip(headerLines).Select(cells => cells.ElementAtOrDefault((int)column - 1)).OfType<DssWord>();
    }
}
