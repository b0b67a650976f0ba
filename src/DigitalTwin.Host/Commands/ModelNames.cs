namespace DigitalTwin.Host.Commands;

/// <summary>Chooses the name of a model that an import begins. The dashboard's header and notices show it.</summary>
internal static class ModelNames
{
    private const string LastResort = "Imported grid";

    // Names that files have by convention, and that tell one grid from no other.
    private static readonly HashSet<string> Conventional = new(
        ["model", "grid", "network", "master", "main", "case", "devices", "cables", "nodes", "links", "export"],
        StringComparer.OrdinalIgnoreCase
    );

    /// <summary>
    /// The first name that says something, among those of the model's file, the imported files and their folders.
    /// </summary>
    public static string For(string modelPath, IReadOnlyList<string> inputFiles)
    {
        string[] paths = [modelPath, .. inputFiles];
        var fileNames = paths.Select(path => Path.GetFileNameWithoutExtension(Path.TrimEndingDirectorySeparator(path)));
        var folderNames = paths.Select(path => Path.GetFileName(Path.GetDirectoryName(Path.GetFullPath(path))));
        return fileNames.Concat(folderNames).FirstOrDefault(SaysSomething) ?? LastResort;
    }

    private static bool SaysSomething(string? name) => !string.IsNullOrWhiteSpace(name) && !Conventional.Contains(name);
}
