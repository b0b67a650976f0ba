using System.Net;
using MQTTnet;
using static DigitalTwin.Testing.RunningTwin;

namespace DigitalTwin.EndToEnd.Tests;

/// <summary>Repair times, hazards and batteries reach a running twin.</summary>
public class OutlookTests
{
    private const string Yaml =
        Plant.Yaml
        + "\nhazards: [{id: storm, kinds: [switch], failureRateFactor: 50}]\n"
        + "riskGroups: [{id: room, members: [rtu1]}]\n";

    private static string InTwoHours => DateTimeOffset.UtcNow.AddHours(2).ToString("O");

    [Fact]
    public async Task An_expected_time_is_taken_through_the_API_and_projected()
    {
        using var twin = await ServeAsync(Yaml);
        Task<HttpResponseMessage> PutAsync() =>
            twin.Http.PutAsync(
                "api/v1/components/sw1/expected-back",
                new StringContent($$"""{"until": "{{InTwoHours}}"}""")
            );

        Assert.Equal(HttpStatusCode.BadRequest, (await PutAsync()).StatusCode);
        await twin.ReportAsync("sw1", "down");
        Assert.Equal(HttpStatusCode.OK, (await PutAsync()).StatusCode);
        var snapshot = await twin.WhenAsync(snapshot => $"{snapshot["projection"]?["whySampled"]}".Contains("sw1"));
        var steps = snapshot["projection"]["services"][0]["probabilities"];
        Assert.Equal(1, (double)steps[1]["failed"]["value"]);
        Assert.InRange((double)steps[3]["failed"]["value"], 0, 0.1);
    }

    [Fact]
    public async Task MQTT_puts_a_hazard_in_force_and_a_node_on_battery()
    {
        using var twin = await ServeAsync(Yaml);
        using var client = await ConnectAsync(twin.MqttPort);
        await client.PublishStringAsync(
            "gridtwin/plant/hazard/weather",
            $$"""{"hazard": "storm", "until": "{{InTwoHours}}"}"""
        );
        await client.PublishStringAsync(
            "gridtwin/plant/health/ups",
            """{"reports": [{"component": "sw1", "status": "up", "batteryMinutes": 90}]}"""
        );
        var snapshot = await twin.WhenAsync(snapshot =>
            snapshot["expectations"] is not null && snapshot["onBattery"] is not null
        );
        Assert.Equal("weather", (string)snapshot["expectations"][0]["signature"]["by"]);
        Assert.Equal("failed", (string)snapshot["onBattery"][0]["worsens"][0]["to"]);
        Assert.Contains("sw1 stops at", await twin.Http.GetStringAsync("advice"));
        Assert.Contains("data-id=\"sw1\"", await twin.Http.GetStringAsync("diagram"));

        await twin.Http.DeleteAsync("api/v1/hazards/storm");
        await twin.WhenAsync(snapshot => snapshot["expectations"] is null);
    }
}
