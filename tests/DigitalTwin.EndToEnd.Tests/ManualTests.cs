using System.Text.RegularExpressions;

namespace DigitalTwin.EndToEnd.Tests;

/// <summary>The manual's commands and snippets, as they are written.</summary>
public sealed class ManualTests : IDisposable
{
    private static readonly string[] Pages =
    [
        Path.Combine(Repository.Root, "README.md"),
        .. Directory.GetFiles(Path.Combine(Repository.Root, "docs"), "*.md").Order(),
    ];

    private readonly Shell _shell = new();

    public void Dispose() => _shell.Dispose();

    [Fact]
    public async Task The_tutorial_ends_with_a_live_alarm()
    {
        // Only the ports differ, so that it can run beside a real twin.
        var page = Path.Combine(Repository.Root, "docs", "tutorial.md");
        var http = Child.FreePort();
        var mqtt = Child.FreePort();
        var ports =
            $"sed -i 's/:5080/:{http}/; s/:1883/:{mqtt}/' agent.yaml\ngridtwin serve model.yaml --urls http://127.0.0.1:{http} --mqtt {mqtt}";
        using var terminal = await _shell
            .Start($"{string.Concat(Blocks(page, "sh")).Replace("gridtwin serve model.yaml", ports)}wait")
            .SaysAsync("Dashboard");
        await using var browser = await Browser.StartAsync();
        var overview = await browser.OpenAsync($"http://127.0.0.1:{http}");
        await Expect(overview.Locator("[data-alarm=rtu-south]"))
            .ToContainTextAsync(File.ReadLines(page).Single(line => line.StartsWith('>'))[2..]);
    }

    [Fact]
    public async Task Every_other_command_runs_or_if_it_needs_a_server_is_understood()
    {
        await _shell.RunAsync("gridtwin examples");
        var lines = Pages
            .Where(page => !page.EndsWith("tutorial.md", StringComparison.Ordinal))
            .SelectMany(page => Blocks(page, "sh"))
            .SelectMany(block => block.Split('\n'))
            .Where(line => line.StartsWith("gridtwin ", StringComparison.Ordinal))
            .Select(line => line.Split('#')[0].Trim())
            .ToLookup(line => Regex.IsMatch(line, " (serve|demo|worker|MODEL|--workers)\\b"));
        Assert.All(lines[true], line =>
            Assert.Empty(Host.Commands.GridTwinCommand.Create().Parse(line["gridtwin ".Length..]).Errors)
        );
        Assert.Contains("EENS", await _shell.RunAsync(string.Join('\n', lines[false])));
    }

    [Fact]
    public void Every_snippet_is_valid_by_itself_or_on_the_model_of_the_reference()
    {
        _shell.Folder.Write(
            "reference.yaml",
            Blocks(Path.Combine(Repository.Root, "docs", "model.md"), "yaml").First()
        );
        Assert.All(Pages.SelectMany(page => Blocks(page, "yaml")), snippet =>
        {
            var isWhole = Regex.IsMatch(snippet, "^(version|agent|edits):", RegexOptions.Multiline);
            var path = _shell.Folder.Write("snippet.yaml", isWhole ? snippet : $"extends: reference.yaml\n{snippet}");
            Assert.NotNull(
                snippet.Contains("broker:") ? Edge.AgentConfig.Read(path)
                : snippet.Contains("edits:") ? History.WhatIfFile.Read(path, TimeZoneInfo.Utc)
                : ModelFile.Read(path).OrThrow()
            );
        });
    }

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading() =>
        Assert.All(
            Pages
                .Concat(Directory.GetFiles(Repository.Example(""), "*.md", SearchOption.AllDirectories))
                .SelectMany(page =>
                    Regex
                        .Matches(File.ReadAllText(page), @"\]\((?!http)([^)#]*)#?([^)]*)\)")
                        .Select(link => (Page: page, File: link.Groups[1].Value, Heading: link.Groups[2].Value))
                ),
            link =>
            {
                var target = link.File == "" ? link.Page : Path.Combine(Path.GetDirectoryName(link.Page), link.File);
                Assert.True(
                    link.Heading == ""
                        ? Path.Exists(target)
                        : File.ReadLines(target).Any(line => Anchor(line) == link.Heading)
                );
            }
        );

    [Theory]
    [InlineData("", "control")]
    [InlineData(
        "gridtwin examples; gridtwin import psse examples/own-files/grid.raw --output model.yaml;",
        "estimation"
    )]
    public async Task Init_gives_a_model_whose_service_is_normal_and_an_agents_configuration(
        string before,
        string service
    )
    {
        await _shell.RunAsync($"{before} gridtwin init; test -s model.schema.json");
        var projected = (await Tools.JsonAsync("project", _shell.Folder["model.yaml"]))["services"][0];
        Assert.Equal((service, "normal"), ((string)projected["id"], (string)projected["state"]));
        Assert.Contains("agent: control-room", await File.ReadAllTextAsync(_shell.Folder["agent.yaml"]));
    }

    private static IEnumerable<string> Blocks(string page, string language) =>
        Regex
            .Matches(File.ReadAllText(page), $"```{language}\n(.*?)```", RegexOptions.Singleline)
            .Select(block => block.Groups[1].Value);

    // As GitHub makes it of a heading. Null for any other line.
    private static string Anchor(string line) =>
        line.StartsWith('#')
            ? Regex.Replace(line.TrimStart('#', ' ').ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-')
            : null;
}
