namespace DigitalTwin.EndToEnd.Tests;

/// <summary>Runs gridtwin as a user does, in a copy of a folder of fixtures.</summary>
internal sealed class FixtureShell : IDisposable
{
    private readonly Shell _shell = new();

    public FixtureShell(string fixtures)
    {
        foreach (var file in Directory.GetFiles(Repository.Fixture(fixtures)))
        {
            File.Copy(file, Folder[Path.GetFileName(file)]);
        }
    }

    public TempFolder Folder => _shell.Folder;

    /// <summary>All that a command prints. It must succeed.</summary>
    public Task<string> RunAsync(string arguments) => _shell.RunAsync($"gridtwin {arguments} 2>&1");

    /// <summary>All that a command prints. It must fail.</summary>
    public Task<string> RefusalAsync(string arguments) =>
        _shell.RunAsync($"if gridtwin {arguments} 2>&1; then exit 1; fi");

    public async Task<JsonNode> JsonAsync(string arguments) =>
        JsonNode.Parse(await _shell.RunAsync($"gridtwin {arguments} --json"));

    /// <summary>The number at a path such as "adequacy.lolp.0.value" in a command's JSON.</summary>
    public async Task<double> FigureAsync(string arguments, string path) =>
        (double)At(await JsonAsync(arguments), path);

    public static JsonNode At(JsonNode json, string path) =>
        path.Split('.').Aggregate(json, (node, key) => int.TryParse(key, out var index) ? node[index] : node[key]);

    public void Dispose() => _shell.Dispose();
}
