using System.CommandLine;
using DigitalTwin.Host.Reports;
using DigitalTwin.Import;
using DigitalTwin.Import.Cgmes;
using DigitalTwin.Import.Matpower;
using DigitalTwin.Import.OpenDss;
using DigitalTwin.Import.Pandapower;
using DigitalTwin.Import.Psse;
using DigitalTwin.Import.Tables;
using DigitalTwin.Import.Xml;
using DigitalTwin.Model.Input;

namespace DigitalTwin.Host.Commands;

/// <summary><c>gridtwin import</c>: turns files of other tools into a model, or merges them into one.</summary>
internal sealed class ImportCommand
{
    private const int MostMissingNamed = 5;
    private readonly Argument<string> _file = new("FILE");
    private readonly Argument<string[]> _files = new("FILE") { Arity = ArgumentArity.OneOrMore };
    private readonly Option<string[]> _kinds = new("--kind")
    {
        HelpName = "ROLE=KIND",
        Description = "What devices of a role are, or ROLE=none to drop them. May be repeated.",
    };
    private readonly Option<string> _outputPath = new("--output", "-o")
    {
        HelpName = "MODEL",
        Description = "The model to write. If it exists, the import is merged into it.",
        Required = true,
    };
    private readonly Option<string?> _ratesFile = new("--rates")
    {
        HelpName = "FILE",
        Description = "A table of mttf and mttr, by id or by kind.",
    };

    private readonly Option<bool> _dryRun = new("--dry-run")
    {
        Description = "Write nothing, and list what would be added and changed, and what the file no longer has.",
    };

    private readonly Option<bool> _prune = new("--prune")
    {
        Description = "Remove what earlier imports of this file brought, and it no longer has.",
    };

    public Command Create()
    {
        var inventory = OfFiles(
            "inventory",
            "Tables of devices and links (.csv or .xlsx), such as NetBox exports.",
            ReadInventory
        );
        inventory.Add(_kinds);
        return new Command("import", "Make a model from your files, or add them to one.")
        {
            OfFile("matpower", "A MATPOWER case (.m or .mat).", MatpowerImport.Read),
            OfFile("pandapower", "A pandapower network (.json).", PandapowerImport.Read),
            OfFile("psse", "A PSS/E case (.raw) of version 33 to 35.", PsseImport.Read),
            OfFiles("cgmes", "A CGMES 2.4.15 or 3.0 model, as archives, XML files or folders.", (parsed, _) =>
                CgmesImport.Read(parsed.GetRequiredValue(_files))
            ),
            OfFile("opendss", "An OpenDSS circuit (.dss), with the files that it redirects to.", OpenDssImport.Read),
            inventory,
            OfFile("scl", "The IEDs and subnetworks of an IEC 61850 file (.scd or .cid).", SclImport.Read),
            OfFile("graphml", "An ICT topology (.graphml).", GraphmlImport.Read),
        };
    }

    /// <summary>Adds a draft to a model, saves that, and says what was done.</summary>
    /// <param name="path">The model's file, for the message.</param>
    /// <param name="ratesFile">A table of failure data. What it does not cover gets usual values.</param>
    public static void MergeAndSave(Draft draft, ModelDocument model, string path, string? ratesFile, TextWriter output)
    {
        Merge(draft, model, ratesFile);
        var backupPath = model.Save();
        var backupNote = backupPath is null ? "" : $", and kept the file before as {backupPath}";
        output.WriteLine($"Wrote {path}{backupNote}.");
        WriteIndented(draft.Summary.Concat(draft.Notes), output);
    }

    private static void Merge(Draft draft, ModelDocument model, string? ratesFile)
    {
        model.Add(draft);
        if (ratesFile is not null)
        {
            FailureData.AddTable(model, ratesFile, draft);
        }

        FailureData.AddUsual(model, draft);
    }

    private static void WriteIndented(IEnumerable<string> lines, TextWriter output) =>
        output.Write(TextLines.Join(lines.Select(line => $"  {line}")));

    private Command OfFile(string kind, string description, Func<string, Draft> read)
    {
        var command = new Command(kind, description) { _file, _outputPath, _ratesFile, _dryRun, _prune };
        command.SetAction(parsed =>
        {
            var file = parsed.GetRequiredValue(_file);
            Import(parsed, kind, [file], _ => read(file));
        });
        return command;
    }

    private Command OfFiles(string kind, string description, Func<ParseResult, ModelDocument, Draft> read)
    {
        var command = new Command(kind, description) { _files, _outputPath, _ratesFile, _dryRun, _prune };
        command.SetAction(parsed =>
            Import(parsed, kind, parsed.GetRequiredValue(_files), model => read(parsed, model))
        );
        return command;
    }

    private Draft ReadInventory(ParseResult parsed, ModelDocument model)
    {
        var import = new InventoryImport(ReadKindsByRole(parsed), model.NodeIds) { KnownLinks = [.. model.Links] };
        return import.Read(parsed.GetRequiredValue(_files));
    }

    private void Import(ParseResult parsed, string kind, string[] inputFiles, Func<ModelDocument, Draft> readDraft)
    {
        var path = parsed.GetRequiredValue(_outputPath);
        var output = parsed.InvocationConfiguration.Output;
        var prunes = parsed.GetValue(_prune);
        OutputFile.Check(path, inputFiles);
        var model = new ModelDocument(path, ModelNames.For(path, inputFiles));
        var draft = readDraft(model);
        var missing = model.Reconcile(draft, kind, inputFiles, prunes);
        if (parsed.GetValue(_dryRun))
        {
            Merge(draft, model, parsed.GetValue(_ratesFile));
            var kept = prunes
                ? []
                : missing.Select(entry => $"no longer in the file, and kept without --prune, {entry}");
            string[] changes = [.. model.Preview(), .. kept];
            output.WriteLine(
                changes.Length > 0
                    ? $"Nothing was written. The import would do this to {path}:"
                    : $"Nothing was written. {path} is up to date."
            );
            WriteIndented(changes.Concat(draft.Notes), output);
            return;
        }

        if (missing.Count > 0)
        {
            var named = Words.List(missing, MostMissingNamed);
            draft.Summary.Add(
                prunes
                    ? $"Removed what the file no longer has: {named}."
                    : $"Kept what the file no longer has (--prune removes it): {named}."
            );
        }

        MergeAndSave(draft, model, path, parsed.GetValue(_ratesFile), output);
    }

    /// <summary>A null kind drops the devices of that role. If a role is given twice, the first counts.</summary>
    private Dictionary<string, ComponentKind?> ReadKindsByRole(ParseResult parsed)
    {
        Dictionary<string, ComponentKind?> kindsByRole = [];
        foreach (var text in parsed.GetValue(_kinds) ?? [])
        {
            if (text.Split('=', StringSplitOptions.TrimEntries) is not [var role, var kindName])
            {
                throw new InputException($"--kind: '{text}' is not ROLE=KIND. Write it as \"Bay unit=controller\".");
            }

            ComponentKind? kind = kindName == "none" ? null : Parse.Choice<ComponentKind>(kindName);
            if (kind?.IsIctNode() == false)
            {
                throw new InputException(
                    $"--kind: a device cannot be a {kindName}. "
                        + "Use router, switch, gateway, server, sensor, controller or none."
                );
            }

            kindsByRole.TryAdd(CsvTable.Simplify(role), kind);
        }

        return kindsByRole;
    }
}
