using System.Diagnostics;
using System.Net;
using MQTTnet;

namespace DigitalTwin.Testing;

/// <summary>The real <c>gridtwin</c> command, on loopback ports and in a folder of its own.</summary>
internal sealed class RunningTwin : IDisposable
{
    private string[] _arguments;

    private RunningTwin(int port)
    {
        Url = $"http://127.0.0.1:{port}";
        Http = new HttpClient(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false })
        {
            BaseAddress = new Uri(Url),
        };
    }

    public TempFolder Folder { get; } = new();

    public string Url { get; }

    public int MqttPort { get; } = Child.FreePort();

    public HttpClient Http { get; }

    public Child Process { get; private set; }

    public Dictionary<string, string> Environment { get; } = [];

    /// <summary>A command through which to start it.</summary>
    public string[] Launcher { get; set; } = [];

    public string ModelPath => Folder["model.yaml"];

    public string Data => Folder["data"];

    public static RunningTwin Prepare(string yaml = Plant.Yaml, params string[] more) =>
        Prepare(yaml, Child.FreePort(), more);

    public static RunningTwin Prepare(string yaml, int port, params string[] more)
    {
        var twin = new RunningTwin(port);
        string[] broker = more.Contains("--broker") ? [] : ["--mqtt", $"127.0.0.1:{twin.MqttPort}"];
        string[] urls = more.Contains("--urls") ? [] : ["--urls", twin.Url];
        twin._arguments =
        [
            .. yaml is null ? ["demo"] : (string[])["serve", twin.Folder.Write("model.yaml", yaml)],
            .. urls,
            "--data",
            twin.Data,
            .. broker,
            .. more,
        ];
        return twin;
    }

    public static Task<RunningTwin> ServeAsync(string yaml = Plant.Yaml, params string[] more) =>
        Prepare(yaml, more).StartAsync();

    public static Task<RunningTwin> DemoAsync(params string[] more) => ServeAsync(null, more);

    public static string Report(string component, string status) =>
        new JsonObject
        {
            ["reports"] = new JsonArray(new JsonObject { ["component"] = component, ["status"] = status }),
        }.ToJsonString();

    public static string Status(JsonNode snapshot, string component) =>
        (string)snapshot["components"].AsArray().Single(view => (string)view["id"] == component)["status"];

    public static async Task<IMqttClient> ConnectAsync(int port)
    {
        var client = new MqttClientFactory().CreateMqttClient();
        await client.ConnectAsync(new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", port).Build());
        return client;
    }

    /// <summary>Starts it, after killing the run before, if any.</summary>
    public async Task<RunningTwin> StartAsync()
    {
        Process?.Dispose();
        var start = Command(_arguments);
        Environment.ToList().ForEach(variable => start.Environment[variable.Key] = variable.Value);
        Process = new Child(start);
        await Process.SaysAsync("Dashboard");
        return this;
    }

    /// <summary>A <c>gridtwin</c> command that is started through the <see cref="Launcher"/>.</summary>
    public ProcessStartInfo Command(params string[] arguments)
    {
        var start = Child.GridTwinStart(arguments);
        return Launcher is [var program, .. var options]
            ? new(program, [.. options, start.FileName, .. start.ArgumentList])
            : start;
    }

    /// <summary>Waits until <c>/readyz</c> answers with a status, and returns its text.</summary>
    public async Task<string> WhenReadinessAsync(HttpStatusCode status)
    {
        using var answer = await Wait.ForAsync(() => Http.GetAsync("readyz"), answer => answer.StatusCode == status);
        return await answer.Content.ReadAsStringAsync();
    }

    public async Task<JsonNode> GetAsync(string route = "snapshot") =>
        JsonNode.Parse(await Http.GetStringAsync($"api/v1/{route}"));

    public Task<JsonNode> WhenAsync(Func<JsonNode, bool> holds, string route = "snapshot") =>
        Wait.ForAsync(() => GetAsync(route), holds);

    public Task<JsonNode> WhenAsync(string component, string status) =>
        WhenAsync(snapshot => Status(snapshot, component) == status);

    public async Task ReportAsync(string component, string status, string agent = "anyone", string site = "plant")
    {
        using var client = await ConnectAsync(MqttPort);
        await client.PublishStringAsync(
            $"gridtwin/{site}/health/{agent}",
            Report(component, status),
            MQTTnet.Protocol.MqttQualityOfServiceLevel.AtLeastOnce
        );
        await client.DisconnectAsync();
    }

    public void Dispose()
    {
        Process?.Dispose();
        Http.Dispose();
        Folder.Dispose();
    }
}
