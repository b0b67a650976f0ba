namespace DigitalTwin.EndToEnd.Tests.Support;

internal static class Tools
{
    /// <summary>The path of a program. Without it the test is skipped, except in CI, where it fails.</summary>
    public static string Need(string program, string package)
    {
        var found = Child.Find(program);
        Need(found is not null, $"'{program}' is not installed. Install the Debian package '{package}', or run ./test.sh.");
        return found;
    }

    public static void Need(bool isThere, string remedy)
    {
        Assert.True(isThere || Environment.GetEnvironmentVariable("CI") is not { Length: > 0 }, remedy);
        Assert.SkipUnless(isThere, remedy);
    }

    public static async Task<(int Status, string Output, string Errors)> RunAsync(this Child child)
    {
        using (child)
        {
            return (await child.ExitAsync(), child.Output, child.Errors);
        }
    }

    /// <summary>Runs <c>gridtwin</c> with <c>--json</c>, which must succeed.</summary>
    public static async Task<JsonNode> JsonAsync(params string[] arguments)
    {
        var (status, output, errors) = await Child.GridTwin([.. arguments, "--json"]).RunAsync();
        Assert.True(status == 0, errors);
        return JsonNode.Parse(output);
    }

    public static async Task MosquittoPubAsync(int port, string topic, string payload, params string[] more)
    {
        var (status, _, errors) = await new Child(Need("mosquitto_pub", "mosquitto-clients"), ["-h", "127.0.0.1", "-p", $"{port}", "-q", "1", "-t", topic, "-m", payload, .. more]).RunAsync();
        Assert.True(status == 0, errors);
    }
}
