using System.Net;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.SignalR.Client;
using static DigitalTwin.Testing.RunningTwin;

namespace DigitalTwin.EndToEnd.Tests;

public class SecurityTests
{
    private static readonly string[] Roles = ["viewer", "operator", "admin"];

    [Fact]
    public async Task Every_route_page_and_the_hub_refuse_a_missing_or_lesser_role()
    {
        using var twin = Prepare();
        List<string> tokens = [null];
        foreach (var role in Roles)
        {
            tokens.Add(await AccessAsync(twin, "add-token", role, "--role", role));
        }

        await twin.StartAsync();
        var paths = JsonNode
            .Parse(await (await SendAsync(twin, "GET", "/openapi/v1.json", tokens[1])).Content.ReadAsStringAsync())[
                "paths"
            ]
            .AsObject();
        var pages = typeof(Dashboard.App)
            .Assembly.GetTypes()
            .SelectMany(type =>
                type.GetCustomAttributes(false).OfType<Microsoft.AspNetCore.Components.RouteAttribute>()
            );
        (string Method, string Path)[] routes =
        [
            .. paths.SelectMany(path => path.Value.AsObject(), (path, method) => (method.Key, path.Key)),
            .. pages.Select(page => ("get", page.Template)),
            ("get", "/openapi/v1.json"),
            ("post", "/hubs/twin/negotiate"),
            ("post", "/hubs/changes/negotiate"),
            ("post", "/_blazor/negotiate"),
        ];
        Assert.True(routes.Length > 28 && routes.Contains(("get", "/metrics")), string.Join(' ', routes));
        foreach (var (method, path) in routes)
        {
            var least =
                path is "/healthz" or "/readyz" ? 0
                : path.Contains("audit") || path.Contains("reload") || path.Contains("sessions") ? 3
                : method is "post" or "put" or "delete" && path.StartsWith("/api", StringComparison.Ordinal) ? 2
                : 1;
            foreach (var (level, token) in tokens.Index().Append((0, "a guess")))
            {
                var status = (int)
                    (await SendAsync(twin, method, Regex.Replace(path, "{.*?}", "sw1"), token)).StatusCode;
                Assert.True(
                    level >= least ? status is not (401 or 403 or 500) : status == (level == 0 ? 401 : 403),
                    $"{method} {path} at level {level}: {status}"
                );
            }
        }

        // The hub only sends, so connecting is all that there is to guard. It drops a token that is removed.
        Assert.All(typeof(Web.TwinHub).GetMethods().Where(method => method.DeclaringType.Name == "TwinHub"), method =>
            Assert.Equal("OnConnectedAsync", method.Name)
        );
        await using var hub = new HubConnectionBuilder()
            .WithUrl($"{twin.Url}/hubs/twin", options => options.AccessTokenProvider = () => Task.FromResult(tokens[1]))
            .Build();
        await hub.StartAsync();
        await AccessAsync(twin, "remove", "viewer");
        await Wait.UntilAsync(() => hub.State == HubConnectionState.Disconnected);
        Assert.DoesNotContain(tokens[2], await File.ReadAllTextAsync(Path.Combine(twin.Data, "access.json")));
        Assert.Contains(
            "was refused GET /api/v1/snapshot",
            await File.ReadAllTextAsync(Path.Combine(twin.Data, "audit.jsonl"))
        );
    }

    [Theory]
    [InlineData("viewer", false)]
    [InlineData("operator", true)]
    public async Task People_sign_in_with_a_password_or_OpenID_and_only_operators_may_acknowledge(
        string role,
        bool throughOpenId
    )
    {
        using var twin = Prepare();
        var port = Child.FreePort();
        using var provider = await Peers.Node("openid.js", $"{port}", role).SaysAsync("ready");
        var password = await AccessAsync(twin, "add-user", "day-shift", "--role", role);
        var secret = await AccessAsync(twin, "add-agent", "west");
        await AccessAsync(twin, "openid", "--authority", $"http://127.0.0.1:{port}", "--client-id", "twin");
        await twin.StartAsync();
        await Tools.MosquittoPubAsync(
            twin.MqttPort,
            "gridtwin/plant/health/west",
            Report("sw1", "down"),
            "-u",
            "west",
            "-P",
            secret
        );

        await using var browser = await Browser.StartAsync();
        var page = await browser.OpenAsync($"{twin.Url}/alarms", waits: false);
        await page.GetByLabel("Name").FillAsync("day-shift");
        await page.GetByLabel("Password").FillAsync(password);
        await (throughOpenId ? page.GetByText("organisation") : page.Locator("button")).ClickAsync();
        await Browser.InteractiveAsync(page);
        await Expect(page.GetByText("Switch sw1 is down.").First).ToBeVisibleAsync();
        await Expect(page.Locator("button:has-text('Acknowledge')")).ToHaveCountAsync(role == "operator" ? 1 : 0);
        await page.GetByText("Sign out").ClickAsync();
        await Expect(page.GetByText("Sign in to Grid Twin")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task Guessing_a_password_is_throttled()
    {
        using var twin = Prepare();
        var password = await AccessAsync(twin, "add-user", "day-shift");
        await twin.StartAsync();
        List<int> statuses = [];
        foreach (var guess in Enumerable.Repeat("wrong", 5).Append(password))
        {
            statuses.Add(
                (int)
                    (
                        await twin.Http.PostAsync(
                            "signin",
                            new FormUrlEncodedContent([new("name", "day-shift"), new("password", guess)])
                        )
                    ).StatusCode
            );
        }

        Assert.Equal([401, 401, 401, 401, 401, 429], statuses);
    }

    [Fact]
    public async Task Over_TLS_an_agent_proves_itself_by_password_or_certificate_and_publishes_only_as_itself()
    {
        using var twin = Prepare(Plant.Yaml, "--mqtt-tls");
        await Child.GridTwin("secure", "--data", twin.Data).RunAsync();
        var secret = await AccessAsync(twin, "add-agent", "west");
        var authority = Path.Combine(twin.Data, "tls", "ca.pem");
        await AccessAsync(twin, "add-agent", "east", "--certificate", twin.Folder["east.pem"]);
        twin.Http.DefaultRequestHeaders.Authorization = new("Bearer", await AccessAsync(twin, "add-token", "test"));
        await twin.StartAsync();
        async Task<bool> PublishAsync(string agent, string component, params string[] proof) =>
            (
                await new Child(
                    Programs.Need("mosquitto_pub", "mosquitto-clients"),
                    [
                        "-h",
                        "127.0.0.1",
                        "-p",
                        $"{twin.MqttPort}",
                        "--cafile",
                        authority,
                        "-q",
                        "1",
                        "-t",
                        $"gridtwin/plant/health/{agent}",
                        "-m",
                        Report(component, "up"),
                        .. proof,
                    ]
                ).RunAsync()
            ).Status == 0;

        Assert.False(await PublishAsync("west", "sw1"));
        Assert.False(await PublishAsync("west", "sw1", "-u", "west", "-P", "wrong"));
        Assert.False(await PublishAsync("east", "sw1", "-u", "west", "-P", secret));
        Assert.True(await PublishAsync("west", "rtu1", "-u", "west", "-P", secret));
        using var agent = Child.Edge(
            "run",
            twin.Folder.Write(
                "agent.yaml",
                $$"""
                {site: plant, agent: east, broker: "mqtts://127.0.0.1:{{twin.MqttPort}}", ca: "{{authority}}", certificate: east.pem, probes: [{component: rtu2, command: ["true"]}]}
                """
            )
        );
        var snapshot = await twin.WhenAsync("rtu2", "up");
        Assert.Equal("unmonitored", Status(snapshot, "sw1"));
        Assert.NotEqual("unmonitored", Status(snapshot, "rtu1"));
    }

    [Fact]
    public async Task Even_on_loopback_other_sites_and_foreign_hosts_are_refused()
    {
        using var twin = await ServeAsync();
        Assert.Equal(
            HttpStatusCode.BadRequest,
            (await SendAsync(twin, "GET", "/api/v1/snapshot", null, ("Host", "elsewhere.example"))).StatusCode
        );
        Assert.Equal(
            HttpStatusCode.Forbidden,
            (
                await SendAsync(twin, "POST", "/api/v1/model/reload", null, ("Origin", "https://elsewhere.example"))
            ).StatusCode
        );
        Assert.Equal(
            HttpStatusCode.NoContent,
            (await SendAsync(twin, "POST", "/api/v1/model/reload", null, ("Origin", twin.Url))).StatusCode
        );
        Assert.Contains(
            "default-src 'self'",
            string.Concat((await twin.Http.GetAsync("/")).Headers.GetValues("Content-Security-Policy"))
        );
    }

    // The address is one kept for documentation, which no machine has, so nothing can listen even if the guard fails.
    [Theory]
    [InlineData("http://192.0.2.1:5080", "127.0.0.1:0")]
    [InlineData("http://127.0.0.1:0", "192.0.2.1:1883")]
    public async Task Any_other_address_needs_authentication_and_is_told_the_command(string url, string mqtt)
    {
        using var twin = Prepare();
        var (status, _, errors) = await Child
            .GridTwin("serve", twin.ModelPath, "--data", twin.Data, "--urls", url, "--mqtt", mqtt)
            .RunAsync();
        Assert.Equal(2, status);
        Assert.Contains("gridtwin secure --data", errors);
    }

    private static async Task<string> AccessAsync(RunningTwin twin, params string[] arguments)
    {
        var (status, output, errors) = await Child.GridTwin(["access", .. arguments, "--data", twin.Data]).RunAsync();
        Assert.True(status == 0, errors);
        return output.Trim();
    }

    private static Task<HttpResponseMessage> SendAsync(
        RunningTwin twin,
        string method,
        string path,
        string token,
        params (string Name, string Value)[] headers
    )
    {
        var request = new HttpRequestMessage(HttpMethod.Parse(method), path)
        {
            Headers = { Authorization = token is null ? null : new("Bearer", token) },
        };
        Array.ForEach(headers, header => request.Headers.Add(header.Name, header.Value));
        return twin.Http.SendAsync(request);
    }

    [Fact]
    public async Task A_part_of_a_try_is_no_try()
    {
        using var throttle = new Security.Throttle(tries: 1);
        Assert.True(throttle.HasTries("day-shift") && throttle.TryTake("day-shift"));

        // Nothing must happen, so there is no condition to wait on. The buckets are topped up ten times a second.
        await Task.Delay(TimeSpan.FromMilliseconds(500), TestContext.Current.CancellationToken);

        Assert.False(throttle.HasTries("day-shift"));
        Assert.True(throttle.HasTries("night-shift"));
    }
}
