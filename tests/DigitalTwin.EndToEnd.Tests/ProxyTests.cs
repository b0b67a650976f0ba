using System.Net;
using System.Text.RegularExpressions;

namespace DigitalTwin.EndToEnd.Tests;

/// <summary>The twin behind a real nginx, which is configured as the manual says.</summary>
public sealed class ProxyTests
{
    private readonly int _port = Child.FreePort();

    private string Outside => $"http://127.0.0.1:{_port}/twin";

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_dashboard_works_under_a_path_prefix_signed_in(bool throughOpenId)
    {
        using var twin = RunningTwin.Prepare(Plant.Yaml, "--trusted-proxy", "127.0.0.0/8", "--path-prefix", "/twin");
        var providerPort = Child.FreePort();
        using var provider = await Peers.Node("openid.js", $"{providerPort}", "operator").SaysAsync("ready");
        async Task<string> AccessAsync(params string[] words) =>
            (await Child.GridTwin(["access", .. words, "--data", twin.Data]).RunAsync()).Output.Trim();
        var password = await AccessAsync("add-user", "day-shift", "--role", "operator");
        var secret = await AccessAsync("add-agent", "west");
        await AccessAsync("openid", "--authority", $"http://127.0.0.1:{providerPort}", "--client-id", "twin");
        await twin.StartAsync();
        using var nginx = await StartNginxAsync(twin);

        await using var browser = await Browser.StartAsync();
        var page = await browser.OpenAsync($"{Outside}/alarms", waits: false);
        List<string> strays = [];
        List<string> sockets = [];
        page.Response += (_, response) => strays.AddRange(response.Status >= 400 ? [response.Url] : []);
        page.WebSocket += (_, socket) => sockets.Add(socket.Url);
        await page.GetByLabel("Name").FillAsync("day-shift");
        await page.GetByLabel("Password").FillAsync(password);
        await (throughOpenId ? page.GetByText("organisation") : page.Locator("button")).ClickAsync();
        await Browser.InteractiveAsync(page);
        Assert.Equal($"{Outside}/alarms", page.Url);

        await Tools.MosquittoPubAsync(
            twin.MqttPort,
            "gridtwin/plant/health/west",
            RunningTwin.Report("sw1", "down"),
            "-u",
            "west",
            "-P",
            secret
        );
        await page.Locator("button:has-text('Acknowledge')").First.ClickAsync();
        foreach (var link in await page.Locator("nav a").AllAsync())
        {
            var target = await link.EvaluateAsync<string>("link => link.href");
            Assert.StartsWith(Outside, target);
        }

        await page.GotoAsync($"{Outside}/");
        await Browser.InteractiveAsync(page);
        await page.GetByText("Sign out").ClickAsync();
        await Expect(page.GetByText("Sign in to Grid Twin")).ToBeVisibleAsync();
        Assert.Empty(strays.Where(url => !url.Contains("_blazor/disconnect")).ToArray());
        Assert.Contains(sockets, url => url.Contains("/twin/_blazor"));
    }

    [Fact]
    public async Task An_unsecured_twin_refuses_what_a_proxy_forwards()
    {
        using var twin = await RunningTwin.ServeAsync(Plant.Yaml, "--path-prefix", "twin/");
        using var nginx = await StartNginxAsync(twin);

        using var answer = await twin.Http.PostAsync($"{Outside}/api/v1/model/reload", null);
        Assert.Equal(HttpStatusCode.Forbidden, answer.StatusCode);
        Assert.Contains("gridtwin secure", await answer.Content.ReadAsStringAsync());
        Assert.Equal("ok", await twin.Http.GetStringAsync($"{Outside}/healthz"));
        Assert.Equal(HttpStatusCode.NoContent, (await twin.Http.PostAsync("api/v1/model/reload", null)).StatusCode);
    }

    [Theory]
    [InlineData("127.0.0.1", "https://twin.example", HttpStatusCode.Redirect, "192.0.2.7")]
    [InlineData("127.0.0.1", "https://elsewhere.example", HttpStatusCode.Forbidden, "other sites")]
    [InlineData("192.0.2.1", "https://twin.example", HttpStatusCode.Forbidden, "--trusted-proxy 127.0.0.1")]
    public async Task Only_a_trusted_proxy_says_who_asked_and_for_which_address(
        string proxy,
        string origin,
        HttpStatusCode status,
        string text
    )
    {
        using var twin = RunningTwin.Prepare(Plant.Yaml, "--trusted-proxy", proxy);
        var (_, output, _) = await Child.GridTwin("secure", "--data", twin.Data, "--host", "twin.example").RunAsync();
        await twin.StartAsync();
        using var request = new HttpRequestMessage(HttpMethod.Post, "signin")
        {
            Content = new FormUrlEncodedContent([
                new("name", "admin"),
                new("password", Regex.Match(output, @"password (\S+)").Groups[1].Value),
            ]),
            Headers =
            {
                { "Origin", origin },
                { "X-Forwarded-For", "198.51.100.1, 192.0.2.7" },
                { "X-Forwarded-Host", "twin.example" },
                { "X-Forwarded-Proto", "https" },
            },
        };
        using var answer = await twin.Http.SendAsync(request);

        Assert.Equal(status, answer.StatusCode);
        Assert.Contains(
            text,
            await answer.Content.ReadAsStringAsync()
                + await File.ReadAllTextAsync(Path.Combine(twin.Data, "audit.jsonl"))
        );
        Assert.Equal(status == HttpStatusCode.Redirect, $"{answer.Headers}".Contains("; secure"));
    }

    private Task<Child> StartNginxAsync(RunningTwin twin)
    {
        var manual = File.ReadAllText(Path.Combine(Repository.Root, "docs", "deployment.md"));
        var location = Regex
            .Match(manual, "```nginx\n(.*?)```", RegexOptions.Singleline)
            .Groups[1]
            .Value.Replace("http://127.0.0.1:5080", twin.Url);
        string[] temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
        var config = twin.Folder.Write(
            "nginx.conf",
            $$"""
            daemon off; master_process off; pid nginx.pid; error_log stderr info;
            events {}
            http {
              access_log off; {{string.Concat(temporary.Select(kind => $"{kind}_temp_path {kind};"))}}
              server { listen 127.0.0.1:{{_port}}; {{location}} }
            }
            """
        );
        return new Child(
            Programs.Need("nginx", "nginx-light"),
            "-p",
            twin.Folder.Path,
            "-c",
            config,
            "-e",
            "stderr"
        ).SaysAsync("getrlimit");
    }
}
