using DigitalTwin.Import;
using DigitalTwin.Import.Cgmes;
using DigitalTwin.Import.Matpower;
using DigitalTwin.Import.OpenDss;
using DigitalTwin.Import.Psse;
using DigitalTwin.Import.Tables;
using DigitalTwin.Import.Xml;

namespace DigitalTwin.Model.Tests;

/// <summary>Imports a file by its extension into a new model, and reads that back.</summary>
internal static class Importer
{
    public static string Sample(string name) => Repository.Fixture($"formats/{name}");

    public static Draft Read(string path) =>
        Path.GetExtension(path) switch
        {
            ".m" or ".mat" => MatpowerImport.Read(path),
            ".raw" => PsseImport.Read(path),
            ".xml" or ".zip" => CgmesImport.Read([path]),
            ".scd" => SclImport.Read(path),
            ".graphml" => GraphmlImport.Read(path),
            ".dss" => OpenDssImport.Read(path),
            _ => new InventoryImport(new Dictionary<string, ComponentKind?>(), []).Read([path]),
        };

    public static (TwinModel Model, string Notes) Imported(string path)
    {
        using var folder = new TempFolder();
        var draft = Read(path);
        var document = new ModelDocument(folder["model.yaml"], "imported");
        document.Reconcile(draft, "any", [path], prune: false);
        document.Add(draft);
        FailureData.AddUsual(document, draft);
        document.Save();
        return (ModelFile.Read(folder["model.yaml"]).OrThrow(), string.Join('\n', draft.Notes));
    }
}
