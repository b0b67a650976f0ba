using System.Net.Sockets;
using DigitalTwin.Security;
using Microsoft.AspNetCore.Http;

namespace DigitalTwin.EndToEnd.Tests;

/// <summary>An agent with no probes, which takes health from a real Prometheus, Icinga 2 or Zabbix.</summary>
public sealed class MonitorTests
{
    private const string ZabbixItem = "net.tcp.service[tcp,127.0.0.1,{$PORT}]";

    [Fact]
    public async Task Prometheus_sees_a_device_fail_and_its_stale_data_or_its_own_outage_make_the_device_unknown()
    {
        await using var device = await new Receiver().StartAsync();
        await using var exporter = await new Receiver().StartAsync();
        var oldStamp = DateTimeOffset.UtcNow.AddMinutes(-1).ToUnixTimeMilliseconds();
        exporter.Answer = (context, _) =>
            context.Response.WriteAsync($"probe_success{{component=\"rtu2\"}} 1 {oldStamp}\n");
        using var twin = await RunningTwin.ServeAsync(
            Plant.Yaml.Replace("id: rtu1,", $"id: rtu1, address: '{device.Url[7..]}',")
        );
        var config = twin.Folder.Write(
            "prometheus.yml",
            $$"""
            global: {scrape_interval: 500ms}
            scrape_configs: [{job_name: all, static_configs: [{targets: ['{{device.Url[
                7..
            ]}}']}, {targets: ['{{exporter.Url[7..]}}'], labels: {instance: stranger} }]}]
            """
        );
        var address = $"127.0.0.1:{Child.FreePort()}";
        using var prometheus = await new Child(
            Programs.Need("prometheus", "prometheus"),
            $"--config.file={config}",
            $"--web.listen-address={address}",
            $"--storage.tsdb.path={twin.Folder["tsdb"]}"
        ).SaysAsync("ready to receive");
        using var agent = twin.Agent(
            "run",
            $$"""
            monitors:
              - {prometheus: 'http://{{address}}', model: model.yaml}
              - {prometheus: 'http://{{address}}', query: probe_success, label: component, staleAfter: 30s}
            """
        );
        await twin.WhenAsync("rtu1", "up");
        await twin.WhenUnknownAsync("rtu2", "last result is");
        await agent.SaysAsync("These hosts fit no single component: stranger.");

        var (status, output, _) = await twin.Agent(
                "check",
                $"monitors: [{{prometheus: 'http://{address}', query: 'up{{'}}]"
            )
            .RunAsync();
        Assert.Equal(1, status);
        Assert.Contains("parse error", output);

        await device.DisposeAsync();
        await twin.WhenAlarmedAsync("rtu1");
        prometheus.Kill();
        await twin.WhenUnknownAsync("rtu1", "cannot be asked");
    }

    [Fact]
    public async Task Icinga_sees_a_device_fail_and_only_its_hard_states_outside_downtimes_count()
    {
        using var twin = await RunningTwin.ServeAsync();
        var port = Child.FreePort();
        twin.Folder.Write("rtu1", "0");
        twin.Folder.Write("rtu2", "2");
        twin.Folder.Write("sw1", "3");
        twin.Folder.Write("sw2", "2");
        using var icinga = await StartIcingaAsync(
            twin.Folder,
            port,
            """
            object Host "bay-1" { import "device"; vars.file = "rtu1"; display_name = "RTU1" }
            object Host "rtu2.example.org" { import "device"; vars.file = "rtu2"; max_check_attempts = 100000 }
            object Host "one" { import "device"; vars.file = "sw1"; vars.twin = "sw1" }
            object Host "two" { import "device"; vars.file = "sw2" }
            object Downtime "works" { host_name = "two"; author = "a"; comment = "c"; fixed = true; start_time = get_time(); end_time = get_time() + 1h }
            """
        );
        var monitor =
            $"monitors: [{{icinga: 'https://127.0.0.1:{port}', user: twin, passwordEnv: SECRET, ca: tls/ca.pem, model: model.yaml, label: twin, hosts: [{{host: two, component: sw2}}]}}]";
        using var agent = twin.Agent("run", monitor);
        await twin.WhenAsync("rtu1", "up");
        await twin.WhenUnknownAsync("rtu2", "not confirmed");
        await twin.WhenUnknownAsync("sw1", "cannot run");
        await twin.WhenUnknownAsync("sw2", "downtime");

        var (_, wrongPassword, _) = await twin.Agent("check", monitor, secret: "not-the-password").RunAsync();
        Assert.Contains("refuses the user or the password", wrongPassword);
        Assert.DoesNotContain("not-the-password", wrongPassword);
        Assert.Contains(
            "certificate is not trusted",
            (await twin.Agent("check", monitor.Replace("ca: tls/ca.pem, ", "")).RunAsync()).Output
        );

        twin.Folder.Write("rtu1", "2");
        await twin.WhenAlarmedAsync("rtu1");
        icinga.Kill();
        await twin.WhenUnknownAsync("rtu1", "cannot be asked");
        Assert.DoesNotContain(RunningAgent.Secret, agent.Log + await twin.GetAsync());
    }

    [Fact]
    [Trait("Needs", "Zabbix")]
    public async Task Zabbix_sees_a_device_fail_and_its_stopped_server_makes_the_device_unknown()
    {
        using var device = new TcpListener(System.Net.IPAddress.Loopback, Child.FreePort());
        device.Start();
        using var zabbix = await new Zabbix().StartAsync();
        var port = $"{((System.Net.IPEndPoint)device.LocalEndpoint).Port}";
        await AddHostAsync(zabbix, "rtu1", port);
        var maintained = await AddHostAsync(zabbix, "rtu2", port);
        var now = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        await zabbix.CallAsync(
            "maintenance.create",
            JsonNode.Parse(
                $$"""
                {"name": "works", "active_since": {{now - 600}}, "active_till": {{now
                    + 3600}}, "hosts": [{"hostid": "{{maintained}}"}], "timeperiods": [{"period": 7200, "start_date": {{now
                    - 600}} }]}
                """
            )
        );
        await zabbix.StartServerAsync();
        using var twin = await RunningTwin.ServeAsync();
        var monitor =
            $"monitors: [{{zabbix: '{zabbix.Url}', tokenEnv: SECRET, items: ['{ZabbixItem}'], staleAfter: 10s}}]";
        using var agent = twin.Agent("run", monitor, zabbix.Token);
        await twin.WhenAsync("rtu1", "up");
        Assert.Contains("refuses the token", (await twin.Agent("check", monitor).RunAsync()).Output);

        device.Stop();
        await twin.WhenAlarmedAsync("rtu1");
        await Wait.ForAsync(
            () => twin.GetAsync(),
            snapshot => $"{snapshot.Component("rtu2")["detail"]}".Contains("maintenance"),
            seconds: 150
        );
        await RecordIfAskedAsync(zabbix);
        zabbix.Server.Kill();
        await twin.WhenUnknownAsync("rtu1", "last result is");
        Assert.DoesNotContain(zabbix.Token, agent.Log);
    }

    [Theory]
    [InlineData("6.0.14", 5, "rtu1: down")]
    [InlineData("7.4.0", 5, "rtu1: down")]
    [InlineData("6.0.14", 600, "rtu1: unknown")]
    public async Task The_recorded_replies_of_Zabbix_are_read_by_its_own_clock(
        string version,
        int secondsLater,
        string expected
    )
    {
        var replies = JsonNode.Parse(await File.ReadAllTextAsync(Repository.Fixture("zabbix-6.0.json")));
        replies["apiinfo.version"] = version;
        var readAt = DateTimeOffset.FromUnixTimeSeconds(long.Parse((string)replies["item.get"][0]["lastclock"], null));
        await using var zabbix = await new Receiver().StartAsync();
        zabbix.Answer = (context, body) =>
        {
            context.Response.Headers.Date = $"{readAt.AddSeconds(secondsLater):R}";
            return context.Response.WriteAsync(
                $$"""{"result": {{replies[(string)JsonNode.Parse(body)["method"]].ToJsonString()}} }"""
            );
        };
        using var twin = RunningTwin.Prepare();
        var (_, output, _) = await twin.Agent("check", $"monitors: [{{zabbix: '{zabbix.Url}', tokenEnv: SECRET}}]")
            .RunAsync();

        Assert.Contains(expected, output);
        Assert.Matches("rtu2: unknown .* maintenance", output);
        var (_, headers, request) = zabbix.Received.Last();
        Assert.Equal(
            (version[0] == '7', version[0] == '6'),
            (headers.ContainsKey("authorization"), request.Contains(RunningAgent.Secret))
        );
    }

    [Theory]
    [InlineData("user: me, password: right", "Basic bWU6cmlnaHQ=", "up")]
    [InlineData("token: right", "Bearer right", "up")]
    [InlineData("token: wrong", "Bearer right", "unknown")]
    public async Task The_HTTP_probe_signs_in_and_a_refusal_is_no_outage(string account, string wanted, string status)
    {
        await using var device = await new Receiver().StartAsync();
        device.Answer = (context, _) =>
            Task.FromResult(context.Response.StatusCode = context.Request.Headers.Authorization == wanted ? 200 : 401);

        Assert.Equal(
            status,
            (await ProbePlans.Of($"http: '{device.Url}', timeout: 30s, {account}").RunAsync()).StatusWord
        );
    }

    private static async Task<string> AddHostAsync(Zabbix zabbix, string name, string port)
    {
        var host = await zabbix.CallAsync(
            "host.create",
            JsonNode.Parse(
                $$"""
                {"host": "{{name}}", "groups": [{"groupid": "2"}], "macros": [{"macro": "{$PORT}", "value": "{{port}}"}], "tags": [{"tag": "site", "value": "north"}],
                 "interfaces": [{"type": 1, "main": 1, "useip": 1, "ip": "127.0.0.1", "dns": "", "port": "{{port}}"}]}
                """
            )
        );
        var hostid = (string)host["hostids"][0];
        var interfaceid = (string)
            (await zabbix.CallAsync("hostinterface.get", new { hostids = hostid }))[0]["interfaceid"];
        await zabbix.CallAsync(
            "item.create",
            new
            {
                hostid,
                interfaceid,
                name = "Port",
                key_ = ZabbixItem,
                type = 3,
                value_type = 3,
                delay = "1s",
            }
        );
        return hostid;
    }

    // GRIDTWIN_ZABBIX=record writes the replies that the test without Zabbix reads.
    private static async Task RecordIfAskedAsync(Zabbix zabbix)
    {
        if (Environment.GetEnvironmentVariable("GRIDTWIN_ZABBIX") != "record")
        {
            return;
        }

        JsonObject replies = new()
        {
            ["host.get"] = (
                await zabbix.CallAsync(
                    "host.get",
                    JsonNode.Parse(
                        """{"output": ["host", "name", "maintenance_status"], "selectInterfaces": ["ip", "dns"], "selectTags": ["tag", "value"], "monitored_hosts": true}"""
                    )
                )
            ).DeepClone(),
            ["item.get"] = (
                await zabbix.CallAsync(
                    "item.get",
                    JsonNode.Parse(
                        """{"output": ["hostid", "key_", "lastvalue", "lastclock", "state"], "monitored": true}"""
                    )
                )
            ).DeepClone(),
        };
        await File.WriteAllTextAsync(Repository.Fixture("zabbix-6.0.json"), $"{replies}\n");
    }

    private static Task<Child> StartIcingaAsync(TempFolder folder, int port, string hosts)
    {
        // Icinga wants its certificate under its node's name, which is the certificate's.
        new Certificates(folder.Path).IssueServer([]);
        var certificates = Directory.CreateDirectory(folder["icinga/certs"]).FullName;
        File.Copy(folder["tls/ca.pem"], $"{certificates}/ca.crt");
        File.Copy(folder["tls/server.pem"], $"{certificates}/Grid Twin.crt");
        File.Copy(folder["tls/server.pem"], $"{certificates}/Grid Twin.key");
        var config = folder.Write(
            "icinga2.conf",
            $$"""
            const NodeName = "Grid Twin"
            object Endpoint NodeName {}
            object Zone "zone" { endpoints = [NodeName] }
            object CheckerComponent "checker" {}
            object ApiListener "api" { bind_host = "127.0.0.1"; bind_port = {{port}} }
            object ApiUser "twin" { password = "{{RunningAgent.Secret}}"; permissions = ["objects/query/Host"] }
            object CheckCommand "file" { command = ["/bin/sh", "-c", "exit `cat {{folder.Path}}/$file$`"] }
            template Host "device" { check_command = "file"; check_interval = 1s; retry_interval = 1s; max_check_attempts = 1 }
            {{hosts}}
            """
        );
        string[] folders = ["DataDir", "LogDir", "CacheDir", "SpoolDir", "InitRunDir", "ZonesDir"];
        var account = $"-DRunAsUser={Environment.UserName} -DRunAsGroup=$(id -gn)";
        var settings = string.Join(' ', folders.Select(name => $"-D{name}='{folder["icinga"]}'"));
        return new Child(
            "sh",
            "-c",
            $"exec {Programs.Need("icinga2", "icinga2-bin")} daemon -c '{config}' {settings} {account} --no-stack-rlimit"
        ).SaysAsync("Activated all objects");
    }
}
