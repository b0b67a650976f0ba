using DigitalTwin.Model.Input;

namespace DigitalTwin.History;

/// <summary>Reads and writes scenarios as YAML. docs/history.md describes the keys.</summary>
public static class WhatIfFile
{
    private const int FormatVersion = 1;
    private const double ShortestMttfMs = 1000;

    private static readonly (string, EditKind)[] Kinds =
    [
        .. Enum.GetValues<EditKind>().Select(kind => (kind.Word(), kind)),
    ];

    /// <summary>Reads a scenario, and the model that it names, if any.</summary>
    /// <param name="zone">For times that have no offset.</param>
    /// <exception cref="InputException">With every fault in the file.</exception>
    public static WhatIf Read(string path, TimeZoneInfo zone) =>
        Fields.ReadFile(path, "the scenario", FormatVersion, fields => ReadScenario(fields, zone));

    /// <summary>The text of a scenario's file. A replaced model is not written.</summary>
    public static string Write(WhatIf scenario)
    {
        var head = YamlText.Pairs(
            ("version", $"{FormatVersion}"),
            ("name", scenario.Name),
            ("plan", scenario.IsPlan ? "true" : null),
            ("from", WriteTime(scenario.From)),
            ("to", WriteTime(scenario.To))
        );
        var editsKey = scenario.Edits.Count > 0 ? "edits:" : "edits: []";
        string[] lines = [.. head, editsKey, .. scenario.Edits.Select(WriteEdit)];
        return string.Join('\n', lines) + '\n';
    }

    private static string WriteEdit(Edit edit)
    {
        var map = YamlText.Map(
            ("do", edit.Kind.Word()),
            (KeyOfSubject(edit.Kind), edit.Component),
            ("to", edit.To),
            ("at", WriteTime(edit.At)),
            ("until", WriteTime(edit.Until)),
            ("mttf", WriteHours(edit.Mttf)),
            ("mttr", WriteHours(edit.Mttr))
        );
        return $"  - {map}";
    }

    private static string KeyOfSubject(EditKind? kind) => kind == EditKind.AddHazard ? "hazard" : "component";

    private static string? WriteTime(DateTimeOffset? time) => time is { } known ? Timestamps.Write(known) : null;

    private static string? WriteHours(Duration? time) =>
        time is { } known ? FormattableString.Invariant($"{known.Hours:R}h") : null;

    private static WhatIf ReadScenario(Fields fields, TimeZoneInfo zone)
    {
        var edits = fields.List("edits", "an edit", edit => ReadEdit(edit, zone));
        return new WhatIf(edits)
        {
            Name = fields.Optional("name")?.Text,
            From = fields.Optional("from")?.AsTime(zone),
            To = fields.Optional("to")?.AsTime(zone),
            IsPlan = fields.Flag("plan", otherwise: false),
            Model = ReadModel(fields),
        };
    }

    private static TwinModel? ReadModel(Fields fields)
    {
        if (fields.Optional("model") is not { } name)
        {
            return null;
        }

        var path = TextFile.Beside(name.Location, name.Text);
        return ModelFile.Read(path).OrThrow();
    }

    private static Edit ReadEdit(Fields fields, TimeZoneInfo zone)
    {
        var kind = fields.Required("do")?.AsChoice(Kinds);
        var component = Nfc.Of(fields.Required(KeyOfSubject(kind))?.Text ?? "");
        var edit = new Edit(kind ?? default, component) { Location = fields.Location };
        if (kind is null)
        {
            // That fault has been noted. Without a kind, there is no telling which other keys belong.
            fields.AcceptAnyKey();
            return edit;
        }

        edit = WithKeysOfItsKind(edit, fields, zone);
        if (kind is EditKind.AddFailure or EditKind.AddHazard && edit.Until <= edit.At)
        {
            var subject = kind == EditKind.AddHazard ? "hazard" : "failure";
            fields.Error("until", $"This {subject} ends before it begins. Check 'at' and 'until'.");
        }
        else if (edit.Mttf?.Milliseconds < ShortestMttfMs)
        {
            fields.Error("mttf", "A failure more often than once a second is impossible to follow. Check the unit.");
        }

        return edit;
    }

    private static Edit WithKeysOfItsKind(Edit edit, Fields fields, TimeZoneInfo zone) =>
        edit.Kind switch
        {
            EditKind.RemoveFailure => edit with { At = fields.Optional("at")?.AsTime(zone) },
            EditKind.AddFailure => edit with
            {
                At = fields.Required("at")?.AsTime(zone),
                Until = fields.Optional("until")?.AsTime(zone),
            },
            EditKind.MoveRepair => edit with
            {
                At = fields.Optional("at")?.AsTime(zone),
                Until = fields.Required("until")?.AsTime(zone),
            },
            EditKind.AddHazard => edit with
            {
                At = fields.Required("at")?.AsTime(zone),
                Until = fields.Required("until")?.AsTime(zone),
            },
            EditKind.AddLink => edit with { To = Nfc.Of(fields.Required("to")?.Text ?? "") },
            EditKind.SetRates => WithRates(edit, fields),
            _ => edit,
        };

    // At least one of the two times must be given.
    private static Edit WithRates(Edit edit, Fields fields)
    {
        var mttf = fields.Optional("mttf")?.AsDuration();
        var mttr = fields.Has("mttf") ? fields.Optional("mttr") : fields.Required("mttr");
        return edit with { Mttf = mttf, Mttr = mttr?.AsDuration() };
    }
}
