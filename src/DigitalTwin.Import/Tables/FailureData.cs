namespace DigitalTwin.Import.Tables;

/// <summary>Gives imported components their failure data: from the user's table, or else by their kind.</summary>
public static class FailureData
{
    /// <summary>Round figures that let a first study run. They are no substitute for the user's own.</summary>
    private static readonly Dictionary<ComponentKind, MeanTimes> Usual = new()
    {
        [ComponentKind.Generator] = new(Mttf: "1200h", Mttr: "50h"),
        [ComponentKind.Branch] = new(Mttf: "2.5y", Mttr: "11h"),
        [ComponentKind.Router] = new(Mttf: "10y", Mttr: "8h"),
        [ComponentKind.Switch] = new(Mttf: "20y", Mttr: "8h"),
        [ComponentKind.Gateway] = new(Mttf: "10y", Mttr: "8h"),
        [ComponentKind.Server] = new(Mttf: "4y", Mttr: "8h"),
        [ComponentKind.Sensor] = new(Mttf: "10y", Mttr: "24h"),
        [ComponentKind.Controller] = new(Mttf: "10y", Mttr: "24h"),
        [ComponentKind.Link] = new(Mttf: "20y", Mttr: "12h"),
        [ComponentKind.Section] = new(Mttf: "65y", Mttr: "10h"),
        [ComponentKind.Supply] = new(Mttf: "2y", Mttr: "2h"),
        [ComponentKind.Diesel] = new(Mttf: "5000h", Mttr: "10h"),
        [ComponentKind.Solar] = new(Mttf: "5000h", Mttr: "10h"),
        [ComponentKind.Storage] = new(Mttf: "5000h", Mttr: "10h"),
    };

    private static readonly string[] IdColumns = ["id", "component", "name"];

    /// <summary>Assumes usual figures for each kind in the draft for which the model has no defaults yet.</summary>
    public static void AddUsual(ModelDocument document, Draft draft)
    {
        foreach (var kind in draft.Kinds.Order())
        {
            if (document.HasDefaults(kind.Word()))
            {
                continue;
            }

            var (mttf, mttr) = Usual[kind];
            document.SetDefaults(kind.Word(), Draft.Map(at: default, ("mttf", mttf), ("mttr", mttr)));
            draft.Note(
                "Assumed failure data under 'defaults', to be replaced by your own",
                $"{kind.Word()} {mttf}/{mttr}"
            );
        }
    }

    /// <summary>Applies a CSV file or workbook in which each row is about one component, or a whole kind.</summary>
    /// <exception cref="InputException">Names the row that cannot be used.</exception>
    public static void AddTable(ModelDocument document, string path, Draft draft)
    {
        const string ColumnsNeeded = "the columns id (or kind), mttf (or failureRate) and mttr";
        var file = TableFile.Read(path, IsHeader, ColumnsNeeded);
        foreach (var row in file.Rows)
        {
            var keys = Draft.Map(row.At, row.FailureKeys());
            if (keys.Entries.Count == 0)
            {
                draft.Note($"Skipped rows of {path} without failure data, on lines", $"{row.At.Line}");
                continue;
            }
            if (row[IdColumns] is { } id)
            {
                document.Amend(id, keys);
            }
            else if (row["kind"] is { } kind)
            {
                document.SetDefaults(kind.ToLowerInvariant(), keys);
            }
            else
            {
                throw Draft.Refusal(row.At, "This row names neither a component nor a kind. Fill in one.");
            }
        }

        draft.NoteUnused(file);
    }

    private static bool IsHeader(string[] header)
    {
        var namesSubject = header.Intersect(IdColumns).Any() || header.Contains("kind");
        return namesSubject && header.Any(Quantities.IsFailureData);
    }

    private sealed record MeanTimes(string Mttf, string Mttr);
}
