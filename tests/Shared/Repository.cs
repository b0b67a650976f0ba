namespace DigitalTwin.Testing;

internal static class Repository
{
    public static string Root { get; } = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    public static string Example(string path) => Path.Combine(Root, "examples", path);

    public static string Fixture(string path) => Path.Combine(Root, "tests", "fixtures", path);

    public static TwinModel ReadExample(string path) => ModelFile.Read(Example(path)).OrThrow();

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "DigitalTwin.sln")) ? folder.FullName : FindRoot(folder.Parent);
}

internal sealed class TempFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("gridtwin-").FullName;

    public string this[string name] => System.IO.Path.Combine(Path, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
